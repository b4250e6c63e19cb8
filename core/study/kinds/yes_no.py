"""A yes/no outcome: six boxes for the two arms, or a table of strata."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from core.errors import InputError
from core.estimation import MAX_STRATA, Stratum, Trial, check_arm
from core.study.draft import (
    ARMS,
    OWN_RATIOS,
    UNFINISHED,
    WHOLE_TABLE,
    Draft,
    Parsed,
    RowLayout,
    count_text,
    filled_rows,
    is_optional,
    mark_repeated_names,
    read_cells,
    read_row,
)
from core.study.json_values import get, get_share
from core.study.kinds.kind import StudyKind
from core.study.typed_numbers import parse_count

ARM_FIELDS = tuple(f"{arm}_{part}" for arm in ARMS for part in ("events", "total", "missing"))
COUNT_FIELDS = tuple(name for name in ARM_FIELDS if not is_optional(name))
MISSING_FIELDS = tuple(name for name in ARM_FIELDS if is_optional(name))
STRATA = RowLayout("stratum", "strata", ARM_FIELDS, MAX_STRATA)
BLANK_ROW = STRATA.blank_row


def as_first_stratum(draft: Draft) -> Draft:
    """Return the draft with its counts as the first row of a table of strata."""
    row = ("", *(draft.texts.get(name, "") for name in ARM_FIELDS))
    return replace(draft, texts=without_counts(draft), rows=draft.rows or (row,))


def without_counts(draft: Draft) -> dict[str, str]:
    return {name: text for name, text in draft.texts.items() if name not in ARM_FIELDS}


def _without_strata(draft: Draft) -> Draft:
    """Replace the strata by their totals. A column that cannot be summed keeps its unreadable text."""
    unread = {
        name: text
        for row in draft.rows
        for name, text, (_, error) in zip(ARM_FIELDS, row[1:], read_cells(row[1:], ARM_FIELDS), strict=True)
        if error
    }
    totals = {name: text for name, text in zip(ARM_FIELDS, STRATA.total_texts(draft.rows), strict=True) if text}
    return Draft({**draft.texts, **unread, **totals})


def _count_texts(counted: Trial | Stratum) -> tuple[str, ...]:
    intervention = counted.intervention_events, counted.intervention_total, counted.missing[0]
    control = counted.control_events, counted.control_total, counted.missing[1]
    return tuple(map(count_text, (*intervention, *control), ARM_FIELDS))


def _to_draft(trial: Trial) -> Draft:
    if trial.strata:
        return Draft({}, tuple((stratum.name, *_count_texts(stratum)) for stratum in trial.strata))
    return Draft(dict(zip(ARM_FIELDS, _count_texts(trial), strict=True)))


def _from_draft(draft: Draft, share: Fraction) -> Parsed:
    return _from_rows(draft, share) if draft.rows else _from_boxes(draft, share)


def _from_boxes(draft: Draft, share: Fraction) -> Parsed:
    """Parse the six boxes. Fields are checked against each other even while others are blank."""
    parsed, values = Parsed(), dict[str, int]()
    for name in (name for name in ARM_FIELDS if name in draft.texts):
        try:
            is_blank = is_optional(name) and not draft.texts[name].strip()
            values[name] = 0 if is_blank else parse_count(draft.texts[name], name)
        except InputError as error:
            parsed.errors[name] = str(error)
    missing = (values.get(MISSING_FIELDS[0], 0), values.get(MISSING_FIELDS[1], 0))
    totals = [values.get(f"{arm}_total") for arm in ARMS]
    checks: list[Callable[[], object]] = [
        partial(check_arm, arm, values.get(f"{arm}_events", 0), total)
        for arm, total in zip(ARMS, totals, strict=True)
        if total is not None
    ]
    checks.append(partial(Trial, 0, totals[0] or 1, 0, totals[1] or 1, missing=missing))
    for check in checks:
        try:
            check()
        except InputError as error:
            parsed.errors[error.field] = str(error)
    if parsed.errors or not all(name in values for name in COUNT_FIELDS):
        parsed.unfinished = UNFINISHED
    else:
        events, total, control_events, control_total = (values[name] for name in COUNT_FIELDS)
        parsed.data = Trial(events, total, control_events, control_total, share, missing=missing)
    return parsed


def _from_rows(draft: Draft, share: Fraction) -> Parsed:
    parsed, strata = Parsed(), []
    for index, row in filled_rows(draft.rows):
        if counts := read_row(index, row, STRATA, parsed):
            events, total, missing, control_events, control_total, control_missing = counts
            name = STRATA.name_in(row, index)
            try:
                strata.append(Stratum(name, events, total, control_events, control_total, (missing, control_missing)))
            except InputError as error:
                parsed.errors[index, 1 + ARM_FIELDS.index(error.field) if error.field in ARM_FIELDS else 0] = str(error)
    mark_repeated_names(draft.rows, STRATA, parsed)
    if parsed.errors or parsed.unfinished or not strata:
        parsed.unfinished = parsed.unfinished or UNFINISHED
        return parsed
    try:
        parsed.data = Trial.from_strata(strata, share, own_ratios=bool(draft.texts.get(OWN_RATIOS)))
    except InputError as error:
        parsed.errors[WHOLE_TABLE] = str(error)
    return parsed


def _observations(trial: Trial) -> tuple[Hashable, Hashable]:
    parts = trial.strata or (trial,)
    return tuple(part.counts for part in parts), tuple(part.missing for part in parts)


def _to_record(trial: Trial) -> dict[str, Any]:
    return {**_arms_record(trial), "strata": [{"name": each.name, **_arms_record(each)} for each in trial.strata]}


def _arms_record(counted: Trial | Stratum) -> dict[str, dict[str, int]]:
    return {
        arm: {
            "events": getattr(counted, f"{arm}_events"),
            "total": getattr(counted, f"{arm}_total"),
            "missing": missing,
        }
        for arm, missing in zip(ARMS, counted.missing, strict=True)
    }


def _arms(record: object) -> dict[str, Any]:
    """The arguments that a trial and a stratum share."""
    arms = {arm: get(record, arm, dict) for arm in ARMS}
    counts = {f"{arm}_{part}": get(arms[arm], part, int) for arm in ARMS for part in ("events", "total")}
    return {**counts, "missing": tuple(get(arms[arm], "missing", int) for arm in ARMS)}


def _from_record(record: object) -> Trial:
    whole = Trial(**_arms(record), share=get_share(record))
    strata, own_ratios = [], get(record, OWN_RATIOS, bool)
    for number, stratum in enumerate(get(record, "strata", list), 1):
        try:
            name, arms = get(stratum, "name", str), _arms(stratum)
        except InputError as error:
            raise InputError(f"stratum {number}, {error}") from error
        strata.append(Stratum(name, **arms))
    trial = Trial.from_strata(strata, whole.share, own_ratios=own_ratios) if strata else whole
    if (trial.counts, trial.missing) != (whole.counts, whole.missing):
        raise InputError("“strata” do not add up to “intervention” and “control”.")
    return trial


YES_NO = StudyKind(
    outcome_type="yes-no",
    layout=STRATA,
    blank=Draft({}),
    to_draft=_to_draft,
    from_draft=_from_draft,
    without_strata=_without_strata,
    observations=_observations,
    import_options=lambda _: {},
    named_as=lambda _old, new: new,
    saved_rows=lambda trial: len(trial.strata),
    to_record=_to_record,
    from_record=_from_record,
)
