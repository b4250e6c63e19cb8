"""The sections on what the data allow."""

from core.estimation import (
    Bounds,
    CredibleSet,
    Effects,
    Results,
    result_of,
)
from core.report.blocks import Block, Paragraph, Table
from core.report.method_text import ASSUMPTIONS, METHOD_NAMES, MODEL_LIMITS
from core.report.sections import evidence_tables
from core.report.sections.evidence_charts import evidence_chart, posterior_chart
from core.report.sections.gaps import headed, in_place_of, reasons
from core.report.sections.simulations import check_blocks
from core.report.vocabulary import Words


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
    return in_place_of(results, "effects")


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
