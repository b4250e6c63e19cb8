"""What the sections share: headings, stand-ins for results that are not there, and the notes that qualify a figure."""

from collections.abc import Iterable
from dataclasses import replace

from core.estimation import Deferred, Pending, Results, Unavailable, ratios_differ, result_of
from core.report.blocks import Block, Chart, Heading, Paragraph, Table
from core.report.leading import POOLING_MISLEADS, range_note, scope_note
from core.report.method_text import METHOD_NAMES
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


def headed(title: str, blocks: list[Block], *, folded: bool = False) -> list[Block]:
    return [Heading(title, folded=folded), *blocks] if blocks else []


def in_place_of(results: Results, method: str) -> list[Block]:
    if isinstance(result := result_of(results, method), Pending):
        return [Paragraph(f"{METHOD_NAMES[method]}: {result.reason}", "note")]
    return reasons(results, method)


def with_ranges(blocks: Iterable[Block], results: Results, words: Words) -> list[Block]:
    """Tables and charts of estimates, each with the ranges under it, since each can be copied by itself."""
    return _noted(blocks, range_note(results, words))


def pooled(blocks: Iterable[Block], results: Results) -> list[Block]:
    """Blocks of the pooled, known outcomes, each saying so where that matters."""
    noted = _noted(blocks, scope_note(results))
    return [*pooling_warning(results), *noted] if noted else []


def pooling_warning(results: Results) -> list[Block]:
    return [Paragraph(POOLING_MISLEADS, "warning")] if ratios_differ(results.trial) else []


def _noted(blocks: Iterable[Block], note: str) -> list[Block]:
    return [
        replace(block, note=f"{block.note} {note}".strip()) if isinstance(block, Table | Chart) else block
        for block in blocks
    ]
