"""The headline of a whole safety screen, and that of a table of trials."""

from collections.abc import Iterator, Sequence
from statistics import median_low

from core.estimation import Range, Unavailable, one_sided
from core.report.blocks import Bar, Headline, KeyFigure, Paragraph
from core.report.numbers import exact_p_clause, listed, plural, span, threshold_text
from core.report.sections import screen
from core.report.sections.axes import shortened
from core.report.sections.headline import POST_HOC
from core.report.sections.overview_lines import OverviewLine, plain_words, type_column, wordings_of
from core.report.statements import range_of
from core.report.vocabulary import capitalised, one_line

_MOST_NAMED, _LONGEST_NAME = 6, 48


def group_headline(lines: Sequence[OverviewLine | None]) -> Headline:
    """Build a group's headline from its members' overview lines. It has no verdict until all have their ranges."""
    arrived = [line for line in lines if line]
    if len(arrived) < len(lines) or not screen.is_complete(arrived):
        return Headline((KeyFigure(f"Working out {len(lines):,} ranges", "…"),), "")
    made = _screen_headline(arrived) if arrived[0].analysis.family else _trials_headline(arrived)
    if any(line.analysis.planned is False for line in arrived):
        return Headline(made.figures, f"{POST_HOC} {made.verdict}", made.lines)
    return made


def _screen_headline(lines: Sequence[OverviewLine]) -> Headline:
    words, terms, sizes = plain_words(lines[0].analysis), screen.terms_looked_at(lines), screen.common_sizes(lines)
    arms = [shortened(arm, _LONGEST_NAME) for arm in screen.arm_names(lines)]
    if sizes:
        arms = [f"{arm}, {size:,}" for arm, size in zip(arms, sizes, strict=True)]
    screened = KeyFigure("Safety screen", plural(terms, "term"), f"{arms[0]}\nv {arms[1]}")
    adjusted = [line for line in lines if line.adjusted_p]
    if not adjusted:
        return Headline((screened,), "No adjusted p-value was computed, so nothing here can be called a finding.")
    harms, benefits = (_found(adjusted, harmed=side) for side in (True, False))
    threshold = threshold_text(min(line.analysis.settings.level for line in lines))
    count = KeyFigure(
        "Findings of harm",
        f"{len(harms):,}" if harms else "None",
        f"Adjusted p ≤ {threshold},\nallowing for every term",
    )
    claim = words.clause(words.harmed, "some", 2)
    verdict = (
        f"{capitalised(claim)}: {_named(harms, harmed=True)}." if harms else "No finding. That does not show safety."
    )
    widest, still_allowed = _still_allowed([line for line in adjusted if _harmed(line) not in line.shown], bool(harms))
    notes = [Paragraph(still_allowed)] if still_allowed else []
    if benefits:
        notes.append(
            Paragraph(f"{capitalised(words.clause(words.helped, 'some', 2))}: {_named(benefits, harmed=False)}.")
        )
    notes += [Paragraph(text, "warning") for text in _cautions(lines, len(adjusted), terms)]
    return Headline((screened, count, *widest), verdict, tuple(notes))


def _harmed(line: OverviewLine) -> int:
    return plain_words(line.analysis).harmed


def _p(line: OverviewLine, harmed: bool) -> float:
    assert line.adjusted_p
    return line.adjusted_p[_harmed(line) if harmed else 3 - _harmed(line)]


def _found(lines: Sequence[OverviewLine], *, harmed: bool) -> list[OverviewLine]:
    """The findings of harm, or of benefit, the strongest first."""
    found = (line for line in lines if line.shown and (_harmed(line) if harmed else 3 - _harmed(line)) in line.shown)
    return sorted(found, key=lambda line: _p(line, harmed))


def _name(line: OverviewLine) -> str:
    return shortened(one_line(line.analysis.name), _LONGEST_NAME)


def _named(found: Sequence[OverviewLine], *, harmed: bool) -> str:
    names = [
        f"{_name(line)} (adjusted {exact_p_clause(_p(line, harmed), one_sided(line.analysis.settings.level))})"
        for line in found[:_MOST_NAMED]
    ]
    if len(found) > _MOST_NAMED:
        names[-1] = f"{len(found) - _MOST_NAMED + 1:,} more"
    return listed(names)


def _harm_range(line: OverviewLine) -> Range:
    assert not isinstance(line.ranges, Unavailable)
    return range_of(line.ranges, _harmed(line))


def _still_allowed(others: Sequence[OverviewLine], has_findings: bool) -> tuple[list[KeyFigure], str]:
    """How much harm the data still allow in the terms that are not findings: a figure, and a sentence."""
    if not others:
        return [], ""
    worst = max(others, key=lambda line: _harm_range(line).high)
    words, ends, people = plain_words(worst.analysis), _harm_range(worst), worst.analysis.trial.randomised
    title = f"Most harm still allowed{' elsewhere' if has_findings else ''}, of {people:,}"
    figure = KeyFigure(
        title, f"Up to {ends.high:,}", f"{_name(worst)}\n{words.unit(words.harmed)} {span(ends)}, taken alone"
    )
    typical = median_low(_harm_range(line).high for line in others)
    claim = words.clause(words.harmed, f"as many as {typical:,}", typical)
    sentence = f"For a typical term, the data still allow that {claim}."
    if has_findings:
        sentence = f"The other terms are not shown to be safe. {sentence}"
    if alone := sum(_harm_range(line).low > 0 for line in others):
        sentence += f" For {plural(alone, 'term')} the range excludes 0 only when taken alone, which is not a finding."
    return [figure], sentence


def _cautions(lines: Sequence[OverviewLine], adjusted: int, terms: int) -> Iterator[str]:
    if adjusted < len(lines):
        yield f"No p-value could be computed for {plural(len(lines) - adjusted, 'term')}."
    if len(lines) < terms:
        yield f"Only {len(lines):,} of the {terms:,} terms {'is' if len(lines) == 1 else 'are'} here, but all count."
    if len({line.analysis.settings.level for line in lines}) > 1:
        yield "The terms have different levels, and each is judged at its own. Give the whole screen one level."
    if any(any(line.analysis.trial.missing) for line in lines):
        yield "Some outcomes are missing. The findings and the ranges hold whatever they were."


def _trials_headline(lines: Sequence[OverviewLine]) -> Headline:
    people, wordings = sum(line.analysis.data.randomised for line in lines), wordings_of(lines)
    figures = [KeyFigure("A table of trials", plural(len(lines), "trial"), f"{people:,} participants")]
    for harmed in (False, True):
        column = type_column(wordings, harmed=harmed)
        count = sum((_harmed(line) if harmed else 3 - _harmed(line)) in line.shown for line in lines)
        bar = Bar(0, count, len(lines), column.colour)
        figures.append(KeyFigure(f"{column.title}: shown for somebody", f"in {plural(count, 'trial')}", bar=bar))
    advice = "For one statement about all of them, combine them as strata."
    return Headline(
        tuple(figures), "Each trial stands alone, not adjusted for the number of trials.", (Paragraph(advice),)
    )
