"""The sections of an analysis, which the window shows as tabs and the report and the terminal in turn."""

from core import (
    Bootstrap,
    Bounds,
    CredibleSet,
    Effects,
    LeastSquares,
    MonteCarlo,
    Recovery,
    Results,
    Stability,
    Unavailable,
)
from core._analysis import Deferred, Pending, result_of
from core.report import evidence_tables, simulation_tables
from core.report.blocks import Block, Heading, Paragraph, Table
from core.report.evidence_charts import evidence_chart, posterior_chart
from core.report.method_text import ASSUMPTIONS, METHOD_NAMES, MODEL_LIMITS
from core.report.simulation_charts import bootstrap_chart, monte_carlo_chart, types_chart
from core.report.vocabulary import Words

_HOW_TO_ASK = "Press Run on its tab in the window, or give the command --methods all."


def reasons(results: Results, *methods: str) -> list[Block]:
    """Why each of these methods that has no result has none."""
    notes = []
    for method in methods:
        result = result_of(results, method)
        if isinstance(result, Deferred):
            notes.append(f"{METHOD_NAMES[method]}: not run. {result.reason} {_HOW_TO_ASK}")
        elif isinstance(result, Unavailable) and not isinstance(result, Pending):
            notes.append(f"{METHOD_NAMES[method]}: not available. {result.reason}")
    return [Paragraph(note, "note") for note in notes]


def picture_blocks(results: Results, words: Words) -> list[Block]:
    return [evidence_chart(results, results.bounds, words)] if isinstance(results.bounds, Bounds) else []


def estimate_blocks(results: Results, words: Words) -> list[Block]:
    blocks: list[Block] = [
        *evidence_tables.types_table(results, words),
        *reasons(results, "least-squares", "maximum-likelihood", "bounds", "credible-set", "frechet-line"),
        *evidence_tables.headline_table(results, words),
    ]
    if isinstance(results.bounds, Bounds):
        blocks.append(evidence_tables.tests_table(results.bounds, words))
    return blocks


def other_range_blocks(results: Results, words: Words) -> list[Block]:
    blocks: list[Block] = [*evidence_tables.other_ranges_table(results, words)]
    if isinstance(results.credible_set, CredibleSet):
        blocks.append(posterior_chart(results.credible_set, results, words))
    return blocks


def effects_blocks(results: Results, words: Words) -> list[Block]:
    if isinstance(results.effects, Effects):
        return [evidence_tables.effects_table(results.effects, words)]
    return _missing(results, "effects")


def bootstrap_blocks(results: Results, words: Words) -> list[Block]:
    result, fitted = results.bootstrap, results.least_squares
    if not isinstance(result, Bootstrap):
        return _missing(results, "bootstrap")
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
    return _missing(results, "monte-carlo")


def check_blocks(results: Results, words: Words) -> list[Block]:
    stable, recovered = _missing(results, "stability"), _missing(results, "recovery")
    if isinstance(stability := results.stability, Stability):
        sentence = simulation_tables.stability_sentence(stability, words)
        stable = [Paragraph(sentence), simulation_tables.stability_table(stability, words)]
    if isinstance(recovery := results.recovery, Recovery):
        sentence = simulation_tables.recovery_sentence(recovery, words)
        recovered = [Paragraph(sentence), simulation_tables.recovery_table(recovery, words)]
    return [*headed("Stability: one participant more or fewer", stable), *headed("Recovery: a known truth", recovered)]


def assumption_blocks(results: Results) -> list[Block]:
    rows = tuple(
        (METHOD_NAMES[name], text) for name, text in ASSUMPTIONS.items() if result_of(results, name) is not None
    )
    return [
        Paragraph(MODEL_LIMITS),
        Table("What each method assumes", ("Method", "Assumption"), rows, text_columns=(0, 1)),
    ]


def evidence_blocks(results: Results, words: Words) -> list[Block]:
    return [
        *picture_blocks(results, words),
        *estimate_blocks(results, words),
        *effects_blocks(results, words),
        *check_blocks(results, words),
        *headed("More on the ranges", other_range_blocks(results, words)),
        *headed("Assumptions and limits", assumption_blocks(results)),
    ]


def headed(title: str, blocks: list[Block]) -> list[Block]:
    return [Heading(title), *blocks] if blocks else []


def _missing(results: Results, method: str) -> list[Block]:
    if isinstance(result := result_of(results, method), Pending):
        return [Paragraph(f"{METHOD_NAMES[method]}: {result.reason}", "note")]
    return reasons(results, method)
