"""Time to an event: a table of typed days, or an imported life table with a list of days."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from core.errors import InputError
from core.estimation import CENSORINGS, MAX_DAYS, Day, LifeTable, TimedTrial
from core.study.draft import (
    ARMS,
    OWN_RATIOS,
    WHOLE_TABLE,
    Draft,
    Parsed,
    Row,
    RowLayout,
    count_text,
    filled_rows,
    read_row,
)
from core.study.json_values import get, get_choice, get_pair, get_share
from core.study.kinds.kind import StudyKind
from core.study.typed_numbers import day_text, parse_day, parse_days

DAYS, CENSORING = "days", "censoring"
"""The fields for a life table's days, and for how the censored count. A blank censoring is the default rule."""
_FIELDS = tuple(f"{arm}_{part}" for arm in ARMS for part in ("events", "total", "censored"))
DAY_ROWS = RowLayout("day", "days", _FIELDS, MAX_DAYS)


def _counts(day: Day) -> tuple[int, ...]:
    """Return the day's counts in the order of the table's columns."""
    intervention = day.intervention_events, day.intervention_total, day.censored[0]
    return (*intervention, day.control_events, day.control_total, day.censored[1])


def _day(time: float, counts: list[int]) -> Day:
    events, total, censored, control_events, control_total, control_censored = counts
    return Day(time, events, total, control_events, control_total, (censored, control_censored))


def _to_draft(trial: TimedTrial) -> Draft:
    texts = {CENSORING: trial.censoring or ""}
    if trial.life_tables:
        return Draft(texts | {DAYS: ", ".join(map(day_text, trial.days))}, (), trial.outcome_type, trial)
    rows = tuple((day_text(day.day), *map(count_text, _counts(day), _FIELDS)) for day in trial.typed)
    return Draft(texts, rows, trial.outcome_type)


def _from_draft(draft: Draft, share: Fraction) -> Parsed:
    parsed, censoring = Parsed(), draft.texts.get(CENSORING) or None
    try:
        if isinstance(draft.imported, TimedTrial):
            days = parse_days(draft.texts.get(DAYS, ""))
            own_ratios = bool(draft.texts.get(OWN_RATIOS) and draft.imported.stratum_names)
            parsed.data = replace(draft.imported, days=days, share=share, censoring=censoring, own_ratios=own_ratios)
        elif typed := _typed_days(draft.rows, parsed):
            parsed.data = TimedTrial.from_days(typed, share, censoring=censoring)
    except InputError as error:
        parsed.errors[DAYS if draft.imported else WHOLE_TABLE] = str(error)
    return parsed


def _typed_days(rows: tuple[Row, ...], parsed: Parsed) -> list[Day]:
    """Parse the rows as days. The list is empty unless every row is complete and valid."""
    days = []
    for index, row in filled_rows(rows):
        counts = read_row(index, row, DAY_ROWS, parsed)
        try:
            time = parse_day(row[0])
        except InputError as error:
            parsed.errors[index, 0] = str(error)
        else:
            days += [_day(time, counts)] if counts else []
    if not days:
        parsed.unfinished = parsed.unfinished or "It needs at least one day, with the events so far in each arm."
    return [] if parsed.errors or parsed.unfinished else days


def _without_strata(draft: Draft) -> Draft:
    if not isinstance(trial := draft.imported, TimedTrial):
        return draft
    sums: dict[float, list[int]] = {}
    for time, *counts in (row for table in trial.life_tables for row in table.rows):
        sums[time] = [int(a + b) for a, b in zip(sums.get(time, [0] * 4), counts, strict=True)]
    missing = [sum(table.missing[arm] for table in trial.life_tables) for arm in (0, 1)]
    pooled = _life_table({"name": "", "no_time": missing, "rows": [[time, *row] for time, row in sums.items()]})
    return replace(draft, imported=replace(trial, life_tables=(pooled,)))


def _observations(trial: TimedTrial) -> tuple[Hashable, Hashable]:
    return trial.life_tables or trial.typed, ()


def _import_options(trial: TimedTrial) -> Mapping[str, tuple[str, ...] | None]:
    return {DAYS: tuple(map(day_text, trial.days)), CENSORING: (trial.censoring,) if trial.censoring else None}


def _to_record(trial: TimedTrial) -> dict[str, Any]:
    return {
        DAYS: trial.days,
        CENSORING: trial.censoring,
        "typed_days": [{"day": day.day, **dict(zip(_FIELDS, _counts(day), strict=True))} for day in trial.typed],
        "life_tables": [{"name": each.name, "no_time": each.missing, "rows": each.rows} for each in trial.life_tables],
    }


def _life_table(record: object) -> LifeTable:
    return LifeTable(tuple(get(record, "rows", list)), get_pair(record, "no_time"), get(record, "name", str))


def _from_record(record: object) -> TimedTrial:
    if not (days := get(record, DAYS, list)):
        raise InputError(f"“{DAYS}” is empty.")
    # Day checks that a time is a number.
    times: list[Any] = [get(each, "day", object) for each in get(record, "typed_days", list)]
    counts = [[get(each, name, int) for name in _FIELDS] for each in get(record, "typed_days", list)]
    trial = TimedTrial(
        tuple(days),
        tuple(map(_day, times, counts)),
        tuple(map(_life_table, get(record, "life_tables", list))),
        get_share(record),
        censoring=None if get(record, CENSORING, object) is None else get_choice(record, CENSORING, CENSORINGS),
        own_ratios=get(record, OWN_RATIOS, bool),
    )
    if len(trial.typed) != len(times):
        raise InputError(f"“typed_days” has a day that is not among “{DAYS}”.")
    return trial


TIMES = StudyKind(
    outcome_type=TimedTrial.outcome_type,
    layout=DAY_ROWS,
    blank=Draft({}, (DAY_ROWS.blank_row,), TimedTrial.outcome_type),
    to_draft=_to_draft,
    from_draft=_from_draft,
    without_strata=_without_strata,
    observations=_observations,
    import_options=_import_options,
    named_as=lambda _old, new: new,
    saved_rows=lambda trial: len(trial.typed) + sum(len(table.rows) for table in trial.life_tables),
    to_record=_to_record,
    from_record=_from_record,
)
