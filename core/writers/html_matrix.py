"""The matrix as an HTML table. Its styles are inline, because Word and Excel keep only those when it is pasted."""

import html
from collections.abc import Callable, Sequence

from core.report.blocks import Cell, Grid
from core.report.theme import LIGHT
from core.writers.fonts import in_sentence
from core.writers.matrix_layout import LINE_STYLES, cell_fill, grid_rows

# Excel would start a new row at a plain line break.
LINE_BREAK = '<br style="mso-data-placement:same-cell">'
# Keeps Excel from reading 3/12 as a date, or (131) as a negative number.
AS_TEXT = r"mso-number-format:'\@'"


def escaped(text: str) -> str:
    return html.escape(in_sentence(text))


def columns_markup(widths: Sequence[float]) -> str:
    columns = "".join(f'<col style="width:{width / sum(widths):.2%}">' for width in widths)
    return f"<colgroup>{columns}</colgroup>\n"


def grid_markup(grid: Grid, markup: Callable[[str], str], font_size: Callable[[str], str]) -> str:
    """What goes inside the `table` element. `markup` turns a line's text into HTML, `font_size` its role into CSS."""
    rows = ("".join(_cell(cell, markup, font_size) for cell in row) for row in grid_rows(grid))
    return columns_markup(grid.widths) + "\n".join(f"<tr>{row}</tr>" for row in rows)


def _cell(cell: Cell, markup: Callable[[str], str], font_size: Callable[[str], str]) -> str:
    scope = {"header": "col", "row_header": "row"}.get(cell.kind)
    border = "none" if cell.kind == "blank" else f"0.5pt solid {LIGHT.rule}"
    attributes = {
        "class": cell.kind,
        "scope": scope,
        "rowspan": cell.row_span > 1 and cell.row_span,
        "colspan": cell.column_span > 1 and cell.column_span,
        "title": escaped(cell.description),
        "style": f"background-color:{cell_fill(cell)};border:{border};padding:3pt;vertical-align:middle;"
        f"text-align:{'left' if cell.kind == 'row_header' else 'center'};{AS_TEXT}",
    }
    lines = []
    for line in cell.lines:
        style = LINE_STYLES[line.role]
        lines.append(
            f'<span style="font-size:{font_size(line.role)};font-weight:{"bold" if style.bold else "normal"};'
            f'color:{style.colour}">{markup(line.text)}</span>'
        )
    tag = "th" if scope else "td"
    opening = " ".join(f'{name}="{value}"' for name, value in attributes.items() if value)
    return f"<{tag} {opening}>{LINE_BREAK.join(lines)}</{tag}>"
