"""The sections on what the estimators do when the data change."""

from core.estimation import (
    Bootstrap,
    LeastSquares,
    MonteCarlo,
    Recovery,
    Results,
    Stability,
)
from core.report.blocks import Block, Paragraph
from core.report.findings import no_events_caution
from core.report.leading import leading
from core.report.method_text import ASSUMPTIONS
from core.report.sections import simulation_tables
from core.report.sections.gaps import headed, in_place_of, pooling_warning, with_ranges
from core.report.sections.simulation_charts import bootstrap_chart, monte_carlo_chart, types_chart
from core.report.vocabulary import Words

_EMPTY_GROUP = (
    "An observed group is empty and no resample can fill it, so these errors are too small. Go by the ranges."
)


def bootstrap_blocks(results: Results, words: Words) -> list[Block]:
    result, fitted = results.bootstrap, results.least_squares
    if not isinstance(result, Bootstrap):
        return in_place_of(results, "bootstrap")
    types = fitted.types if isinstance(fitted, LeastSquares) else None
    blocks: list[Block] = [
        Paragraph(ASSUMPTIONS["bootstrap"]),
        *([types_chart(types, result, leading(results), words)] if types else []),
        bootstrap_chart(types, result, words),
        simulation_tables.bootstrap_table(result, results, words),
    ]
    if not all(results.trial.counts) and not no_events_caution(results.trial, words):
        blocks.insert(0, Paragraph(_EMPTY_GROUP, "warning"))
    return _qualified(blocks, results, words, "The bootstrap's")


def simulation_blocks(result: MonteCarlo, words: Words, require_all_types: bool) -> list[Block]:
    return [
        simulation_tables.monte_carlo_table(result, words, require_all_types),
        monte_carlo_chart(result, words),
        Paragraph(ASSUMPTIONS["monte-carlo"], "note"),
    ]


def monte_carlo_blocks(results: Results, words: Words) -> list[Block]:
    if not isinstance(result := results.monte_carlo, MonteCarlo):
        return in_place_of(results, "monte-carlo")
    blocks = simulation_blocks(result, words, results.settings.require_all_types)
    # A truth that the user typed can give events where the trial had none.
    return _qualified(blocks, results, words, "" if result.truth.saved or result.truth.killed else "The simulation's")


def check_blocks(results: Results, words: Words) -> list[Block]:
    stable, recovered = in_place_of(results, "stability"), in_place_of(results, "recovery")
    if isinstance(stability := results.stability, Stability):
        sentence = simulation_tables.stability_sentence(stability, words)
        stable = _qualified([Paragraph(sentence), simulation_tables.stability_table(stability, words)], results, words)
    if isinstance(recovery := results.recovery, Recovery):
        sentence = simulation_tables.recovery_sentence(recovery, words)
        recovered = _qualified([Paragraph(sentence), simulation_tables.recovery_table(recovery, words)], results, words)
    return [
        *headed("How far does one participant move the estimates?", stable, folded=True),
        *headed("Would the estimators find a known truth?", recovered, folded=True),
    ]


def _qualified(blocks: list[Block], results: Results, words: Words, whose: str = "") -> list[Block]:
    """Cautions come first. With no events, the errors of `whose` figures are 0, so the ranges take their place."""
    blocks = with_ranges(blocks, results, words)
    if whose and (caution := no_events_caution(results.trial, words)):
        why = " Every trial drawn from such a table is the same, so nothing varies."
        ranges = simulation_tables.ranges_table(results, words)
        blocks = [
            Paragraph(caution + why, "warning"),
            ranges,
            *headed(f"{whose} figures, which say nothing here", blocks, folded=True),
        ]
    return [*pooling_warning(results), *blocks]
