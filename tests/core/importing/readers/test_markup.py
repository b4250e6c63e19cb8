"""Web pages and XML spreadsheets that are named `.xls`."""

import pytest

from core import InputError
from tests.core.importing.readers.reading import column, read
from tests.core.importing.samples import COUNTS, HEADER, ROWS, count, write

pytestmark = pytest.mark.usefixtures("same_process")
TABLE = "<table>" + "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>\n" for row in (HEADER, *ROWS))
TABLE += "</table>"
PAGES = {
    "a bare table": TABLE,
    "upper case without closing tags": TABLE.replace("</td>", "").replace("</tr>", "").upper(),
    "entities": TABLE.replace("é", "&eacute;").replace("<td>", "<td>&nbsp;<b>"),
    "a declared code page": f'<meta charset="macintosh">{TABLE}'.encode("mac-roman"),
    "UTF-16": TABLE.encode("utf-16"),
    "a style first": f"<style>{'td { color: red } ' * 400}</style>{TABLE}",
    "a heading first": f"<h1>Trial 7</h1><table><tr><td>Exported</td><td>today</td></tr></table>{TABLE}",
    "inside a table for layout": f"<table><tr><td>Menu</td><td>{TABLE}</td></tr></table>",
    "scripts and comments": TABLE.replace("<td>1<", "<td><script>'<td>'</script><!-- <td> --><![if x]>1<![endif]><"),
}
BOOK = """<?xml version="1.0" encoding="windows-1252"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="Notes"><Table/></Worksheet>
<Worksheet ss:Name="Données"><Table>
<Row ss:Index="3"><Cell><Data ss:Type="String">arm</Data></Cell><Cell><Data ss:Type="String">day</Data></Cell>
 <Cell><Data ss:Type="String">died</Data></Cell></Row>
<Row><Cell ss:MergeDown="1"><Data ss:Type="String">Placébo</Data></Cell>
 <Cell><Data ss:Type="DateTime">2021-03-01T00:00:00.000</Data></Cell>
 <Cell><Data ss:Type="Number">1.000</Data><Comment><ss:Data>checked</ss:Data></Comment></Cell></Row>
<Row ss:Hidden="1"><Cell ss:Index="3"><Data ss:Type="Error">#N/A</Data></Cell></Row>
<Row><Cell ss:MergeAcross="1"><Data ss:Type="String">Drug</Data></Cell><Cell ss:Formula="=1"/></Row>
</Table></Worksheet></Workbook>"""


@pytest.mark.parametrize("form", PAGES)
def test_pages_as_programs_write_them(tmp_path, form):
    result = count(write(tmp_path, PAGES[form], "export.xls"))
    assert (result.whole.trial.counts, result.warnings) == (COUNTS, ())


def test_spanning_cells_keep_the_others_in_their_columns(tmp_path):
    page = """<table><tr><th>arm<th>site<th>died
    <tr><td rowspan=2>A<td>x<td>1 <tr style="display: none"><td>y<td>0 <tr><td colspan="2">B<td>1</table>"""
    table = read(write(tmp_path, page, "export.html"))
    assert (table.preview, table.hidden_rows) == ((("A", "x", "1"), ("A", "y", "0"), ("B", "", "1")), 1)


def test_an_xml_spreadsheet(tmp_path):
    table = read(write(tmp_path, BOOK.encode("cp1252"), "sas.xls"))
    assert column(table, "arm") == ["Placébo", "Placébo", "Drug"]
    assert column(table, "day") == ["2021-03-01", "", ""]
    assert column(table, "died") == ["1", "#N/A", "#NOT CALCULATED"]
    assert (table.reading.sheet, table.header_row, table.hidden_rows) == ("Données", 3, 1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TABLE[:-200], "cut off"),
        (BOOK[:-200], "cut off"),
        (TABLE * 2, "More than one sheet .* “Table 1”, “Table 2”"),
        ("<html><body>Please sign in</body></html>", "no table"),
        ("<table><tr><td colspan=99999>a</table>", "columns that a sheet can have"),
        ('<?xml version="1.0"?><ODM/>', "neither a spreadsheet"),
    ],
    ids=range(6),
)
def test_what_is_no_whole_table_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        count(write(tmp_path, content, "export.xls"))
