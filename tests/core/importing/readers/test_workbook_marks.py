"""Each workbook has the same trial from cell D3 of its second sheet, and an error in another place on its first."""

import struct
import zipfile
from functools import partial

import pandas as pd
import pytest
import xlwt

from core.importing.participants import Tabulation
from core.importing.participants.tabulation import needs
from core.importing.readers.workbook import read_workbook
from core.importing.reading import Reading
from core.importing.table import Request
from tests.core.importing.samples import count, pack_ods

FLAG = Tabulation("arm", ("A",), ("B",), "y", ("Y",), non_event=("",))
ROWS = [("arm", "y"), ("A", "Y"), ("A", ""), ("A", "#N/A"), ("B", ""), ("B", "#DIV/0!"), ("B", "#DIV/0!"), ("B", "Y")]
SHEETS = {"Other": [("one", "two"), ("x", "x"), ("x", "#N/A")], "Essai é": ROWS}
CODES = {"#N/A": 42, "#DIV/0!": 7}
TOP, LEFT = 2, 3


def write_xlsx(path):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        for name, rows in SHEETS.items():
            frame = pd.DataFrame(rows[1:], columns=rows[0])
            frame.to_excel(book, sheet_name=name, index=False, startrow=TOP, startcol=LEFT)


def write_xls(path):
    book = xlwt.Workbook()
    for name, rows in SHEETS.items():
        sheet = book.add_sheet(name)
        for row, texts in enumerate(rows, TOP):
            for column, text in enumerate(texts, LEFT):
                line = sheet.row(row)
                line.set_cell_error(column, CODES[text]) if text in CODES else line.write(column, text)
    book.save(path)


def write_ods(path, merged=False):
    def cell(text):
        error = 'office:string-value="" calcext:value-type="error"' if text in CODES else ""
        return f'<table:table-cell office:value-type="string" {error}><text:p>{text}</text:p></table:table-cell>'

    def row(texts, times):
        cells = f'<table:table-cell table:number-columns-repeated="{LEFT}"/>' + "".join(map(cell, texts))
        return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'

    tables = "".join(
        f'<table:table table:name="{name}">{row((), TOP)}'
        f"{''.join(row(texts, rows.count(texts)) for texts in dict.fromkeys(rows))}</table:table>"
        for name, rows in SHEETS.items()
    )
    if merged:
        above, _, below = tables.partition(cell("A"))
        below = below.replace(cell("A"), "<table:covered-table-cell/>")
        tables = above + cell("A").replace(" ", ' table:number-rows-spanned="3" ', 1) + below
    pack_ods(path, tables)


def write_xlsb(path, merged=False):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [128 + kind % 128, kind // 128]) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(column, text):
        place = struct.pack("<II", column, 0)
        return record(3, place + bytes([CODES[text]])) if text in CODES else record(6, place + wide(text))

    entries, links = b"", ""
    with zipfile.ZipFile(path, "w") as book:
        for number, (name, rows) in enumerate(SHEETS.items(), 1):
            entries += record(156, struct.pack("<II", 0, number) + wide(f"rId{number}") + wide(name))
            links += f'<Relationship Id="rId{number}" Target="worksheets/sheet{number}.bin"/>'
            if merged:
                rows = [("" if arm == "A" and outcome != "Y" else arm, outcome) for arm, outcome in rows]
            cells = b"".join(
                record(0, struct.pack("<I13x", row)) + cell(LEFT, arm) + cell(LEFT + 1, outcome)
                for row, (arm, outcome) in enumerate(rows, TOP)
            )
            size = record(148, struct.pack("<4I", TOP, TOP + len(rows) - 1, LEFT, LEFT + 1))
            sheet = record(129) + size + record(145) + cells + record(146)
            sheet += record(176, struct.pack("<4I", TOP + 1, TOP + 3, LEFT, LEFT)) * merged + record(130)
            book.writestr(f"xl/worksheets/sheet{number}.bin", sheet)
        book.writestr("xl/workbook.bin", record(131) + record(143) + entries + record(144) + record(132))
        book.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods, write_xlsb])
def test_errors_are_missing_where_a_blank_is_no_event(tmp_path, write):
    write(path := tmp_path / write.__name__.replace("_", "."))
    result = count(path, FLAG)
    assert (result.whole.trial.counts, result.missing) == ((1, 1, 1, 1), (1, 2))
    assert "“#DIV/0!”, “#N/A”" in result.warnings[0]


def test_a_workbooks_errors_and_bare_formulas_are_missing_where_a_blank_is_no_event(tmp_path):
    path = tmp_path / "trial.xlsx"
    frame = pd.DataFrame({"arm": list("AAABBB"), "y": ["Y", None, "#N/A", None, "#DIV/0!", "=A1"]})
    frame.to_excel(path, index=False, startrow=2, startcol=27, engine="openpyxl")
    result = count(path, FLAG)
    assert (result.whole.trial.counts, result.missing) == ((1, 1, 0, 1), (1, 2))
    assert "no saved value" in result.warnings[0]


def test_a_workbook_that_cannot_be_searched_is_read_with_a_warning(tmp_path, monkeypatch):
    write_xls(path := tmp_path / "trial.xls")
    monkeypatch.delattr("xlrd.compdoc.CompDoc")
    table = read_workbook(Request(path, Reading(), partial(needs, FLAG)), lambda _: None)
    assert table.rows == len(ROWS) - 1
    assert "read as blanks" in table.warnings[0]


@pytest.mark.parametrize("write", [write_ods, write_xlsb])
def test_a_merged_cell_gives_its_value_to_each_row(tmp_path, write):
    write(path := tmp_path / write.__name__.replace("_", "."), merged=True)
    assert count(path, FLAG).whole.trial.counts == (1, 1, 1, 1)
