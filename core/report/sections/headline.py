"""The answer at a glance: the net effect, the two ranges, a verdict, and what qualifies them."""

from collections.abc import Iterator, Sequence

from core.estimation import LeastSquares, MaximumLikelihood, Pending, Results, one_sided, ratios_differ
from core.report.blocks import Bar, Headline, KeyFigure, Mark, Paragraph
from core.report.findings import Findings, adjusted_p, findings
from core.report.numbers import exact_p_clause, level_text, plural, span, threshold_text
from core.report.sections.kinds import kind_of, words_of
from core.report.sections.summary import ASSUMES_FOLLOW_UP, estimates_fit_ranges
from core.report.statements import Ranged, among_terms, both_ranges, is_sharp, nobody_test, range_of, shows, statements
from core.report.vocabulary import Words, capitalised
from core.report.wording import import_cautions
from core.study import Analysis

POST_HOC = "Post hoc analysis."
_MOST_LINES = 3


def analysis_headline(analysis: Analysis, results: Results) -> Headline:
    screen, cautions = analysis.screen, import_cautions(analysis)
    if screen and screen.column and screen.terms > 1 and (analysis.family is None or analysis.family.known == 1):
        cautions.append("The other terms of its screen are not here. With them, its adjusted p-values may be smaller.")
    return headline(results, words_of(analysis), cautions, post_hoc=analysis.planned is False)


def headline(results: Results, words: Words, cautions: Sequence[str] = (), *, post_hoc: bool = False) -> Headline:
    """Build the headline. `cautions` are warnings from outside the counts, such as what an import left out."""
    words, found = words.whole, findings(results, words)
    warnings = (*cautions, *_cautions(results, words, found))
    lines = [
        *map(Paragraph, _other_statements(results, words, found)),
        *(Paragraph(each, "warning") for each in warnings),
    ]
    # The marks already say that they are tied, so this line is left out when there are enough others.
    if len(lines) < _MOST_LINES and statements(results).primary and (ties := _ties(results, words)):
        lines.append(Paragraph(ties, "warning"))
    said = verdict(results, words)
    figures = kind_of(results.data).net_effect(results, words), *_range_figures(results, words)
    return Headline(figures, f"{POST_HOC} {said}" if post_hoc and said else said, tuple(lines))


def verdict(results: Results, words: Words) -> str:
    """What the primary statement shows. It is empty until every range that could change it has arrived."""
    words = words.whole
    if (found := findings(results, words)) is None:
        return ""
    if found.basis is None:
        return "The data do not determine the number of any type, and no range was computed."
    kinds, sentences = (words.helped, words.harmed), []
    if shown := [kind for kind in kinds if kind in found.shown]:
        how = f"{words.detailed}, " if statements(results).is_detailed else ""
        claims = [words.clause(shown[0], "some", 2), *(words.echo(kind, "some", 2) for kind in shown[1:])]
        sentences.append(f"{how}{' and '.join(claims)}.")
    if found.if_seen:
        sentences.append(ASSUMES_FOLLOW_UP)
    # A high end that leaves some people out, as that of chosen days does, cannot show that there is nobody.
    ruled_out = frozenset[int]() if kind_of(results.data).high_end_limit else found.ruled_out
    sentences += [f"{words.clause(kind, 'nobody')}." for kind in kinds if kind in ruled_out]
    if unsettled := [kind for kind in kinds if kind not in found.shown | ruled_out]:
        clauses = [words.clause(unsettled[0], "anyone"), *(words.echo(kind, "anyone") for kind in unsettled[1:])]
        sentences.append(f"{found.subject} do not show whether {', or '.join(clauses)}.")
    return " ".join(map(capitalised, sentences))


def _range_figures(results: Results, words: Words) -> Iterator[KeyFigure]:
    found, kinds = statements(results), (words.helped, words.harmed)
    marks = {kind: tuple(_marks(results, kind)) if estimates_fit_ranges(results) else () for kind in kinds}
    highs = [range_of(each, kind).high for each in (found.primary, found.secondary) if each for kind in kinds]
    scale = max([1, *highs, *(mark.value for kind in kinds for mark in marks[kind])])

    def bar(result: Ranged | None, kind: int, marks: tuple[Mark, ...] = ()) -> Bar | None:
        return Bar(*range_of(result, kind), scale, words.colours[kind], marks) if result else None

    how = f"{level_text(results.settings.level)} range{f', {found.name(words)}' if found.is_detailed else ''}"
    for kind in kinds:
        title, label = f"{words.title(kind)}, of {results.data.randomised:,} ({how})", ""
        if found.secondary:
            label = f"{capitalised(found.name(words, secondary=True))}: {span(range_of(found.secondary, kind))}"
        yield KeyFigure(
            title, found.text(kind), "", bar(found.primary, kind, marks[kind]), bar(found.secondary, kind), label
        )


def _marks(results: Results, kind: int) -> Iterator[Mark]:
    if isinstance(fitted := results.least_squares, LeastSquares):
        tied = " (tied)" if fitted.tie_ranges[kind].low < fitted.tie_ranges[kind].high else ""
        yield Mark(fitted.types[kind], f"least squares {fitted.types[kind]:,}{tied}", "●")
    if isinstance(best := results.maximum_likelihood, MaximumLikelihood):
        tied = " (tied)" if any(types[kind] != best.types[kind] for types in best.maximisers) else ""
        yield Mark(best.types[kind], f"most likely {best.types[kind]:,}{tied}", "◇")


def _other_statements(results: Results, words: Words, found: Findings | None) -> Iterator[str]:
    """What the secondary statement adds, the ranges that assume nothing of the censored, and a term's adjustment."""
    said, terms = statements(results), results.outcomes
    if (
        found
        and said.secondary
        and (kinds := [kind for kind in (words.helped, words.harmed) if kind in found.secondary])
    ):
        lows = [max(range_of(said.secondary, kind).low, 1) for kind in kinds]
        wordings = zip((words.clause, words.echo), kinds, lows, strict=False)
        claims = " and ".join(say(kind, f"at least {low:,}", low) for say, kind, low in wordings)
        line = f"{capitalised(said.name(words, secondary=True))}, a secondary analysis: {claims}."
        is_if_seen = said.unknown_secondary and not all(shows(said.unknown_secondary, kind) for kind in kinds)
        yield f"{line} {ASSUMES_FOLLOW_UP}" if is_if_seen else line
    if found and terms == 1:
        yield from _tests_alone(results, words, found)
    if said.primary and (limit := kind_of(results.data).high_end_limit):
        yield limit
    if said.unknown:
        yield f"With nothing assumed of the censored: {both_ranges(said.unknown, words)}."
    if together := among_terms(results):
        yield f"For all {terms:,} terms together: {both_ranges(together, words)}. Only these ranges can be a finding."
    elif isinstance(results.screen_bounds, Pending):
        yield f"For all {terms:,} terms together: …"
    elif terms > 1 and adjusted_p(results, words.harmed) is not None:
        threshold = one_sided(results.settings.level)
        tests = (
            f"{words.unit(kind)} {exact_p_clause(adjusted_p(results, kind) or 0, threshold)}"
            for kind in (words.harmed, words.helped)
        )
        yield (
            f"The ranges are this term's alone. Adjusted for all {terms:,} terms: {'; '.join(tests)}. "
            f"A finding needs p ≤ {threshold_text(results.settings.level)}."
        )


def _tests_alone(results: Results, words: Words, found: Findings) -> Iterator[str]:
    """Explain the case where the overall exact test shows an effect but the secondary range starts at 0."""
    said = statements(results)
    if said.primary is None or said.secondary is None or said.is_detailed:
        return
    for kind in sorted(found.shown):
        if not shows(said.secondary, kind) and (test := nobody_test(said.primary, kind)):
            p = exact_p_clause(test.p_value, one_sided(results.settings.level))
            yield (
                f"The overall exact test shows that {words.clause(kind, 'some', 2)} (one-sided {p}). "
                f"The range {words.detailed} is less sensitive to an effect that runs one way."
            )


def _cautions(results: Results, words: Words, found: Findings | None) -> Iterator[str]:
    data, primary = results.data, statements(results).primary
    if ratios_differ(data):
        why = "Each stratum had its own allocation ratio" if data.own_ratios else "The allocation ratios differ"
        yield f"{why}, so these figures come from the strata. Pooled figures would mislead."
    if missing := sum(data.missing):
        count = f"{plural(missing, 'outcome')} {'is' if missing == 1 else 'are'} missing."
        if found and found.if_known:
            claim = words.clause(min(found.if_known), "some", 2)
            yield f"{count} The known ones alone show that {claim}, but that finding depends on the missing outcomes."
        else:
            yield f"{count} The ranges hold whatever they were; the net effect and the estimates leave them out."
    yield from kind_of(data).cautions(results, words)
    if primary and not is_sharp(primary):
        why = "No sharp ranges" if primary is results.bounds else "The trial is too large for sharp ranges"
        yield f"{why}: these are the joint bounds, which are wider."


def _ties(results: Results, words: Words) -> str:
    fitted = results.least_squares
    if not isinstance(fitted, LeastSquares) or fitted.tie_count == 1 or not estimates_fit_ranges(results):
        return ""
    tied = f"{words.unit(words.harmed)} {span(fitted.tie_ranges[words.harmed])}"
    return f"Least squares has {fitted.tie_count:,} tied estimates ({tied}). The middle one is marked."
