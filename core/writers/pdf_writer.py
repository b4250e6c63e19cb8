"""A report as PDF. Blocks become strips, the strips are divided among pages, and then they are painted."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import accumulate

from core.progress import Progress, portion
from core.report.blocks import Block, Chart, Document, Grid, Heading, PageBreak, Paragraph, Table
from core.report.theme import LIGHT
from core.version import __version__
from core.writers import matrix_layout
from core.writers.fonts import printable
from core.writers.pagination import Strip, kept_together, paginate, spaced
from core.writers.pdf_canvas import Canvas
from core.writers.pdf_chart import paint_chart
from core.writers.typesetting import (
    CELL_PADDING,
    STYLES,
    TEXT_HEIGHT,
    TEXT_WIDTH,
    WARNING_LABEL,
    TextStyle,
    fit_columns,
    indents,
    introductions,
    matrix_text_width,
    matrix_type,
    numbered,
    short_footer,
    table_rows,
    title_style,
)
from core.writers.wrapping import wrap, wrap_command

_TALLEST_UNDIVIDED_TABLE = 0.4 * TEXT_HEIGHT
_ROW_GAP = 2.4
_INSET = 7.0
_GAP_AFTER_DISPLAY = 11.0
_CHART_GIVE = 0.25
_CODE_LINES_A_PAGE = 55


def pdf_bytes(document: Document, progress: Progress) -> bytes:
    canvas = Canvas()
    canvas.set_title(printable(document.title))
    canvas.set_subject(printable(document.subtitle))
    canvas.set_creator(f"Fourfold {__version__}")
    canvas.set_lang("en-GB")
    pages = paginate(_strips(canvas, document, portion(progress, 0, 0.1)), TEXT_HEIGHT)
    for done, page in enumerate(pages):
        canvas.add_page()
        for top, strip in page:
            progress(0.1 + 0.85 * (done + min(top / TEXT_HEIGHT, 1)) / len(pages))
            strip.paint(top, strip.height)
        footer = " · ".join(filter(None, (document.footer, page[-1][1].part)))
        _footer(canvas, footer, f"Page {done + 1} of {len(pages)}")
    return bytes(canvas.output())


def _strips(canvas: Canvas, document: Document, progress: Progress) -> Iterator[Strip]:
    yield from _lines(canvas, document.title, title_style(document.title))
    if document.subtitle:
        yield from spaced(_lines(canvas, document.subtitle, STYLES["subtitle"]), 0, 0)
    yield replace(_rule(canvas, 0.8), before=5, after=9)
    starts_page, part, introducing = False, "", introductions(document.blocks)
    top_level = min((block.level for block in document.blocks if isinstance(block, Heading)), default=1)
    for block, label in numbered(document.blocks, progress):
        if isinstance(block, Heading):
            strips = _heading(canvas, block, top_level)
            part = block.text if block.level == 1 else part
        elif isinstance(block, Paragraph) and block in introducing:
            strips = kept_together(_block_strips(canvas, block, label), with_next=True)
        else:
            strips = _block_strips(canvas, block, label)
        for strip in strips:
            yield replace(strip, starts_page=starts_page, part=part)
            starts_page = False
        starts_page = starts_page or isinstance(block, PageBreak)


def _block_strips(canvas: Canvas, block: Block, label: str) -> list[Strip]:
    match block:
        case Paragraph(text, "code"):
            return _code(canvas, text)
        case Paragraph(text, "warning"):
            return _warning(canvas, text)
        case Paragraph(text, style):
            lines = _lines(canvas, text, STYLES[style])
            # No line is left alone at the top or the foot of a page.
            kept = {0, len(lines) - 2} - {len(lines) - 1}
            return [replace(line, keep_with_next=number in kept) for number, line in enumerate(lines)]
        case Table():
            return _table(canvas, block, label)
        case Grid():
            caption, note = _caption(canvas, label, block.caption), _note(canvas, block.note)
            return _display(kept_together([*caption, _grid(canvas, block), *note]))
        case Chart():
            height = min(block.height * 72, 0.85 * TEXT_HEIGHT)
            paint = partial(paint_chart, canvas, block)
            caption = _caption(canvas, label, block.caption)
            picture = Strip(height, paint, give=_CHART_GIVE * height)
            return _display(kept_together([picture, *(caption and spaced(caption, 2, 0))]))
    return []


def _baseline(top: float, style: TextStyle) -> float:
    return top + style.leading / 2 + 0.28 * style.points


def _lines(canvas: Canvas, text: str, style: TextStyle, label: str = "", indent: float = 0) -> list[Strip]:
    """A paragraph, after its label in bold."""
    bold = replace(style, bold=True)
    label_width = bold.width(f"{label} ") if label else 0

    def paint(line: str, first: bool, top: float, _height: float) -> None:
        if first:
            canvas.words(indent, _baseline(top, style), label and f"{label} ", bold)
        canvas.words(indent + label_width * first, _baseline(top, style), line, style)

    lines = wrap(printable(text), TEXT_WIDTH - indent, style.width, taken=label_width)
    strips = [Strip(style.leading, partial(paint, line, number == 0)) for number, line in enumerate(lines)]
    return spaced(strips, style.before, style.after)


def _heading(canvas: Canvas, heading: Heading, top_level: int) -> list[Strip]:
    first, *rest = _lines(canvas, heading.text, STYLES["heading1" if heading.level == 1 else "heading2"])

    def paint(top: float, height: float) -> None:
        canvas.bookmark(top, printable(heading.text), heading.level - top_level)
        first.paint(top, height)

    return kept_together([replace(first, paint=paint), *rest], with_next=True)


def _warning(canvas: Canvas, text: str) -> list[Strip]:
    def paint(line: Strip, top: float, height: float) -> None:
        canvas.box(0, top, 2, height + 0.2, LIGHT.warning)
        line.paint(top, height)

    lines = _lines(canvas, text, STYLES["warning"], WARNING_LABEL, _INSET + 1)
    return kept_together(replace(line, paint=partial(paint, line)) for line in lines)


def _code(canvas: Canvas, command: str) -> list[Strip]:
    """Viewers that can copy the command as one line do so. In the others, its backslashes join it again."""
    style, command = STYLES["code"], printable(command)
    lines = wrap_command(command, TEXT_WIDTH - 2 * _INSET, style.width)
    parts = [lines[start : start + _CODE_LINES_A_PAGE] for start in range(0, len(lines), _CODE_LINES_A_PAGE)]

    def paint(part: list[str], top: float, height: float) -> None:
        canvas.box(0, top, TEXT_WIDTH, height, LIGHT.panel)
        with canvas.copied_as(command) if len(parts) == 1 and len(lines) > 1 else nullcontext():
            for number, line in enumerate(part):
                canvas.words(_INSET, _baseline(top + _INSET / 2 + number * style.leading, style), line, style)

    return [
        Strip(len(part) * style.leading + _INSET, partial(paint, part), style.before, style.after) for part in parts
    ]


def _rule(canvas: Canvas, thickness: float) -> Strip:
    return Strip(thickness, lambda top, height: canvas.box(0, top, TEXT_WIDTH, height, LIGHT.ink))


def _caption(canvas: Canvas, label: str, text: str) -> list[Strip]:
    return _lines(canvas, text, STYLES["caption"], label) if label else []


def _note(canvas: Canvas, text: str) -> list[Strip]:
    return _lines(canvas, text, STYLES["note"]) if text else []


def _display(strips: list[Strip]) -> list[Strip]:
    return spaced(strips, STYLES["caption"].before, _GAP_AFTER_DISPLAY)


def _table(canvas: Canvas, table: Table, label: str) -> list[Strip]:
    """Ruled above, below and under the header. A short table stays whole; a long one repeats its header."""
    if not table.header and not table.rows:
        return _caption(canvas, label, table.caption) + _note(canvas, table.note)
    style, widths = fit_columns(table)
    row = partial(_row, canvas, table, widths)
    header = [_rule(canvas, 0.8)]
    if table.header:
        header += [*row(table.header, replace(style, bold=True), at_foot=True), _rule(canvas, 0.4)]
    rows = [row(texts, style, colour=colour) for texts, colour in table_rows(table)]
    opening = [*_caption(canvas, label, table.caption), *header]
    closing = [_rule(canvas, 0.8), *_note(canvas, table.note)]
    if sum(line.height + line.before + line.after for lines in rows for line in lines) <= _TALLEST_UNDIVIDED_TABLE:
        return _display(kept_together([*opening, *(line for lines in rows for line in lines), *closing]))
    reminder = (*_caption(canvas, label, "(continued)"), *header)
    if sum(strip.height for strip in reminder) > _TALLEST_UNDIVIDED_TABLE:
        reminder = ()
    body = [
        replace(line, reminder=reminder)
        for number, lines in enumerate(rows)
        for line in kept_together(lines, with_next=number == 0 or number >= len(rows) - 2)
    ]
    return _display([*kept_together(opening, with_next=True), *body, *kept_together(closing)])


def _row(
    canvas: Canvas,
    table: Table,
    widths: list[float],
    texts: tuple[str, ...],
    style: TextStyle,
    *,
    colour: str = "",
    at_foot: bool = False,
) -> list[Strip]:
    """One strip, or several for a row so high that it may have to run over the foot of a page."""
    edges = list(accumulate(widths, initial=0.0))
    lefts = [edge + CELL_PADDING + indent for edge, indent in zip(edges[:-1], indents(table), strict=True)]
    rights = [edge - CELL_PADDING for edge in edges[1:]]
    cells = [wrap(printable(text), rights[at] - lefts[at] + 0.01, style.width) for at, text in enumerate(texts)]
    depth = max(map(len, cells))

    def paint(number: int, top: float, _height: float) -> None:
        if colour and number == 0:
            canvas.box(CELL_PADDING, top + style.leading / 2 - 3.3, 6, 6, colour)
        for at, lines in enumerate(cells):
            lines = [""] * (depth - len(lines)) * at_foot + lines
            for below, line in enumerate(lines[number : number + step]):
                left = lefts[at] if at in table.text_columns else rights[at] - style.width(line)
                canvas.words(left, _baseline(top + below * style.leading, style), line, style)

    step = int(_TALLEST_UNDIVIDED_TABLE / style.leading)
    strips = [Strip(min(step, depth - first) * style.leading, partial(paint, first)) for first in range(0, depth, step)]
    return spaced(strips, _ROW_GAP, _ROW_GAP)


def _grid(canvas: Canvas, grid: Grid) -> Strip:
    cells, height = matrix_layout.lay_out(grid, TEXT_WIDTH, matrix_text_width)
    ruled = [placed for placed in cells if placed.cell.kind != "blank"]

    def paint(top: float, _height: float) -> None:
        for placed in ruled:
            canvas.box(placed.left, top + placed.top, placed.width, placed.height, matrix_layout.cell_fill(placed.cell))
        for placed in ruled:
            for strokes, colour in ((placed.hatching(), matrix_layout.HATCH_COLOUR), (placed.outline(), LIGHT.rule)):
                for x1, y1, x2, y2 in strokes:
                    canvas.stroke(x1, top + y1, x2, top + y2, colour, matrix_layout.RULE_WIDTH)
        for placed in sorted(cells, key=lambda placed: (placed.top, placed.left)):
            for line in placed.lines:
                canvas.words(line.left, top + line.baseline, line.text, matrix_type(line.style))

    return Strip(height, paint)


def _footer(canvas: Canvas, text: str, page: str) -> None:
    style, baseline = STYLES["footer"], TEXT_HEIGHT + 28
    canvas.stroke(0, baseline - 12, TEXT_WIDTH, baseline - 12, LIGHT.rule, 0.4)
    canvas.words(0, baseline, short_footer(text), style)
    canvas.words(TEXT_WIDTH - style.width(page), baseline, page, style)
