"""Choosing the columns of a table in which each row is a trial."""

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QLabel, QVBoxLayout, QWidget

from core import InputError
from core.importing.open_file import OpenFile
from core.importing.trials import Columns, Trials, layouts, name_column, needs, trials
from core.report.imports.trials import trial_rows_table, trials_cautions, trials_sentence
from gui.importing.controls import Choice, caption, form, kind_choice, say, scrolling
from gui.importing.page import UNFINISHED, ImportPage
from gui.importing.text_grid import TextGrid
from gui.support.labels import announce, text_label
from gui.support.style import restyle

_COUNTS = ("Intervention events", "Intervention total", "Control events", "Control total")


class TrialsPage(ImportPage):
    def __init__(self, opened: OpenFile) -> None:
        super().__init__()
        self._columns = columns = opened.table.columns
        self._layouts = layouts(columns)
        self._kind_is_chosen = False
        self.outcome = Choice("Outcome", "As chosen below")
        self.counts = [Choice(name) for name in _COUNTS]
        self.non_events = QCheckBox("&Non-events instead of totals")
        self.names, self.kind = Choice("Names"), kind_choice()
        self._second_labels = (QLabel("Total"), QLabel("Total"))
        self.summary, self.warnings = text_label(role="caption"), text_label(role="warning")
        self.grid = TextGrid("Trials")
        self.outcome.offer(
            [(each.outcome or "events", each) for each in self._layouts], next(iter(self._layouts), None)
        )
        for choice in self.counts:
            choice.offer_columns(columns)
        self._take_outcome()
        taken = self._layouts[0].positions if self._layouts else ()
        self.names.offer_columns(columns, name_column(opened.table, taken))
        self.outcome.activated.connect(self._take_outcome)
        self.kind.activated.connect(self._keep_kind)
        for choice in (self.outcome, *self.counts, self.names, self.kind):
            choice.activated.connect(self.chosen)
        self.non_events.clicked.connect(self.chosen)
        result = QVBoxLayout()
        result.setSpacing(6)
        for widget in (self.summary, self.warnings, self.grid):
            result.addWidget(widget, int(widget is self.grid))
        result.addStretch()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(18)
        layout.addWidget(self._fields(), 30)
        layout.addLayout(result, 70)

    def focus_first_choice(self) -> None:
        (self.outcome if len(self._layouts) > 1 else self.counts[0]).setFocus()

    def _fields(self) -> QWidget:
        area, layout = scrolling()
        fields = form()
        fields.addRow("&Outcome", self.outcome)
        fields.setRowVisible(0, len(self._layouts) > 1)
        for arm, (name, events) in enumerate((("Intervention", "E&vents"), ("Control", "Even&ts"))):
            fields.addRow(caption(name, 6 if arm or len(self._layouts) > 1 else 0))
            fields.addRow(events, self.counts[2 * arm])
            fields.addRow(self._second_labels[arm], self.counts[2 * arm + 1])
        fields.addRow(self.non_events)
        fields.addRow(caption("Wording", 6))
        fields.addRow("Trial na&mes", self.names)
        fields.addRow("The &event is", self.kind)
        layout.addLayout(fields)
        layout.addStretch()
        return area

    def wanted(self) -> list[int]:
        chosen = [choice.chosen for choice in self.counts if choice.chosen is not None]
        if len(set(chosen)) < len(self.counts):
            return chosen
        return list(needs(self._choices(), self._columns).columns)

    def show_message(self, text: str, is_error: bool) -> None:
        restyle(self.summary, "role", "error" if is_error else "body")
        self.summary.setText(text)
        self.warnings.hide()
        self.grid.hide()
        announce(self, text)

    def count(self, opened: OpenFile) -> None:
        second = "Non-events" if self.non_events.isChecked() else "Total"
        for label in self._second_labels:
            label.setText(second)
        positions = tuple(choice.chosen for choice in self.counts)
        self.outcome.choose(next((each for each in self._layouts if each.positions == positions), None))
        if None in positions:
            raise InputError("Choose the columns that hold each arm's events and total.", UNFINISHED)
        if len(set(positions)) < len(positions):
            raise InputError("Choose four different columns.", UNFINISHED)
        choices = self._choices()
        self.task.start(lambda _progress: trials(opened.table, choices), self._show, self.fail)

    def _choices(self) -> Columns:
        return Columns(
            columns=tuple(self._columns[choice.chosen].name for choice in self.counts),
            non_events=self.non_events.isChecked(),
            names="" if self.names.chosen is None else self._columns[self.names.chosen].name,
            kind=self.kind.chosen if self._kind_is_chosen else None,
        )

    def _take_outcome(self) -> None:
        if layout := self.outcome.chosen:
            for choice, at in zip(self.counts, layout.positions, strict=True):
                choice.choose(at)
            self.non_events.setChecked(layout.non_events)
            self._kind_is_chosen = False

    def _keep_kind(self) -> None:
        self._kind_is_chosen = True

    def _show(self, result: Trials) -> None:
        self.kind.choose(result.columns.kind)
        restyle(self.summary, "role", "caption")
        self.summary.setText(trials_sentence(result))
        say(self.warnings, "\n".join(trials_cautions(result, self._layouts, self.outcome.chosen)))
        table = trial_rows_table(result)
        faulty = {at for at, row in enumerate(result.rows) if row.problem}
        self.grid.show_rows(table.header, [row.number for row in result.rows], table.rows, (1, 2, 3, 4), faulty)
        header = self.grid.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setSectionResizeMode(len(table.header) - 1 if faulty else 0, QHeaderView.ResizeMode.Stretch)
        self.grid.show()
        announce(self, self.summary.text())
        self.offer(result.analyses)
