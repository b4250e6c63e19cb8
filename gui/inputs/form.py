"""The form: a trial's counts, the words for it, and the settings. Each error stands under its field."""

from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from core.estimation import FIELD_NAMES
from core.report.wording import share_warning
from core.study import (
    ARMS,
    COUNT_FIELDS,
    MISSING_FIELDS,
    SETTING_FIELDS,
    Analysis,
    Entry,
    Labels,
    OutcomeKind,
    StudyEditor,
    omission_warning,
)
from gui.inputs.arms import Arms, go_to
from gui.inputs.parts import COLUMNS, add_across, add_row, line_label, say, section_grid
from gui.support.fields import Choice, Disclosure, Field
from gui.support.labels import link_button, text_label, tooltip

if TYPE_CHECKING:
    from gui.inputs.strata_table import StrataTable

# For each kind of outcome: its name, the heading over its events, and the types that it gives.
_KINDS = {
    OutcomeKind.DEATH: ("Death", "Died", "Participants are saved or killed."),
    OutcomeKind.HARMFUL: ("Harmful event", "Events", "The event is prevented or caused."),
    OutcomeKind.GOOD: ("Good event", "Events", "Participants are helped or hindered."),
    OutcomeKind.TAKE_UP: ("Take-up", "Took up", "Never takers, defiers, compliers and always takers."),
}
_HINTS = {
    "share": "The share that the design meant to give the intervention arm: 1:1, 2:1, 0.5 or 1/3.",
    "runs": "How many times the bootstrap resamples and the Monte Carlo simulates.",
    "seed": "The same seed always gives the same draws.",
    "level": "The level of every interval and set: 95% or 0.95.",
}
_OPTIONS = {
    "require_all_types": ("Require all four types", "Keep least squares to the matrices with the fewest empty types."),
    "within_arms": ("Resample within arms", "The bootstrap resamples each arm by itself, keeping its size."),
    "fixed_arms": ("Simulate with fixed arms", "Simulated trials keep the observed arm sizes."),
}
_STRATA_BUTTON = {
    False: ("Add strata", "Enter the counts by groups that were fixed before randomisation."),
    True: ("Remove strata", "Keep only the totals."),
}
_REMINDER = "Strata must be fixed before randomisation, and chosen before the outcomes are seen."
_LONGEST_NAME = 200


class Form(QWidget):
    """Shows the editor's current entry, and hands every keystroke straight back to the editor."""

    table_pasted = Signal(str)
    width_wanted = Signal(int)

    def __init__(self, editor: StudyEditor, parent: QWidget) -> None:
        super().__init__(parent)
        self._editor = editor
        self._shown: Entry | None = None
        self._stratified = False
        self.arms = Arms(editor, self)
        self.arms.table_pasted.connect(self.table_pasted)
        self.fields: dict[str, Field] = dict(self.arms.fields)
        self.errors: dict[str, QLabel] = dict(self.arms.errors)
        self.names: dict[str, Field] = {}
        self.options: dict[str, QCheckBox] = {}
        self.kind = Choice("Kind of outcome")
        self.strata_button = link_button(*_STRATA_BUTTON[False])
        self.complete_button = link_button("Add the missing outcomes", "Count the participants who were left out.")
        self.warning, self.omission = text_label(role="warning"), text_label(role="warning")
        self.legend, self.reminder, self.provenance = (text_label(role="note") for _ in range(3))
        self._share_note, self.settings_note = line_label(), line_label()
        self._stack = QVBoxLayout(self)
        self._stack.setContentsMargins(0, 0, 0, 0)
        self._stack.setSpacing(0)
        self._add_counts()
        self._add_wording()
        self._add_settings()
        editor.listeners.append(self._refresh)
        self._refresh()

    @cached_property
    def strata(self) -> "StrataTable":
        """Made when it is first needed, which spares the start."""
        from gui.inputs.strata_table import StrataTable

        table = StrataTable(self._editor, self.fields[MISSING_FIELDS[-1]])
        self._stack.insertWidget(1, table)
        table.hide()
        return table

    def start_typing(self) -> None:
        """The first box is selected, so that what is typed next replaces it."""
        field = self.strata.rows[0].fields[0] if self._editor.current.rows else self.fields[COUNT_FIELDS[0]]
        field.setFocus()
        field.selectAll()

    def fill_counts(self, counts: tuple[int, ...], missing: tuple[int, int] = (0, 0)) -> None:
        texts = {name: f"{count:,}" for name, count in zip(COUNT_FIELDS, counts, strict=True)}
        self._editor.type(texts | _missing_texts(missing))

    def paste_strata(self, text: str) -> None:
        self.strata.paste(text)

    def remove_stratum(self) -> None:
        """Remove the stratum that has the focus."""
        if self._stratified and (row := self.strata.focused_row()) is not None:
            self.strata.remove(row)

    def toggle_strata(self) -> None:
        self._editor.toggle_strata()
        self.start_typing()

    def _section(self, gap: int) -> tuple[QWidget, QGridLayout]:
        self._stack.addSpacing(gap)
        self._stack.addWidget(section := QWidget())
        return section, section_grid(section)

    def _add_counts(self) -> None:
        self._stack.addWidget(self.arms)
        _, grid = self._section(4)
        line = QHBoxLayout()
        line.addWidget(self.legend, 1)
        line.addWidget(self.strata_button, 0, Qt.AlignmentFlag.AlignTop)
        grid.addLayout(line, 0, 0, 1, COLUMNS)
        self.strata_button.clicked.connect(self.toggle_strata)
        self.complete_button.clicked.connect(self._complete)
        add_across(grid, self.reminder)
        add_across(grid, self.omission)
        grid.addWidget(self.complete_button, grid.rowCount(), 0, 1, COLUMNS, Qt.AlignmentFlag.AlignLeft)
        row = self._add_number(grid, "share", "Intended share", span=1)
        grid.addWidget(self._share_note, row, 2)
        grid.addWidget(line_label(), row, 3)  # A column that is empty has no width.
        add_across(grid, self.warning)
        add_across(grid, self.provenance)

    def _add_wording(self) -> None:
        _, grid = self._section(14)
        grid.addWidget(line_label("Wording", "caption"), 0, 0)
        for number, (name, _heading, hint) in enumerate(_KINDS.values()):
            self.kind.addItem(name)
            self.kind.setItemData(number, hint, Qt.ItemDataRole.ToolTipRole)
        self.kind.setToolTip(tooltip("What the event is. This changes the words, and never the numbers."))
        self.kind.activated.connect(lambda number: self._relabel("kind", list(_KINDS)[number]))
        add_row(grid, "Outcome", self.kind)
        for name in ("event", *ARMS):
            self.names[name] = field = Field(f"Name of the {name}{'' if name == 'event' else ' arm'}")
            field.setPlaceholderText("optional name")
            field.setMaxLength(_LONGEST_NAME)
            field.textEdited.connect(partial(self._relabel, name))
            field.editingFinished.connect(self._editor.end_typing)
            add_row(grid, name.capitalize(), field)

    def _add_settings(self) -> None:
        self._stack.addSpacing(14)
        self._stack.addLayout(heading := QHBoxLayout())
        section, grid = self._section(4)
        self.settings = Disclosure("Settings", section)
        heading.setSpacing(8)
        heading.addWidget(self.settings, 0, Qt.AlignmentFlag.AlignLeft)
        heading.addWidget(self.settings_note, 1)
        self.settings.toggled.connect(self.settings_note.setHidden)
        self.setTabOrder(self.names[ARMS[-1]], self.settings)
        for name in SETTING_FIELDS:
            self._add_number(grid, name, FIELD_NAMES[name])
        for name, (text, hint) in _OPTIONS.items():
            self.options[name] = box = QCheckBox(text)
            box.setToolTip(tooltip(hint))
            box.setAccessibleDescription(hint)
            box.clicked.connect(lambda checked=False, name=name: self._set_option(name))
            add_across(grid, box)

    def _add_number(self, grid: QGridLayout, name: str, title: str, span: int = COLUMNS - 1) -> int:
        self.fields[name] = field = Field(FIELD_NAMES[name], _HINTS[name])
        self.errors[name] = text_label(role="error")
        field.setAlignment(Qt.AlignmentFlag.AlignRight)
        row = add_row(grid, title, field, span)
        add_across(grid, self.errors[name])
        field.textEdited.connect(lambda text: self._editor.type({name: text}))
        field.editingFinished.connect(self._editor.end_typing)
        return row

    def _complete(self) -> None:
        """Fill in the missing outcomes that an old import left out, or go to where they must be typed."""
        source = self._editor.current.analysis.source
        if self._editor.current.rows:
            self._editor.toggle_strata()
        if source and source.omitted and source.omitted.by_arm:
            self._editor.type(_missing_texts(source.omitted.by_arm))
        go_to(self.fields[MISSING_FIELDS[0]])

    def _relabel(self, name: str, value: str) -> None:
        analysis = self._editor.current.analysis
        labels = Labels(**{**vars(analysis.labels), name: value})
        self._editor.revise(replace(analysis, labels=labels), run=None if name == "kind" else name)

    def _set_option(self, name: str) -> None:
        analysis = self._editor.current.analysis
        settings = replace(analysis.settings, **{name: self.options[name].isChecked()})
        self._editor.revise(replace(analysis, settings=settings))

    def _refresh(self) -> None:
        entry = self._editor.current
        if entry is self._shown:
            return
        self._shown, analysis = entry, entry.analysis
        self._show_counts(entry)
        for name in _HINTS:
            self.fields[name].show_text(entry.texts[name], entry.errors.get(name, ""))
            say(self.errors[name], entry.errors.get(name, ""), aloud=True)
        for name, field in self.names.items():
            field.show_text(getattr(analysis.labels, name))
        for name, box in self.options.items():
            box.setChecked(getattr(analysis.settings, name))
        self.kind.setCurrentIndex(list(_KINDS).index(analysis.labels.kind))
        self._share_note.show_text(f"p = {analysis.trial.share}" if entry.valid else "")
        self.settings_note.show_text(_settings_in_brief(entry))
        say(self.omission, omission_warning(analysis))
        self.complete_button.setVisible(bool(self.omission.text()))
        say(self.warning, share_warning(analysis.trial) if entry.valid else "", aloud=True)
        say(self.provenance, _provenance(analysis) if entry.valid else _invitation(entry))
        if any(name in entry.errors for name in SETTING_FIELDS):
            self.settings.setChecked(True)

    def _show_counts(self, entry: Entry) -> None:
        labels, stratified = entry.analysis.labels, bool(entry.rows)
        part = self.strata if stratified else self.arms
        part.show_entry(
            entry, [getattr(labels, arm).strip() or arm.capitalize() for arm in ARMS], _KINDS[labels.kind][1]
        )
        if stratified != self._stratified:
            self._stratified = stratified
            other = self.arms if stratified else self.strata
            had_focus = other.isAncestorOf(self.window().focusWidget())
            part.show()
            if had_focus:
                self.start_typing()
            other.hide()
            text, hint = _STRATA_BUTTON[stratified]
            self.strata_button.setText(text)
            self.strata_button.setToolTip(tooltip(hint))
            self.strata_button.setAccessibleDescription(hint)
        if stratified:
            self.width_wanted.emit(self.strata.columns.wanted_width)
        say(self.reminder, _REMINDER if stratified else "")
        say(self.legend, _legend(entry))


def _missing_texts(missing: tuple[int, int]) -> dict[str, str]:
    return {name: f"{count:,}" if count else "" for name, count in zip(MISSING_FIELDS, missing, strict=True)}


def _legend(entry: Entry) -> str:
    trial, legend = entry.analysis.trial, "“Of” counts known outcomes."
    if not entry.valid or not any(trial.missing):
        return legend
    sizes = (trial.intervention_total + trial.missing[0], trial.control_total + trial.missing[1])
    return "{}\nRandomised: {:,} and {:,}.".format(legend, *sizes)


def _provenance(analysis: Analysis) -> str:
    screen, source = analysis.screen, analysis.source
    sentences = [f"One of {screen.terms:,} screened values of {screen.column}."] if screen else []
    if not source:
        return " ".join([*sentences, analysis.citation]).strip()
    files = " and ".join([source.file_name, *(each.file_name for each in source.companions)])
    left_out = sum(rows for _, rows in source.left_out)
    rows = f" Rows left out: {left_out:,}." if left_out else ""
    return " ".join((*sentences, f"Imported from {files}.{rows}", *source.notes))


def _settings_in_brief(entry: Entry) -> str:
    runs, seed, level = (entry.texts[name].strip() for name in SETTING_FIELDS)
    options = sum(getattr(entry.analysis.settings, name) for name in _OPTIONS)
    more = f", {options} option{'s' * (options > 1)}" if options else ""
    return f"{runs} runs, seed {seed}, {level}{more}"


def _invitation(entry: Entry) -> str:
    if entry.errors:
        return ""
    if entry.rows:
        return f"{entry.problem} Type them, or paste a block from a spreadsheet."
    return "Type the four counts, or paste a table into any of them."
