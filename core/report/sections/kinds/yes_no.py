"""What is said of a yes/no outcome."""

from collections.abc import Iterator
from fractions import Fraction

from core.estimation import (
    Effect,
    Pending,
    Results,
    StrataBounds,
    Trial,
    exact_test,
    one_sided,
    ratios_differ,
    risk_difference,
)
from core.estimation.standard.weighted_risks import weighted_risks
from core.report.blocks import KeyFigure
from core.report.findings import no_events_caution
from core.report.numbers import (
    fixed,
    level_text,
    one_sided_level,
    p_clause,
    percent,
    points,
    rate_text,
    rate_texts,
    risk,
)
from core.report.sections.axes import shortened
from core.report.sections.counts import arms_as_typed, as_value, counts_table
from core.report.sections.forest import Entry, arm_entries, net_effect_entry, strata_effect
from core.report.sections.kinds.kind import Option, ReportKind
from core.report.vocabulary import Words, capitalised, words_for

_LONGEST_TERM = 28


def _difference(results: Results) -> Effect | None:
    """The net effect on the known outcomes: pooled, or Mantel and Haenszel's where the allocation ratios differ."""
    if not ratios_differ(results.trial):
        return risk_difference(results.trial, results.settings.level)
    return results.strata.effects.risk_difference if isinstance(results.strata, StrataBounds) else None


def _scope(trial: Trial, by_strata: str, known: str) -> list[str]:
    """The qualifiers of the net effect: `by_strata` if allocation ratios differ, `known` if outcomes are missing."""
    return [phrase for phrase, applies in ((by_strata, ratios_differ(trial)), (known, any(trial.missing))) if applies]


def _net_effect(results: Results, words: Words) -> KeyFigure:
    trial = results.trial
    # A term's headline must not be taken for that of its screen.
    term = f" on “{shortened(words.event, _LONGEST_TERM)}”" if results.outcomes > 1 and words.event else ""
    pooled = ["pooled"] if len(trial.strata) > 1 and not ratios_differ(trial) else []
    title = ", ".join([f"Net effect{term}", *pooled, *_scope(trial, "by strata", "known outcomes only")])
    if (difference := _difference(results)) is None:
        return KeyFigure(title, "…" if isinstance(results.strata, Pending) else "not determined")
    estimate, low, high, digits = points(difference)
    least = Fraction(1, 10**digits)
    size = f"{'Under ' if 2 * abs(estimate) < least else ''}{fixed(max(abs(estimate), least), digits)}"
    value = f"{size} points {'fewer' if estimate < 0 else 'more'} {words.counted}" if estimate else "No difference seen"
    if low <= 0 <= high:
        interval = f"{fixed(-low, digits)} points fewer to {fixed(high, digits)} more"
    else:
        interval = " to ".join(fixed(end, digits) for end in sorted((abs(low), abs(high))))
    return KeyFigure(title, value, f"{_risks(trial, digits)}\n{level_text(results.settings.level)} CI {interval}")


def _risks(trial: Trial, digits: int) -> str:
    """Each arm's risk, with the `digits` of their difference if it takes those to tell them apart.

    Where the ratios differ, pooled risks can differ in the opposite direction to the net effect, so they are weighted.
    """
    arms = (trial.intervention_events, trial.intervention_total), (trial.control_events, trial.control_total)
    risks = weighted_risks(trial) if ratios_differ(trial) else [risk(*arm) for arm in arms]
    if len(set(texts := rate_texts(risks))) < len(set(risks)):
        texts = rate_texts(risks, digits)
    return " v ".join(texts) + (", weighted by strata" if ratios_differ(trial) else "")


def _effect_sentence(results: Results, words: Words) -> str:
    """A sentence on the net effect. It claims an effect only where the interval and the exact test agree."""
    trial, level = results.trial, results.settings.level
    if (difference := _difference(results)) is None:
        return ""
    estimate, low, high, digits = points(difference)
    interval = f"{level_text(level)} CI"
    subject = f"intervention ({words.intervention})" if words.intervention else "intervention"
    scope = _scope(trial, "within the strata", "among the known outcomes")
    rate = capitalised(", ".join([*scope, words.rate]))
    if not estimate:
        same = "the same" if ratios_differ(trial) else rate_text(trial.control_events, trial.control_total)
        either_way = f"{fixed(-low, digits)} percentage points lower to {fixed(high, digits)} higher"
        return f"{rate} was {same} in both arms ({interval} for the difference, {either_way})."
    least = Fraction(1, 10**digits)
    size = (
        f"{'less than ' if 2 * abs(estimate) < least else ''}{fixed(max(abs(estimate), least), digits)} "
        "percentage points"
    )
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


def _cautions(results: Results, words: Words) -> Iterator[str]:
    trial, strata = results.trial, results.strata
    if trial.own_ratios and len(trial.strata) > 1:
        share = strata.effects.i_squared if isinstance(strata, StrataBounds) else None
        varying = "" if share is None else f" Heterogeneity: I² = {percent(share, 0)}."
        yield (
            f"If these are separate trials, the result concerns those {len(trial.strata)} alone, and trials that were "
            f"never published could change it.{varying}"
        )
    if caution := no_events_caution(trial, words):
        yield caution


def _overview_entries(results: Results, words: Words) -> list[Entry]:
    trial, lower_is_better = results.trial, words.helped == 1
    if ratios_differ(trial):
        effect = strata_effect(results.strata, lower_is_better)
    else:
        effect = net_effect_entry(trial.counts, results.settings.level, lower_is_better)
    return [*arm_entries(trial.counts, trial.missing), effect]


def _typed_options(trial: Trial) -> list[Option]:
    if trial.strata:
        return [("stratum", (as_value(each.name), *arms_as_typed(each))) for each in trial.strata]
    return [(arm, (text,)) for arm, text in zip(("intervention", "control"), arms_as_typed(trial), strict=True)]


YES_NO = ReportKind(
    outcome_type=Trial.outcome_type,
    tab="",
    headline_methods=("ranges", "least-squares", "maximum-likelihood", "strata", "screen-bounds"),
    hidden_methods=(),
    shares_are_risks=True,
    rung_noun="",
    rung_names=lambda _: [],
    words=lambda _trial, labels, _rung: words_for(labels),
    net_effect=_net_effect,
    effect_sentence=_effect_sentence,
    cautions=_cautions,
    high_end_limit="",
    range_meaning=lambda _results, _words: [],
    assumptions=lambda _: [],
    data_blocks=lambda results, words: [counts_table(results, words)],
    overview_entries=_overview_entries,
    overview_remark="",
    typed_options=_typed_options,
    json=lambda _: {},
)
