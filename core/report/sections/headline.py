"""The answer at a glance: the net effect, the two ranges, a verdict, and what qualifies them."""

from collections.abc import Iterator
from fractions import Fraction

from core.estimation import LeastSquares, MaximumLikelihood, Pending, Results, StrataBounds, ratios_differ
from core.report.blocks import Bar, Headline, KeyFigure, Mark, Paragraph
from core.report.findings import findings, no_events_caution, only_if_known
from core.report.leading import Leading, among_terms, both_ranges, by_strata, leading, leading_difference
from core.report.numbers import fixed, level_text, plural, span
from core.report.sections.axes import shortened
from core.report.vocabulary import Words, capitalised
from core.report.wording import points

_MOST_LINES, _LONGEST_TERM = 3, 28


def headline(results: Results, words: Words, caution: str = "") -> Headline:
    """`caution` is one that the counts cannot tell, such as what an import left out."""
    lead, kinds = leading(results), (words.helped, words.harmed)
    marks = {kind: () if ratios_differ(results.trial) else tuple(_marks(results, kind)) for kind in kinds}
    ends = [ends.high for kind in kinds if (ends := lead.ranges[kind])]
    scale = max([1, *ends, *(mark.value for kind in kinds for mark in marks[kind])])
    ranges = (_range(results, words, lead, kind, scale, marks[kind]) for kind in kinds)
    lines = [*_statements(results, words), *(Paragraph(text, "warning") for text in _cautions(results, words, caution))]
    # The marks say that they are tied, so this line gives way to the others.
    if len(lines) < _MOST_LINES and lead.result and (ties := _ties(results, words)):
        lines.append(Paragraph(ties, "warning"))
    return Headline((_net_effect(results, words), *ranges), verdict(results, words), tuple(lines))


def verdict(results: Results, words: Words) -> str:
    """Nothing, until every range that could change it has arrived."""
    if (found := findings(results)) is None:
        return ""
    if found.basis is None:
        return "The data do not determine the number of any type, and no range was computed."
    kinds = words.helped, words.harmed
    shown = sorted((kind for kind in kinds if kind in found.shown), key=found.only_by_strata.__contains__)
    how = ["by the strata, " * (kind in found.only_by_strata) for kind in shown]
    sentences = [how[0] + words.clause(shown[0], "some", 2)] if shown else []
    if len(shown) == 2:
        sentences[0] += f" and{', ' + how[1] if how[1] and not how[0] else ' '}{words.echo(shown[1], 'some', 2)}"
    sentences += [words.clause(kind, "nobody") for kind in kinds if kind in found.ruled_out]
    if unknown := [kind for kind in kinds if kind not in found.shown | found.ruled_out]:
        clauses = [words.clause(unknown[0], "anyone"), *(words.echo(kind, "anyone") for kind in unknown[1:])]
        sentences.append(f"{found.subject} do not show whether {', or '.join(clauses)}")
    return " ".join(f"{capitalised(sentence)}." for sentence in sentences)


def _net_effect(results: Results, words: Words) -> KeyFigure:
    scope = ["by the strata"] * ratios_differ(results.trial) + ["known outcomes only"] * any(results.trial.missing)
    # Above a whole screen's plot, the headline must not be taken for the screen's.
    term = f" on “{shortened(words.event, _LONGEST_TERM)}”" if results.outcomes > 1 and words.event else ""
    title = ", ".join([f"Net effect{term}", *scope])
    if (difference := leading_difference(results)) is None:
        return KeyFigure(title, "…" if isinstance(results.strata, Pending) else "not determined")
    estimate, low, high, digits = points(difference)
    least = Fraction(1, 10**digits)
    size = f"{'Under ' * (2 * abs(estimate) < least)}{fixed(max(abs(estimate), least), digits)}"
    value = f"{size} points {'fewer' if estimate < 0 else 'more'} {words.counted}" if estimate else "No difference seen"
    if low <= 0 <= high:
        interval = f"{fixed(-low, digits)} points fewer to {fixed(high, digits)} more"
    else:
        interval = " to ".join(fixed(end, digits) for end in sorted((abs(low), abs(high))))
    return KeyFigure(title, value, f"{level_text(results.settings.level)} CI {interval}")


def _range(results: Results, words: Words, lead: Leading, kind: int, scale: int, marks: tuple[Mark, ...]) -> KeyFigure:
    level, everybody = level_text(results.settings.level), results.trial.randomised
    ends = lead.ranges[kind]
    bar = Bar(*ends, scale, words.colours[kind], marks) if ends else None
    return KeyFigure(f"Would be {words.unit(kind)}, of {everybody:,} ({level} range)", lead.text(kind), bar=bar)


def _marks(results: Results, kind: int) -> Iterator[Mark]:
    if isinstance(fitted := results.least_squares, LeastSquares):
        tied = " (tied)" * (fitted.tie_ranges[kind].low < fitted.tie_ranges[kind].high)
        yield Mark(fitted.types[kind], f"least squares {fitted.types[kind]:,}{tied}", "●")
    if isinstance(best := results.maximum_likelihood, MaximumLikelihood):
        tied = " (tied)" * any(types[kind] != best.types[kind] for types in best.maximisers)
        yield Mark(best.types[kind], f"most likely {best.types[kind]:,}{tied}", "◇")


def _statements(results: Results, words: Words) -> Iterator[Paragraph]:
    """The ranges that stand beside those that lead."""
    count, result = len(results.trial.strata), results.strata
    if count > 1 and not ratios_differ(results.trial):
        strata, gap = by_strata(results), "…" if isinstance(result, Pending) else "not computed."
        ranges = f"{both_ranges(strata, words)}. The figures above pool them." if strata else gap
        yield Paragraph(f"By the {count} strata: {ranges}")
    if results.outcomes > 1:
        together, gap = among_terms(results), "…" if isinstance(results.screen_bounds, Pending) else "not computed."
        ranges = f"{both_ranges(together, words)}." if together else gap
        yield Paragraph(f"For all {results.outcomes:,} terms together: {ranges} Only these ranges can be a finding.")


def _cautions(results: Results, words: Words, given: str) -> Iterator[str]:
    trial, lead = results.trial, leading(results)
    if given:
        yield given
    if ratios_differ(trial):
        yield "The allocation ratios differ, so these figures come from the strata. Pooled figures would mislead."
    if missing := sum(trial.missing):
        count = f"{plural(missing, 'outcome')} {'is' if missing == 1 else 'are'} missing."
        if kinds := only_if_known(results):
            claim = words.clause(kinds[0], "some", 2)
            yield f"{count} The known ones alone show that {claim}, but that finding depends on the missing outcomes."
        else:
            yield f"{count} The ranges hold whatever they were; the net effect and the estimates leave them out."
    if caution := no_events_caution(trial, words):
        yield caution
    if lead.basis == "joint" or (isinstance(lead.result, StrataBounds) and not lead.result.sharp):
        why = "The trial is too large for sharp ranges" if lead.result is not results.bounds else "No sharp ranges"
        yield f"{why}: these are the joint bounds, which are wider."


def _ties(results: Results, words: Words) -> str:
    fitted = results.least_squares
    if not isinstance(fitted, LeastSquares) or fitted.tie_count == 1 or ratios_differ(results.trial):
        return ""
    tied = f"{words.unit(words.harmed)} {span(fitted.tie_ranges[words.harmed])}"
    return f"Least squares has {fitted.tie_count:,} tied estimates ({tied}). The middle one is marked."
