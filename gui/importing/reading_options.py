"""How a file is laid out, for when Fourfold cannot work it out: header row, encoding, separator and decimal mark."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSpinBox, QWidget

from core.importing.readers import CODE_PAGES, SEPARATORS
from core.importing.reading import Reading
from gui.importing.controls import Choice

_AUTOMATIC = ("Automatic", "")
_DEEPEST_HEADER = 999


class ReadingOptions(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.header_row = QSpinBox()
        self.header_row.setRange(0, _DEEPEST_HEADER)
        self.header_row.setSpecialValueText(_AUTOMATIC[0])
        self.header_row.setKeyboardTracking(False)
        self.header_row.valueChanged.connect(self.changed)
        self.encoding, self.separator, self.decimal = Choice("Encoding"), Choice("Separator"), Choice("Decimal mark")
        pages = [(f"{name} ({codec})", codec) for codec, name in CODE_PAGES.items()]
        self.encoding.offer([_AUTOMATIC, ("UTF-8", "utf-8"), ("UTF-16", "utf-16"), *pages], "")
        self.separator.offer([_AUTOMATIC, *((name.capitalize(), name) for name in SEPARATORS)], "")
        self.decimal.offer([_AUTOMATIC, ("Point", "."), ("Comma", ",")], "")
        for choice in (self.encoding, self.separator, self.decimal):
            choice.activated.connect(self.changed)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        self._labels: dict[QWidget, QLabel] = {}
        for title, field in (
            ("&Header row", self.header_row),
            ("Encodin&g", self.encoding),
            ("Separator", self.separator),
            ("Decimal mar&k", self.decimal),
        ):
            self._labels[field] = label = QLabel(title)
            label.setBuddy(field)
            field.setFixedWidth(self.fontMetrics().averageCharWidth() * (30 if field is self.encoding else 17))
            layout.addWidget(label)
            layout.addWidget(field)
            layout.addSpacing(10)
        layout.addStretch()

    def reading(self, sheet: str) -> Reading:
        return Reading(sheet, self.header_row.value(), self.encoding.chosen, self.separator.chosen, self.decimal.chosen)

    def suit(self, format_key: str) -> None:
        """Enable only what applies to this format."""
        applies = {
            self.header_row: format_key in ("text", "workbook"),
            self.encoding: format_key not in ("workbook", "por"),
            self.separator: format_key == "text",
            self.decimal: format_key == "text",
        }
        for field, enabled in applies.items():
            field.setEnabled(enabled)
            self._labels[field].setEnabled(enabled)
