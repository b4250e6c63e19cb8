"""Making the analyses of a tabulation: the whole, its subgroups and cases, or the terms of a screen."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.errors import InputError, Notice
from core.importing.cells import BLANK, FEW, counted, listed, quoted
from core.importing.levels import Level, Levels
from core.importing.mapping import Case, as_options
from core.importing.participants import coverage
from core.importing.participants.choices import Tabulation
from core.importing.participants.filters import parse_filter
from core.importing.participants.grades import GradedRows, merges_of_grades
from core.importing.participants.groups import Group, Groups, distinct_labels, items_for
from core.importing.participants.input_files import named_alone
from core.importing.participants.outcomes import Meaning, Outcome, unnamed_values
from core.importing.participants.people import Mask
from core.importing.participants.roster import Exclusions, LeftOut, Roster
from core.importing.participants.row_outcomes import Cells, RowOutcomes
from core.importing.participants.tally import Tally
from core.importing.participants.times import LIFE_TABLE_IS_KEPT, FixedTimeRows, TimedRows
from core.importing.participants.weights import weight_column
from core.importing.table import find_column
from core.progress import Progress, portion, reported
from core.study import Analysis, Companion, Labels, OutcomeKind, Screen, Source, Study

MAX_SUBGROUPS = 100
WANTED_EVENTS = (OutcomeKind.GOOD, OutcomeKind.TAKE_UP)


@dataclass(frozen=True)
class Tabulated:
    """`whole` counts all subgroups, terms or arms together. `missing` is its people with no outcome, in each arm.

    `choices` are as a study records them. `people_left_out` is empty where people are rows. `comparison` is the one
    that the event passes, if any. Unlike a study's notes, `warnings` may name participants.
    """

    whole: Analysis
    analyses: Study
    rows: int
    left_out: LeftOut
    missing: tuple[int, int]
    outcomes: tuple[Outcome, ...]
    warnings: tuple[Notice, ...]
    choices: Tabulation
    people_left_out: LeftOut
    comparison: str

    @property
    def rows_left_out(self) -> int:
        return sum(rows for _, rows in self.left_out)


class _EmptyArm(InputError):
    """This refuses a whole tabulation, but only leaves out a subgroup or a term."""


class Analyser:
    def __init__(self, roster: Roster, choices: Tabulation, progress: Progress) -> None:
        self._roster, self._choices, self._progress = roster, choices, portion(progress, 0.3, 1)
        reader = GradedRows if choices.grades else TimedRows if choices.days else FixedTimeRows if choices.by else None
        self._rows = (reader or RowOutcomes)(roster, choices)
        progress(0.1)
        self._tally = Tally(roster, self._rows, choices)
        self._split = self._split_groups()
        progress(0.2)
        self._warnings = list(coverage.all_doubts(roster, self._rows, self._tally, choices))
        self._warnings += self._split.doubts() if self._split else ()
        if (at := weight_column(roster.table.columns, choices)) is not None and choices.weight is None:
            self._choices = replace(choices, weight=roster.table.columns[at].name)

    def result(self) -> Tabulated:
        roster, choices, everyone = self._roster, self._choices, self._roster.eligible
        whole = self._analysis(everyone, replace(choices, each="", within=""))
        analyses = self._terms() if choices.each else []
        dropped: Exclusions = []
        doubts: list[Notice] = []
        subgroup = np.zeros(roster.people.count, np.int32)
        for name, people, own in self._subgroups():
            subgroup[people] = len(analyses) + len(dropped)
            try:
                analyses.append(self._analysis(people, own, name) if name else whole)
            except _EmptyArm as error:
                dropped.append((f"{name}, a subgroup with an empty arm", ~people))
                doubts.append(Notice(f"{name} is left out. {error}"))
                everyone = everyone & ~people
                continue
            doubts += (each.about(name) if name else each for each in self._rows.data_doubts(analyses[-1].data))
            if choices.best_worst and self._tally.cells(people)[..., -1].any():
                analyses += [self._analysis(people, replace(own, case=case), name) for case in Case]
        if not analyses:
            raise InputError(f"No value of {quoted(choices.split)} has participants in both arms.", option="split")
        cells = self._tally.cells(everyone)
        intervention, control = cells[..., -1].sum(0).tolist()
        repeats = coverage.repeats(roster, choices, everyone, subgroup if self._split else None)
        kept = [LIFE_TABLE_IS_KEPT] if choices.days else []
        return Tabulated(
            replace(whole, data=self._data(cells, choices.case)) if dropped else whole,
            tuple(analyses),
            roster.table.rows,
            self._left_out(choices.case, dropped),
            (intervention, control),
            tuple(outcome for outcome in self._rows.outcomes if outcome.rows),
            (*coverage.unmatched(roster, with_ids=True), *self._warnings, *repeats, *doubts, *kept),
            choices,
            roster.people_left_out(dropped),
            self._rows.comparison,
        )

    def _split_groups(self) -> Groups | None:
        if not self._choices.split or not self._roster.eligible.any():
            return None
        groups = self._roster.groups(self._choices.split)
        if len(groups.all) > MAX_SUBGROUPS:
            raise InputError(
                f"{quoted(groups.name)} has {len(groups.all):,} values, and a split can make at most {MAX_SUBGROUPS} "
                "subgroups.",
                remedy="Merge some, or cut the numbers into groups.",
                option="cut",
            )
        return groups

    def _subgroups(self) -> Iterator[tuple[str, Mask, Tabulation]]:
        """Each subgroup's name and people, and the choices that count it alone."""
        split, eligible = self._split, self._roster.eligible
        if split is None:
            yield from [] if self._choices.each else [("", eligible, self._choices)]
            return
        for place, group in enumerate(reported(split.all, self._progress)):
            people = eligible.copy()
            people[eligible] = split.of_person == place
            yield group.name or f"{split.name} = {BLANK}", people, self._alone(split, group)

    def _alone(self, split: Groups, group: Group) -> Tabulation:
        """The choices with filters in place of the split. Quantiles of the strata become numbers, so that they stay."""
        choices, columns, strata = self._choices, self._roster.everybody.columns, self._roster.strata_groups
        filters = list(choices.population if choices.by_person else choices.where)
        if not group.range_filters:
            parsed = [parse_filter(columns, text) for text in filters]
            replaced = (split.name, "=")
            filters = [
                text for text, f in zip(filters, parsed, strict=True) if (columns[f.at].name, f.sign) != replaced
            ]
        own = (*filters, *split.filters(group))
        choices = replace(choices, population=own) if choices.by_person else replace(choices, where=own)
        merges = tuple(item for each in strata for item in items_for(each.name, columns, choices.merge))
        merges += tuple(merges_of_grades(self._roster.table.columns, choices))
        return replace(choices, split="", cut=tuple(each.cut for each in strata if each.cut), merge=merges)

    def _terms(self) -> list[Analysis]:
        """One analysis a term. All have one source, and the screen counts every term that was looked at."""
        roster, choices = self._roster, self._choices
        terms = Levels(roster.table, find_column(roster.table.columns, choices.each))
        found = dict(self._tally.by_term(terms))
        names, trials, skipped = distinct_labels(list(found)), {}, []
        for level in reported(list(found), self._progress):
            try:
                trials[level] = self._data(found[level], choices.case)
            except _EmptyArm:
                skipped.append(names[level])
        column = quoted(terms.column.name)
        if not trials:
            raise InputError(f"No value of {column} has a known outcome in both arms.", option="each")
        if skipped:
            cause = f"Left out, since an arm has no known outcome: {listed(skipped, FEW)}."
            self._warnings.append(Notice(cause))
        if any(not level.text for level in found):
            self._warnings.append(Notice(f"{column} is blank in some rows. They make the analysis called {BLANK}."))
        headings = self._headings(terms) if choices.within else {}
        source = self._source(roster.eligible, choices, "")
        return [
            Analysis(
                names[level],
                trial,
                Labels(self._rows.kind, *roster.arm_names, names[level]),
                source=source,
                screen=Screen(terms.column.name, len(found), headings.get(level, "")),
            )
            for level, trial in trials.items()
        ]

    def _headings(self, terms: Levels) -> dict[Level, str]:
        """What each term is listed under: the value that most of its rows have, and a blank only for want of one."""
        table, rows = self._roster.table, self._roster.counted
        classes = Levels(table, find_column(table.columns, self._choices.within))
        keys, uses = np.unique(terms.codes[rows] * np.int64(len(classes.all)) + classes.codes[rows], return_counts=True)
        found: dict[Level, list[Level]] = {}
        for key in keys[np.argsort(-uses, kind="stable")].tolist():
            term, heading = terms.all[key // len(classes.all)], classes.all[key % len(classes.all)]
            found.setdefault(term, []).extend([heading] if heading.text else [])
        if several := [term.shown for term, headings in found.items() if len(headings) > 1]:
            cause = f"Some terms have several values of {quoted(classes.column.name)}: {listed(several, FEW)}."
            self._warnings.append(Notice(f"{cause} Each is counted once, under the commonest.", option="within"))
        return {term: (each[0].label or each[0].text) if each else BLANK for term, each in found.items()}

    def _analysis(self, people: Mask, choices: Tabulation, subgroup: str = "") -> Analysis:
        """`choices` are those that count these people by themselves."""
        case, rows = choices.case, self._rows
        data = self._data(self._tally.cells(people), case)
        name = "; ".join(filter(None, [case and f"{case.capitalize()} case", subgroup, rows.title, *rows.conditions]))
        source = self._source(people, choices, subgroup, *rows.data_doubts(data))
        return Analysis(name, data, Labels(rows.kind, *self._roster.arm_names, rows.event), source=source)

    def _data(self, cells: Cells, case: Case | None) -> Any:
        if case:
            cells = cells.copy()
            for arm, meaning in enumerate(self._imputed(case)):
                cells[:, arm, meaning] += cells[:, arm, -1]
            cells[..., -1] = 0
        for name, arm in zip(self._roster.arm_names, cells.sum(0), strict=True):
            if not arm[:-1].any():
                raise self._empty_arm(name, bool(arm[-1]))
        try:
            return self._rows.data(cells, self._roster.strata)
        except InputError as error:  # The trial's own checks name a field, and know nothing of options.
            if error.field not in ("days", "grades", "strata") or error.notice.option:
                raise
            raise InputError(str(error), option=error.field) from error

    def _empty_arm(self, name: str, has_missing: bool) -> _EmptyArm:
        choices, why = self._choices, Notice("")
        cause = "every outcome in it is missing" if has_missing else "none of the rows kept is in it"
        if choices.any_row and choices.where and has_missing:
            why = Notice("A filter on rows keeps no other row of the person; one on people does.", option="population")
        elif not choices.split and not choices.by_person:
            why = next(coverage.repeats(self._roster, choices, self._roster.eligible, None), why)
        return _EmptyArm(f"The arm {quoted(name)} is empty: {cause}.", remedy=str(why), option=why.option)

    def _source(self, people: Mask, choices: Tabulation, subgroup: str, *doubts: Notice) -> Source:
        roster, table, case = self._roster, self._roster.table, choices.case
        outside = [(f"Outside the subgroup {subgroup}", people)]
        repeats = coverage.repeats(roster, choices, people, None)
        notes = [*map(str, (*coverage.unmatched(roster, with_ids=False), *self._warnings, *repeats, *doubts))]
        if unnamed := [each.level.shown for each in unnamed_values(self._rows.outcomes)]:
            notes.append(f"Counted as no event: {listed(unnamed)}.")
        if others := roster.people_left_out(outside):
            notes.append(
                "Participants left out: "
                f"{'; '.join(f'{count:,} ({why[:1].lower()}{why[1:]})' for why, count in others)}."
            )
        if subgroup:
            notes.append(f"This is the subgroup {subgroup}.")
        if case:
            missing = self._tally.cells(people)[..., -1].sum(0).tolist()
            counted_as = [
                f"{'the missing outcomes' if choices.each else counted(count, 'missing outcome')} in {quoted(name)} "
                f"as {meaning.words}"
                for count, name, meaning in zip(missing, roster.arm_names, self._imputed(case), strict=True)
            ]
            notes.append(f"The {case} case for the intervention counts {' and '.join(counted_as)}.")
        mapping = as_options(replace(choices, best_worst=False, kind=self._rows.kind), named_alone(table.reading))
        left_out = self._left_out(case, outside)
        return Source(table.file_name, table.sha256, "tabulate", mapping, left_out, tuple(notes), self._companions())

    def _companions(self) -> tuple[Companion, ...]:
        table, everybody = self._roster.table, self._roster.everybody
        found = [Companion("participants", everybody.file_name, everybody.sha256)] if self._choices.participants else []
        found += [Companion("catalogue", *each.catalogue) for each in (table, everybody) if each.catalogue]
        return tuple(dict.fromkeys(found))

    def _left_out(self, case: Case | None, further: Exclusions) -> LeftOut:
        return self._roster.rows_left_out(further, [] if case else self._rows.known)

    def _imputed(self, case: Case) -> tuple[Meaning, Meaning]:
        """What a missing outcome counts as, in the intervention arm and in the control arm."""
        if (self._rows.kind in WANTED_EVENTS) == (case == Case.BEST):
            return Meaning.EVENT, Meaning.NO_EVENT
        return Meaning.NO_EVENT, Meaning.EVENT
