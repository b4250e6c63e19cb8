"""Keeping the summary, the matrix and the chart on one page when names or sentences are long. In points."""

import math
from collections.abc import Sequence
from dataclasses import replace

from core.report.blocks import Block, Chart, Document, Grid, Heading, PageBreak, Paragraph
from core.writers.matrix_layout import lay_out
from core.writers.typesetting import STYLES, TEXT_HEIGHT, TEXT_WIDTH, TextStyle, matrix_text_width, title_style
from core.writers.wrapping import wrap

# Word and browsers space things a little differently.
_RESERVE = 22
_SHORTEST_CHART = 0.65


def with_fitted_charts(document: Document) -> Document:
    """Keep a chart that stands before a page break from having a page to itself.

    It is made lower if that is enough. Otherwise the next section follows on its page.
    """
    blocks, start, needless = list(document.blocks), 0, set()
    taken = _text_height(document.title, title_style(document.title))
    taken += _text_height(document.subtitle, STYLES["subtitle"])
    for end in (index for index, block in enumerate(blocks) if isinstance(block, PageBreak)):
        if end > start and isinstance(chart := blocks[end - 1], Chart):
            excess = taken + _height(blocks[start:end]) + _RESERVE - TEXT_HEIGHT
            if 0 < excess <= (1 - _SHORTEST_CHART) * 72 * chart.height:
                blocks[end - 1] = replace(chart, height=chart.height - excess / 72)
            elif excess > 0 and not any(map(_opens_part, blocks[end + 1 : end + 2])):
                needless.add(end)
        start, taken = end + 1, 0
    return replace(document, blocks=tuple(block for index, block in enumerate(blocks) if index not in needless))


def _opens_part(block: Block) -> bool:
    return isinstance(block, Heading) and block.level == 1


def _text_height(text: str, style: TextStyle) -> float:
    return len(wrap(text, TEXT_WIDTH, style.width)) * style.leading + style.after


def _height(blocks: Sequence[Block]) -> float:
    total, caption = 0.0, STYLES["caption"]
    for block in blocks:
        match block:
            case Heading(text, level):
                total += _text_height(text, STYLES["heading1" if level == 1 else "heading2"])
            case Paragraph(text, style):
                total += _text_height(text, STYLES[style])
            case Grid():
                total += _text_height(block.caption, caption) + lay_out(block, TEXT_WIDTH, matrix_text_width)[1]
                total += _text_height(block.note, STYLES["note"]) + caption.before
            case Chart():
                total += 72 * block.height + _text_height(block.caption, caption)
            case _:  # A page with a table is left as it falls.
                return -math.inf
    return total
