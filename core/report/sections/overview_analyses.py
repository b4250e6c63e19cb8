"""The overview of analyses that each stand alone: trials, outcomes or subgroups."""

from collections.abc import Mapping
from dataclasses import replace

from core.estimation import LeastSquares, MaximumLikelihood, Pending, Results, Unavailable, ratios_differ
from core.report.numbers import listed
from core.report.sections.forest import Column, Entry, Forest, Row, direction, fitted, lacking, strata_effect
from core.report.sections.overview_lines import (
    ARMS_REMARK,
    OverviewLine,
    leading_ranges,
    name_of,
    opening,
    people_entry,
    plain_words,
    remarks_on,
    rows_of,
    type_column,
    wordings_of,
)
from core.study import Analysis

_MOST_LISTED = 12
_TIED = "*\xa0The middle one of several tied estimates."
_STRATA = "A row by strata is a statement of its own, not to be combined with the pooled row above it."
_NO_RANGE = "Where no range was computed no estimate is shown, since the data do not determine the number."


def line(analysis: Analysis, results: Results) -> OverviewLine:
    words, trial, ranges = plain_words(analysis.labels.kind), results.trial, leading_ranges(results)
    kinds, pooled = (words.helped, words.harmed), not ratios_differ(trial)
    entries, remarks = opening(trial, results.settings.level, words, results.strata, (ranges, results.strata))
    entries += [people_entry(ranges, kind, trial.randomised) for kind in kinds]
    for estimate in (results.least_squares, results.maximum_likelihood):
        if not pooled or estimate is None:
            entries.append(Entry())
        else:
            entries.append(lacking(ranges) if isinstance(ranges, Unavailable) else _estimate(estimate, words.harmed))
    if isinstance(ranges, Unavailable) and not isinstance(ranges, Pending):
        remarks.add(_NO_RANGE)
    if any(entry.text.startswith("*") for entry in entries):
        remarks.add(_TIED)
    beneath = []
    if len(trial.strata) > 1 and pooled and results.strata is not None:
        people = (people_entry(results.strata, kind, trial.randomised) for kind in kinds)
        by_strata = Entry(), Entry(), strata_effect(results.strata, words.helped == 1), *people, Entry(), Entry()
        beneath.append(Row(f"\u2003by {len(trial.strata)} strata", by_strata))
        remarks.add(_STRATA)
    name = name_of(analysis) + " (all types required)" * results.settings.require_all_types
    return OverviewLine(analysis, Row(name, tuple(entries), beneath=tuple(beneath)), frozenset(remarks))


def _estimate(estimate: LeastSquares | MaximumLikelihood | Unavailable, kind: int) -> Entry:
    if isinstance(estimate, Unavailable):
        return lacking(estimate)
    ties = estimate.tie_count if isinstance(estimate, LeastSquares) else len(estimate.maximisers)
    return Entry("*\xa0" * (ties > 1) + f"{estimate.types[kind]:,}", (estimate.types[kind],))


def side_by_side(lines: Mapping[int, OverviewLine]) -> Forest:
    """`lines` are by their places in the study."""
    wordings = wordings_of(lines.values())
    rows, levels = rows_of(lines, numbered=True)
    helped, harmed = (type_column(wordings, harmed=side) for side in (False, True))
    columns = (
        Column("Intervention"),
        Column("Control"),
        Column("Net effect, points", direction(wordings), pictured="if there is room"),
        *(replace(column, axis="% of those randomised", pictured="always") for column in (helped, harmed)),
        Column(f"{harmed.title}: least squares"),
        Column(f"{harmed.title}: most likely"),
    )
    remarks = remarks_on(lines.values(), wordings)
    alone = "Each row stands alone: nothing is pooled, or adjusted for the number of rows."
    note = (
        f"Net effect is the risk difference, with its {levels} interval. {_better(lines)} Ranges are exact confidence "
        f"bounds, in people; the data do not settle an estimate within its range. {alone}"
    )
    chart_note = (
        f"Each bar is the range that the data allow, given in people beside it. A solid bar excludes 0. {alone}"
    )
    return Forest(
        "The analyses side by side",
        " ".join([note, *remarks]),
        f"Net effect and ranges, at {levels}",
        " ".join([chart_note, *(remark for remark in remarks if remark not in (_TIED, ARMS_REMARK))]),
        "Analysis",
        fitted(columns, rows),
        tuple(rows),
    )


def _better(lines: Mapping[int, OverviewLine]) -> str:
    senses = {words.helped == 2 for words in wordings_of(lines.values())}
    if len(senses) == 1:
        return f"{'Higher' if any(senses) else 'Lower'} is better."
    kinds = (line.analysis.labels.kind for line in lines.values())
    wanted = [str(number) for number, kind in enumerate(kinds, 1) if plain_words(kind).helped == 2]
    if len(wanted) > _MOST_LISTED:
        return "Lower is better, but higher for a good event or take-up, whose marks in the plot are hollow."
    return f"Lower is better, but higher in row{'s' * (len(wanted) > 1)} {listed(wanted)}."
