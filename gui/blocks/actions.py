"""Copying and saving a table, a chart or the matrix."""

from functools import partial
from pathlib import Path
from typing import TypeGuard

from PySide6.QtCore import QMimeData, QPoint, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QHBoxLayout, QMenu, QWidget

from core import Progress
from core.report.blocks import Block, Chart, Grid, Table
from core.study import write_atomically
from core.writers.fonts import missing_letters_warning
from core.writers.pictures import PictureFormat, figure_bytes, figure_text
from core.writers.spreadsheet import table_html, table_tsv
from gui.support.file_dialogs import ask_to_save
from gui.support.labels import explain_failure, link_button, show_problem
from gui.support.workers import Task

# Each format's name, and its type on the clipboard.
_FORMATS: dict[PictureFormat, tuple[str, str]] = {
    "png": ("PNG at 300 dpi", "image/png"),
    "svg": ("SVG", "image/svg+xml"),
    "pdf": ("PDF", "application/pdf"),
}
_CONFIRM_MILLISECONDS = 1800


class BlockActions(QWidget):
    """A table has Copy. A picture has Copy, with a choice of format, and Save."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._block: Block | None = None
        self.copy_button = link_button("Copy", "Copy, to paste into a document or a spreadsheet")
        self.save_button = link_button("Save…", "Save as PNG at 300 dpi, SVG or PDF")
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
        self.save_button.setHidden(isinstance(block, Table))
        caption = block.caption if isinstance(block, Table | Chart | Grid) else ""
        self.copy_button.setAccessibleName(f"Copy {caption}".strip())
        self.save_button.setAccessibleName(f"Save {caption}".strip())

    def copy(self) -> None:
        """Copy a table or the matrix as a table, and a chart as PNG."""
        if isinstance(self._block, Table | Grid):
            content = QMimeData()
            content.setHtml(table_html(self._block))
            content.setText(table_tsv(self._block))
            self._to_clipboard(content)
        else:
            self.copy_picture("png")

    def copy_picture(self, format: PictureFormat) -> None:
        if not _is_picture(block := self._block):
            return

        def draw(_progress: Progress) -> tuple[bytes, QImage, str]:
            data, warning = _picture(block, format)
            return data, QImage.fromData(data) if format == "png" else QImage(), warning

        def deliver(result: tuple[bytes, QImage, str]) -> None:
            data, image, warning = result
            content = QMimeData()
            content.setData(_FORMATS[format][1], data)
            if not image.isNull():
                content.setImageData(image)
            self._to_clipboard(content)
            self._warn(warning)

        self.copy_button.setText("Copying…")
        self._copying.start(draw, deliver, self._fail)

    def save(self) -> None:
        if _is_picture(block := self._block):
            kinds = {f".{format}": name for format, (name, _) in _FORMATS.items()}
            ask_to_save(self.window(), "Save the picture", block.caption, kinds, partial(self._write, block))

    def pop_up(self, position: QPoint) -> None:
        """Offer every action in a menu, at a position on the screen."""
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if isinstance(self._block, Table | Grid):
            menu.addAction("Copy as a &table", self.copy)
        if _is_picture(self._block):
            for format, (name, _) in _FORMATS.items():
                menu.addAction(f"Copy as {name}", partial(self.copy_picture, format))
            menu.addSeparator()
            menu.addAction("&Save as PNG, SVG or PDF…", self.save)
        menu.popup(position)

    def _offer_copies(self) -> None:
        if _is_picture(self._block):
            self.pop_up(self.copy_button.mapToGlobal(self.copy_button.rect().bottomLeft()))
        else:
            self.copy()

    def _write(self, block: Chart | Grid, path: Path) -> None:
        format = next(format for format in _FORMATS if path.suffix.lower() == f".{format}")
        task = Task(self)  # Its own, so that a second save does not cancel the first.

        def write(progress: Progress) -> str:
            data, warning = _picture(block, format)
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

    def _to_clipboard(self, content: QMimeData) -> None:
        self._copying.cancel()
        QGuiApplication.clipboard().setMimeData(content)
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


def _is_picture(block: Block | None) -> TypeGuard[Chart | Grid]:
    return isinstance(block, Chart | Grid)


def _picture(block: Chart | Grid, format: PictureFormat) -> tuple[bytes, str]:
    return figure_bytes(block, format), missing_letters_warning(figure_text(block))
