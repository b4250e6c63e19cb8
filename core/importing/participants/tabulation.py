"""Counting the 2×2 table in a file of participants."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.estimation import MAX_PARTICIPANTS, Trial
from core.importing.cells import counted, listed, quoted, tidy
from core.importing.levels import Levels
from core.importing.mapping import Case, as_options
from core.importing.participants import suggestions
from core.importing.participants.choices import Tabulation
from core.importing.participants.doubts import arm_doubts, censoring_doubts, frequency_doubts, total_doubts
from core.importing.participants.filters import conditions, parse_filter
from core.importing.participants.outcomes import Meaning, Outcome, classify, is_flag, outcome_warnings, unnamed_values
from core.importing.readers import read_table
from core.importing.reading import Reading
from core.importing.table import Column, Needs, Request, Table, find_column, unusable_row, usual_identifier
from core.progress import Progress, silent
from core.study import Analysis, Labels, OutcomeKind, Source, Study

MAX_SUBGROUPS = 100
WANTED_EVENTS = (OutcomeKind.GOOD, OutcomeKind.TAKE_UP)
_MOST_ARMS_LISTED = 5

Rows = NDArray[np.bool_]
LeftOut = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Tabulated:
    """`whole` counts all subgroups together. `missing` is the participants with no outcome, in each arm."""

    whole: Analysis
    analyses: Study
    rows: int
    left_out: LeftOut
    missing: tuple[int, int]
    outcomes: tuple[Outcome, ...]
    warnings: tuple[str, ...]

    @property
    def rows_left_out(self) -> int:
        return sum(rows for _, rows in self.left_out)


def tabulate_file(path: Path, reading: Reading, choices: Tabulation, progress: Progress = silent) -> Tabulated:
    typed = (choices.arm, *choices.intervention, *choices.control, choices.outcome, *choices.event, *choices.non_event)
    typed += (*choices.missing, *(part for text in choices.where for part in text.split("=")), choices.weight)
    table = read_table(Request(path, reading, partial(needs, choices), typed), progress)
    try:
        return tabulate(table, choices)
    except InputError as error:  # How the file was read may be why a value is not in it.
        raise InputError(" ".join([str(error), *table.warnings]), error.field) from error


def needs(choices: Tabulation, columns: Sequence[Column]) -> Needs:
    kept = [find_column(columns, name) for name in (choices.arm, choices.outcome)]
    kept += [find_column(columns, name) for name in (choices.weight, choices.split) if name]
    kept += [parse_filter(columns, text).at for text in choices.where]
    identifier = find_column(columns, choices.identifier) if choices.identifier else usual_identifier(columns)
    return Needs(tuple(dict.fromkeys(kept)), identifier)


def tabulate(table: Table, choices: Tabulation) -> Tabulated:
    """The table must hold the columns that `needs` names."""
    if table.misshapen:
        raise unusable_row(table.file_name, table.misshapen)
    tally = _Tally(table, choices)
    everyone = np.ones(table.rows, bool)
    whole = tally.analysis(everyone, choices)
    analyses: list[Analysis] = []
    skipped = []
    for name, rows, own in tally.subgroups() if choices.split else [("", everyone, choices)]:
        try:
            analyses.append(tally.analysis(rows, own, name) if name else whole)
        except InputError as error:
            skipped.append((f"{name}, a subgroup with an empty arm", rows, f"{name} is left out. {error}"))
            continue
        if choices.best_worst and tally.people(rows)[:, Meaning.MISSING].any():
            analyses += [tally.analysis(rows, replace(own, case=case), name) for case in Case]
    if not analyses:
        raise InputError(f"No value of {quoted(choices.split)} has participants in both arms.")
    dropped = [(reason, ~rows) for reason, rows, _ in skipped]
    if skipped:
        everyone = np.logical_and.reduce([rows for _, rows in dropped])
        whole = replace(whole, trial=tally.trial(everyone, choices.case))
    intervention, control = tally.people(everyone)[:, Meaning.MISSING].tolist()
    return Tabulated(
        whole,
        tuple(analyses),
        table.rows,
        tally.left_out(choices.case, dropped),
        (intervention, control),
        tuple(outcome for outcome in tally.outcomes if outcome.rows),
        (*tally.warnings, *tally.repeats(everyone, bool(choices.split)), *(warning for _, _, warning in skipped)),
    )


class _Tally:
    """Each row's arm, outcome and weight, from which any set of rows can be counted."""

    def __init__(self, table: Table, choices: Tabulation) -> None:
        self._table, self._choices = table, choices
        arm_at, outcome_at = (find_column(table.columns, name) for name in (choices.arm, choices.outcome))
        if arm_at == outcome_at:
            raise InputError(f"The arm and the outcome are the same column, {quoted(table.columns[arm_at].name)}.")
        arms, outcome = Levels(table, arm_at), Levels(table, outcome_at)
        chosen = [_values(arms, typed) for typed in (choices.intervention, choices.control)]
        if both := sorted(set(chosen[0]) & set(chosen[1])):
            raise InputError(f"{quoted(arms.all[both[0]].shown)} is given both as the intervention and as the control.")
        intervention, control = (" + ".join(arms.name_of(at) for at in values) for values in chosen)
        self._arm_names = (intervention, control)
        self._in_control = arms.rows_with(chosen[1])
        filters = list(conditions(table, choices.where))
        self._conditions = [(f"Outside the filter {each.text}", each.rows) for each in filters]
        self._conditions += _other_arms(arms, [*chosen[0], *chosen[1]])
        self._eligible: Rows = np.logical_and.reduce([rows for _, rows in self._conditions])
        rows = np.bincount(outcome.codes[self._eligible], minlength=len(outcome.all)).tolist()
        self.outcomes = classify(outcome, rows, choices)
        self._meanings = np.array([each.meaning for each in self.outcomes], np.int8)[outcome.codes]
        self._weights = self._read_weights(arm_at, outcome_at) if choices.weight else None
        self._groups = Levels(table, find_column(table.columns, choices.split)) if choices.split else None
        self._outcome_name = outcome.column.name
        events = [each.level for each in self.outcomes if each.meaning == Meaning.EVENT]
        self._kind = choices.kind or suggestions.column_kind(outcome.column, events)
        about = outcome.column.label or outcome.column.name
        values = ", ".join(level.label or level.shown for level in events) or ", ".join(map(tidy, choices.event))
        self._title = "; ".join([f"{about} = {values}", *(each.text for each in filters)])
        label = outcome.column.label if is_flag(self.outcomes) else ""
        event = label or f"{outcome.column.name} = {values}"
        self._event = "" if self._kind == OutcomeKind.DEATH else event
        self.warnings = (
            *table.warnings,
            *outcome_warnings(outcome, self.outcomes, choices),
            *arm_doubts(arms, [*chosen[0], *chosen[1]]),
            *(each.doubt for each in filters if each.doubt),
            *censoring_doubts(table.columns, outcome_at, self.outcomes),
        )
        cells = (self._in_control * len(outcome.all) + outcome.codes)[self._eligible]
        if self._weights is None:
            self.warnings += tuple(frequency_doubts(table, cells, (arm_at, outcome_at)))
        else:
            self.warnings += tuple(total_doubts(cells, self._weights[self._eligible]))

    def people(self, rows: Rows) -> NDArray[np.int64]:
        """The participants in these rows: a line for each arm, and a column for each meaning of the outcome."""
        rows = rows & self._eligible
        cells = self._in_control[rows] * len(Meaning) + self._meanings[rows]
        weights = None if self._weights is None else self._weights[rows]
        return np.bincount(cells, weights, 2 * len(Meaning)).astype(np.int64).reshape(2, -1)

    def trial(self, rows: Rows, case: Case | None) -> Trial:
        people = self.people(rows)
        if case:
            for arm, meaning in enumerate(self._imputed(case)):
                people[arm, meaning] += people[arm, Meaning.MISSING]
        for name, (events, others, missing) in zip(self._arm_names, people.tolist(), strict=True):
            if not events + others:
                cause = "every outcome in it is missing" if missing else "none of the rows kept is in it"
                raise InputError(f"The arm {quoted(name)} is empty: {cause}.")
        return Trial.from_counts(people[:, : Meaning.MISSING].ravel().tolist(), self._choices.share)

    def analysis(self, rows: Rows, choices: Tabulation, subgroup: str = "") -> Analysis:
        """`choices` are those that count these rows by themselves."""
        table, case = self._table, choices.case
        trial = self.trial(rows, case)
        notes = [*self.warnings, *self.repeats(rows, False)]
        if unnamed := [each.level.shown for each in unnamed_values(self.outcomes)]:
            notes.append(f"Counted as no event: {listed(unnamed)}.")
        if subgroup:
            notes.append(f"This is the subgroup {subgroup}.")
        if case:
            missing = self.people(rows)[:, Meaning.MISSING].tolist()
            counted_as = [
                f"{counted(count, 'missing outcome')} in {quoted(name)} as {meaning.words}"
                for count, name, meaning in zip(missing, self._arm_names, self._imputed(case), strict=True)
            ]
            notes.append(f"The {case} case for the intervention counts {' and '.join(counted_as)}.")
        again = replace(choices, split="", best_worst=False, kind=self._kind)
        left_out = self.left_out(case, [(f"Outside the subgroup {subgroup}", rows)])
        source = Source(
            table.file_name, table.sha256, "tabulate", as_options(again, table.reading), left_out, (*notes,)
        )
        name = "; ".join(filter(None, [case and f"{case.capitalize()} case", subgroup, self._title]))
        return Analysis(name, trial, Labels(self._kind, *self._arm_names, self._event), source=source)

    def subgroups(self) -> Iterator[tuple[str, Rows, Tabulation]]:
        """Each subgroup's name and rows, and the choices that count it alone."""
        groups, choices, columns = self._groups, self._choices, self._table.columns
        assert groups is not None
        name = groups.column.name
        present = np.unique(groups.codes[self._eligible]).tolist()
        if len(present) > MAX_SUBGROUPS:
            raise InputError(
                f"{quoted(name)} has {len(present):,} values, and a split can make at most {MAX_SUBGROUPS} subgroups."
            )
        filters = {text: parse_filter(columns, text) for text in choices.where}
        others = [text for text, each in filters.items() if (columns[each.at].name, each.sign) != (name, "=")]
        for at in present:
            level = groups.all[at]
            own = replace(choices, where=(*others, f"{name}={groups.to_type(level)}"))
            yield f"{name} = {level.label or level.shown}", groups.codes == at, own

    def left_out(self, case: Case | None, further: Sequence[tuple[str, Rows]]) -> LeftOut:
        """The rows not counted, each under the first reason that applies."""
        required = [*self._conditions, *further]
        if not case:
            required.append((f"{self._outcome_name} is missing", self._meanings != Meaning.MISSING))
        remaining, reasons = np.ones(self._table.rows, bool), []
        for reason, passing in required:
            if failing := np.count_nonzero(remaining & ~passing):
                reasons.append((reason, int(failing)))
                remaining &= passing
        return tuple(reasons)

    def repeats(self, rows: Rows, split: bool) -> Iterator[str]:
        """A warning if someone has several of these rows. Under a split, only those in one subgroup count."""
        table = self._table
        if table.identifiers is None:
            return
        rows = rows & self._eligible & (table.identifiers != 0)
        keys = table.identifiers[rows] + (self._groups.codes[rows] if split and self._groups else 0)
        uses = np.unique(keys, return_counts=True)[1]
        if repeated := np.count_nonzero(uses > 1):
            name = table.columns[needs(self._choices, table.columns).identifier or 0].name
            yield (
                f"The participant identifier {quoted(name)} repeats: {len(keys):,} rows have only {len(uses):,} "
                f"different values, so {counted(int(repeated), 'participant')} may be counted more than once. "
                "Filter the rows to keep one for each."
            )

    def _imputed(self, case: Case) -> tuple[Meaning, Meaning]:
        """What a missing outcome counts as, in the intervention arm and in the control arm."""
        if (self._kind in WANTED_EVENTS) == (case == Case.BEST):
            return Meaning.EVENT, Meaning.NO_EVENT
        return Meaning.NO_EVENT, Meaning.EVENT

    def _read_weights(self, *taken: int) -> NDArray[np.int64]:
        at = find_column(self._table.columns, self._choices.weight)
        levels = Levels(self._table, at)
        name = quoted(levels.column.name)
        if at in taken:
            raise InputError(f"{name} cannot be both the frequency and the arm or the outcome.")
        weights = np.zeros(len(levels.all), np.int64)
        for code in np.unique(levels.codes[self._eligible]).tolist():
            try:
                weight = levels.count(levels.all[code])
                if weight > MAX_PARTICIPANTS:
                    raise InputError(f"is {weight:,}, and the limit is {MAX_PARTICIPANTS:,} participants")
            except InputError as error:
                row = self._table.row_numbers[np.argmax(self._eligible & (levels.codes == code))]
                raise InputError(f"In row {row:,}, the frequency {name} {error}.") from error
            weights[code] = weight
        return weights[levels.codes]


def _values(levels: Levels, typed: Sequence[str]) -> list[int]:
    return list(dict.fromkeys(at for text in typed for at in levels.find(text)))


def _other_arms(arms: Levels, chosen: Sequence[int]) -> list[tuple[str, Rows]]:
    """The conditions for being in one of the two arms. The other arms are named, so that a misspelt one is seen."""
    name = arms.column.name
    others = [at for at, level in enumerate(arms.all) if level.rows and at not in chosen]
    named = others if len(others) <= _MOST_ARMS_LISTED else [at for at in others if not arms.all[at].text]
    return [
        *(
            (f"In another arm, {arms.all[at].shown}" if arms.all[at].text else f"{name} is blank", arms.codes != at)
            for at in named
        ),
        (f"In another arm of {name}", arms.rows_with(chosen)),
    ]
