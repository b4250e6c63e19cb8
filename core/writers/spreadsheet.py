"""Tables for the clipboard and as CSV. A number arrives in a spreadsheet as a number, and text never as a formula."""

import csv
import io
import math
import operator
import re
from collections.abc import Iterable, Sequence

from core.progress import Progress, silent
from core.report.blocks import Grid, Table
from core.report.csv_columns import Value
from core.report.theme import LIGHT
from core.writers.fonts import is_invisible, printable
from core.writers.html_matrix import AS_TEXT, escaped, grid_markup
from core.writers.matrix_layout import LINE_STYLES
from core.writers.plain_text import grid_as_table
from core.writers.typesetting import table_rows

_NUMBER = re.compile(r"[-+−]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?(?:[eE][-+−]?\d+)?%?", re.ASCII)
_FORMULA_STARTS = "=+-@＝＋－＠"
_ROWS_BETWEEN_REPORTS = 2000
_CELL_STYLE = f"border:0.5pt solid {LIGHT.rule};padding:2pt 5pt;vertical-align:top"


def table_html(block: Table | Grid) -> str:
    """The block with its caption and note, as Word and Excel read it from the clipboard."""
    if isinstance(block, Table):
        rows = _table_markup(block)
    else:
        rows = grid_markup(block, _html_text, lambda role: f"{LINE_STYLES[role].points + 1.5:g}pt")
    caption = f"<p><b>{_html_text(block.caption)}</b></p>" if block.caption else ""
    note = f"<p><small>{_html_text(block.note)}</small></p>" if block.note else ""
    return (
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head><body>'
        f'{caption}<table style="border-collapse:collapse">\n{rows}\n</table>{note}</body></html>'
    )


def table_tsv(block: Table | Grid) -> str:
    """The block's header and rows, with tabs between cells."""
    table = block if isinstance(block, Table) else grid_as_table(block)
    stream = io.StringIO()
    csv.writer(stream, csv.excel_tab, lineterminator="\n").writerows(
        [_number(text) or _plain_text(text) for text in row] for row in (table.header, *table.rows) if row
    )
    return stream.getvalue()


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Value]], progress: Progress = silent) -> bytes:
    """A CSV file in UTF-8, with the mark by which Excel knows that. None and what is not finite are left blank."""
    expected = operator.length_hint(rows)
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(_csv_value, header))
    for done, row in enumerate(rows):
        if done % _ROWS_BETWEEN_REPORTS == 0:
            progress(done / (expected if done < expected else done + 100_000))
        writer.writerow([value if type(value) is int else _csv_value(value) for value in row])
    progress(1.0)
    return stream.getvalue().encode("utf-8-sig")


def _csv_value(value: Value) -> Value:
    if isinstance(value, str):
        return value.replace("−", "-") if _number(value) else _plain_text(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _number(text: str) -> str:
    """The number as a spreadsheet reads it, or nothing. Some countries would take a comma for the decimal point."""
    return text.replace("−", "-").replace(",", "") if _NUMBER.fullmatch(text) else ""


def _looks_like_formula(text: str) -> bool:
    return next(
        (letter in _FORMULA_STARTS for letter in text if not letter.isspace() and not is_invisible(letter)), False
    )


def _plain_text(text: str) -> str:
    line = printable(text).replace("\n", " ")
    return "'" + line if _looks_like_formula(line) else line


def _html_text(text: str) -> str:
    """Word would show an apostrophe, so here a space of no width stands before what looks like a formula."""
    line = escaped(text).replace("\n", " ")
    return "&#8203;" + line if _looks_like_formula(text) and not _number(text) else line


def _table_markup(table: Table) -> str:
    def row(tag: str, texts: tuple[str, ...], fill: str) -> str:
        cells = (
            _cell(tag, text, column in table.text_columns, fill if tag == "th" or column == 0 else "")
            for column, text in enumerate(texts)
        )
        return f"<tr>{''.join(cells)}</tr>"

    header = [row("th", table.header, LIGHT.panel)] if table.header else []
    body = (row("td", texts, colour and LIGHT.tint(colour)) for texts, colour in table_rows(table))
    return "\n".join([*header, *body])


def _cell(tag: str, text: str, words: bool, fill: str) -> str:
    style = f"{_CELL_STYLE};text-align:{'left' if words else 'right'}" + (f";background-color:{fill}" if fill else "")
    number = _number(text)
    # Excel keeps 15 digits, so it would change a long seed.
    if not number or sum(map(str.isdigit, number)) > 15:
        return f'<{tag} style="{style};{AS_TEXT}">{_html_text(text)}</{tag}>'
    value = "" if number.endswith("%") else f' x:num="{number}" sdval="{number}"'
    return f'<{tag} style="{style}"{value}>{text.replace("−", "-")}</{tag}>'
