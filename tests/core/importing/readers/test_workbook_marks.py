"""Each workbook has the same trial from cell D3 of its second sheet, and an error in another place on its first."""

import re
import struct
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from core import InputError
from core.importing.participants import Tabulation
from tests.core.importing.readers.reading import FILES, any_columns, column, read
from tests.core.importing.samples import count, pack_ods

pytestmark = pytest.mark.usefixtures("same_process")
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
            for at, text in enumerate(texts, LEFT):
                line = sheet.row(row)
                line.set_cell_error(at, CODES[text]) if text in CODES else line.write(at, text)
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

    def cell(at, text):
        place = struct.pack("<II", at, 0)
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
    table = read(path, sheet="Essai é")
    assert table.rows == len(ROWS) - 1
    assert "read as blanks" in table.warnings[0]


@pytest.mark.parametrize("write", [write_ods, write_xlsb])
def test_a_merged_cell_gives_its_value_to_each_row(tmp_path, write):
    write(path := tmp_path / write.__name__.replace("_", "."), merged=True)
    assert count(path, FLAG).whole.trial.counts == (1, 1, 1, 1)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_formulas_and_a_hidden_row_as_a_spreadsheet_saves_them(suffix):
    table = read(FILES / f"calculated{suffix}")
    wrong = "Err:502" if suffix == ".ods" else "#VALUE!"
    assert column(table, "y") == ["#DIV/0!", "#N/A", "", "1", "0", wrong, "#1", "#NAME?"]
    assert (wrong, wrong) in table.columns[1].missing_ranges
    assert ("#1", "#1") not in table.columns[1].missing_ranges
    (warning,) = table.warnings
    assert (table.hidden_rows, warning[:27]) == (1, "The sheet hides 1 row of 8,")


def rewritten(path, part, change):
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    with zipfile.ZipFile(path, "w") as book:
        for name, content in parts.items():
            book.writestr(name, change(content.decode()) if name == part else content)


XML_FORMS = {
    "prefixes": lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    "indentation": lambda xml: re.sub(r">(?=<(?!/[tv]>))", ">\n  ", xml),
    "type first": lambda xml: re.sub(r'<c (r="\w+") (t="e")', r"<c \2 \1", xml),
    "single quotes": lambda xml: xml.replace('"', "'"),
    "no references after the first": lambda xml: re.sub(r' r="E\d+"', "", xml),
}


@pytest.mark.parametrize("form", XML_FORMS)
def test_errors_are_found_however_the_xml_is_written(tmp_path, form):
    write_xlsx(path := tmp_path / "trial.xlsx")
    rewritten(path, "xl/worksheets/sheet2.xml", XML_FORMS[form])
    table = read(path, sheet="Essai é")
    assert (column(table, "y"), table.warnings) == ([outcome for _, outcome in ROWS[1:]], ())


@pytest.mark.parametrize(
    ("attributes", "shown", "is_error"),
    [
        ('office:value-type="error" office:string-value="#N/A"', "#N/A", True),
        ('table:formula="of:=1/0" office:value-type="float" office:value="0"', "#ДЕЛ/0!", True),
        ('table:formula="of:=NA()" office:value-type="float" office:value="0"', "#NV", True),
        ('table:formula="of:=A" office:value-type="float" office:value="0"', "Fehler:502", True),
        ('office:value-type="float" office:value="0"', "<text:span>#REF!</text:span>", True),
        ('table:formula="of:=0" office:value-type="float" office:value="0"', "###", False),
    ],
)
def test_each_spreadsheets_way_with_an_error_in_ods(tmp_path, attributes, shown, is_error):
    def row(text, second):
        first = f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
        return f"<table:table-row>{first}{second or first.replace(text, 'y')}</table:table-row>"

    note = "<office:annotation><text:p>Look</text:p></office:annotation>"
    cell = f"<table:table-cell {attributes}>{note}<text:p>{shown}</text:p></table:table-cell>"
    pack_ods(path := tmp_path / "a.ods", f'<table:table table:name="a">{row("arm", "")}{row("A", cell)}</table:table>')
    table = read(path)
    (text,) = column(table, "y")
    assert ((text, text) in table.columns[1].missing_ranges, text == "0") == (is_error, not is_error)


def with_formulas(path, values, array=False):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["arm", "y"])
        sheet.write_column(1, 0, "AB" * (len(values) // 2))
        if array:
            sheet.write_array_formula(1, 1, len(values), 1, "{=ROW()}")
        for row, value in enumerate(() if array else values, 1):
            sheet.write_formula(row, 1, "=MOD(ROW(),2)", None, value)
    return path


def test_a_programs_formulas_are_trusted_only_if_it_gave_their_values(tmp_path):
    table = read(with_formulas(tmp_path / "given.xlsx", [0, 1, 0, 0]))
    assert (column(table, "y"), table.warnings) == (["0", "1", "0", "0"], ())
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for row, cells in enumerate([("arm", "y"), ("A", xlwt.Formula("1")), ("B", xlwt.Formula("1"))]):
        for at, cell in enumerate(cells):
            sheet.write(row, at, cell)
    book.save(old := tmp_path / "old.xls")
    for path in (old, with_formulas(tmp_path / "a.xlsx", [0] * 4), with_formulas(tmp_path / "b.xlsx", [0] * 4, True)):
        with pytest.raises(InputError, match="no spreadsheet has calculated"):
            read(path)
        assert set(column(read(path, prefer=any_columns), "y")) == {"#NOT CALCULATED"}


def test_a_workbook_saved_without_calculating_is_not_trusted_either(tmp_path):
    path = with_formulas(tmp_path / "manual.xlsx", [0] * 4)
    rewritten(
        path, "xl/workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"')
    )
    with pytest.raises(InputError, match="no spreadsheet has calculated"):
        read(path)


def test_formulas_that_all_give_0_are_read_with_a_warning_if_a_spreadsheet_saved_them(tmp_path):
    path = with_formulas(tmp_path / "saved.xlsx", [0] * 4)
    rewritten(path, "xl/workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', ""))
    table = read(path)
    assert column(table, "y") == ["0"] * 4
    assert table.warnings[0].startswith("Every formula of the sheet, as in “y”, gives 0")


def test_a_sheet_with_more_rows_than_calamine_reads_is_refused(tmp_path):
    cell = '<table:table-cell office:value-type="float" office:value="1"/>'
    rows = f'<table:table-row table:number-rows-repeated="{2**20 + 1}">{cell}</table:table-row>'
    pack_ods(path := tmp_path / "a.ods", f'<table:table table:name="a">{rows}</table:table>')
    with pytest.raises(InputError, match="has 1,048,577 rows"):
        read(path, sheet="a")
