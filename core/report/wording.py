"""The summary: what a trial shows, in plain sentences."""

from fractions import Fraction

from core.estimation import (
    Bounds,
    Deferred,
    Effect,
    LeastSquares,
    MaximumLikelihood,
    Pending,
    Range,
    Results,
    Trial,
    Types,
    Unavailable,
    arms_fit_share,
    exact_test,
    one_sided,
    ratios_differ,
)
from core.report.findings import findings, only_if_known
from core.report.leading import (
    POOLING_MISLEADS,
    among_terms,
    beside_note,
    both_ranges,
    by_strata,
    empty_test,
    leading,
    leading_difference,
    range_of,
)
from core.report.numbers import fixed, level_text, listed, p_clause, places, plural, rate_text, small_ratio, span
from core.report.vocabulary import Words, capitalised
from core.study import Analysis, omission_warning

_MOST_LISTED = 3


def share_warning(trial: Trial) -> str:
    """A warning where the arm sizes are implausible under the intended share, or else nothing."""
    intervention, control = trial.intervention_total + trial.missing[0], trial.control_total + trial.missing[1]
    if arms_fit_share(Trial(0, intervention, 0, control, trial.share)):
        return ""
    return (
        f"Arms of {intervention:,} and {control:,} are implausible if the intervention was "
        f"meant to get {trial.share} of the participants. Check the totals and the intended share."
    )


def input_warnings(analysis: Analysis) -> list[str]:
    """What is doubtful about the counts themselves."""
    return list(filter(None, (omission_warning(analysis), share_warning(analysis.trial))))


def summary(results: Results, words: Words) -> str:
    """The net effect, the least-squares estimate, and how far the data support it."""
    misleading = ratios_differ(results.trial)
    sentences = (
        POOLING_MISLEADS if misleading else "",
        _net_effect(results, words),
        "" if misleading else _estimate(results, words),
        _support(results, words),
        _beside(results, words),
        _shown(results, words),
        _missing(results, words),
    )
    return " ".join(filter(None, sentences))


def details(results: Results, words: Words) -> str:
    """The rest of the estimate, and the caution that belongs to it."""
    fitted, bounds, lead, trial = results.least_squares, results.bounds, leading(results), results.trial
    sentences = []
    if isinstance(fitted, LeastSquares) and not ratios_differ(trial):
        types, harmed = fitted.types, words.harmed
        regardless = [
            f"{words.clause(kind, _people(types[kind]), types[kind])} ({_compatible(lead.ranges[kind])})"
            for kind in (0, 3)
        ]
        tied = fitted.tie_ranges_in_trial[harmed]
        ranges = [f"ties: {span(tied)}"] if tied.low < tied.high else []
        ranges.append(
            _compatible(bounds.in_trial[harmed] if isinstance(bounds, Bounds) and not any(trial.missing) else None)
        )
        within = f"the {words.harmed_number} within the trial is {fitted.matrix.intervention[harmed]:,}"
        why = "rounding to whole people picks it" if all(trial.counts) else "an observed group is empty"
        sentences += [
            f"By least squares, {regardless[0]}, {regardless[1]}, and {within} ({'; '.join(ranges)}).",
            f"That split is fragile: {why}, and one participant more or fewer can change it.",
        ]
        if results.settings.require_all_types:
            sentences.append("Requiring all types keeps each above 0 where it can, whatever the data.")
    if lead.result:
        bounds_name = "joint confidence bounds" if lead.basis == "joint" else "confidence bounds for that type"
        sentences.append(f"“Compatible” means inside the exact {level_text(results.settings.level)} {bounds_name}.")
    return " ".join(sentences)


def _compatible(ends: Range | None) -> str:
    return f"compatible: {span(ends)}" if ends else "not determined"


def points(difference: Effect) -> tuple[Fraction, Fraction, Fraction, int]:
    """The risk difference and its interval in percentage points, with the decimal places that they need."""
    estimate, low, high = (
        Fraction(str(value)) * 100 for value in (difference.estimate, difference.low, difference.high)
    )
    # Twice a value has its first figure where the value itself stops rounding to zero.
    digits = max(places(high - low, 2, 1), *(min(places(2 * value, 1, 1), 4) for value in (estimate, low, high)))
    return estimate, low, high, digits


def one_sided_level(level: float) -> str:
    return level_text(one_sided(level))


def all_types_note(results: Results) -> str:
    """What follows the name of least squares while that option is on."""
    return ", with all types required" * results.settings.require_all_types


def _net_effect(results: Results, words: Words) -> str:
    """The intervention is said to have done something only where the interval and the exact test agree."""
    trial, level = results.trial, results.settings.level
    if (difference := leading_difference(results)) is None:
        return ""
    estimate, low, high, digits = points(difference)
    interval = f"{level_text(level)} CI"
    subject = f"intervention ({words.intervention})" if words.intervention else "intervention"
    scope = ["within the strata"] * ratios_differ(trial) + ["among the known outcomes"] * any(trial.missing)
    rate = capitalised(", ".join([*scope, words.rate]))
    if not estimate:
        risk = "the same" if ratios_differ(trial) else rate_text(trial.control_events, trial.control_total)
        either_way = f"{fixed(-low, digits)} percentage points lower to {fixed(high, digits)} higher"
        return f"{rate} was {risk} in both arms ({interval} for the difference, {either_way})."
    least = Fraction(1, 10**digits)
    size = f"{'less than ' * (2 * abs(estimate) < least)}{fixed(max(abs(estimate), least), digits)} percentage points"
    observed = f"{rate} was {size} {'lower' if estimate < 0 else 'higher'} with the {subject}"
    test = exact_test(trial, level, killed=estimate > 0)
    if low <= 0 <= high:
        either_way = f"({interval} {fixed(-low, digits)} lower to {fixed(high, digits)} higher)"
        if test.rejected and not scope:
            return f"{observed} {either_way}; that interval is approximate, and an exact test finds more than chance."
        return f"{observed}, which may be chance {either_way}."
    ends = f"({interval} {' to '.join(fixed(end, digits) for end in sorted((abs(low), abs(high))))})"
    if scope:  # The test of the pooled, known outcomes cannot say what the intervention did.
        return f"{observed} {ends}."
    if test.rejected and results.outcomes > 1:
        return f"{observed} {ends}, before allowing for the {results.outcomes:,} terms."
    if test.rejected:
        return f"The {subject} {'lowered' if estimate < 0 else 'raised'} {words.rate} by {size} {ends}."
    return (
        f"{observed} {ends}, though the one-sided exact test ({p_clause(test.p_value, one_sided(level))}) does not "
        f"rule out chance at the {one_sided_level(level)} level."
    )


def _split_clause(types: Types, words: Words) -> str:
    """Such as "308 participants would be saved and 205 killed, about 2 killed for every 3 saved"."""
    helped, harmed = types[words.helped], types[words.harmed]
    who = plural(helped, "participant") if helped else "no participant"
    clause = f"{words.clause(words.helped, who, helped)} and {words.echo(words.harmed, _people(harmed), harmed)}"
    if not (helped and harmed):
        return clause
    few, many = small_ratio(harmed, helped)
    if (few, many) == (harmed, helped):
        return clause
    about = "" if few * helped == many * harmed else "about "
    per = f"every {words.units(words.helped, many)}" if many > 1 else words.each(words.helped)
    return f"{clause}, {about}{words.units(words.harmed, few)} for {per}"


def _estimate(results: Results, words: Words) -> str:
    fitted = results.least_squares
    if not isinstance(fitted, LeastSquares):
        return "Least squares cannot be computed for this table." if _refused(fitted) else ""
    clause = _split_clause(fitted.types, words)
    required = f"{all_types_note(results)}," if results.settings.require_all_types else ""
    if fitted.tie_count == 1:
        return f"The least-squares estimate{required} is that {clause}."
    varying = (
        kind for kind in (words.harmed, words.helped) if fitted.tie_ranges[kind].low < fitted.tie_ranges[kind].high
    )
    kind = next(varying, words.harmed)
    tied = fitted.tie_ranges[kind]
    spread = f"in which the {words.types[kind].number} {'is' if tied.low == tied.high else 'runs from'} {span(tied)}"
    return (
        f"Least squares{required} gives {fitted.tie_count:,} tied estimates, {spread}; the middle one is that {clause}."
    )


def _people(count: int) -> str:
    return f"{count:,}" if count else "none"


def _refused(result: object) -> bool:
    return isinstance(result, Unavailable) and not isinstance(result, Pending | Deferred)


def _support(results: Results, words: Words) -> str:
    lead, best = leading(results), None if ratios_differ(results.trial) else results.maximum_likelihood
    peak = ""
    if isinstance(best, MaximumLikelihood):
        values = sorted({types[words.harmed] for types in best.maximisers})
        few = len(values) <= _MOST_LISTED
        where = (
            listed(f"{value:,}" for value in values)
            if few
            else f"{len(values):,} numbers from {values[0]:,} to {values[-1]:,}"
        )
        peak = f"the likelihood is {'equally high' if len(values) > 1 else 'highest'} at {where}"
    allowed, other = lead.ranges[words.harmed], lead.ranges[words.helped]
    if not (allowed and other):
        gap = (
            ""
            if lead.pending or beside_note(results, words)
            else "The data do not determine the number of any type, and no range was computed."
        )
        return f"For the {words.harmed_number}, {peak}. {gap}".strip() if peak else gap
    helped = f"The range of the {words.types[words.helped].number} is {span(other)}."
    if allowed.low == allowed.high:
        return f"The only {words.harmed_number} that is compatible with the data is {allowed.low:,}. {helped}"
    estimated = isinstance(results.least_squares, LeastSquares) and lead.basis != "strata"
    opening, data = ("The data do not settle this: any", "them") if estimated else ("Any", "the data")
    if by_strata(results):
        data = "the pooled counts"
    compatible = f"{opening} {words.harmed_number} from {span(allowed)} is compatible with {data}"
    return f"{compatible}{f', and {peak}' if peak else ''}. {helped}"


def _beside(results: Results, words: Words) -> str:
    strata, together = by_strata(results), among_terms(results)
    sentences = (
        [f"By the {len(results.trial.strata)} strata, the ranges are: {both_ranges(strata, words)}."] if strata else []
    )
    if together:
        sentences.append(
            f"For all {results.outcomes:,} terms together, the ranges are: {both_ranges(together, words)}."
        )
    return " ".join(sentences)


def _shown(results: Results, words: Words) -> str:
    found, strata = findings(results), by_strata(results)
    if found is None or (basis := found.basis) is None:
        return ""
    subject, claims = capitalised(found.subject), []
    for kind in sorted(found.shown, key=lambda kind: (kind in found.only_by_strata, kind != words.helped)):
        source = strata if strata and kind in found.only_by_strata else basis
        least = range_of(source, kind).low
        if not least:
            return (
                f"An exact test does show that {words.clause(kind, 'somebody')} (one-sided "
                f"{p_clause(empty_test(source, kind).p_value)}), though the bounds, which are more cautious, "
                "still include 0."
            )
        claims.append(f"{'by the strata ' * (source is strata)}that {words.clause(kind, f'at least {least:,}', least)}")
    if len(claims) == 1:
        (kind,) = found.shown
        return f"{subject} do show {claims[0]}, but not that {words.clause(3 - kind, 'anybody')}."
    if claims:
        return f"{subject} do show {claims[0]}, and {claims[1]}."
    return (
        f"{subject} do not show that {words.clause(words.helped, 'anybody')}, or {words.echo(words.harmed, 'anybody')}."
    )


def _missing(results: Results, words: Words) -> str:
    if not any(missing := results.trial.missing):
        return ""
    text = (
        f"The outcome is missing for {missing[0]:,} in the intervention arm and {missing[1]:,} in the control arm. The "
        "estimates leave them out, and the ranges hold whatever happened to them."
    )
    if claims := [words.clause(kind, "some", 2) for kind in only_if_known(results)]:
        text += f" The known outcomes alone show that {' and that '.join(claims)}, but that finding depends on the "
        text += "missing outcomes."
    return text
