import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QColor, QGuiApplication, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QMenu

from core.report.blocks import Chart, Heading, PageBreak, Paragraph, Table
from core.report.theme import DARK, LIGHT
from gui.blocks.actions import BlockActions
from gui.blocks.chart_view import ChartView
from gui.blocks.page import Page
from gui.blocks.table_view import TableView
from gui.support.style import current_theme, set_appearance
from tests.gui.driver import answer, choose_file, click, click_cell, dialog, wait, wait_until


@pytest.fixture
def page(qtbot):
    qtbot.addWidget(page := Page())
    page.resize(700, 400)
    page.show()
    page.activateWindow()
    wait_until(page.isActiveWindow)
    return page


def table(rows=3, offset=0):
    return Table("Counts", ("Name", "People"), tuple((f"<b>{row}</b>", f"{row + offset:,}") for row in range(rows)))


def chart(key, calls=None, title="Title"):
    def draw(figure, theme):
        if calls is not None:
            calls.append(threading.current_thread())
        figure.subplots().set_title(title)

    return Chart("A chart", "Nothing much", 1.5, draw, key)


def visible(page, kind):
    return sorted((view for view in page.findChildren(kind) if view.isVisible()), key=lambda view: top(view, page))


def top(view, page):
    return view.mapTo(page, view.rect().topLeft()).y()


def test_blocks_stand_in_order_and_the_placeholder_stands_alone(page):
    for blocks in (
        [Heading("b"), Paragraph("<i>a</i>"), PageBreak()],
        [Paragraph("c"), Paragraph("<i>a</i>"), Heading("b")],
    ):
        page.set_blocks(blocks, "Nothing")
        texts = [block.text for block in blocks if block != PageBreak()]
        wait_until(lambda texts=texts: [label.text() for label in visible(page, QLabel)] == texts)
    page.set_blocks([], "Nothing")
    assert [label.text() for label in visible(page, QLabel)] == ["Nothing"]


def test_the_scroll_position_outlasts_an_empty_page(page):
    page.set_blocks([table(50)])
    bar = page.verticalScrollBar()
    wait_until(lambda: bar.maximum() > 500)
    bar.setValue(500)
    page.set_blocks([])
    wait_until(lambda: bar.maximum() == 0)
    page.set_blocks([table(50, 1000)])
    wait_until(lambda: bar.value() == 500)
    assert visible(page, TableView)[0].item(1, 1).text() == "1,000"


def test_a_table_wraps_before_it_scrolls(page):
    wordy = Table("", ("A long heading over words",) * 3, (("many short words " * 9, "1", "2"),))
    page.set_blocks([wordy, Table("", (), (("1,234,567",) * 20,))])
    wait_until(lambda: not page.building)
    wait(30)
    wrapped, wide = visible(page, TableView)
    assert not wrapped.horizontalScrollBar().isVisible()
    assert wide.horizontalScrollBar().isVisible()
    for view in (wrapped, wide):
        assert view.verticalHeader().length() <= view.viewport().height()


def test_a_table_is_read_and_copied_by_keyboard(page):
    page.set_blocks([table(50)])
    wait(10)
    (view,) = visible(page, TableView)
    click_cell(view, 1)
    for _ in range(40):
        QTest.keyClick(view, Qt.Key.Key_Down)
    assert 0 < top(view, page) + view.rowViewportPosition(41) < page.height()
    assert QAccessible.queryAccessibleInterface(view).role() == QAccessible.Role.Table
    QTest.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    copied = QGuiApplication.clipboard().mimeData()
    assert "\nName\tPeople\n<b>0</b>\t0\n" in copied.text()
    assert "<table" in copied.html() and "&lt;b&gt;49" in copied.html()


def test_a_chart_is_drawn_on_a_worker_once_it_is_in_sight(page):
    near, far = [], []
    blocks = [chart(1, near), table(50), chart(2, far)]
    page.set_blocks(blocks)
    wait_until(lambda: len(visible(page, ChartView)) == 2)
    wait(10)
    first, second = visible(page, ChartView)
    picture = wait_until(lambda: first.picture)
    page.set_blocks([chart(1, near), table(50, 1), chart(2, far)])
    assert first.picture is picture
    assert near and threading.main_thread() not in near
    assert not far
    page.ensureWidgetVisible(second)
    wait_until(lambda: second.picture)


def test_a_chart_follows_its_block_the_width_and_the_theme(page):
    page.set_blocks([chart(1)])
    (view,) = visible(page, ChartView)
    assert wait_until(lambda: view.picture).pixelColor(1, 1) == QColor(LIGHT.paper)
    page.set_blocks([chart(2)])
    assert view.picture is None
    page.resize(800, 400)
    wait_until(lambda: view.width() > 700 and view.picture and view.picture.width() == view.width())
    set_appearance("Dark")
    assert current_theme() == DARK
    wait_until(lambda: view.picture and view.picture.pixelColor(1, 1) == QColor(DARK.paper))


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")])
def test_a_chart_is_saved(page, tmp_path, name, start):
    page.set_blocks([chart(1)])
    click(page.findChild(BlockActions).save_button)
    choose_file(page, tmp_path / name)
    wait_until((tmp_path / name).exists)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_copied_chart_is_light_at_300_dpi_and_warns_of_missing_letters(page):
    set_appearance("Dark")
    page.set_blocks([chart(1, title="\U000e1234")])
    click(page.findChild(BlockActions).copy_button)
    menu = dialog(page, QMenu)
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(menu.actions()[0]).center())
    assert "font" in answer(page)
    image = QImage.fromData(QGuiApplication.clipboard().mimeData().data("image/png"))
    assert round(image.dotsPerMeterX() * 0.0254) == 300
    assert image.pixelColor(1, 1) == QColor("white")


def test_a_figure_at_the_edge_of_a_wide_table_is_never_shown_in_part(page):
    def picture(first, scrolled):
        page.set_blocks([Table("", (), (("Name", first, *["1,234,567"] * 20),))])
        wait(30)
        (view,) = visible(page, TableView)
        view.horizontalScrollBar().setValue(view.columnWidth(0) + view.columnWidth(1) // 2 if scrolled else 0)
        return view.viewport().grab().toImage()

    assert picture("3,333,333", scrolled=False) != picture("2,222,222", scrolled=False)
    assert picture("3,333,333", scrolled=True) == picture("2,222,222", scrolled=True)
