"""Copying and saving a table, a chart, the headline or the matrix. The writers are imported on first use."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QHBoxLayout, QMenu, QWidget

from core import Progress
from core.report.blocks import Block, Picture, Table, Tabular, caption_of
from core.study import write_atomically
from gui.support import clipboard
from gui.support.file_dialogs import CSV_KIND, ask_to_save
from gui.support.labels import explain_failure, link_button, show_problem
from gui.support.workers import Task

if TYPE_CHECKING:
    from core.writers.pictures import PictureFormat

# Each format's name, and its type on the clipboard.
_FORMATS: dict["PictureFormat", tuple[str, str]] = {
    "png": ("PNG at 300 dpi", "image/png"),
    "svg": ("SVG", "image/svg+xml"),
    "pdf": ("PDF", "application/pdf"),
}
_CONFIRM_MILLISECONDS = 1800


class BlockActions(QWidget):
    """The Copy and Save actions of a block. What they export includes its caption and its note."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._block: Block | None = None
        self.copy_button = link_button("Copy", "Copy, to paste into a document or a spreadsheet")
        self.save_button = link_button("Save…", "Save as a file of its own")
        self.buttons = (self.copy_button, self.save_button)
        self.copy_button.clicked.connect(self._offer_copies)
        self.save_button.clicked.connect(self.save)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for button in self.buttons:
            row.addWidget(button)
        self._copying = Task(self)
        self._confirmation = QTimer(self, singleShot=True, interval=_CONFIRM_MILLISECONDS)
        self._confirmation.timeout.connect(self._restore_titles)
        self.set_block(None)

    def set_block(self, block: Block | None) -> None:
        self._block = block
        self.setEnabled(block is not None)
        caption = caption_of(block) if isinstance(block, Table | Picture) else ""
        self.copy_button.setAccessibleName(f"Copy {caption}".strip())
        self.save_button.setAccessibleName(f"Save {caption}".strip())

    def copy(self) -> None:
        """Copy a chart as PNG, and anything else as a table."""
        from core.writers.spreadsheet import table_html, table_tsv

        if isinstance(self._block, Tabular):
            clipboard.copy_table(table_html(self._block), table_tsv(self._block))
            self._confirm_copy()
        else:
            self.copy_picture("png")

    def copy_picture(self, format: "PictureFormat") -> None:
        if not isinstance(block := self._block, Picture):
            return

        def draw(_progress: Progress) -> tuple[bytes, QImage, str]:
            data, warning = _picture(block, format)
            image = QImage.fromData(data) if format == "png" else QImage()
            return data, image.convertToFormat(QImage.Format.Format_RGB32), warning

        def deliver(result: tuple[bytes, QImage, str]) -> None:
            data, image, warning = result
            clipboard.copy_picture(_FORMATS[format][1], data, image)
            self._confirm_copy()
            self._warn(warning)

        self.copy_button.setText("Copying…")
        self._copying.start(draw, deliver, self._fail)

    def save(self) -> None:
        if isinstance(block := self._block, Table):
            ask_to_save(self.window(), "Save the table", caption_of(block), CSV_KIND, partial(self._write, block))
        elif isinstance(block, Picture):
            kinds = {f".{format}": name for format, (name, _) in _FORMATS.items()}
            ask_to_save(self.window(), "Save the picture", caption_of(block), kinds, partial(self._write, block))

    def pop_up(self, position: QPoint) -> None:
        """Offer every action in a menu, at a position on the screen."""
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if isinstance(self._block, Tabular):
            menu.addAction("Copy as a &table", self.copy)
        if isinstance(self._block, Picture):
            for format, (name, _) in _FORMATS.items():
                menu.addAction(f"Copy as {name}", partial(self.copy_picture, format))
            menu.addSeparator()
            menu.addAction("&Save as PNG, SVG or PDF…", self.save)
        elif isinstance(self._block, Table):
            menu.addAction("&Save as CSV…", self.save)
        menu.popup(position)

    def _offer_copies(self) -> None:
        if isinstance(self._block, Picture):
            self.pop_up(self.copy_button.mapToGlobal(self.copy_button.rect().bottomLeft()))
        else:
            self.copy()

    def _write(self, block: Table | Picture, path: Path) -> None:
        task = Task(self)  # A new task each time, so that a second save does not cancel the first.

        def write(progress: Progress) -> str:
            from core.writers.spreadsheet import table_csv

            if isinstance(block, Table):
                data, warning = table_csv(block), ""
            else:
                data, warning = _picture(block, next(each for each in _FORMATS if path.suffix.lower() == f".{each}"))
            progress(1)
            write_atomically(path, data)
            return warning

        def written(warning: str) -> None:
            self.save_button.setText("Saved")
            self._confirmation.start()
            self._warn(warning)

        self.save_button.setText("Saving…")
        task.start(write, written, self._fail)
        task.running_changed.connect(task.deleteLater)

    def _confirm_copy(self) -> None:
        self._copying.cancel()
        self.copy_button.setText("Copied")
        self._confirmation.start()

    def _warn(self, warning: str) -> None:
        if warning:
            show_problem(self.window(), warning)

    def _fail(self, error: Exception) -> None:
        self._restore_titles()
        explain_failure(self.window(), error)

    def _restore_titles(self) -> None:
        self.copy_button.setText("Copy")
        self.save_button.setText("Save…")


def _picture(block: Picture, format: "PictureFormat") -> tuple[bytes, str]:
    from core.writers.fonts import missing_letters_warning
    from core.writers.pictures import figure_bytes, figure_text

    return figure_bytes(block, format), missing_letters_warning(figure_text(block))
