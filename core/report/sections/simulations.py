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
from core.report.method_text import ASSUMPTIONS
from core.report.sections import simulation_tables
from core.report.sections.gaps import headed, in_place_of
from core.report.sections.simulation_charts import bootstrap_chart, monte_carlo_chart, types_chart
from core.report.vocabulary import Words


def bootstrap_blocks(results: Results, words: Words) -> list[Block]:
    result, fitted = results.bootstrap, results.least_squares
    if not isinstance(result, Bootstrap):
        return in_place_of(results, "bootstrap")
    types = fitted.types if isinstance(fitted, LeastSquares) else None
    return [
        Paragraph(ASSUMPTIONS["bootstrap"]),
        *([types_chart(types, result, words)] if types else []),
        bootstrap_chart(types, result, words),
        simulation_tables.bootstrap_table(result, results, words),
    ]


def simulation_blocks(result: MonteCarlo, words: Words, require_all_types: bool) -> list[Block]:
    return [
        simulation_tables.monte_carlo_table(result, words, require_all_types),
        monte_carlo_chart(result, words),
        Paragraph(ASSUMPTIONS["monte-carlo"], "note"),
    ]


def monte_carlo_blocks(results: Results, words: Words) -> list[Block]:
    if isinstance(results.monte_carlo, MonteCarlo):
        return simulation_blocks(results.monte_carlo, words, results.settings.require_all_types)
    return in_place_of(results, "monte-carlo")


def check_blocks(results: Results, words: Words) -> list[Block]:
    stable, recovered = in_place_of(results, "stability"), in_place_of(results, "recovery")
    if isinstance(stability := results.stability, Stability):
        sentence = simulation_tables.stability_sentence(stability, words)
        stable = [Paragraph(sentence), simulation_tables.stability_table(stability, words)]
    if isinstance(recovery := results.recovery, Recovery):
        sentence = simulation_tables.recovery_sentence(recovery, words)
        recovered = [Paragraph(sentence), simulation_tables.recovery_table(recovery, words)]
    return [*headed("Stability: one participant more or fewer", stable), *headed("Recovery: a known truth", recovered)]
