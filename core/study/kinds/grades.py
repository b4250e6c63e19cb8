"""Ordered grades: a table with a row for each grade, the best first, and the ungraded beneath it."""

from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from core.errors import InputError
from core.estimation import MAX_GRADES, GradedStratum, GradedTrial
from core.study.draft import (
    ARMS,
    OWN_RATIOS,
    WHOLE_TABLE,
    Draft,
    Parsed,
    RowLayout,
    count_text,
    filled_rows,
    mark_repeated_names,
    read_cells,
    read_row,
)
from core.study.json_values import get, get_counts, get_pair, get_share, get_texts
from core.study.kinds.kind import StudyKind

UNGRADED_FIELDS = tuple(f"{arm}_ungraded" for arm in ARMS)
GRADE_ROWS = RowLayout("grade", "grades", ARMS, MAX_GRADES)


def _to_draft(trial: GradedTrial) -> Draft:
    texts = {name: count_text(count, name) for name, count in zip(UNGRADED_FIELDS, trial.missing, strict=True)}
    counts = zip(trial.grades, trial.intervention, trial.control, strict=True)
    rows = tuple((name, f"{intervention:,}", f"{control:,}") for name, intervention, control in counts)
    return Draft(texts, rows, trial.outcome_type, trial if trial.strata else None)


def _from_draft(draft: Draft, share: Fraction) -> Parsed:
    """Parse the table. If the trial has strata, its counts were imported and only the grades' names are read."""
    parsed = Parsed()
    names = tuple(GRADE_ROWS.name_in(row, index) for index, row in filled_rows(draft.rows))
    counts = [read_row(index, row, GRADE_ROWS, parsed) or (0, 0) for index, row in filled_rows(draft.rows)]
    mark_repeated_names(draft.rows, GRADE_ROWS, parsed)
    ungraded = read_cells(tuple(draft.texts.get(name, "") for name in UNGRADED_FIELDS), UNGRADED_FIELDS)
    parsed.errors |= {name: error for name, (_, error) in zip(UNGRADED_FIELDS, ungraded, strict=True) if error}
    if len(names) < 2:
        parsed.unfinished = parsed.unfinished or "It needs at least two grades, the best first."
    if parsed.errors or parsed.unfinished:
        return parsed
    missing = ungraded[0][0] or 0, ungraded[1][0] or 0
    try:
        if isinstance(draft.imported, GradedTrial):
            if missing != draft.imported.missing:
                raise InputError("The ungraded of a trial with strata cannot be typed. Remove the strata first.")
            own_ratios = bool(draft.texts.get(OWN_RATIOS))
            parsed.data = replace(draft.imported, grades=names, share=share, own_ratios=own_ratios)
        else:
            intervention, control = zip(*counts, strict=True)
            parsed.data = GradedTrial(names, intervention, control, share, missing=missing)
    except InputError as error:
        parsed.errors[WHOLE_TABLE] = str(error)
    return parsed


def _observations(trial: GradedTrial) -> tuple[Hashable, Hashable]:
    parts = trial.strata or (trial,)
    return tuple((part.intervention, part.control) for part in parts), tuple(part.missing for part in parts)


def _counts_record(counted: GradedTrial | GradedStratum) -> dict[str, Any]:
    return {"intervention": counted.intervention, "control": counted.control, "ungraded": counted.missing}


def _to_record(trial: GradedTrial) -> dict[str, Any]:
    strata = [{"name": stratum.name, **_counts_record(stratum)} for stratum in trial.strata]
    return {"grades": trial.grades, **_counts_record(trial), "strata": strata}


def _counts(record: object) -> dict[str, Any]:
    return {arm: get_counts(record, arm) for arm in ARMS} | {"missing": get_pair(record, "ungraded")}


def _from_record(record: object) -> GradedTrial:
    return GradedTrial(
        get_texts(record, "grades"),
        **_counts(record),
        share=get_share(record),
        strata=tuple(GradedStratum(get(each, "name", str), **_counts(each)) for each in get(record, "strata", list)),
        own_ratios=get(record, OWN_RATIOS, bool),
    )


GRADES = StudyKind(
    outcome_type=GradedTrial.outcome_type,
    layout=GRADE_ROWS,
    blank=Draft({}, (GRADE_ROWS.blank_row,), GradedTrial.outcome_type),
    to_draft=_to_draft,
    from_draft=_from_draft,
    without_strata=lambda draft: replace(draft, imported=None),
    observations=_observations,
    import_options=lambda _: {},
    named_as=lambda old, new: replace(new, grades=old.grades),
    saved_rows=lambda trial: len(trial.strata),
    to_record=_to_record,
    from_record=_from_record,
)
