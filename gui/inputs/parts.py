"""The labels and grids that the parts of the form share, so that their columns line up."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from gui.support.fields import ElidedLabel
from gui.support.labels import announce

COLUMNS = 4
LABEL_COLUMN = "Intended share "
_COLUMN_SHARES = (0, 10, 11, 9)


def section_grid(section: QWidget) -> QGridLayout:
    grid = QGridLayout(section)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setSpacing(6)
    grid.setColumnMinimumWidth(0, section.fontMetrics().horizontalAdvance(LABEL_COLUMN))
    for column, stretch in enumerate(_COLUMN_SHARES):
        grid.setColumnStretch(column, stretch)
    return grid


def line_label(text: str = "", role: str = "note") -> ElidedLabel:
    label = ElidedLabel(text)
    label.setProperty("role", role)
    return label


def column_heading(text: str, margin: int = 7) -> ElidedLabel:
    label = line_label(text)
    label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    label.setContentsMargins(0, 0, margin, 0)
    return label


def add_row(grid: QGridLayout, title: str, widget: QWidget, span: int = COLUMNS - 1) -> int:
    row = grid.rowCount() if grid.count() else 0
    grid.addWidget(ElidedLabel(title), row, 0)
    grid.addWidget(widget, row, 1, 1, span)
    return row


def add_across(grid: QGridLayout, widget: QWidget) -> None:
    """A long word, such as a file's name, must not widen the form."""
    widget.setMinimumWidth(1)
    grid.addWidget(widget, grid.rowCount(), 0, 1, COLUMNS)


def say(label: QLabel, text: str, aloud: bool = False) -> None:
    """A label with nothing to say takes no room."""
    if text != label.text():
        if aloud and not label.text():
            announce(label, text)
        label.setText(text)
    label.setVisible(bool(text))
