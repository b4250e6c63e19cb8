"""The form: a trial's counts, the words for it, and the settings. Each error stands under its field."""

import re
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from core.estimation import FIELD_NAMES
from core.report.wording import share_warning
from core.study import ARMS, COUNT_FIELDS, SETTING_FIELDS, Analysis, Entry, Labels, OutcomeKind, StudyEditor
from gui.support.fields import Choice, CountField, Disclosure, ElidedLabel, Field
from gui.support.labels import announce, text_label, tooltip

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
_LABEL_COLUMN = "Intended share  "
_COLUMN_SHARES = (6, 5, 5)
_LONGEST_NAME = 200


class Form(QWidget):
    """Shows the editor's current entry, and hands every keystroke straight back to the editor."""

    table_pasted = Signal(str)

    def __init__(self, editor: StudyEditor) -> None:
        super().__init__()
        self._editor = editor
        self.fields: dict[str, Field] = {}
        self.errors: dict[str, QLabel] = {}
        self.names: dict[str, Field] = {}
        self.options: dict[str, QCheckBox] = {}
        self.kind = Choice("Kind of outcome")
        self.warning, self.provenance = text_label(role="warning"), text_label(role="note")
        self._arm_labels = {arm: ElidedLabel() for arm in ARMS}
        self._events_heading = _column_heading("")
        self._share_note, self.settings_note = _note(), _note()
        self._stack = QVBoxLayout(self)
        self._stack.setContentsMargins(0, 0, 0, 0)
        self._stack.setSpacing(14)
        self._add_counts()
        self._add_wording()
        self._add_settings()
        editor.listeners.append(self._refresh)
        self._refresh()

    def start_typing(self) -> None:
        """The first count is selected, so that what is typed next replaces it."""
        field = self.fields[COUNT_FIELDS[0]]
        field.setFocus()
        field.selectAll()

    def fill_counts(self, counts: tuple[int, ...]) -> None:
        self._editor.type({name: f"{count:,}" for name, count in zip(COUNT_FIELDS, counts, strict=True)})

    def _section(self) -> tuple[QWidget, QGridLayout]:
        section = QWidget()
        self._stack.addWidget(section)
        grid = QGridLayout(section)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(6)
        grid.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance(_LABEL_COLUMN))
        for column, stretch in enumerate(_COLUMN_SHARES):
            grid.setColumnStretch(column, stretch)
        return section, grid

    def _add_counts(self) -> None:
        _, grid = self._section()
        _add_headings(grid, _caption("Counts"), self._events_heading, _column_heading("Total"))
        for arm in ARMS:
            row = grid.rowCount()
            grid.addWidget(self._arm_labels[arm], row, 0)
            events, total = (CountField(FIELD_NAMES[name]) for name in _arm_fields(arm))
            events.total = total
            for column, (name, field) in enumerate(zip(_arm_fields(arm), (events, total), strict=True), 1):
                grid.addWidget(field, row, column)
                field.table_pasted.connect(partial(self._paste, arm))
                self._bind_number(grid, name, field)
        row = self._add_number(grid, "share", "Intended share", span=1)
        grid.addWidget(self._share_note, row, 2)
        _add_across(grid, self.warning)
        _add_across(grid, self.provenance)

    def _add_wording(self) -> None:
        _, grid = self._section()
        _add_headings(grid, _caption("Wording"), _note(), _note())
        for number, (name, _heading, hint) in enumerate(_KINDS.values()):
            self.kind.addItem(name)
            self.kind.setItemData(number, hint, Qt.ItemDataRole.ToolTipRole)
        self.kind.setToolTip(tooltip("What the event is. This changes the words, and never the numbers."))
        self.kind.activated.connect(lambda number: self._relabel("kind", list(_KINDS)[number]))
        _add_row(grid, "Outcome", self.kind)
        for name in ("event", *ARMS):
            self.names[name] = field = Field(f"Name of the {name}{'' if name == 'event' else ' arm'}")
            field.setPlaceholderText("optional name")
            field.setMaxLength(_LONGEST_NAME)
            field.textEdited.connect(partial(self._relabel, name))
            _add_row(grid, name.capitalize(), field)

    def _add_settings(self) -> None:
        section, grid = self._section()
        self.settings = Disclosure("Settings", section)
        group = QVBoxLayout()
        group.setSpacing(4)
        self._stack.removeWidget(section)
        self._stack.addLayout(group)
        heading = QHBoxLayout()
        heading.addWidget(self.settings, 0, Qt.AlignmentFlag.AlignLeft)
        heading.addWidget(self.settings_note, 1)
        self.settings.toggled.connect(self.settings_note.setHidden)
        group.addLayout(heading)
        group.addWidget(section)
        self.setTabOrder(self.names[ARMS[-1]], self.settings)
        for name in SETTING_FIELDS:
            self._add_number(grid, name, FIELD_NAMES[name])
        for name, (text, hint) in _OPTIONS.items():
            self.options[name] = box = QCheckBox(text)
            box.setToolTip(tooltip(hint))
            box.setAccessibleDescription(hint)
            box.clicked.connect(lambda checked=False, name=name: self._set_option(name))
            grid.addWidget(box, grid.rowCount(), 0, 1, 3)

    def _add_number(self, grid: QGridLayout, name: str, title: str, span: int = 2) -> int:
        field = Field(FIELD_NAMES[name], _HINTS[name])
        field.setAlignment(Qt.AlignmentFlag.AlignRight)
        row = _add_row(grid, title, field, span)
        self._bind_number(grid, name, field)
        return row

    def _bind_number(self, grid: QGridLayout, name: str, field: Field) -> None:
        self.fields[name], self.errors[name] = field, text_label(role="error")
        _add_across(grid, self.errors[name])
        field.textEdited.connect(lambda text: self._editor.type({name: text}))

    def _paste(self, arm: str, text: str) -> None:
        """One arm, as 210/850, fills its row. Anything more goes to the dialog that shows how it was read."""
        if re.fullmatch(r"\s*[\d,]+ ?/ ?[\d,]+\s*", text):
            self._editor.type(dict(zip(_arm_fields(arm), map(str.strip, text.split("/")), strict=True)))
        else:
            self.table_pasted.emit(text)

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
        analysis, labels = entry.analysis, entry.analysis.labels
        for name, field in self.fields.items():
            field.show_text(entry.texts.get(name, ""), entry.errors.get(name, ""))
            _say(self.errors[name], entry.errors.get(name, ""), aloud=True)
        for name, field in self.names.items():
            field.show_text(getattr(labels, name))
        for name, box in self.options.items():
            box.setChecked(getattr(analysis.settings, name))
        for arm, label in self._arm_labels.items():
            label.show_text(getattr(labels, arm).strip() or arm.capitalize())
        self.kind.setCurrentIndex(list(_KINDS).index(labels.kind))
        self._events_heading.show_text(_KINDS[labels.kind][1])
        self._share_note.show_text(f"p = {analysis.trial.share}" if entry.valid else "")
        self.settings_note.show_text(_settings_in_brief(entry))
        _say(self.warning, share_warning(analysis.trial) if entry.valid else "", aloud=True)
        _say(self.provenance, _provenance(analysis) if entry.valid else _invitation(entry))
        if any(name in entry.errors for name in SETTING_FIELDS):
            self.settings.setChecked(True)


def _arm_fields(arm: str) -> tuple[str, str]:
    return f"{arm}_events", f"{arm}_total"


def _caption(text: str) -> QLabel:
    label = ElidedLabel(text)
    label.setProperty("role", "caption")
    return label


def _note(text: str = "") -> ElidedLabel:
    label = ElidedLabel(text)
    label.setProperty("role", "note")
    return label


def _column_heading(text: str) -> ElidedLabel:
    label = _note(text)
    label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    label.setContentsMargins(0, 0, 7, 0)
    return label


def _add_headings(grid: QGridLayout, *headings: QLabel) -> None:
    """Each column needs one, if only a blank, or the sections do not line up."""
    for column, heading in enumerate(headings):
        grid.addWidget(heading, 0, column)


def _add_row(grid: QGridLayout, title: str, widget: QWidget, span: int = 2) -> int:
    row = grid.rowCount()
    grid.addWidget(ElidedLabel(title), row, 0)
    grid.addWidget(widget, row, 1, 1, span)
    return row


def _add_across(grid: QGridLayout, label: QLabel) -> None:
    """A long word, such as a file's name, must not widen the form."""
    label.setMinimumWidth(1)
    grid.addWidget(label, grid.rowCount(), 0, 1, 3)


def _say(label: QLabel, text: str, aloud: bool = False) -> None:
    if aloud and text and not label.text():
        announce(label, text)
    label.setText(text)
    label.setVisible(bool(text))


def _provenance(analysis: Analysis) -> str:
    if source := analysis.source:
        left_out = sum(rows for _, rows in source.left_out)
        rows = f" Rows left out: {left_out:,}." if left_out else ""
        return " ".join((f"Imported from {source.file_name}.{rows}", *source.notes))
    return analysis.citation


def _settings_in_brief(entry: Entry) -> str:
    runs, seed, level = (entry.texts.get(name, "").strip() for name in SETTING_FIELDS)
    options = sum(getattr(entry.analysis.settings, name) for name in _OPTIONS)
    more = f", {options} option{'s' * (options > 1)}" if options else ""
    return f"{runs} runs, seed {seed}, {level}{more}"


def _invitation(entry: Entry) -> str:
    return "" if entry.errors else "Type the four counts, or paste a table into any of them."
