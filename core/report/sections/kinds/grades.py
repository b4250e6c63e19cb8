"""What is said of an outcome with ordered grades."""

from dataclasses import replace
from typing import Any

from core.estimation import GradedEffects, GradedTrial, Pending, Results
from core.report.blocks import KeyFigure
from core.report.numbers import percent
from core.report.sections import grades
from core.report.sections.counts import as_value
from core.report.sections.forest import Entry
from core.report.sections.kinds.kind import Option, ReportKind
from core.report.sections.kinds.ratios import ratio_entry, ratio_figure, ratio_sentence
from core.report.vocabulary import Words, compared, one_line, words_for
from core.study import Labels, OutcomeKind


def _cut_names(trial: GradedTrial) -> list[str]:
    """The name of each cut, starting with the worst grade alone."""
    worst, *others = (one_line(grade) for grade in trial.grades[:0:-1])
    return [worst, *(f"{grade} or worse" for grade in others)]


def _words(trial: GradedTrial, labels: Labels, rung: int) -> Words:
    """The words for one cut. A worse grade is always a harm, whatever kind of event the labels name."""
    cut, harmful = _cut_names(trial)[rung - 1], replace(labels, kind=OutcomeKind.HARMFUL)
    plain = words_for(harmful)
    types = plain.types[0], compared("do", "better"), compared("do", "worse"), plain.types[3]
    ladder = replace(plain, types=types, detailed="by grade")
    return replace(words_for(replace(harmful, event=cut)), focus=f"the cut “{cut}”", ladder=ladder)


def _net_effect(results: Results, _words: Words) -> KeyFigure:
    title = f"Net effect, for a better grade{', known only' if any(results.data.missing) else ''}"
    if not isinstance(effects := results.graded, GradedEffects):
        return KeyFigure(title, "…" if isinstance(effects, Pending) else "not determined")
    chance = "" if effects.chance_better is None else f"{percent(effects.chance_better)} chance of the better grade"
    return ratio_figure(title, "Odds ratio", effects.common_odds_ratio, chance, effects.level)


def _effect_sentence(results: Results, _words: Words) -> str:
    if not isinstance(effects := results.graded, GradedEffects):
        return ""
    return ratio_sentence("The common odds ratio for a better grade", effects.common_odds_ratio, effects.level)


def _overview_entries(results: Results, _words: Words) -> list[Entry]:
    trial, effects = results.data, results.graded
    assert isinstance(trial, GradedTrial)
    ratio = effects.common_odds_ratio if isinstance(effects, GradedEffects) else effects
    return [
        *(Entry(f"{sum(arm):,}\xa0graded") for arm in (trial.intervention, trial.control)),
        ratio_entry("OR for better", ratio),
    ]


def _typed_options(trial: GradedTrial) -> list[Option] | None:
    if trial.strata:
        return None
    counts = zip(trial.grades, trial.intervention, trial.control, strict=True)
    options: list[Option] = [("grade", (as_value(name), str(first), str(second))) for name, first, second in counts]
    return [*options, ("ungraded", tuple(map(str, trial.missing)))] if any(trial.missing) else options


def _json(trial: GradedTrial) -> dict[str, Any]:
    return {"grade_names": trial.grades, "grades": (trial.intervention, trial.control)}


GRADES = ReportKind(
    outcome_type=GradedTrial.outcome_type,
    tab=grades.TAB,
    headline_methods=("ranges", "graded"),
    hidden_methods=(),
    shares_are_risks=True,
    rung_noun="Cut",
    rung_names=_cut_names,
    words=_words,
    net_effect=_net_effect,
    effect_sentence=_effect_sentence,
    cautions=lambda _results, _words: (),
    high_end_limit="",
    range_meaning=lambda _results, _words: [
        "Somebody would do worse if their grade would be worse under the intervention than under control."
    ],
    assumptions=lambda _: ["The grades and their order must have been fixed before the outcomes were seen."],
    data_blocks=grades.data_blocks,
    overview_entries=_overview_entries,
    overview_remark="OR is the common odds ratio for a better grade, so above 1 is better.",
    typed_options=_typed_options,
    json=_json,
)
