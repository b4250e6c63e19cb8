import csv
import io
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.report.blocks import Table
from core.writers.spreadsheet import csv_bytes, table_csv, table_html, table_tsv
from tests.core.writers.sample_blocks import sample_grid, sample_headline


def read_csv(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_csv_keeps_numbers_exact_and_leaves_the_undefined_blank():
    content = csv_bytes(["a"] * 6, [[2**64 - 1, -0.1 - 0.2, None, float("nan"), float("inf"), 'Müller, "试"']])
    assert content.startswith(b"\xef\xbb\xbf")
    assert read_csv(content)[1] == ["18446744073709551615", "-0.30000000000000004", "", "", "", 'Müller, "试"']


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "  =1", "\t=1", "\u200b=1"])
def test_a_name_never_arrives_as_a_formula(name):
    table = Table("", (), ((name,),))
    assert read_csv(csv_bytes([name], []))[0][0].startswith("'")
    assert table_tsv(table).startswith("'")
    assert '">&#8203;' in table_html(table)


@given(st.lists(st.tuples(st.text(), st.text()), max_size=4))
def test_no_text_can_add_a_row_or_a_column(rows):
    table = Table("", ("a", "b"), tuple(rows))
    shape = [2] * (len(rows) + 1)
    assert [len(row) for row in csv.reader(io.StringIO(table_tsv(table)), csv.excel_tab)] == shape
    assert [len(row) for row in read_csv(csv_bytes(table.header, rows))] == shape
    markup = table_html(table).replace('<meta charset="utf-8">', "")
    assert [len(row) for row in ElementTree.fromstring(markup).iter("tr")] == shape


def test_figures_are_pasted_as_numbers_and_counts_not_as_dates():
    table = Table("", (), (("−1,234.5", "3/12"),))
    assert table_tsv(table).split("\t")[0] == "-1234.5"
    number, counts = table_html(table).split("<td")[1:]
    assert 'x:num="-1234.5"' in number and "mso-number-format" in counts


def test_the_matrix_is_copied_with_its_spans():
    markup = table_html(sample_grid("<b>R&D"))
    assert "&lt;b&gt;R&amp;D" in markup and markup.count('colspan="2"') == 2 and markup.count('class="shaded"') == 8
    assert [line.count("\t") for line in table_tsv(sample_grid()).splitlines()] == [0, *[5] * 6, 0]


@pytest.mark.parametrize("write", [table_html, table_tsv, lambda block: table_csv(block).decode()])
def test_a_table_leaves_with_its_caption_and_its_note(write):
    assert re.search("Caption.*205.*0 to 459", write(Table("Caption", (), (("205",),), "0 to 459")), re.DOTALL)
    assert re.search("0 to 459.*squares 205.*Some would be saved.*A caution", write(sample_headline()), re.DOTALL)
