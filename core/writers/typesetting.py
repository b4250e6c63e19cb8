"""What the three document formats share: type sizes, numbered captions and the widths of columns. In points."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, groupby, pairwise

from core.progress import Progress
from core.report.blocks import Block, Chart, Grid, Heading, Paragraph, Table
from core.report.theme import LIGHT
from core.writers import fonts, matrix_layout
from core.writers.wrapping import widest_word

PAGE_WIDTH, PAGE_HEIGHT = 595.3, 841.9  # A4
TEXT_WIDTH = 468.0
SIDE_MARGIN = (PAGE_WIDTH - TEXT_WIDTH) / 2
TOP_MARGIN, BOTTOM_MARGIN = 52.0, 60.0
TEXT_HEIGHT = PAGE_HEIGHT - TOP_MARGIN - BOTTOM_MARGIN
CELL_PADDING = 4.0
WARNING_LABEL = "Warning."
LONGEST_UNDIVIDED_TABLE = 16  # rows

_INDENT = 10.0
_SMALLEST_TITLE = 13
_SMALLEST_TABLE_TYPE = 7.0
FONT_FILES = {
    "serif": (("STIXGeneral", "DejaVuSerif", "DejaVuSans"), ("STIXGeneralBol", "DejaVuSerif-Bold", "DejaVuSans")),
    "sans": (("DejaVuSans",), ("DejaVuSans-Bold", "DejaVuSans")),
    "mono": (("DejaVuSansMono", "DejaVuSans"), ("DejaVuSansMono-Bold", "DejaVuSans")),
}


@dataclass(frozen=True)
class TextStyle:
    """`before` and `after` are the least gaps to the neighbouring blocks."""

    points: float
    leading: float
    before: float = 0
    after: float = 0
    bold: bool = False
    colour: str = LIGHT.ink
    family: str = "serif"

    def runs(self, text: str) -> list[tuple[fonts.Face, str]]:
        """The text in stretches of one font each. A placeholder stands for a letter that no font has."""
        visible = (letter for letter in unicodedata.normalize("NFC", text) if not fonts.is_invisible(letter))
        drawn = (_drawn_as(self.family, self.bold, letter) for letter in visible)
        return [(face, "".join(letter for _, letter in run)) for face, run in groupby(drawn, lambda pair: pair[0])]

    def width(self, text: str) -> float:
        return self.points * sum(_ems(self.family, self.bold, letter) for letter in unicodedata.normalize("NFC", text))


STYLES = {
    "title": TextStyle(19, 22, after=2, bold=True),
    "subtitle": TextStyle(10.5, 13, after=12, colour=LIGHT.muted),
    "heading1": TextStyle(15, 18, 20, 6, bold=True),
    "heading2": TextStyle(12, 15, 15, 4, bold=True),
    "lead": TextStyle(11, 14, after=7),
    "body": TextStyle(10.5, 13.3, after=6),
    "warning": TextStyle(10, 12.6, 6, 8),
    "note": TextStyle(8.5, 10.5, 3, 6, colour=LIGHT.muted),
    "code": TextStyle(8, 11, 4, 8, family="mono"),
    "caption": TextStyle(9.5, 11.8, 10, 4),
    "table": TextStyle(9.5, 11.5),
    "footer": TextStyle(8.5, 10.5, colour=LIGHT.muted),
}


@cache
def _drawn_as(family: str, bold: bool, letter: str) -> tuple[fonts.Face, str]:
    own = (face for face in map(fonts.bundled, FONT_FILES[family][bold]) if fonts.has_letter(face, letter))
    face = next(own, None) or fonts.fallback_face(letter)
    return (face, letter) if face else (fonts.bundled("DejaVuSans"), fonts.REPLACEMENT)


@cache
def _ems(family: str, bold: bool, letter: str) -> float:
    return 0 if fonts.is_invisible(letter) else fonts.letter_width(*_drawn_as(family, bold, letter))


def matrix_type(style: matrix_layout.Style) -> TextStyle:
    return TextStyle(style.points, style.points, bold=style.bold, colour=style.colour, family="sans")


def matrix_text_width(style: matrix_layout.Style, text: str) -> float:
    return matrix_type(style).width(text)


def numbered(blocks: Sequence[Block], progress: Progress) -> Iterator[tuple[Block, str]]:
    """Each block with its label, such as "Table 2." A block without a caption has none."""
    counts = Counter[str]()
    for done, block in enumerate(blocks):
        progress(done / len(blocks))
        if isinstance(block, Table | Grid | Chart) and block.caption:
            kind = "Figure" if isinstance(block, Chart) else "Table"
            counts[kind] += 1
            yield block, f"{kind} {counts[kind]}."
        else:
            yield block, ""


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
    return replace(style, points=points, leading=style.leading * points / style.points)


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


def fit_columns(table: Table, margin: float = 1.0) -> tuple[TextStyle, list[float]]:
    """The type and the column widths with which a table fills the line. `margin` allows for another, wider font.

    Headers wrap first, then words, then figures such as "20 to 565".
    Then the type shrinks, and last the longest words are cut.
    """
    style = STYLES["table"]
    whole_words, whole_figures, whole_rows, one_line = zip(*_column_needs(table, margin), strict=True)
    padding = [2 * CELL_PADDING + indent for indent in indents(table)]
    room = TEXT_WIDTH - sum(padding)
    if sum(one_line) <= room:
        growing = [column for column in range(len(one_line)) if column not in table.text_columns] or [len(one_line) - 1]
        spare = (room - sum(one_line)) / len(growing)
        widths = [need + spare * (column in growing) for column, need in enumerate(one_line)]
    elif sum(whole_rows) <= room:
        widths = _share_out(whole_rows, one_line, room)
    elif sum(whole_figures) <= room:
        widths = _share_out(whole_figures, whole_rows, room)
    elif sum(whole_words) <= room:
        widths = _share_out(whole_words, whole_figures, room)
    else:
        scale = max(room / sum(whole_words), _SMALLEST_TABLE_TYPE / style.points)
        style = replace(style, points=style.points * scale, leading=style.leading * scale)
        widths = _share_out([0] * len(one_line), [need * scale for need in whole_words], room)
    return style, [width + pad for width, pad in zip(widths, padding, strict=True)]


def _column_needs(table: Table, margin: float) -> Iterator[tuple[float, float, float, float]]:
    """Each column's widths at which no word is cut, no figure wraps, only the header wraps, and nothing wraps."""
    body = replace(STYLES["table"], points=STYLES["table"].points * margin)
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
