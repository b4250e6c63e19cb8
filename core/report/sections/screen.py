"""The safety screen: the adverse-event dot plot, with the range of people in whom each term would be caused.

A term has two ranges. Its own holds if it is the only one looked at. The other holds for all K terms together, and
only that one can make a finding.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from statistics import median

from core.estimation import Pending, Results, StrataBounds, Trial, Unavailable
from core.report.leading import Ranged, range_of
from core.report.numbers import listed, percent, plural
from core.report.sections.axes import shortened
from core.report.sections.forest import Column, Entry, Forest, PlotMark, Row, direction, fitted, lacking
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
from core.report.vocabulary import Words, one_line
from core.study import Analysis, OutcomeKind

KIND = "Term"
_RATES, _ALONE, _TOGETHER = 2, -2, -1
_SQUEEZED = 30
_MOST_NAMED, _LONGEST_NAME = 4, 48
_WAITING = lacking(Pending()).text
_POOLED = "Ranges pool the strata, unless marked."


def line(analysis: Analysis, results: Results) -> OverviewLine:
    assert analysis.screen
    alone, source = leading_ranges(results), analysis.source
    together = (results.screen_bounds or Unavailable("It was not run.")) if analysis.screen.terms > 1 else alone
    full, brief, remarks, rank = _figures(results.trial, results.settings.level, analysis.labels.kind, alone, together)
    read_from = repr((source.sha256, source.mapping, source.companions)) if source else ""
    return OverviewLine(analysis, Row(name_of(analysis), full), remarks, repr(analysis.screen), read_from, rank, brief)


@lru_cache(maxsize=2048)  # Rare terms have few tables between them.
def _figures(
    trial: Trial, level: float, outcome: OutcomeKind, alone: Ranged | Unavailable, together: Ranged | Unavailable
) -> tuple[tuple[Entry, ...], tuple[Entry, ...], frozenset[str], tuple[float, ...]]:
    """A term's entries in full and in brief, its remarks and its rank."""
    words, strata = plain_words(outcome), alone if isinstance(alone, StrataBounds | Unavailable) else None
    (*arms, effect), remarks = opening(trial, level, words, strata, (alone, together))
    if trial.strata:
        remarks.add(_POOLED)
    rates = [100 * arm.order[0] for arm in arms]
    full, brief = (
        [arm._replace(text=f"{text(arm.text)}\xa0({_rate(arm.order[0])})") for arm in arms]
        for text in (str, lambda counts: counts.partition("/")[0])
    )
    marks = tuple(PlotMark("dot", rate, rate, filled=not arm) for arm, rate in enumerate(rates))
    found = not isinstance(together, Unavailable) and range_of(together, words.harmed).low > 0
    own, joint = people_entry(alone, words.harmed), people_entry(together, words.harmed, sign="*" * found)
    # The two ranges share a plot, in which a term's own lies within the other.
    joint = joint._replace(marks=(*joint.marks, *(mark._replace(shape="line") for mark in own.marks if joint.marks)))
    rest = Entry("", (sum(rates),), marks, 0, max(rates)), effect, own._replace(marks=(), strong=False), joint
    harm = (effect.order[0] if effect.order else 0) * (1 if words.harmed == 2 else -1)
    return (*full, *rest), (*brief, *rest), frozenset(remarks), (-found, -harm, -sum(rates))


def _rate(share: float) -> str:
    """Never 0.0% for somebody, nor 100.0% for less than everybody."""
    return "<0.1%" if 0 < share < 0.0005 else ">99.9%" if 0.9995 <= share < 1 else percent(share)


def dot_plot(lines: Mapping[int, OverviewLine], number: int, complete: bool) -> Forest:
    """Findings come first, and then the terms by their net harm.

    `number` is 0 for a study's only screen. Unless it is `complete`, more lines are to come.
    """
    lines = dict(sorted(lines.items(), key=lambda item: item[1].rank))
    screen = next(iter(lines.values())).analysis.screen
    assert screen
    wordings = wordings_of(lines.values())
    trials = [line.analysis.trial for line in lines.values()]
    (*sizes, missing), *other_sizes = {
        (trial.intervention_total, trial.control_total, trial.missing) for trial in trials
    }
    brief = not other_sizes and not any(missing)
    rows, levels = rows_of(lines, brief=brief)
    harmed, everything = type_column(wordings, harmed=True), _all(screen.terms)
    columns = (
        *(
            Column(arm + f", of\xa0{size:,}" * brief)
            for arm, size in zip(("Intervention", "Control"), sizes, strict=True)
        ),
        Column("Rate, %", "● intervention  ○ control"),
        Column("Net effect, points", direction(wordings)),
        Column(f"{harmed.title}: alone", pictured="always"),
        replace(harmed, title=f"{harmed.title}: {everything}", axis="People (line: alone)", pictured="always"),
    )
    remarks = remarks_on(lines.values(), wordings)
    ranges = (
        f"Ranges are in people, at {levels}: for a term alone, and for {everything} together. Only the second can make "
        "a finding (*). A range that includes 0 does not show safety."
    )
    effect = f"Net effect is the risk difference, with its {levels} interval, not adjusted for the number of terms."
    column = f" of {one_line(screen.column)}" * bool(screen.column)
    caption = f"Safety screen{f' {number}' * bool(number)}{column}{_arms(lines.values())}"
    return Forest(
        caption,
        " ".join([ranges, effect, *remarks]),
        caption,
        " ".join([ranges, *(remark for remark in remarks if remark != ARMS_REMARK)]),
        KIND,
        _opened_out(fitted(columns, rows), rows),
        tuple(rows),
        _lead(rows, wordings, screen.terms, levels)
        if complete and not any(row.entries[_TOGETHER].text == _WAITING for row in rows)
        else f"Working out the ranges of {plural(screen.terms, 'term')}…",
    )


def _opened_out(columns: tuple[Column, ...], rows: Sequence[Row]) -> tuple[Column, ...]:
    """Where a few common terms would squeeze the rest against 0, rates and people get a square-root scale."""
    opened, people = list(columns), columns[_TOGETHER]
    if median(row.entries[_RATES].high for row in rows) * _SQUEEZED < columns[_RATES].high:
        opened[_RATES] = replace(columns[_RATES], title="Rate, %, √ scale", rooted=True)
        opened[_TOGETHER] = replace(people, axis=people.axis.replace("People", "People, √ scale"), rooted=True)
    return tuple(opened)


def findings(screen: Forest) -> int:
    return sum(row.entries[_TOGETHER].strong for row in screen.rows)


def _all(terms: int) -> str:
    return f"all {terms:,} terms" if terms > 1 else "the 1 term"


def _arms(lines: Collection[OverviewLine]) -> str:
    """The arms' names, if all terms have the same."""
    (first, *others) = {(line.analysis.labels.intervention, line.analysis.labels.control) for line in lines}
    return f", {one_line(first[0])} against {one_line(first[1])}" if all(first) and not others else ""


def _lead(rows: Sequence[Row], wordings: Sequence[Words], terms: int, levels: str) -> str:
    ranges = [row.entries[_TOGETHER] for row in rows]
    unknown = sum(not entry.marks for entry in ranges)
    if unknown == len(rows):
        return f"The ranges for {_all(terms)} together were not computed, so nothing here can be called a finding."
    words = wordings[0] if len(wordings) == 1 else None
    somebody = words.clause(words.harmed, "somebody") if words else "somebody would be harmed"
    allowing = f"Allowing for {_all(terms)}, at {levels},"
    found = sorted((row for row in rows if row.entries[_TOGETHER].strong), key=lambda row: -row.entries[_TOGETHER].low)
    names = [
        f"{shortened(row.name, _LONGEST_NAME)} (at least {row.entries[_TOGETHER].low:,})" for row in found[:_MOST_NAMED]
    ]
    if len(found) > _MOST_NAMED:
        names[-1] = f"{len(found) - _MOST_NAMED + 1:,} more"
    sentences = [
        f"{allowing} the data show for {plural(len(found), 'term')} that {somebody}: {listed(names)}."
        if found
        else f"{allowing} there is no finding: for no term here do the data show that {somebody}."
    ]
    if alone := sum(row.entries[_ALONE].low > 0 and not row.entries[_TOGETHER].strong for row in rows):
        sentences.append(
            f"For {plural(alone, 'other' if found else 'term')} the range excludes 0 only when taken alone, which is "
            "not a finding."
        )
    if unknown:
        sentences.append(f"No range could be computed for {plural(unknown, 'term')}.")
    if len(rows) < terms:
        sentences.append(f"Only {len(rows):,} of the terms {'is' if len(rows) == 1 else 'are'} here, but all count.")
    return " ".join(sentences)
