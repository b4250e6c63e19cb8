"""The counts of a stratified trial: a row a stratum, a blank row for the next, and the totals."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QLabel, QToolButton, QVBoxLayout, QWidget

from core import InputError
from core.estimation import FIELD_NAMES, MAX_STRATA
from core.study import ALL_STRATA, ARM_FIELDS, BLANK_ROW, Cell, Entry, Row, StudyEditor, total_texts
from gui.inputs.arms import HINTS, go_to, link_counts
from gui.inputs.parts import column_heading, line_label, say
from gui.support.fields import CountField, ElidedLabel, NameField
from gui.support.labels import show_problem, text_label, tooltip
from gui.support.style import glyph

_BUTTON, _ARM_GAP, _PADDING = 18, 5, 10
_NARROWEST_NAME, _USUAL_NAME = 48, 104
_LONGEST_NAME, _LONGEST_COUNT = 200, 9
_USUAL_COUNTS = ("888", "8,888", "8")
_FULL = f"That is {MAX_STRATA} strata, the most that an analysis can have."


class _Line(QWidget):
    """A name and six counts, placed by hand: fifty layouts would take longer than a keystroke may."""

    def __init__(self, cells: Sequence[QWidget], height: int) -> None:
        super().__init__()
        self.cells = cells
        self.setFixedHeight(height)
        for cell in cells:
            cell.setParent(self)

    def place(self, spans: Sequence[tuple[int, int]]) -> None:
        for cell, (left, width) in zip(self.cells, spans, strict=False):
            cell.setGeometry(left, 0, width, self.height())


class _Stratum(_Line):
    def __init__(self, number: int, height: int) -> None:
        counts = [
            CountField(f"Stratum {number}, {FIELD_NAMES[name].lower()}", HINTS[name.rpartition("_")[2]])
            for name in ARM_FIELDS
        ]
        self.fields = [NameField(f"Name of stratum {number}"), *counts]
        self.remove_button = QToolButton()
        super().__init__([*self.fields, self.remove_button], height)
        self.error: QLabel | None = None
        self.shown: object = None
        for field in self.fields:
            field.setProperty("role", "cell")
        self.fields[0].setMaxLength(_LONGEST_NAME)
        self.fields[0].jumps = {"\r": partial(go_to, counts[0])}
        link_counts(counts)
        self.remove_button.setProperty("role", "cell")
        self.remove_button.setIcon(glyph("cross"))
        self.remove_button.setIconSize(QSize(12, 12))
        self.remove_button.setAccessibleName(f"Remove stratum {number}")
        self.remove_button.setToolTip("Remove this stratum")
        self.remove_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # It has a shortcut and a place in the menu.


class StrataTable(QWidget):
    """Rows are made as they are needed, and kept for the next analysis."""

    def __init__(self, editor: StudyEditor, after: QWidget) -> None:
        """The Tab key reaches the table after the widget `after`."""
        super().__init__()
        self._editor, self._last_stop = editor, after
        self.rows: list[_Stratum] = []
        self._widths = [0] * len(ARM_FIELDS)
        self._spans: list[tuple[int, int]] = []
        self._reading: tuple[object, str] = (None, "")
        line = self.fontMetrics().height()
        self._row_height = line + 9
        self._arm_headings = [line_label(role="arm") for _ in range(2)]
        self._headings = [column_heading("", _PADDING // 2 - 1) for _ in ARM_FIELDS]
        self.totals = [_total() for _ in ARM_FIELDS]
        self._top = _Line([line_label("Counts", "caption"), *self._arm_headings], line + 3)
        self._head = _Line([_indented("Stratum"), *self._headings], line + 4)
        self._foot = _Line([_indented("Total"), *self.totals], line + 6)
        self.error, self.note = text_label(role="error"), text_label(role="note")
        self._stack = QVBoxLayout(self)
        self._stack.setContentsMargins(0, 0, 0, 0)
        self._stack.setSpacing(1)
        for widget in (self._top, self._head, self._foot, self.error, self.note):
            widget.setMinimumWidth(1)
            self._stack.addWidget(widget)

    @property
    def wanted_width(self) -> int:
        return _USUAL_NAME + self._counts_width

    def focused_row(self) -> int | None:
        focus = QApplication.focusWidget()
        return next((index for index, row in enumerate(self.rows) if focus in row.fields), None)

    def remove(self, index: int) -> None:
        rows = self._editor.current.rows
        if index < len(rows):
            self._editor.set_strata(rows[:index] + rows[index + 1 :], "remove stratum")

    def paste(self, text: str, at: Cell | None = None) -> None:
        """With no cell to start from, the text replaces the whole table."""
        from core.importing.pasted import paste_strata

        try:
            pasted = paste_strata(text, self._editor.current.rows, at)
            self._editor.set_strata(pasted.rows, "paste")
        except InputError as error:
            show_problem(self.window(), f"Nothing was pasted. {error}")
            return
        self._reading = (self._editor.current.rows, pasted.reading)
        self._show_note(self._editor.current)

    def show_entry(self, entry: Entry, arm_names: Sequence[str], events_heading: str) -> None:
        shown = min(max(len(entry.rows) + 1, 2), MAX_STRATA)
        while len(self.rows) < shown:
            self._add_row()
        if (focused := self.focused_row()) is not None and focused >= shown:
            go_to(self.rows[shown - 1].fields[0])
        for index, row in enumerate(self.rows):
            if index < shown:
                self._show_row(index, entry)
            else:
                self._show_error(row, "")
            if row.isHidden() != (index >= shown):
                row.setVisible(index < shown)
        totals, headings = total_texts(entry.rows), (events_heading, "Of", "Missing") * 2
        for heading, text in zip((*self._arm_headings, *self._headings), (*arm_names, *headings), strict=True):
            heading.show_text(text)
        for label, text in zip(self.totals, totals, strict=True):
            label.setText(text)
        say(self.error, entry.errors.get(ALL_STRATA, ""), aloud=True)
        self._show_note(entry)
        self._fit(headings, totals, *(row[1:] for row in entry.rows))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place()

    def _add_row(self) -> None:
        index = len(self.rows)
        row = _Stratum(index + 1, self._row_height)
        self._stack.insertWidget(self._stack.indexOf(self._foot), row)
        for column, field in enumerate(row.fields):
            self.setTabOrder(self._last_stop, field)
            self._last_stop = field
            field.textEdited.connect(partial(self._type, index, column))
            field.editingFinished.connect(self._editor.end_typing)
            field.table_pasted.connect(partial(self.paste, at=(index, column)))
            field.stepped.connect(partial(self._step, index, column))
        for field in row.fields[-2:]:
            field.jumps["\r"] = partial(self._step, index, 0, 1)
        row.remove_button.clicked.connect(lambda: self.remove(index))
        row.place(self._spans)
        self.rows.append(row)

    def _type(self, index: int, column: int, text: str) -> None:
        rows = list(self._editor.current.rows)
        rows += [BLANK_ROW] * (index + 1 - len(rows))
        rows[index] = (*rows[index][:column], text, *rows[index][column + 1 :])
        self._editor.set_strata(rows, "typing", run=(index, column))

    def _step(self, index: int, column: int, rows: int) -> None:
        if 0 <= index + rows < len(self.rows) and not self.rows[index + rows].isHidden():
            go_to(self.rows[index + rows].fields[column])

    def _show_row(self, index: int, entry: Entry) -> None:
        row, exists = self.rows[index], index < len(entry.rows)
        texts: Row = entry.rows[index] if exists else BLANK_ROW
        errors = [entry.errors.get((index, column), "") for column in range(len(texts))]
        if row.shown == (texts, errors, exists):
            return
        row.shown = (texts, errors, exists)
        for field, text, error in zip(row.fields, texts, errors, strict=True):
            field.show_text(text, error)
        row.fields[0].setPlaceholderText(f"Stratum {index + 1}" if exists else "Next stratum")
        row.fields[0].setToolTip(tooltip(texts[0]))
        for missing in row.fields[3::3]:
            missing.setPlaceholderText("0" if exists else "")
        row.remove_button.setVisible(exists)
        self._show_error(row, "\n".join(filter(None, errors)))

    def _show_error(self, row: _Stratum, text: str) -> None:
        if text and not row.error:
            row.error = text_label(role="error")
            row.error.setMinimumWidth(1)
            row.error.setContentsMargins(0, 2, 0, 4)
            self._stack.insertWidget(self._stack.indexOf(row) + 1, row.error)
        if row.error:
            say(row.error, text, aloud=True)

    def _show_note(self, entry: Entry) -> None:
        rows, reading = self._reading
        notes = (reading if entry.rows is rows else "", _FULL if len(entry.rows) == MAX_STRATA else "")
        say(self.note, " ".join(filter(None, notes)), aloud=True)

    @property
    def _counts_width(self) -> int:
        return sum(self._widths) + 2 * _ARM_GAP + _BUTTON

    def _fit(self, headings: Sequence[str], *lines: Sequence[str]) -> None:
        """Each column is as wide as its longest count, and as the same column of the other arm."""
        self.totals[0].ensurePolished()
        measure = self.totals[0].fontMetrics().horizontalAdvance
        longest = [max(column, key=len)[:_LONGEST_COUNT] for column in zip(*lines, _USUAL_COUNTS * 2, strict=True)]
        needs = [
            max(measure(heading) + _PADDING // 2, measure(text) + _PADDING)
            for heading, text in zip(headings, longest, strict=True)
        ]
        if (widths := [*map(max, needs[:3], needs[3:])] * 2) != self._widths:
            self._widths = widths
            self.setMinimumWidth(_NARROWEST_NAME + self._counts_width)
            self._place()

    def _place(self) -> None:
        left = max(self.width() - self._counts_width, _NARROWEST_NAME)
        spans = [(0, left)]
        for column, width in enumerate(self._widths):
            left += _ARM_GAP * (column % 3 == 0)
            spans.append((left, width - 1))
            left += width
        self._spans = [*spans, (left, _BUTTON)]
        for line in (self._head, *self.rows, self._foot):
            line.place(self._spans)
        arms = [(spans[first][0], sum(spans[first + 2]) - spans[first][0]) for first in (1, 4)]
        self._top.place([spans[0], *arms])


def _total() -> QLabel:
    label = QLabel(alignment=Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    label.setProperty("role", "total")
    label.setContentsMargins(0, 0, _PADDING // 2 - 1, 0)
    return label


def _indented(text: str) -> ElidedLabel:
    label = line_label(text)
    label.setContentsMargins(_PADDING // 2, 0, 0, 0)
    return label
