import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QColor, QDesktopServices, QImage

import resources
from core.report.theme import DARK, LIGHT
from gui.help.manual import HelpWindow
from gui.help.manual_page import headings, read_page, spans
from gui.support.style import set_appearance

FILLER = "\n\nSome words that only take up room." * 60
PAGES = {
    "annex": "# Annex\n\nThe last zebra.",
    "methods": "# Methods\n\nOne Zebra here.",
    "results": f"# Results{FILLER}\n\n## Monte Carlo (and `n`){FILLER}\n\n## Bootstrap\n\nA zebra.{FILLER}",
    "tour": (
        "# A tour\n\nSee [errors](results.md#bootstrap), [below](#end), [paper](https://example.org/a) and "
        "[nothing](gone.md).\n\n![Wide](images/wide.png)\n\n"
        f"| a | b |\n|---|---|\n| <b>1 | 2 |{FILLER}\n\n## End{FILLER}"
    ),
}


@pytest.fixture
def window(qtbot, tmp_path, monkeypatch):
    for name, text in PAGES.items():
        (tmp_path / f"{name}.md").write_text(text, encoding="utf-8")
    (tmp_path / "images").mkdir()
    image = QImage(3000, 600, QImage.Format.Format_RGB32)
    image.fill(QColor("red"))
    image.save(str(tmp_path / "images" / "wide.png"))
    monkeypatch.setattr(resources, "help_folder", lambda: tmp_path)
    window = HelpWindow()
    qtbot.addWidget(window)
    window.show_page("tour")
    return window


def top_line(window):
    return window.page.document().findBlock(window.page.top_position()).text()


def listed(window):
    items = map(window.contents.item, range(window.contents.count()))
    return {item.text().strip(): item for item in items if not item.isHidden()}


def click_link(qtbot, window, text):
    cursor = window.page.document().find(text)
    cursor.setPosition(cursor.selectionStart() + 1)
    point = window.page.cursorRect(cursor).center() + QPoint(2, 0)
    qtbot.mouseClick(window.page.viewport(), Qt.MouseButton.LeftButton, pos=point)


def test_contents_start_with_the_tour_and_unfold_the_chosen_page(qtbot, window):
    assert list(listed(window)) == ["A tour", "End", "Results", "Methods", "Annex"]
    for entry in ("Results", "Bootstrap"):
        point = window.contents.visualItemRect(listed(window)[entry]).center()
        qtbot.mouseClick(window.contents.viewport(), Qt.MouseButton.LeftButton, pos=point)
        assert top_line(window) == entry
    assert "End" not in listed(window)


@pytest.mark.parametrize(
    ("name", "line"),
    [("results#monte-carlo-and-n", "Monte Carlo (and n)"), ("results#gone", "Results"), ("methods", "Methods")],
)
def test_show_page_goes_to_the_heading(window, name, line):
    window.show_page(name)
    assert top_line(window) == line
    assert window.contents.currentItem().text().strip() == line


def test_a_new_window_opens_at_the_heading(qtbot, window):
    fresh = HelpWindow()
    qtbot.addWidget(fresh)
    fresh.show_page("results#bootstrap")
    qtbot.waitExposed(fresh)
    assert top_line(fresh) == "Bootstrap"


@pytest.mark.parametrize(("link", "line"), [("errors", "Bootstrap"), ("below", "End")])
def test_a_link_and_the_way_back(qtbot, window, link, line):
    assert not window.back_button.isEnabled()
    click_link(qtbot, window, link)
    assert top_line(window) == line
    qtbot.mouseClick(window.back_button, Qt.MouseButton.LeftButton)
    assert top_line(window) == "A tour"
    assert not window.back_button.isEnabled()


def test_a_web_link_goes_to_the_browser_and_a_dead_one_says_so(qtbot, window, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url) or True)
    click_link(qtbot, window, "paper")
    click_link(qtbot, window, "nothing")
    assert opened == [QUrl("https://example.org/a")]
    assert top_line(window) == "A tour"
    assert "no page called “gone”" in window.message.text()


def test_find_goes_through_every_page_and_round_again(qtbot, window):
    qtbot.keyClicks(window.find_field, "zebra")
    seen = []
    for _ in range(4):
        seen.append((window.current_page, window.page.textCursor().selectedText(), window.message.text()))
        assert window.page.viewport().rect().contains(window.page.cursorRect())
        qtbot.keyClick(window.find_field, Qt.Key.Key_Return)
    assert seen == [
        ("results", "zebra", "Match 1 of 3"),
        ("methods", "Zebra", "Match 2 of 3"),
        ("annex", "zebra", "Match 3 of 3"),
        ("results", "zebra", "Match 1 of 3"),
    ]
    qtbot.keyClicks(window.find_field, "s!")
    assert window.message.text() == "Not found in any page"


@pytest.mark.parametrize("width", [600, 1400])
def test_an_image_fits_the_page_and_keeps_its_shape(qtbot, window, width):
    window.resize(width, 600)
    qtbot.waitUntil(lambda: window.page.geometry().right() == width - 1)
    (image,) = [form.toImageFormat() for _, form in spans(window.page.document()) if form.isImageFormat()]
    assert 0.5 * window.page.width() < image.width() < window.page.viewport().width()
    assert image.width() / image.height() == pytest.approx(5)
    assert window.page.horizontalScrollBar().maximum() == 0
    picture = window.page.grab().toImage()
    red = sum(picture.pixelColor(picture.width() // 2, y) == QColor("red") for y in range(picture.height()))
    assert red == pytest.approx(image.height(), abs=2)


def test_links_follow_the_theme(qtbot, window):
    for appearance, theme in (("Dark", DARK), ("Light", LIGHT)):
        set_appearance(appearance)
        qtbot.waitUntil(lambda accent=theme.accent: link_colours(window) == {accent})


def link_colours(window):
    return {form.foreground().color().name().upper() for _, form in spans(window.page.document()) if form.isAnchor()}


@pytest.mark.parametrize("page", sorted(resources.help_folder().glob("*.md")), ids=lambda page: page.name)
def test_the_links_and_images_of_the_manual_resolve_inside_it(qapp, page):
    document = read_page(page)
    assert headings(document)[0].level == 1
    for _, form in spans(document):
        if form.isImageFormat():
            image = (page.parent / form.toImageFormat().name()).resolve()
            assert image.is_relative_to(page.parent) and not QImage(str(image)).isNull(), image
        link = QUrl(form.anchorHref())
        if form.isAnchor() and link.scheme() not in ("http", "https"):
            target = page.parent / (link.path() or page.name)
            assert target in page.parent.glob("*.md"), form.anchorHref()
            assert link.fragment() in ["", *(each.anchor for each in headings(read_page(target)))], form.anchorHref()
