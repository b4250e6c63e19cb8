"""What the three document formats share: paper, type sizes, numbered captions and the widths of columns. In points."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, pairwise
from typing import Literal

from core.progress import Progress, portions
from core.report.blocks import Block, Chart, Grid, Heading, Headline, Paragraph, Table
from core.report.theme import LIGHT
from core.writers import fonts
from core.writers.wrapping import widest_word

Paper = Literal["a4", "letter"]

PAGE_SIZES: dict[Paper, tuple[float, float]] = {"a4": (595.28, 841.89), "letter": (612.0, 792.0)}
# The same on both papers. It leaves three quarters of an inch at the sides of A4.
TEXT_WIDTH = 486.0
TOP_MARGIN, BOTTOM_MARGIN = 46.0, 52.0
CELL_PADDING = 4.0
# Word and browsers round the widths of letters and columns.
ROUNDING = 1.03
WARNING_LABEL = "Warning."
LONGEST_UNDIVIDED_TABLE = 16  # rows. A longer one also has a faint rule between them.
TALLEST_CHART = 8.2  # inches

_INDENT = 10.0
_SMALLEST_TITLE = 13
_SMALLEST_UNWRAPPED_TYPE, _SMALLEST_TABLE_TYPE = 8.0, 7.0
# A chart takes about as long to draw as this many cells of a table take in Word.
_CHART_COST = 400


@dataclass(frozen=True)
class TextStyle:
    """`before` and `after` are the least gaps to the neighbouring blocks."""

    points: float
    leading: float
    before: float = 0
    after: float = 0
    bold: bool = False
    colour: str = LIGHT.ink

    def width(self, text: str) -> float:
        return self.points * sum(_ems(self.bold, letter) for letter in unicodedata.normalize("NFC", text))

    def scaled(self, scale: float) -> "TextStyle":
        return replace(self, points=self.points * scale, leading=self.leading * scale)


STYLES = {
    "title": TextStyle(18, 21, after=2, bold=True),
    "subtitle": TextStyle(10, 12.5, after=8, colour=LIGHT.muted),
    "heading1": TextStyle(14, 17, 18, 5, bold=True),
    "heading2": TextStyle(11.5, 14, 14, 4, bold=True),
    "lead": TextStyle(10, 13.2, after=6),
    "body": TextStyle(9.5, 12.6, after=6),
    "warning": TextStyle(9, 11.6, 5, 6),
    "note": TextStyle(8, 10, 3, 5, colour=LIGHT.muted),
    "code": TextStyle(8, 11, 4, 8),
    "caption": TextStyle(9, 11.4, 9, 3),
    "table": TextStyle(9, 11),
    "footer": TextStyle(8, 10, colour=LIGHT.muted),
    "key_title": TextStyle(8.5, 10.5, after=1),
    "key_value": TextStyle(15, 18, after=1, bold=True),
    "key_detail": TextStyle(8, 10.5, colour=LIGHT.muted),
    "verdict": TextStyle(10, 12.6, bold=True),
    "remark": TextStyle(9, 11.2, before=2),
    "caution": TextStyle(9, 11.2, before=2, colour=LIGHT.warning),
}


@cache
def _ems(bold: bool, letter: str) -> float:
    if fonts.is_invisible(letter):
        return 0
    face = fonts.sans(bold) if fonts.has_letter(fonts.sans(bold), letter) else fonts.fallback_face(letter)
    return fonts.letter_width(face, letter) if face else 1


def cell_count(block: Block) -> int:
    """The work of setting a block, in cells of a table."""
    if isinstance(block, Table):
        return len(block.header) + sum(map(len, block.rows)) + 2
    return 3 * len(block.cells) if isinstance(block, Grid) else 60 if isinstance(block, Headline) else 2


def numbered(blocks: Sequence[Block], progress: Progress) -> Iterator[tuple[Block, str, Progress]]:
    """Each block with its label, such as "Table 2.", and its share of the progress. No caption, no label."""
    counts = Counter[str]()
    costs = [_CHART_COST if isinstance(block, Chart) else cell_count(block) for block in blocks]
    for block, share in zip(blocks, portions(progress, costs), strict=True):
        share(0)
        if isinstance(block, Table | Grid | Chart) and block.caption:
            kind = "Figure" if isinstance(block, Chart) else "Table"
            counts[kind] += 1
            yield block, f"{kind} {counts[kind]}.", share
        else:
            yield block, "", share


def introductions(blocks: Sequence[Block]) -> set[Paragraph]:
    """The paragraphs that must share a page with what follows: "…as follows:", or a few lines that open a section."""
    opening = {
        block
        for before, block, after in zip(blocks, blocks[1:], blocks[2:], strict=False)
        if isinstance(before, Heading) and isinstance(after, Table | Grid | Chart)
        if isinstance(block, Paragraph) and STYLES[block.style].width(block.text) < 4 * TEXT_WIDTH
    }
    return {block for block in blocks if isinstance(block, Paragraph) and (block in opening or block.text[-1:] == ":")}


def title_style(title: str) -> TextStyle:
    """Smaller for a title that would take more than two lines."""
    style = STYLES["title"]
    points = max(min(int(1.85 * TEXT_WIDTH * style.points / max(style.width(title), 1)), style.points), _SMALLEST_TITLE)
    return style.scaled(points / style.points)


def short_footer(text: str) -> str:
    """As much of the footer as fits beside the page number."""
    line, room = fonts.printable(text).replace("\n", " "), TEXT_WIDTH - 90
    fitting = sum(width <= room for width in accumulate(map(STYLES["footer"].width, line)))
    return line if fitting == len(line) else line[:fitting] + "…"


def table_rows(table: Table) -> list[tuple[tuple[str, ...], str]]:
    """Each row with its colour, if it has one."""
    return list(zip(table.rows, table.colours or ("",) * len(table.rows), strict=True))


def indents(table: Table) -> list[float]:
    """Room at the left of each column: for a type's colour, or to part words from the figures before them."""
    words = [column in table.text_columns for column in range(len(table.header or table.rows[0]))]
    return [_INDENT * any(table.colours), *(_INDENT * (this and not last) for last, this in pairwise(words))]


def fit_columns(table: Table) -> tuple[TextStyle, list[float]]:
    """The type and the column widths with which a table fills the line.

    Headers wrap first. Then the type shrinks a little, or else words wrap, and then figures such as "20 to 565".
    Then the type shrinks further, and last the longest words are cut.
    """
    style = STYLES["table"]
    whole_words, whole_figures, whole_rows, one_line = zip(*_column_needs(table), strict=True)
    padding = [2 * CELL_PADDING + indent for indent in indents(table)]
    room = TEXT_WIDTH - sum(padding)
    if sum(one_line) <= room:
        growing = [column for column in range(len(one_line)) if column not in table.text_columns] or [len(one_line) - 1]
        spare = (room - sum(one_line)) / len(growing)
        widths = [need + spare * (column in growing) for column, need in enumerate(one_line)]
    elif sum(whole_rows) <= room:
        widths = _share_out(whole_rows, one_line, room)
    elif (scale := room / sum(whole_rows)) >= _SMALLEST_UNWRAPPED_TYPE / style.points:
        style, widths = style.scaled(scale), [need * scale for need in whole_rows]
    elif sum(whole_figures) <= room:
        widths = _share_out(whole_figures, whole_rows, room)
    elif sum(whole_words) <= room:
        widths = _share_out(whole_words, whole_figures, room)
    else:
        scale = max(room / sum(whole_words), _SMALLEST_TABLE_TYPE / style.points)
        style = style.scaled(scale)
        widths = _share_out([0] * len(one_line), [need * scale for need in whole_words], room)
    return style, [width + pad for width, pad in zip(widths, padding, strict=True)]


def _column_needs(table: Table) -> Iterator[tuple[float, float, float, float]]:
    """Each column's widths at which no word is cut, no figure wraps, only the header wraps, and nothing wraps."""
    body = STYLES["table"].scaled(ROUNDING)
    bold = replace(body, bold=True)
    for column in range(len(table.header or table.rows[0])):
        title = fonts.printable(table.header[column]) if table.header else ""
        texts = [fonts.printable(row[column]) for row in table.rows]
        # A checksum, or a name with no spaces, may be cut rather than crush the other columns.
        words = max([1, widest_word(title, bold.width), *(widest_word(text, body.width) for text in texts)])
        words = min(words, TEXT_WIDTH / 4)
        longest = max([words, *map(body.width, texts)])
        figures = max(words, min(longest, TEXT_WIDTH / 5))
        yield words, figures, longest, max(longest, bold.width(title))


def _share_out(least: Sequence[float], most: Sequence[float], room: float) -> list[float]:
    """Widths between these limits that fill `room`, the narrowest columns growing first."""
    low, high = 0.0, room
    for _ in range(40):
        level = (low + high) / 2
        widths = [min(max(level, floor), ceiling) for floor, ceiling in zip(least, most, strict=True)]
        low, high = (level, high) if sum(widths) < room else (low, level)
    return widths
