"""Tables for the clipboard and as CSV. A number arrives in a spreadsheet as a number, and text never as a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

from core.report.blocks import Grid, Table, Tabular
from core.report.methods.record import Value
from core.report.theme import LIGHT
from core.writers.fonts import is_invisible, printable
from core.writers.html_matrix import AS_TEXT, escaped, grid_markup
from core.writers.matrix_layout import LINE_STYLES
from core.writers.plain_text import as_table
from core.writers.table_layout import INDENT, TableRow, column_count, table_rows

_NUMBER = re.compile(r"[-+−]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?(?:[eE][-+−]?\d+)?%?", re.ASCII)
_FORMULA_STARTS = "=+-@＝＋－＠"
_PANEL = f"background-color:{LIGHT.panel}"
_CELL_STYLE = f"border:0.5pt solid {LIGHT.rule};padding:2pt 5pt;vertical-align:top"


def table_html(block: Tabular) -> str:
    """The block with its caption and note, as Word and Excel read it from the clipboard."""
    if isinstance(block, Grid):
        rows = grid_markup(block, _html_text, lambda role: f"{LINE_STYLES[role].points + 1:g}pt")
    else:
        rows = _table_markup(block := as_table(block, "; "))
    caption = f"<p><b>{_html_text(block.caption)}</b></p>" if block.caption else ""
    note = "".join(f"<p><small>{_html_text(line)}</small></p>" for line in block.note.split("\n") if line)
    return (
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head><body>'
        f'<!--StartFragment-->{caption}<table style="border-collapse:collapse">\n{rows}\n</table>{note}'
        "<!--EndFragment--></body></html>"
    )


def table_tsv(block: Tabular) -> str:
    """The block's caption, header, rows and note, with tabs between cells."""
    stream = io.StringIO()
    csv.writer(stream, csv.excel_tab, lineterminator="\n").writerows(_plain_rows(block))
    return stream.getvalue()


def table_csv(block: Tabular) -> bytes:
    """The block's caption, header, rows and note as a CSV file."""
    stream = io.StringIO()
    csv.writer(stream).writerows(_plain_rows(block))
    return stream.getvalue().encode("utf-8-sig")


def _plain_rows(block: Tabular) -> list[list[str]]:
    table = as_table(block, "  ")
    caption, notes = ([[line] for line in text.split("\n") if line] for text in (table.caption, table.note))
    rows = filter(None, (*caption, table.header, *table.rows, *notes))
    return [[_number(text) or _plain_text(text) for text in row] for row in rows]


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    """A CSV file in UTF-8, with the byte order mark that Excel needs. None, NaN and infinity are left blank."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(_csv_value, header))
    writer.writerows([value if type(value) is int else _csv_value(value) for value in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def _csv_value(value: Value) -> Value:
    if isinstance(value, str):
        return value.replace("−", "-") if _number(value) else _plain_text(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _number(text: str) -> str:
    """Return the number without thousands separators, which some locales would misread, or "" if it is no number."""
    return text.replace("−", "-").replace(",", "") if _NUMBER.fullmatch(text) else ""


def _looks_like_formula(text: str) -> bool:
    return next(
        (letter in _FORMULA_STARTS for letter in text if not letter.isspace() and not is_invisible(letter)), False
    )


def _plain_text(text: str) -> str:
    line = printable(text).replace("\n", " ").replace("\xa0", " ")
    return "'" + line if _looks_like_formula(line) else line


def _html_text(text: str) -> str:
    """Escape text for HTML. What looks like a formula gets a zero-width space, as Word would show an apostrophe."""
    line = escaped(text).replace("\n", " ")
    return "&#8203;" + line if _looks_like_formula(text) and not _number(text) else line


def _table_markup(table: Table) -> str:
    def side(column: int) -> str:
        return "text-align:left" if column in table.text_columns else "text-align:right"

    def body_cells(row: TableRow) -> str:
        if row.subheading:
            style = f"{_CELL_STYLE};text-align:left;{_PANEL};{AS_TEXT}"
            return f'<th colspan="{column_count(table)}" style="{style}">{_html_text(row.texts[0])}</th>'
        weight = ";font-weight:bold" if row.bold else ""
        first = f";background-color:{LIGHT.tint(row.colour)}" if row.colour else ""
        first += f";padding-left:{5 + INDENT:g}pt;mso-char-indent-count:1" if row.nested else ""
        return "".join(
            _cell("td", text, side(column) + weight + (first if column == 0 else ""))
            for column, text in enumerate(row.texts)
        )

    header = "".join(_cell("th", text, f"{side(column)};{_PANEL}") for column, text in enumerate(table.header))
    return "\n".join(f"<tr>{cells}</tr>" for cells in (header, *map(body_cells, table_rows(table))) if cells)


def _cell(tag: str, text: str, own_style: str) -> str:
    style = f"{_CELL_STYLE};{own_style}"
    number = _number(text)
    # Excel keeps 15 digits, so it would change a long seed.
    if not number or sum(map(str.isdigit, number)) > 15:
        return f'<{tag} style="{style};{AS_TEXT}">{_html_text(text)}</{tag}>'
    value = "" if number.endswith("%") else f' x:num="{number}" sdval="{number}"'
    return f'<{tag} style="{style}"{value}>{text.replace("−", "-")}</{tag}>'
