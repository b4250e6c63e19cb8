"""An outcome with a time: the life table of a time-to-event analysis, or the status at one fixed time."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from core.errors import InputError, Notice
from core.estimation import MAX_TIMES, LifeRow, LifeTable, TimedTrial, TrialData
from core.importing.cells import FEW, counted, fold, listed, quoted, tidy, words
from core.importing.levels import Levels
from core.importing.participants import suggestions
from core.importing.participants.choices import SUGGESTED
from core.importing.participants.event_kinds import outcome_kind
from core.importing.participants.events_only import holds_events_only
from core.importing.participants.filters import comparable, uncompared
from core.importing.participants.outcomes import Meaning
from core.importing.participants.people import Mask
from core.importing.participants.row_outcomes import Cells, RowOutcomes
from core.importing.participants.standards import sole_value
from core.importing.table import MAX_VALUES, find_column
from core.study import OutcomeKind

LIFE_TABLE_IS_KEPT = Notice(
    "A study keeps the life table, so that the days can be changed later. It holds no identifiers, but a row of it is "
    "often one person: share the study as you would the participants' data."
)
_UNITS = ("days", "seconds", "minutes", "hours", "weeks", "months", "years")
_TIME_TO = re.compile(r"^time (to|until) ", re.IGNORECASE)


class _RowsWithTime(RowOutcomes):
    def _times(self) -> Levels:
        at = find_column(self._table.columns, self._choices.time)
        column = self._table.columns[at]
        if self.levels and self.levels.column == column:
            raise InputError(f"The outcome and the time are the same column, {quoted(column.name)}.", option="time")
        if self._table.values[at] is None:
            raise _too_many_times(column.name, f"more than {MAX_VALUES:,}")
        return Levels(self._table, at)

    def _check_words(self, times: Levels, ordered: dict[int, Any], fault: str) -> None:
        used = {times.all[at] for at in np.unique(times.codes[self.in_use]).tolist()}
        if found := [level.shown for level in uncompared(times, ordered) if level in used]:
            raise InputError(
                f"The time {quoted(times.column.name)} has {listed(found, FEW)}, which {fault}.", option="time"
            )

    def _follow_up_doubts(self, name: str, ends: Mask, is_timed: Mask) -> Iterator[Notice]:
        if (ends & self.in_use).any() and not (ends & is_timed & self.in_use).any():
            yield Notice(
                f"Nobody without the event has a time in {quoted(name)}, so all of them count as missing.",
                "The time must also say how long they were followed.",
                "time",
            )


class TimedRows(_RowsWithTime):
    """The codes are an event at each time, the earliest first, and then censoring at each time, the latest first.

    So a person counts at their first event, or else at the end of their longest follow-up.
    """

    def data(self, cells: Cells, strata: Sequence[str]) -> TimedTrial:
        choices, count = self._choices, len(self._distinct)
        # For each stratum and time: the intervention's events and censored, then the control's.
        counts = np.stack([cells[..., :count], cells[..., count:-1][..., ::-1]], axis=2).reshape(len(cells), 4, count)
        if (distinct := np.count_nonzero(counts.any(axis=(0, 1)))) > MAX_TIMES:
            raise _too_many_times(choices.time, f"{distinct:,}")
        tables = []
        for name, table, missing in zip(strata or [""], counts, cells[..., -1].tolist(), strict=True):
            used = np.flatnonzero(table.any(axis=0)).tolist()
            rows = (LifeRow(self._distinct[at], *row) for at, row in zip(used, table.T[used].tolist(), strict=True))
            if used or any(missing):
                tables.append(LifeTable(tuple(rows), tuple(missing), name))
        return TimedTrial.from_life_tables(
            tables, self._days, choices.share, censoring=choices.censoring or None, own_ratios=choices.own_ratios
        )

    def data_doubts(self, data: TrialData) -> Iterator[Notice]:
        assert isinstance(data, TimedTrial)
        if data.censoring_differs and not data.censoring:
            yield Notice(
                "Censoring differs between the arms (log-rank p < 0.01), so the default for it is “unknown”, which "
                "widens the ranges.",
                option="censoring",
            )
        longest = data.risk_sets.times[-1]
        if beyond := [f"{day:,}" for day in data.days if day > longest]:
            yield Notice(
                f"The longest time is {longest:,.10g}, so nobody was followed to day {', '.join(beyond)}. Such a day "
                "counts all the events that were seen.",
                option="days",
            )

    def _add_time(self) -> None:
        times = self._times()
        name = times.column.name
        ordered = {
            at: each.key
            for at, each in enumerate(times.all)
            if isinstance(each.key, Decimal) and not each.declared_missing
        }
        self._check_words(times, ordered, "is not a number of days")
        self._check_negative(times, [at for at, time in ordered.items() if time < 0])
        self._days = self._typed_days(times)
        distinct, places = np.unique(np.array(list(ordered.values()), float), return_inverse=True)
        self._distinct: list[float] = distinct.tolist()
        place = np.full(len(times.all), -1, np.int32)
        place[list(ordered)] = places
        place = place[times.codes]
        is_event, is_censored, is_timed = self.codes == Meaning.EVENT, self.codes == Meaning.NO_EVENT, place >= 0
        self.warnings += self._follow_up_doubts(name, is_censored, is_timed)
        self.warnings += self._unit_doubts(times)
        self.event_codes = len(distinct)
        self.missing_code = self.absent_code = 2 * len(distinct)
        self.undated = is_event & ~is_timed
        self.known.append((f"{name} is missing", is_timed))
        self.codes = np.select(
            [is_event & is_timed, is_censored & is_timed], [place, self.missing_code - 1 - place], self.missing_code
        ).astype(np.int32)
        self._name_the_event(name)

    def _typed_days(self, times: Levels) -> list[float] | None:
        typed = self._choices.days
        if [fold(each) for each in typed] == [SUGGESTED]:
            return None
        days = []
        for text in typed:
            if (day := times.typed_number(text)) is None:
                remedy = f"Give each day as a number by itself, or only the word {SUGGESTED}."
                raise InputError(f"{quoted(text)} is not a day.", remedy=remedy, option="days")
            days.append(float(day))
        return days

    def _check_negative(self, times: Levels, negative: list[int]) -> None:
        if (rows := times.rows_with(negative) & self.in_use & (self.codes != Meaning.MISSING)).any():
            first, name = int(rows.argmax()), times.column.name
            raise InputError(
                f"The time {quoted(name)} is negative in {counted(int(rows.sum()), 'row')}, such as "
                f"{quoted(times.all[times.codes[first]].shown)} in row {self._table.row_numbers[first]:,}.",
                remedy="Correct the file, or count those rows as missing.",
                option="missing-if",
                value=f"{name}<0",
            )

    def _unit_doubts(self, times: Levels) -> Iterator[Notice]:
        column = times.column
        declared = sole_value(self._table, "avalu", self.in_use) if fold(column.name) == "aval" else ""
        said = [f"{fold(declared).removesuffix('s')}s"] if declared else words(f"{column.label} {column.name}")
        unit = column.unit or next((each for each in _UNITS if each in said), "days")
        if unit != "days":
            yield Notice(
                f"The time {quoted(column.name)} is in {unit}, so each “day” of this analysis is a number of {unit}.",
                option="days",
            )

    def _name_the_event(self, time: str) -> None:
        """ADaM's CNSR says only that there was an event. The parameter says which."""
        parameter = sole_value(self._table, "param", self.in_use)
        if not (parameter and self.levels and fold(self.levels.column.name) == "cnsr"):
            self.title = f"{self.title} by {time}"
            return
        self.title, self.event = parameter, _TIME_TO.sub("", parameter)
        is_death = words(parameter)[:2] == ["overall", "survival"]
        self.kind = self._choices.kind or (OutcomeKind.DEATH if is_death else outcome_kind(self.event))


class FixedTimeRows(_RowsWithTime):
    """An event after the fixed time is no event, and censoring before it is a missing outcome."""

    def _add_time(self) -> None:
        times = self._times()
        name, by = times.column.name, tidy(self._choices.by)
        ordered, limit = comparable(times, by, "The fixed time", "by")
        self._check_words(times, ordered, f"cannot be compared with {by}")
        if isinstance(limit, Decimal):
            if limit < 0:
                raise InputError(f"The fixed time cannot be negative, as {by} is.", option="by")
            self.warnings += self._number_doubts(times, [at for at, time in ordered.items() if time < 0])
        is_timed = times.rows_with(list(ordered))
        is_early = times.rows_with([at for at, time in ordered.items() if time < limit])
        is_late = times.rows_with([at for at, time in ordered.items() if time > limit])
        self.undated = ~is_timed & (self.codes == Meaning.EVENT)
        lists_events = self._lists_events()
        ends_follow_up = (self.codes == Meaning.NO_EVENT) & (not lists_events)
        is_censored, is_untimed = is_early & ends_follow_up, self.undated | (~is_timed & ends_follow_up)
        self.warnings += self._follow_up_doubts(name, ends_follow_up, is_timed)
        if self.levels and not lists_events:
            self.warnings.append(_bias_warning(name, by, isinstance(limit, Decimal)))
        self.codes[is_late & (self.codes == Meaning.EVENT)] = Meaning.NO_EVENT
        self.codes[is_censored | is_untimed] = Meaning.MISSING
        self.known += [(f"{name} is missing", ~is_untimed), (f"Censored before {name} = {by}", ~is_censored)]
        self.title, self.event = (f"{text} by {name} = {by}" for text in (self.title, self.event))

    def _lists_events(self) -> bool:
        """In a list of events, a row that is not the event is a milder one, and its time is no end of follow-up."""
        columns = self._table.columns
        is_flagged = self.levels and suggestions.is_censoring_flag(columns, columns.index(self.levels.column))
        return self._choices.absent == "non-event" and not is_flagged and holds_events_only(self._table)

    def _number_doubts(self, times: Levels, negative: list[int]) -> Iterator[Notice]:
        name, unit = quoted(times.column.name), times.column.unit
        if rows := np.count_nonzero(times.rows_with(negative) & self.in_use):
            yield Notice(
                f"The time {name} is negative in {counted(int(rows), 'row')}, and was taken as it stands.",
                "Check that it is no code for missing, and that those rows belong to the trial's period.",
            )
        if unit not in ("", "days"):
            yield Notice(f"The time {name} is in {unit}, so the fixed time is {self._choices.by} {unit}.", option="by")


def _bias_warning(name: str, by: str, is_number: bool) -> Notice:
    return Notice(
        f"Anyone censored before {name} = {by} counts as missing, and risks among the uncensored are biased upwards.",
        "A time-to-event analysis on chosen days gives the Kaplan–Meier risks."
        + ("" if is_number else " It needs a column of the days since randomisation."),
        "days",
        by if is_number else "",
    )


def _too_many_times(name: str, count: str) -> InputError:
    return InputError(
        f"{quoted(name)} has {count} distinct times, and a life table can hold {MAX_TIMES:,}.",
        remedy="Round the times, such as to whole days.",
        option="time",
    )
