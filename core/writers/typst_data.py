"""Blocks as the data that `resources/templates/report.typ` sets. Lengths are in points."""

from dataclasses import replace
from typing import Any

from core.report.blocks import Bar, Chart, Grid, Headline, KeyFigure, Paragraph, Table
from core.writers import fonts, headline_layout, matrix_layout
from core.writers.charts import chart_bytes
from core.writers.typesetting import (
    CELL_PADDING,
    LONGEST_UNDIVIDED_TABLE,
    STYLES,
    TALLEST_CHART,
    TEXT_WIDTH,
    WARNING_LABEL,
    TextStyle,
    fit_columns,
    indents,
    table_rows,
)
from core.writers.wrapping import marked_for_cutting, wrap_command

Data = dict[str, Any]

# Stands where a word may be cut. Printable text never holds it.
CUT = "\x01"
_INSET = 8.0
# What is taller than this may run over the foot of a page, or its end would be lost.
_TALLEST_UNDIVIDED = 300.0


def plain(text: str) -> str:
    """Text that Typst can set in an accessible PDF."""
    return fonts.with_placeholders(fonts.in_sentence(text))


def words(text: str, style: TextStyle, room: float = TEXT_WIDTH - _INSET) -> str:
    return marked_for_cutting(plain(text), room + 0.01, style.width, CUT)


def paragraph_data(paragraph: Paragraph, *, introduces: bool) -> Data:
    style, data = STYLES[paragraph.style], {"kind": "paragraph", "style": paragraph.style}
    if paragraph.style != "code":
        return {**data, "text": words(paragraph.text, style), "label": WARNING_LABEL, "introduces": introduces}

    def width(text: str) -> float:
        pitch = style.points * fonts.letter_width(fonts.mono(), "0")
        return sum(pitch if fonts.has_letter(fonts.mono(), letter) else style.width(letter) for letter in text)

    lines = wrap_command(fonts.with_placeholders(fonts.one_way(paragraph.text)), TEXT_WIDTH - 2 * _INSET, width)
    return {**data, "text": "\n".join(lines), "long": len(lines) * style.leading > _TALLEST_UNDIVIDED}


def table_data(table: Table, label: str) -> Data:
    style, widths = fit_columns(table) if table.header or table.rows else (STYLES["table"], [])
    indented = indents(table) if widths else []
    rooms = [width - 2 * CELL_PADDING - indent for width, indent in zip(widths, indented, strict=True)]

    def row(texts: tuple[str, ...], style: TextStyle) -> tuple[list[str], float]:
        cells = list(zip(texts, rooms, strict=False))
        height = max((_height(text, style, room) for text, room in cells), default=0)
        return [words(text, style, room) for text, room in cells], height

    header, header_height = row(table.header, replace(style, bold=True))
    rows = [(*row(texts, style), colour) for texts, colour in table_rows(table)]
    height = header_height + sum(height for _, height, _ in rows) + _height(table.note, STYLES["note"], TEXT_WIDTH)
    return {
        **_display("table", table, label),
        "style": vars(style),
        "widths": widths,
        "indents": indented,
        "left": [column in table.text_columns for column in range(len(widths))],
        "header": header,
        "repeats": header_height <= _TALLEST_UNDIVIDED,
        "rows": [(texts, colour, height > _TALLEST_UNDIVIDED) for texts, height, colour in rows],
        "long": len(rows) > LONGEST_UNDIVIDED_TABLE,
        "whole": len(rows) <= LONGEST_UNDIVIDED_TABLE and height <= _TALLEST_UNDIVIDED,
    }


def figure_data(block: Chart | Grid | Headline, label: str, *, selectable: bool = True) -> Data:
    """A block that can also stand alone as a picture."""
    if isinstance(block, Grid):
        return _matrix(block, label)
    if isinstance(block, Headline):
        return _headline(block)
    return {
        **_display("chart", block, label),
        "svg": chart_bytes(block, "svg", TEXT_WIDTH, selectable=selectable).decode(),
        "width": TEXT_WIDTH * (min(TALLEST_CHART / block.height, 1) if label else 1),
        "description": plain(block.description).strip() or plain(block.caption).strip() or "A chart",
    }


def _height(text: str, style: TextStyle, room: float) -> float:
    """Roughly."""
    return style.leading * sum(1 + style.width(line) // max(room, 1) for line in fonts.printable(text).split("\n"))


def _display(kind: str, block: Table | Grid | Chart, label: str) -> Data:
    caption, note = words(block.caption, STYLES["caption"]), words(block.note, STYLES["note"])
    return {"kind": kind, "label": label, "caption": caption, "note": note}


def _matrix(grid: Grid, label: str) -> Data:
    styles = matrix_layout.fitted_styles(grid)
    placed = [(cell, matrix_layout.text_room(grid, cell)) for row in matrix_layout.grid_rows(grid) for cell in row]
    heights = (_height(line.text, styles[line.role], room) for cell, room in placed for line in cell.lines)
    cells = [
        {
            **{name: getattr(cell, name) for name in ("row", "column", "row_span", "column_span", "kind")},
            "fill": matrix_layout.cell_fill(cell),
            "lines": [(words(line.text, styles[line.role], room), line.role) for line in cell.lines],
        }
        for cell, room in placed
    ]
    return {
        **_display("matrix", grid, label),
        "styles": {role: vars(style) for role, style in styles.items()},
        "widths": matrix_layout.column_widths(grid),
        "padding": matrix_layout.MATRIX_PADDING,
        "depth": matrix_layout.header_depth(grid),
        "cells": cells,
        "whole": max(heights, default=0) <= _TALLEST_UNDIVIDED / 2,
    }


def _headline(headline: Headline) -> Data:
    room = headline_layout.figure_width(headline)
    title, value = headline_layout.figure_styles(headline)
    line_room = TEXT_WIDTH - 2 * headline_layout.HEADLINE_PADDING

    def bar(bar: Bar) -> Data:
        svg, description = headline_layout.bar_svg(bar, room), headline_layout.bar_description(bar)
        return {"svg": svg, "width": room, "description": description}

    def figure(figure: KeyFigure) -> Data:
        return {
            "title": words(figure.title, title, room),
            "value": words(figure.value, value, room),
            "bar": figure.bar and bar(figure.bar),
            "lines": [words(line, STYLES["key_detail"], room) for line in headline_layout.detail_lines(figure)],
        }

    return {
        "kind": "headline",
        "padding": headline_layout.HEADLINE_PADDING,
        "styles": {"title": vars(title), "value": vars(value)},
        "figures": list(map(figure, headline.figures)),
        "lines": [
            (words(text, STYLES[role], line_room), role) for text, role in headline_layout.closing_lines(headline)
        ],
    }
