"""Tables of trials, one a row, as meta-analysts keep them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from core.errors import InputError
from core.estimation import Trial
from core.importing.cells import fold, is_number, listed, quoted, tidy
from core.importing.levels import Levels, column_values
from core.importing.mapping import as_options
from core.importing.participants import outcome_kind
from core.importing.readers import AVERAGE, SUMMARY, read_table
from core.importing.reading import Reading
from core.importing.table import Column, Needs, Request, Table, column_list, find_column, named_like
from core.importing.trials.choices import Columns
from core.importing.trials.column_names import Layout, holds_non_events, layouts
from core.progress import Progress, silent
from core.study import Analysis, Labels, OutcomeKind, Source, Study

MAX_TRIALS = 2000
_NAMES = (
    "studlab|slab|study|studyname|studyorsubgroup|trialname|trialnam",
    "trial|authors?|firstauthor|name|label",
    "studyid|trialid|acronym|reference|source",
    "id",
)
_YEARS = ("year|pubyear|publicationyear|yearofstudy|studyyear",)
_MOST_CAUSES = 3


@dataclass(frozen=True)
class TrialRow:
    """A row of the file, with its analysis or the reason why it has none."""

    number: int
    name: str
    cells: tuple[str, ...]
    analysis: Analysis | None
    problem: str = ""

    @property
    def complaint(self) -> str:
        return f"Row {self.number:,} ({quoted(self.name)}) is left out: {self.problem}."


@dataclass(frozen=True)
class Trials:
    """`columns` has every choice filled in. `notes` are the warnings about the file as a whole."""

    file_name: str
    columns: Columns
    rows: tuple[TrialRow, ...]
    notes: tuple[str, ...]

    @property
    def analyses(self) -> Study:
        return tuple(row.analysis for row in self.rows if row.analysis)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.notes, *(row.complaint for row in self.rows if row.problem))


def read_trials(path: Path, reading: Reading, choices: Columns, progress: Progress = silent) -> Trials:
    request = Request(path, reading, partial(needs, choices), (*choices.columns, choices.names))
    result = trials(read_table(request, progress), choices)
    if not result.analyses:
        causes = " ".join(row.complaint for row in result.rows[:_MOST_CAUSES])
        raise InputError(f"No row of {path.name} gives a trial, from {listed(result.columns.columns)}. {causes}")
    return result


def needs(choices: Columns, columns: Sequence[Column]) -> Needs:
    counts = _layout(choices, columns).positions
    names = [find_column(columns, choices.names)] if choices.names else _name_columns(columns, counts)
    return Needs(tuple(dict.fromkeys([*counts, *names, *named_like(columns, _YEARS)])))


def trials(table: Table, choices: Columns) -> Trials:
    """The table must hold the columns that `needs` names."""
    if table.rows > MAX_TRIALS:
        raise InputError(
            f"{table.file_name} has {table.rows:,} rows, and a table of trials can have at most {MAX_TRIALS:,}. "
            "If each row is a participant, count them instead (tabulate)."
        )
    layout = _layout(choices, table.columns)
    counts = [Levels(table, at) for at in layout.positions]
    names_at = find_column(table.columns, choices.names) if choices.names else name_column(table, layout.positions)
    choices = replace(
        choices,
        columns=tuple(levels.column.name for levels in counts),
        non_events=layout.non_events,
        names="" if names_at is None else table.columns[names_at].name,
        kind=choices.kind or outcome_kind(counts[0].column.name),
    )
    kind = choices.kind or OutcomeKind.HARMFUL
    labels = Labels(kind, event="" if kind == OutcomeKind.DEATH else layout.outcome)
    notes = (*table.warnings, *_doubts(layout, counts))
    numbers = table.row_numbers.tolist()
    if absent := [number for number in choices.rows if number not in numbers]:
        raise InputError(f"Row {absent[0]:,} holds no trial. The trials are in rows {numbers[0]:,} to {numbers[-1]:,}.")
    rows = []
    for index, (number, (name, is_summary)) in enumerate(zip(numbers, _names(table, names_at), strict=True)):
        if choices.rows and number not in choices.rows:
            continue
        cells = tuple(levels.all[levels.codes[index]].text for levels in counts)
        try:
            if is_summary:
                raise InputError("it sums other rows")
            if number in table.misshapen:
                raise InputError(table.misshapen[number])
            trial = _trial(counts, index, choices)
        except InputError as error:
            rows.append(TrialRow(number, name, cells, None, str(error).rstrip(".")))
            continue
        options = as_options(replace(choices, rows=(number,)), table.reading)
        source = Source(table.file_name, table.sha256, "trials", options, (), (*notes, f"This is row {number:,}."))
        rows.append(TrialRow(number, name, cells, Analysis(name, trial, labels, source=source)))
    return Trials(table.file_name, choices, tuple(rows), (*notes, *_sums_among(rows)))


def _sums_among(rows: Sequence[TrialRow]) -> Iterator[str]:
    """A warning for rows that equal the sum of their neighbours, as an outcome's or a subgroup's own row does."""
    good = [(row, row.analysis.trial.counts) for row in rows if row.analysis]
    running = np.cumsum([(0, 0, 0, 0), *(counts for _, counts in good)], axis=0)
    ends = {tuple(total): at for at, total in enumerate(running.tolist())}
    sums = [
        row.name
        for at, (row, counts) in enumerate(good)
        if (ends.get(tuple(running[at + 1] + counts), 0) > at + 2 or ends.get(tuple(running[at] - counts), at) < at - 1)
    ]
    if sums:
        yield f"The counts of {listed(sums)} equal the sum of the rows next to them. If a row is a total, remove it."


def name_column(table: Table, counts: Sequence[int]) -> int | None:
    """The likeliest column of names: one of words before one of numbers."""
    candidates = _name_columns(table.columns, counts)
    in_words = (at for at in candidates if any(row[at] and not is_number(row[at]) for row in table.preview))
    return next(in_words, next((at for at in named_like(table.columns, _NAMES) if at in candidates), None))


def _name_columns(columns: Sequence[Column], counts: Sequence[int]) -> list[int]:
    return [at for at in (*named_like(columns, _NAMES), 0) if at not in counts]


def _layout(choices: Columns, columns: Sequence[Column]) -> Layout:
    found = layouts(columns)
    if choices.columns:
        positions = tuple(find_column(columns, name) for name in choices.columns)
        if len({*positions[:3]}) < 3 or positions[3] in (positions[0], positions[2]):
            raise InputError("The same column is given twice. Each arm needs its own column of events, and a total.")
        outcome = next((layout.outcome for layout in found if layout.positions == positions), "")
        return Layout(positions, choices.non_events, outcome)
    if choices.non_events and not any(layout.non_events for layout in found):
        raise InputError("--non-events needs --columns, to say which columns hold them.")
    if not found:
        raise InputError(
            "The columns of events and totals were not recognised. Name them with --columns EVENTS TOTAL EVENTS "
            f"TOTAL, the intervention first. {column_list(columns)}"
        )
    if len(found) > 1:
        ways = [" ".join(_for_shell(columns[at].name) for at in layout.positions) for layout in found]
        flag = " --non-events" if found[0].non_events else ""
        options = ", or ".join(f"--columns {way}{flag}" for way in ways)
        raise InputError(f"The table holds more than one outcome. Choose one: {options}")
    return found[0]


def _for_shell(name: str) -> str:
    return name if re.fullmatch(r"[\w.-]+", name) else f'"{name}"'


def _doubts(layout: Layout, counts: Sequence[Levels]) -> Iterator[str]:
    names = [quoted(levels.column.name) for levels in counts]
    if layout.arms_in_doubt:
        yield (
            f"The names do not say which arm is the control. {names[0]} was read as the intervention's events, and "
            f"{names[2]} as the control's. If that is wrong, choose the columns (--columns)."
        )
    if marked := [level.text for levels in counts for level in levels.present if levels.may_be_decimal(level)]:
        yield (
            f"In {listed(marked, _MOST_CAUSES)} the mark was read as dividing thousands. If it marks decimals, say "
            "so (--decimal)."
        )
    if not layout.non_events and holds_non_events(counts[1].column):
        yield f"{names[1]} was read as a total, but its name suggests non-events. If so, say so (--non-events)."


def _trial(counts: Sequence[Levels], index: int, choices: Columns) -> Trial:
    numbers, beside_plain = [], not all(levels.has_three_decimals for levels in counts)
    for levels in counts:
        try:
            numbers.append(levels.count(levels.all[levels.codes[index]], beside_plain=beside_plain))
        except InputError as error:
            raise InputError(f"{quoted(levels.column.name)} {error}") from error
    if choices.non_events:
        return Trial.from_counts(numbers, choices.share)
    return Trial(numbers[0], numbers[1], numbers[2], numbers[3], choices.share)


def _names(table: Table, at: int | None) -> list[tuple[str, bool]]:
    """A different name for each row, and whether it is a row of totals. Names that repeat take the year, or the row."""
    numbers = table.row_numbers.tolist()
    given = [""] * table.rows if at is None else _texts(table, at)
    names = [name or f"Row {number}" for name, number in zip(given, numbers, strict=True)]
    years = [each for each in named_like(table.columns, _YEARS) if each != at]
    if years and len(set(names)) < len(names):
        pairs = zip(names, _texts(table, years[0]), strict=True)
        names = [name if year in name else f"{name} {year}" for name, year in pairs]
    uses = Counter(names)
    distinct = (name if uses[name] == 1 else f"{name} (row {row})" for name, row in zip(names, numbers, strict=True))
    # Trials have acronyms such as TOTAL, so a name in capitals marks a total only in the last row, or if it repeats.
    totals = (
        bool(SUMMARY.fullmatch(fold(text)) or AVERAGE.fullmatch(fold(text)))
        and (not (text.isalpha() and text.isupper()) or row == numbers[-1] or given.count(text) > 1)
        for text, row in zip(given, numbers, strict=True)
    )
    return list(zip(distinct, totals, strict=True))


def _texts(table: Table, at: int) -> list[str]:
    """Each row's own spelling, since trials `1.1` and `1.10` are not the same; or its label, if it has one."""
    values, labels = column_values(table, at), table.columns[at].value_labels
    return [tidy(labels.get(values.texts[code], values.texts[code])) for code in values.codes.tolist()]
