"""Lines, columns and pages, apart from any file format."""

import shutil
import subprocess
from shlex import join

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.report.blocks import Heading, PageBreak, Paragraph, Table
from core.writers.matrix_layout import lay_out
from core.writers.page_fitting import with_fitted_charts
from core.writers.pagination import Strip, kept_together, paginate
from core.writers.typesetting import CELL_PADDING, TEXT_WIDTH, fit_columns, matrix_text_width
from core.writers.wrapping import wrap, wrap_command
from tests.core.writers.sample_blocks import document, sample_chart, sample_grid


@given(st.text("ab -试\n", max_size=80), st.integers(1, 20))
def test_wrapping_fits_the_width_and_loses_no_letter(text, width):
    lines = wrap(text, width, len)
    assert max(map(len, lines)) <= width
    assert "".join("".join(lines).split()) == "".join(text.split())


@pytest.mark.skipif(not shutil.which("sh"), reason="this computer has no POSIX shell")
@given(st.lists(st.text("ab '\"\\$-é", max_size=50), min_size=1, max_size=5), st.integers(12, 40))
def test_a_shell_reads_a_wrapped_command_as_the_original(arguments, width):
    lines = wrap_command(join(["printf", "%s|", *arguments]), width, len)
    assert max(map(len, lines)) <= width
    printed = subprocess.run(["sh", "-c", "\n".join(lines)], capture_output=True, check=True).stdout.decode()
    assert printed == "".join(f"{argument}|" for argument in arguments)


@given(st.lists(st.text("W1 ,", max_size=120), min_size=1, max_size=12))
def test_columns_fill_the_line(row):
    style, widths = fit_columns(Table("", (), (tuple(row),)))
    assert sum(widths) == pytest.approx(TEXT_WIDTH, abs=0.01)
    assert min(widths) > 2 * CELL_PADDING and style.points >= 7 - 1e-9


def test_a_header_wraps_before_the_rows_do():
    label = "Reclassify one: intervention, dead, as alive"
    style, widths = fit_columns(Table("", ("Change", *["Maximum likelihood: killed"] * 4), ((label, *"1234"),)))
    assert widths[0] >= style.width(label) + 2 * CELL_PADDING - 0.01


def test_a_chart_never_has_a_page_to_itself():
    def fitted(lines):
        blocks = Paragraph("line\n" * lines, "lead"), sample_grid(), sample_chart(), PageBreak(), Heading("Next")
        _, _, chart, after, *_ = with_fitted_charts(document(*blocks)).blocks
        return chart.height < sample_chart().height, after == PageBreak()

    assert [fitted(lines) for lines in (4, 12, 25)] == [(False, True), (True, True), (False, False)]


@pytest.mark.parametrize("name", ["Drug", "A long name " * 12, "W" * 90])
def test_matrix_text_stays_in_its_cell_and_counts_stay_whole(name):
    cells, height = lay_out(sample_grid(name, "4,999,999"), TEXT_WIDTH, matrix_text_width)
    for placed in cells:
        for line in placed.lines:
            assert placed.left < line.left < placed.left + placed.width - matrix_text_width(line.style, line.text)
            assert placed.top < line.baseline < placed.top + placed.height <= height + 1e-9
    assert sum(line.text == "4,999,999" for placed in cells for line in placed.lines) == 12


@given(st.lists(st.lists(st.integers(1, 60), min_size=1, max_size=4), min_size=1, max_size=12))
def test_pages_never_overflow_nor_part_what_one_page_could_hold(groups):
    strips = [kept_together(Strip(height, number) for height in group) for number, group in enumerate(groups)]
    in_order = [strip for group in strips for strip in group]
    pages = paginate(in_order, 100)
    assert [strip for page in pages for _, strip in page] == in_order
    assert all(page and page[-1][0] + page[-1][1].height <= 100 for page in pages)
    for number, group in enumerate(groups):
        assert sum(group) > 100 or sum(any(strip.paint == number for _, strip in page) for page in pages) == 1
