import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pytest
from PIL import Image
from pypdf import PdfReader

from core.report.theme import DARK
from core.writers import fonts
from core.writers.pictures import chart_pixels, figure_bytes, figure_text
from tests.core.writers.sample_blocks import CONTROLS, NO_FONT_HAS, sample_chart, sample_grid, sample_headline


@pytest.mark.parametrize("sample", [sample_chart, sample_grid, sample_headline])
def test_pictures_are_light_and_of_the_stated_size(sample):
    block = sample("$x^$ <b> " + CONTROLS)
    with matplotlib.rc_context({"figure.facecolor": "black", "text.usetex": True}):
        picture = Image.open(io.BytesIO(figure_bytes(block, "png")))
    assert picture.width == 2100 and round(picture.info["dpi"][0]) == 300
    assert picture.convert("RGBA").getpixel((0, 0)) == (255, 255, 255, 255)
    assert ElementTree.fromstring(figure_bytes(block, "svg")).get("width") == "504pt"
    assert "$x^$ <b>" in PdfReader(io.BytesIO(figure_bytes(sample("$x^$ <b>"), "pdf"))).pages[0].extract_text()


@pytest.mark.parametrize("sample", [sample_chart, sample_grid])
def test_a_picture_holds_its_caption_and_its_note(sample):
    block = sample()
    text = " ".join(PdfReader(io.BytesIO(figure_bytes(block, "pdf"))).pages[0].extract_text().split())
    assert text.startswith(block.caption) and text.endswith(block.note.strip())
    whole, bare = (Image.open(io.BytesIO(figure_bytes(each, "png"))) for each in (block, replace(block, note="")))
    assert whole.crop((0, bare.height - 20, whole.width, whole.height)).convert("L").getextrema()[0] < 100
    assert figure_bytes(block, "svg").count(b"<use") > figure_bytes(replace(block, note=""), "svg").count(b"<use")


@pytest.mark.parametrize("sample", [sample_chart, sample_headline])
def test_an_svg_needs_no_font_and_embeds_no_image(sample):
    tags = {element.tag.split("}")[1] for element in ElementTree.fromstring(figure_bytes(sample(), "svg")).iter()}
    assert "path" in tags and not tags & {"image", "text"}


def test_the_screen_gets_its_theme_at_its_density():
    pixels = chart_pixels(sample_chart(), DARK, 501, 233, 1.5, "No such font", 9)
    assert (pixels.width, pixels.height, len(pixels.rgba)) == (752, 350, 752 * 350 * 4)
    assert "#" + pixels.rgba[:3].hex().upper() == DARK.paper


def test_an_export_is_the_same_while_a_dark_chart_is_drawn_beside_it():
    alone = figure_bytes(sample_chart(), "svg")
    with ThreadPoolExecutor(2) as pool:
        dark = pool.submit(chart_pixels, sample_chart(), DARK, 500, 230, 1, fonts.SANS, 12)
        assert pool.submit(figure_bytes, sample_chart(), "svg").result() == alone
        assert dark.result().width == 500


def test_chinese_letters_are_drawn_rather_than_placeholders():
    if fonts.missing_letters("试验"):
        pytest.skip("this computer has no Chinese font")
    assert figure_bytes(sample_chart("试"), "png") != figure_bytes(sample_chart("验"), "png")


def test_a_picture_s_missing_letters_are_found():
    assert fonts.missing_letters(figure_text(sample_chart(f"é β {NO_FONT_HAS}"))) == NO_FONT_HAS
