"""Blocks as plain text, for a terminal."""

import textwrap
import unicodedata
from collections.abc import Iterable

from core.report.blocks import Block, Grid, Heading, Paragraph, Table

_WIDTH = 100
_WIDEST_CELL = 60


def as_text(blocks: Iterable[Block]) -> str:
    """Everything but the charts, with blank lines between blocks."""
    text = "\n\n".join(filter(None, map(_block_text, blocks))) + "\n"
    return "".join(" " if letter != "\n" and unicodedata.category(letter) == "Cc" else letter for letter in text)


def grid_as_table(grid: Grid) -> Table:
    """The grid without its spans: the header rows joined into one, and each cell's lines into one text."""
    texts = [[""] * len(grid.widths) for _ in grid.heights]
    for cell in grid.cells:
        for column in range(cell.column, cell.column + cell.column_span):
            lines = cell.lines[:1] if cell.kind in ("header", "row_header") else cell.lines
            texts[cell.row][column] = "·" if cell.kind == "shaded" else "  ".join(line.text for line in lines)
    depth = max(cell.row + cell.row_span for cell in grid.cells if cell.kind == "header")
    header = tuple(", ".join(filter(None, column)) for column in zip(*texts[:depth], strict=True))
    return Table(grid.caption, header, tuple(map(tuple, texts[depth:])), grid.note)


def _block_text(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{text}\n{('=' if level == 1 else '-') * min(_columns(text), _WIDTH)}"
        case Paragraph(text, "code"):
            return f"    {text}"
        case Paragraph(text, style):
            return _fill(f"Warning: {text}" if style == "warning" else text)
        case Table():
            return _table_text(block)
        case Grid():
            return _table_text(grid_as_table(block))
    return ""


def _fill(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_long_words=False, break_on_hyphens=False)


def _columns(text: str) -> int:
    """How many columns of a terminal the text takes."""
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 0 if unicodedata.combining(c) else 1 for c in text)


def _wrap(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False) or [""]


def _table_text(table: Table) -> str:
    body = [[_wrap(text, _WIDEST_CELL) for text in row] for row in table.rows]
    header = [
        _wrap(text, max([12, *(_columns(line) for row in body for line in row[column])]))
        for column, text in enumerate(table.header)
    ]
    rows = [header, *body] if header else body
    widths = [max(_columns(line) for cell in column for line in cell) for column in zip(*rows, strict=True)]
    lines = [_fill(table.caption)] if table.caption else []
    for row in rows:
        for depth in range(max(map(len, row))):
            padded = []
            for column, cell in enumerate(row):
                text = cell[depth] if depth < len(cell) else ""
                padding = " " * (widths[column] - _columns(text))
                padded.append(text + padding if column in table.text_columns else padding + text)
            lines.append(("  " + "   ".join(padded)).rstrip())
        if row is header:
            lines.append("  " + "   ".join("-" * width for width in widths))
    return "\n".join([*lines, _fill(table.note)] if table.note else lines)
