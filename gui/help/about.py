"""What this build is, whom to cite, and the licences of what it is made from."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QGuiApplication, QIcon
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QPlainTextEdit,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

import resources
from core import __version__
from gui.support.labels import text_label
from resources import notices

PAPER = (
    "Amanda E. Kowalski (2019). A Model of a Randomized Experiment with an Application to the PROWESS Clinical Trial. "
    "arXiv:1908.05810."
)
SUCCESSOR = (
    "Its author has superseded that paper with “Counting Defiers: Examples from Health Care” (arXiv:1912.06739). "
    "Read it before you rely on the least-squares estimate."
)


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("About Fourfold")
        self._build = f"Version {__version__}, build {resources.build_identifier()}"
        self._components: list[notices.Component] = []
        self.copy_button = QPushButton("&Copy citation", autoDefault=False)
        self.copy_button.clicked.connect(self._copy_citation)
        self.components = QListWidget()
        self.components.currentRowChanged.connect(self._show_licence)
        self.licence = QPlainTextEdit(readOnly=True, tabChangesFocus=True)

        self.tabs = QTabWidget()
        self.tabs.addTab(self._citation_tab(), "About")
        self.tabs.addTab(self._licences_tab(), "Third-party licences")
        self.tabs.currentChanged.connect(self._list_components)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        buttons.setContentsMargins(12, 4, 12, 12)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(self._title())
        layout.addWidget(self.tabs, 1)
        layout.addWidget(buttons)
        self.resize(820, 500)

    def _title(self) -> QHBoxLayout:
        mark = QLabel()
        mark.setPixmap(QIcon(str(resources.FOLDER / "icon.png")).pixmap(64))
        words = QVBoxLayout()
        words.setSpacing(2)
        words.addWidget(text_label("Fourfold", "heading"))
        words.addWidget(
            text_label("How many participants of a trial were saved or killed, and how far the data can say")
        )
        words.addWidget(text_label(self._build, "note"))
        title = QHBoxLayout()
        title.setContentsMargins(20, 18, 20, 6)
        title.setSpacing(16)
        title.addWidget(mark)
        title.addLayout(words, 1)
        return title

    def _citation_tab(self) -> QWidget:
        tab = QWidget()
        layout = QVBoxLayout(tab)
        layout.setContentsMargins(22, 18, 22, 18)
        layout.setSpacing(8)
        layout.addWidget(text_label("How to cite", "caption"))
        layout.addWidget(text_label("Give Fourfold's version and build, and cite the paper whose model it uses:"))
        layout.addWidget(text_label(PAPER))
        layout.addWidget(self.copy_button, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addSpacing(8)
        layout.addWidget(text_label(SUCCESSOR, "warning"))
        layout.addStretch()
        terms = (
            "Fourfold is free software under the MIT licence, and comes with no warranty. It never uses the network."
        )
        layout.addWidget(text_label(terms, "note"))
        return tab

    def _licences_tab(self) -> QWidget:
        self.components.setAccessibleName("Third-party software")
        self.components.setFixedWidth(190)
        self.components.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.licence.setAccessibleName("Licence text")
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSizeF(self.font().pointSizeF() * 0.88)
        self.licence.setFont(font)
        tab = QWidget()
        layout = QHBoxLayout(tab)
        layout.addWidget(self.components)
        layout.addWidget(self.licence, 1)
        return tab

    def _list_components(self) -> None:
        if not self._components:
            self._components = notices.components()
            self.components.addItems([component.name for component in self._components])
            self.components.setCurrentRow(0)

    def _show_licence(self, row: int) -> None:
        self.licence.setPlainText(str(self._components[row]))

    def _copy_citation(self) -> None:
        QGuiApplication.clipboard().setText(f"{PAPER}\nFourfold. {self._build}.")
