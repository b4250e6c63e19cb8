"""What stands in for a result that is not there, and headings that go when their section is empty."""

from core.estimation import Deferred, Pending, Results, Unavailable, result_of
from core.report.blocks import Block, Heading, Paragraph
from core.report.method_text import METHOD_NAMES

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


def headed(title: str, blocks: list[Block]) -> list[Block]:
    return [Heading(title), *blocks] if blocks else []


def in_place_of(results: Results, method: str) -> list[Block]:
    if isinstance(result := result_of(results, method), Pending):
        return [Paragraph(f"{METHOD_NAMES[method]}: {result.reason}", "note")]
    return reasons(results, method)
