import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QColor, QFontMetricsF
from PySide6.QtTest import QTest

from core.report.theme import DARK, GREEN, LIGHT
from gui.blocks.matrix_text import font_for
from gui.blocks.matrix_view import MatrixView
from gui.support.style import set_appearance
from tests.core.writers.sample_blocks import sample_grid
from tests.gui.driver import click_cell, wait_until


@pytest.fixture
def matrix(qtbot):
    qtbot.addWidget(view := MatrixView())
    view.set_grid(sample_grid())
    view.show()
    view.activateWindow()
    wait_until(view.isActiveWindow)
    return view


def figure_pixels(matrix):
    return {run.pixels for runs in matrix.printed().values() for run in runs if run.role == "figure"}


def test_the_matrix_fills_the_window_and_its_figures_grow_with_it(matrix):
    sizes = []
    for width, height in [(480, 260), (760, 380), (1400, 800)]:
        matrix.resize(width, height)
        assert (matrix.horizontalHeader().length(), matrix.verticalHeader().length()) == (width, height)
        (pixels,) = figure_pixels(matrix)
        sizes.append(pixels)
    assert sizes[0] < sizes[1] < sizes[2]


@pytest.mark.parametrize("size", [(480, 260), (600, 300), (1000, 420), (1500, 850)])
def test_long_names_are_cut_short_and_seven_digit_counts_never_are(matrix, size):
    matrix.set_grid(sample_grid("Xanomeline 高剂量 " * 20, "4,888,888"))
    matrix.resize(*size)
    for cell, runs in matrix.printed().items():
        room = matrix.cell_rect(cell.row, cell.column)
        assert sum(run.height for run in runs) <= room.height()
        for run in runs:
            assert QFontMetricsF(font_for(run.role, run.pixels)).horizontalAdvance(run.text) <= room.width()
        if cell.kind == "open":
            assert runs[0].text == "4,888,888"


def test_arrow_keys_and_the_pointer_say_who_is_in_a_cell(matrix):
    said = []
    matrix.described.connect(said.append)
    click_cell(matrix, 2, 2)
    QTest.keyClick(matrix, Qt.Key.Key_Down)
    assert said[-1] == "Saved in Intervention"
    QTest.mouseMove(matrix.viewport(), matrix.cell_rect(4, 1).center().toPoint())
    wait_until(lambda: said[-1] == "Killed in Intervention")


def test_a_screen_reader_gets_each_cells_figures_and_meaning(matrix):
    table = QAccessible.queryAccessibleInterface(matrix)
    assert table.role() == QAccessible.Role.Table
    names = [table.child(number).text(QAccessible.Text.Name) for number in range(table.childCount())]
    assert names.count("485 28.7% (66.1). Saved in Intervention") == 2


@pytest.mark.parametrize(("appearance", "theme"), [("Light", LIGHT), ("Dark", DARK)])
def test_a_type_has_its_tint_in_either_appearance(matrix, appearance, theme):
    set_appearance(appearance)
    matrix.clearFocus()
    tile = matrix.cell_rect(3, 3).toRect()
    assert matrix.grab().toImage().pixelColor(tile.left() + 5, tile.top() + 8) == QColor(theme.tint(GREEN))


def test_no_grid_leaves_no_number_behind(matrix):
    matrix.set_grid(None)
    assert matrix.rowCount() == 0 and not matrix.printed()
