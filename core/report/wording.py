"""The summary: what a trial shows, in plain sentences.

Only a confidence bound or an exact test is ever said to show that somebody was harmed or helped.
"""

from fractions import Fraction

from core.estimation import (
    Bounds,
    Deferred,
    Effect,
    ExactTest,
    LeastSquares,
    MaximumLikelihood,
    Pending,
    Results,
    Trial,
    Types,
    Unavailable,
    arms_fit_share,
    exact_test,
    one_sided,
    risk_difference,
)
from core.report.numbers import fixed, level_text, listed, p_clause, places, plural, rate_text, small_ratio, span
from core.report.vocabulary import Words

_MOST_LISTED = 3


def share_warning(trial: Trial) -> str:
    """A warning where the arm sizes are implausible under the intended share, or else nothing."""
    if arms_fit_share(trial):
        return ""
    return (
        f"Arms of {trial.intervention_total:,} and {trial.control_total:,} are implausible if the intervention was "
        f"meant to get {trial.share} of the participants. Check the totals and the intended share."
    )


def summary(results: Results, words: Words) -> str:
    """The net effect, the least-squares estimate, and how far the data support it."""
    sentences = (
        _net_effect(results, words),
        _estimate(results, words),
        _support(results, words),
        _shown(results, words),
    )
    return " ".join(filter(None, sentences))


def details(results: Results, words: Words) -> str:
    """The rest of the estimate, and the caution that belongs to it."""
    fitted, bounds = results.least_squares, results.bounds
    sentences = []
    if isinstance(fitted, LeastSquares):
        types, harmed = fitted.types, words.harmed
        regardless = [words.clause(kind, _people(types[kind]), types[kind]) for kind in (0, 3)]
        within = f"the {words.harmed_number} within the trial is {fitted.matrix.intervention[harmed]:,}"
        tied = fitted.tie_ranges_in_trial[harmed]
        ranges = [f"ties: {span(tied)}"] if tied.low < tied.high else []
        if isinstance(bounds, Bounds):
            ranges.append(f"compatible: {span(bounds.in_trial[harmed])}")
        within += f" ({'; '.join(ranges)})" if ranges else ""
        why = "rounding to whole people picks it" if all(results.trial.counts) else "an observed group is empty"
        sentences += [
            f"By least squares, {regardless[0]}, {regardless[1]}, and {within}.",
            f"That split is fragile: {why}, and one participant more or fewer can change it.",
        ]
        if results.settings.require_all_types:
            sentences.append("Requiring all types keeps each above 0 where it can, whatever the data.")
    if isinstance(bounds, Bounds):
        sentences.append(f"“Compatible” means inside the exact {level_text(bounds.level)} confidence bounds.")
    return " ".join(sentences)


def points(difference: Effect) -> tuple[Fraction, Fraction, Fraction, int]:
    """The risk difference and its interval in percentage points, with the decimal places that they need."""
    estimate, low, high = (
        Fraction(str(value)) * 100 for value in (difference.estimate, difference.low, difference.high)
    )
    # Twice a value has its first figure where the value itself stops rounding to zero.
    digits = max(places(high - low, 2, 1), *(min(places(2 * value, 1, 1), 4) for value in (estimate, low, high)))
    return estimate, low, high, digits


def fisher_test(bounds: Bounds, kind: int) -> ExactTest:
    """The test that nobody is of type 2 or of type 3."""
    return bounds.nobody_saved if kind == 1 else bounds.nobody_killed


def one_sided_level(level: float) -> str:
    return level_text(one_sided(level))


def all_types_note(results: Results) -> str:
    """What follows the name of least squares while that option is on."""
    return ", with all types required" * results.settings.require_all_types


def _net_effect(results: Results, words: Words) -> str:
    """The intervention is said to have done something only where the interval and the exact test agree."""
    trial, level = results.trial, results.settings.level
    estimate, low, high, digits = points(risk_difference(trial, level))
    interval = f"{level_text(level)} CI"
    subject = f"intervention ({words.intervention})" if words.intervention else "intervention"
    rate = words.rate[0].upper() + words.rate[1:]
    if not estimate:
        risk = rate_text(trial.control_events, trial.control_total)
        either_way = f"{fixed(-low, digits)} percentage points lower to {fixed(high, digits)} higher"
        return f"{rate} was {risk} in both arms ({interval} for the difference, {either_way})."
    least = Fraction(1, 10**digits)
    size = f"{'less than ' * (2 * abs(estimate) < least)}{fixed(max(abs(estimate), least), digits)} percentage points"
    observed = f"{rate} was {size} {'lower' if estimate < 0 else 'higher'} with the {subject}"
    test = exact_test(trial, level, killed=estimate > 0)
    if low <= 0 <= high:
        either_way = f"({interval} {fixed(-low, digits)} lower to {fixed(high, digits)} higher)"
        if test.rejected:
            return f"{observed} {either_way}; that interval is approximate, and an exact test finds more than chance."
        return f"{observed}, which may be chance {either_way}."
    ends = f"({interval} {' to '.join(fixed(end, digits) for end in sorted((abs(low), abs(high))))})"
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
    bounds, best = results.bounds, results.maximum_likelihood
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
    if not isinstance(bounds, Bounds):
        return f"For the {words.harmed_number}, {peak}." if peak else ""
    allowed = bounds.exact[words.harmed]
    if allowed.low == allowed.high:
        return f"The only {words.harmed_number} that is compatible with the data is {allowed.low:,}."
    opening, data = (
        ("The data do not settle this: any", "them")
        if isinstance(results.least_squares, LeastSquares)
        else ("Any", "the data")
    )
    compatible = f"{opening} {words.harmed_number} from {span(allowed)} is compatible with {data}"
    return f"{compatible}, and {peak}." if peak else f"{compatible}."


def _shown(results: Results, words: Words) -> str:
    bounds = results.bounds
    if not isinstance(bounds, Bounds):
        return ""
    for kind in (words.harmed, words.helped):
        least, test = bounds.exact[kind].low, fisher_test(bounds, kind)
        unproved = f"but not that {words.clause(3 - kind, 'anybody')}"
        if least:
            return f"The data do show that {words.clause(kind, f'at least {least:,}', least)}, {unproved}."
        if test.rejected:
            return (
                f"An exact test does show that {words.clause(kind, 'somebody')} (one-sided {p_clause(test.p_value)}), "
                "though the bounds, which cover four types at once and so are more cautious, still include 0."
            )
    either = f"{words.clause(words.helped, 'anybody')}, or {words.echo(words.harmed, 'anybody')}"
    return f"The data do not show that {either}."
