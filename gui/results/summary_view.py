"""What this trial shows, above the tabs: the headline, with the full summary one click away."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from core.estimation import Pending, result_of
from core.report.document import HEADLINE_METHODS
from core.report.findings import findings
from core.report.sections.headline import headline
from core.report.wording import details, summary
from core.study import omission_warning
from gui.blocks.actions import BlockActions
from gui.blocks.headline_view import HeadlineView
from gui.results.tab import MARGIN, View
from gui.support.labels import link_button, text_label

_INCOMPLETE = "Enter the events and the total in each arm, and correct anything that is marked, to see what it shows."


class SummaryView(QWidget):
    """`buttons` is for its owner to place, so that it takes none of the headline's height."""

    def __init__(self) -> None:
        super().__init__()
        self._view: View | None = None
        self.headline, self.paragraphs, self.buttons = HeadlineView(_INCOMPLETE), text_label(), QWidget()
        self.more_button = link_button("Full summary", "Show the result in full sentences")
        self.copy_button = link_button("Copy summary", "Copy the full summary as text")
        self._actions = BlockActions(self)
        self._lay_out()
        self.more_button.setCheckable(True)
        self.more_button.toggled.connect(self._show_paragraphs)
        self.copy_button.clicked.connect(lambda: QGuiApplication.clipboard().setText(self.text))
        self.headline.copy_requested.connect(self._actions.copy)
        self.headline.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.headline.customContextMenuRequested.connect(lambda at: self._actions.pop_up(self.headline.mapToGlobal(at)))

    @property
    def text(self) -> str:
        """Nothing until the ranges have arrived, since they qualify the rest."""
        if (view := self._view) is None or view.results is None or findings(view.results) is None:
            return ""
        parts = summary(view.results, view.words), details(view.results, view.words), omission_warning(view.analysis)
        return "\n\n".join(filter(None, parts))

    def show_view(self, view: View) -> None:
        self._view, results = view, view.results
        block = headline(results, view.words, omission_warning(view.analysis)) if results else None
        settled = results is not None and not any(
            isinstance(result_of(results, each), Pending) for each in HEADLINE_METHODS
        )
        self.headline.set_headline(block, settled=settled)
        ready = bool(block and block.verdict)
        self._actions.set_block(block if ready else None)
        self.copy_button.setEnabled(ready)
        if self.more_button.isChecked():
            self.paragraphs.setMinimumHeight(0 if settled else self.paragraphs.height())
            self.paragraphs.setText(self.text)

    def _show_paragraphs(self, shown: bool) -> None:
        self.more_button.setText("Hide the summary" if shown else "Full summary")
        self.paragraphs.setText(self.text if shown else "")
        self.paragraphs.setVisible(shown)

    def _lay_out(self) -> None:
        self.setProperty("surface", "paper")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        stack = QVBoxLayout(self)
        stack.setContentsMargins(MARGIN, 7, MARGIN, 2)
        stack.setSpacing(8)
        stack.addWidget(self.headline)
        stack.addWidget(self.paragraphs)
        self.paragraphs.setMinimumWidth(1)  # A long word in a name must not widen the panel.
        for widget in (self.paragraphs, self._actions):
            widget.hide()
        row = QHBoxLayout(self.buttons)
        row.setContentsMargins(0, 0, MARGIN - 6, 4)
        row.setSpacing(0)
        row.addWidget(self.more_button)
        row.addWidget(self.copy_button)
