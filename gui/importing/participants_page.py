"""Choosing how to count a file in which each row is a participant."""

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from core import InputError
from core.importing.cells import listed
from core.importing.levels import Level, Levels
from core.importing.open_file import OpenFile
from core.importing.participants import (
    Meaning,
    Tabulated,
    Tabulation,
    arm_column,
    arm_values,
    column_kind,
    outcome_column,
    suggested_meanings,
    tabulate,
    to_name,
)
from core.report.imports.participants import missing_sentence
from gui.importing.controls import Choice, caption, form, kind_choice, say, scrolling
from gui.importing.outcome_values import OutcomeValues
from gui.importing.page import UNFINISHED, ImportPage
from gui.importing.row_filters import RowFilters
from gui.importing.tabulation_view import TabulationView
from gui.support.labels import text_label

_VALUES_LISTED = 6


class ParticipantsPage(ImportPage):
    def __init__(self, opened: OpenFile) -> None:
        super().__init__()
        self._columns = columns = opened.table.columns
        self._arm_shown: int | None = None
        self._outcome_shown: int | None = None
        self._kind_is_chosen = False
        self.arm, self.intervention, self.control = Choice("Arm column"), Choice("Intervention"), Choice("Control")
        self.filters = RowFilters(opened)
        self.weight, self.split = Choice("Frequency column"), Choice("Split by")
        self.outcome, self.values, self.kind = Choice("Outcome column"), OutcomeValues(), kind_choice()
        self.missing = text_label(role="note")
        self.best_worst = QCheckBox("Add the &best case and the worst case")
        self.best_worst.setToolTip(
            "Two more analyses: every missing outcome favours the intervention, then the control"
        )
        self.result = TabulationView()
        self.arm.offer_columns(columns, arm_column(columns))
        self.outcome.offer_columns(columns, outcome_column(columns))
        self.weight.offer_columns(columns, none="One participant a row")
        self.split.offer_columns(columns, none="No subgroups")
        self.intervention.offer_values(None)
        self.control.offer_values(None)
        self.kind.activated.connect(self._keep_kind)
        for choice in (self.arm, self.intervention, self.control, self.weight, self.split, self.outcome, self.kind):
            choice.activated.connect(self.chosen)
        for signal in (self.filters.changed, self.values.changed, self.best_worst.toggled):
            signal.connect(self.chosen)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(14)
        for part, stretch in ((self._arms_and_rows(), 30), (self._outcome(), 33), (self.result, 37)):
            layout.addWidget(part, stretch)
        self.show_message("", False)

    def _arms_and_rows(self) -> QWidget:
        area, layout = scrolling()
        fields = form()
        fields.addRow(caption("Arms"))
        fields.addRow("&Arm column", self.arm)
        fields.addRow("&Intervention", self.intervention)
        fields.addRow("&Control", self.control)
        fields.addRow(caption("Rows", 10))
        fields.addRow("Fre&quency", self.weight)
        fields.addRow("S&plit by", self.split)
        fields.addRow(self.filters)
        layout.addLayout(fields)
        layout.addStretch()
        return area

    def _outcome(self) -> QWidget:
        (part, layout), above, below = scrolling(), form(), form()
        above.addRow(caption("Outcome"))
        above.addRow("C&olumn", self.outcome)
        below.addRow("The &event is", self.kind)
        layout.addLayout(above)
        layout.addWidget(self.values, 1)
        layout.addWidget(text_label("Keys: E event, N no event, M missing.", "note"))
        layout.addLayout(below)
        layout.addWidget(self.missing)
        layout.addWidget(self.best_worst)
        return part

    def wanted(self) -> list[int]:
        choices = (self.outcome, self.arm, self.weight, self.split, *(line.column for line in self.filters.lines))
        return [choice.chosen for choice in choices if choice.chosen is not None]

    def show_message(self, text: str, is_error: bool) -> None:
        self.result.show_message(text, is_error)
        self.missing.hide()
        self.best_worst.hide()

    def focus_first_choice(self) -> None:
        choices = (self.arm, self.intervention, self.control, self.outcome)
        next((choice for choice in choices if choice.chosen is None), self.values).setFocus()

    def count(self, opened: OpenFile) -> None:
        if self._arm_shown != self.arm.chosen:
            self._offer_arms(None)
        if self._outcome_shown != self.outcome.chosen:
            self.values.show_values([], [])
            self._outcome_shown, self._kind_is_chosen = None, False
        if self._arm_shown != self.arm.chosen:
            self._offer_arms(opened.levels(self.arm.chosen))
        if self._outcome_shown != self.outcome.chosen:
            levels = opened.levels(self.outcome.chosen)
            self.values.show_values(levels.present, suggested_meanings(levels))
            self._outcome_shown = self.outcome.chosen
        if self.outcome.chosen is not None and not self._kind_is_chosen:
            events = [level for level, meaning in self.values.choices if meaning == Meaning.EVENT]
            self.kind.choose(column_kind(self._columns[self.outcome.chosen], events))
        self.filters.follow(opened)
        choices = self._choices(opened)
        self.task.start(lambda _progress: tabulate(opened.table, choices), self._show, self.fail)

    def _offer_arms(self, levels: Levels | None) -> None:
        suggested = arm_values(levels.present) if levels else (None, None)
        for choice, level in zip((self.intervention, self.control), suggested, strict=True):
            choice.offer_values(levels, levels.to_type(level) if levels and level else None)
        self._arm_shown = self.arm.chosen if levels else None

    def _choices(self, opened: OpenFile) -> Tabulation:
        undecided = [level for level, meaning in self.values.choices if meaning is None]
        for unfinished, request in (
            (self.arm.chosen is None, "Choose the column that says which arm each participant was assigned to."),
            (self.intervention.chosen is None, "Choose the intervention arm."),
            (self.control.chosen is None, "Choose the control arm."),
            (self.outcome.chosen is None, "Choose the column of the outcome."),
            (
                all(meaning != Meaning.EVENT for _, meaning in self.values.choices),
                "Mark the values that are the event.",
            ),
            (bool(undecided), _ask_about(undecided)),
        ):
            if unfinished:
                raise InputError(request, UNFINISHED)
        event, non_event, missing = to_name(opened.levels(self.outcome.chosen), self.values.choices)
        return Tabulation(
            arm=self._name(self.arm),
            intervention=(self.intervention.chosen,),
            control=(self.control.chosen,),
            outcome=self._name(self.outcome),
            event=event,
            non_event=non_event,
            missing=missing,
            where=tuple(filter(None, (line.text() for line in self.filters.lines))),
            weight=self._name(self.weight),
            split=self._name(self.split),
            best_worst=self.best_worst.isChecked(),
            kind=self.kind.chosen,
        )

    def _name(self, choice: Choice) -> str:
        return "" if choice.chosen is None else str(self._columns[choice.chosen].name)

    def _keep_kind(self) -> None:
        self._kind_is_chosen = True

    def _show(self, result: Tabulated) -> None:
        self.result.show_result(result)
        say(self.missing, missing_sentence(result) if any(result.missing) else "")
        self.best_worst.setVisible(any(result.missing))
        self.offer(result.analyses)


def _ask_about(undecided: list[Level]) -> str:
    if any(not level.text for level in undecided):
        return "Say what a blank means. In an ADaM flag it is no event; elsewhere it is often a missing outcome."
    return (
        f"Say what {listed([level.shown for level in undecided], _VALUES_LISTED)} means. It may be a code for missing."
    )
