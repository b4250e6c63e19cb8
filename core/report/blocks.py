"""The pieces of a page. Sections are built from these once; the window, the terminal and each document draw them.

All text in a block is plain text. Whoever draws a block escapes it.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from core.report.theme import Theme

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Heading:
    """A heading. Level 1 opens an analysis or a part of a document, and level 2 a section.

    On screen, what follows a `folded` heading is hidden until it is opened.
    """

    text: str
    level: int = 2
    folded: bool = False


@dataclass(frozen=True)
class Paragraph:
    """A paragraph. The "lead" style is for the summary, "note" for small print, and "code" for a command to copy.

    `action` is the label of a link that the window offers beside the text. Documents leave it out. `label` is a word or
    two that a document sets in bold before the text.
    """

    text: str
    style: Literal["body", "lead", "note", "warning", "code"] = "body"
    action: str = ""
    label: str = ""


@dataclass(frozen=True)
class Table:
    """Columns in `text_columns` hold words and align left; the rest hold figures and align right.

    `colours` gives each row its type's colour, or is empty. A header that is empty means none. The rows numbered in
    `group_rows` are subheadings, with text in their first cell alone. Those in `strong_rows` are findings, set in bold.
    """

    caption: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    note: str = ""
    text_columns: tuple[int, ...] = (0,)
    colours: tuple[str, ...] = ()
    group_rows: tuple[int, ...] = ()
    strong_rows: tuple[int, ...] = ()


@dataclass(frozen=True)
class Chart:
    """`draw` fills an empty figure, with constrained layout, at least 5 inches wide and `height` inches high.

    `description` says in words what it shows. Two charts with the same `key` draw the same picture. `note` qualifies
    the picture, and goes wherever the picture does.
    """

    caption: str
    description: str
    height: float
    draw: Callable[["Figure", Theme], None] = field(compare=False)
    key: Hashable = None
    note: str = ""


@dataclass(frozen=True)
class Line:
    """A line of text in a grid cell: a large bold figure or range, a bold label, or a muted detail."""

    text: str
    role: Literal["figure", "range", "label", "detail"] = "label"


@dataclass(frozen=True)
class Cell:
    """A cell of a grid. A type's `colour` is drawn as a tint. `description` says in words who is in the cell."""

    row: int
    column: int
    lines: tuple[Line, ...] = ()
    kind: Literal["blank", "header", "row_header", "open", "shaded", "total"] = "open"
    colour: str = ""
    description: str = ""
    row_span: int = 1
    column_span: int = 1


@dataclass(frozen=True)
class Grid:
    """The matrix. Its cells cover every position once; `widths` and `heights` are relative sizes."""

    caption: str
    widths: tuple[float, ...]
    heights: tuple[float, ...]
    cells: tuple[Cell, ...]
    note: str = ""


@dataclass(frozen=True)
class Mark:
    """An estimate on a range bar. Its `sign` is drawn at `value`, and again before its `label` under the bar."""

    value: int
    label: str
    sign: Literal["●", "◇"]


@dataclass(frozen=True)
class Bar:
    """The range from `low` to `high`, on a track that runs from 0 to `scale`."""

    low: int
    high: int
    scale: int
    colour: str
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class KeyFigure:
    """A small `title` over a large `value`. Beneath come the `bar` with its marks' labels, if any, and the `detail`.

    `second_bar` is the secondary statement's range. It is drawn thinner, just under `bar` and on the same scale, and
    `second_label` gives its name and numbers on a line of its own.
    """

    title: str
    value: str
    detail: str = ""
    bar: Bar | None = None
    second_bar: Bar | None = None
    second_label: str = ""


@dataclass(frozen=True)
class Headline:
    """The answer at a glance: figures side by side, one line of verdict, and a line for each thing that qualifies it.

    A line's style is "body", or "warning" for a caution.
    """

    figures: tuple[KeyFigure, ...]
    verdict: str
    lines: tuple[Paragraph, ...] = ()


@dataclass(frozen=True)
class PageBreak:
    """What follows starts a page, in the formats that have pages."""


Block = Heading | Paragraph | Table | Chart | Grid | Headline | PageBreak
# The blocks that can be exported as a picture, and as a table.
Picture = Chart | Grid | Headline
Tabular = Table | Grid | Headline


def caption_of(block: Picture | Table) -> str:
    """What a block is called. The headline shows no caption."""
    return "The headline" if isinstance(block, Headline) else block.caption


@dataclass(frozen=True)
class Document:
    """A report. `footer` stands beside the page number.

    `front_matter` pairs a label with its text, such as the protocol's number. It stands compactly under the subtitle.
    """

    title: str
    subtitle: str
    footer: str
    blocks: tuple[Block, ...]
    front_matter: tuple[tuple[str, str], ...] = ()
