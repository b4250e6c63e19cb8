"""Reports are read back with other libraries than those that wrote them, where there is one."""

import base64
import errno
import io
import os
import re
import shlex
import shutil
import subprocess
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from PIL import Image
from pypdf import PdfReader
from scipy.ndimage import gaussian_filter

from core import Cancelled, InputError
from core.report.blocks import Chart, Heading, PageBreak, Paragraph, Table
from core.writers import fonts
from core.writers.pdf_canvas import Canvas
from core.writers.pdf_chart import paint_chart
from core.writers.pictures import figure_bytes
from core.writers.report_file import check_report_path, write_report
from core.writers.typesetting import SIDE_MARGIN, TOP_MARGIN
from tests.core.writers.sample_blocks import (
    COLOURS,
    CONTROLS,
    HOSTILE,
    NO_FONT_HAS,
    document,
    sample_chart,
    sample_grid,
)

WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
SUMMARY = "The data do not settle this: any number killed from 0 to 459 is compatible with them. "
TYPES = Table("Types", ("Type", "People"), (("Live", "964"), ("Saved", "308"), ("Killed", "205"), ("Die", "213")))


class Markup(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data if self.lasttag != "style" else ""


def word_part(path, name="document"):
    with zipfile.ZipFile(path) as archive:
        return ElementTree.fromstring(archive.read(f"word/{name}.xml"))


def pages(path):
    return [page.extract_text() for page in PdfReader(path).pages]


def text_of(path):
    if path.suffix == ".pdf":
        return "\n".join(pages(path))
    if path.suffix == ".html":
        return Markup(path).text
    return "\n".join("".join(paragraph.itertext()) for paragraph in word_part(path).iter(f"{WORD}p"))


def squeezed(text):
    return "".join(text.split())


@pytest.fixture(params=[".pdf", ".html", ".docx"])
def path(request, tmp_path):
    return tmp_path / f"report{request.param}"


def test_every_kind_of_block_is_written_as_text(path):
    paragraphs = [Paragraph(f"A {style} paragraph", style) for style in ("lead", "body", "note", "warning", "code")]
    blocks = [Heading("A part", 1), *paragraphs, sample_grid(), sample_chart(), PageBreak(), Heading("More"), TYPES]
    fractions = []
    assert write_report(path, document(*blocks), fractions.append) == ()
    text = text_of(path)
    for expected in ["A trial", "A part", "More", "Live regardless", "485", "(66.1)", "Warning.", "Killed", "205"]:
        assert expected in text
    assert all(paragraph.text in text for paragraph in paragraphs)
    labels = re.findall(r"(Table|Figure) (?:SEQ \w+ \\\* ARABIC)?(\d)\.", text)
    assert labels == [("Table", "1"), ("Figure", "1"), ("Table", "2")]
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert list(path.parent.iterdir()) == [path]


def test_names_stay_text_in_every_place(path):
    name = " ".join(HOSTILE)
    table = Table(name, ("Name", name), ((name, "1"),), name, colours=COLOURS[:1])
    blocks = Heading(name), Paragraph(name), table, sample_grid(name), sample_chart(name)
    assert write_report(path, document(*blocks, title=name)) == ()
    assert squeezed(text_of(path)).count(squeezed(name)) >= 8


def test_control_characters_do_not_stop_an_export(path):
    blocks = Heading(CONTROLS), Paragraph(CONTROLS, "code"), sample_grid(CONTROLS), sample_chart(CONTROLS)
    assert write_report(path, document(*blocks, title=CONTROLS)) == ()
    assert "bell nul end" in text_of(path)


def test_chinese_comes_from_a_system_font(path):
    if fonts.missing_letters("试验"):
        pytest.skip("this computer has no Chinese font")
    assert write_report(path, document(Paragraph("试验 😀"))) == ()
    # pypdf reads the two-byte codes of an OpenType font one byte at a time.
    assert "试验😀" in squeezed(text_of(path)).replace("\0", "")


def test_a_letter_that_no_font_has_is_named_in_a_warning(path):
    (warning,) = write_report(path, document(Paragraph(f"Trial {NO_FONT_HAS} one")))
    assert "U+50001" in warning
    assert re.search(r"Trial\s*\S\s*one", text_of(path))


def test_only_pdf_warns_of_scripts_that_it_cannot_shape(path):
    warnings = write_report(path, document(Paragraph("ניסוי")))
    assert ["Hebrew" in warning for warning in warnings] == [True] * (path.suffix == ".pdf")


def test_empty_blocks_and_enormous_names_lose_nothing(path):
    name = "K" * 3000
    blocks = Paragraph(""), Heading(""), Table("", (), ()), Table("No rows", ("a",), ()), Table("", (), ((name, "1"),))
    write_report(path, document(*blocks, sample_grid(name)))
    assert text_of(path).count("K") == 2 * len(name) + "Killed".count("K")


def test_a_cancelled_export_leaves_the_old_file(path):
    def cancel(fraction):
        if fraction > 0.3:
            raise Cancelled

    path.write_text("old")
    with pytest.raises(Cancelled):
        write_report(path, document(TYPES, TYPES, TYPES), cancel)
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("report.txt", "must end in .pdf, .html or .docx"),
        ("report", "must end in"),
        ("absent/report.pdf", "folder does not exist"),
        ("folder.pdf", "is a folder"),
        ("x" * 300 + ".pdf", "too long"),
    ],
)
def test_a_bad_path_is_refused_before_any_work(tmp_path, name, cause):
    (tmp_path / "folder.pdf").mkdir()
    with pytest.raises(InputError, match=cause) as refusal:
        check_report_path(tmp_path / name)
    assert str(tmp_path / name) in str(refusal.value)


def test_a_read_only_folder_is_named(path, monkeypatch):
    def refuse(*_arguments):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    monkeypatch.setattr(type(path), "open", refuse)  # Permissions would not stop a test that runs as root.
    with pytest.raises(InputError, match="read-only") as refusal:
        write_report(path, document())
    assert str(path) in str(refusal.value)


def test_pdf_numbers_its_pages_and_repeats_a_long_table_s_header(tmp_path):
    rows = tuple((f"Trial {number}.", "1,234,567") for number in range(120))
    write_report(path := tmp_path / "a.PDF", document(Heading("Overview"), Table("All", ("Name", "Total"), rows)))
    found = pages(path)
    assert len(found) == 3
    for number, page in enumerate(found, 1):
        assert f"Page {number} of 3" in page and "Total" in page
    assert re.findall(r"Trial \d+\.", "".join(found)) == [row[0] for row in rows]
    assert [entry.title for entry in PdfReader(path).outline] == ["Overview"]


def test_pdf_keeps_a_heading_and_its_short_paragraph_with_their_table(tmp_path):
    section = Heading("Recovery"), Paragraph("As the table shows."), TYPES
    write_report(path := tmp_path / "a.pdf", document(Heading("2. ISIS-4", 1), Paragraph("line\n" * 43), *section))
    first, second = pages(path)
    assert "Recovery" not in first and "Recovery" in second
    assert "Fourfold test · 2. ISIS-4" in second


def test_pdf_keeps_the_first_page_whole_and_its_chart_as_vectors(tmp_path):
    blocks = Paragraph(SUMMARY * 13, "lead"), sample_grid(), sample_chart(), PageBreak(), Heading("Next")
    write_report(path := tmp_path / "a.pdf", document(*blocks))
    first, second = pages(path)
    assert "Participants" in first and "Figure 1." in first and "Next" in second
    assert not PdfReader(path).pages[0].images


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="this computer has no pdftoppm (poppler)")
@pytest.mark.parametrize("hatch", [None, "//"])
def test_a_chart_on_the_page_looks_as_matplotlib_draws_it(hatch):
    def draw(figure, _theme):
        figure.set_layout_engine("none")
        axes = figure.subplots()
        axes.axvspan(-5, 0.4, alpha=0.5, color="blue", hatch=hatch)
        axes.plot([-0.1, 1.1], [0, 1], "--", color="black", linewidth=6)
        axes.scatter([0.6, 0.8], [0.2, 0.8], s=600, c=["red", "none"], edgecolors="green", linewidths=4)
        axes.set(xlim=(0, 1), ylabel="Likelihood")

    chart, canvas = Chart("", "", 2, draw), Canvas()
    canvas.add_page()
    paint_chart(canvas, chart, 0, 144)
    page = subprocess.run(["pdftoppm", "-r", "144", "-png"], input=bytes(canvas.output()), capture_output=True).stdout
    left, top = round(2 * SIDE_MARGIN), round(2 * TOP_MARGIN)
    ours = Image.open(io.BytesIO(page)).crop((left, top, left + 936, top + 288))
    theirs = Image.open(io.BytesIO(figure_bytes(chart, "png", dpi=144))).convert("RGB")
    # Blurring forgives a shift of a pixel, but not a missing, unclipped or wrongly coloured mark.
    assert np.abs(gaussian_filter(np.asarray(ours, float) - np.asarray(theirs, float), (5, 5, 0))).max() < 40


def test_a_command_copied_from_pdf_gives_the_same_arguments(tmp_path):
    arguments = ["fourfold", "analyze", "--name", 'It\'s a "long" $name, ' * 12, "--seed", "1"]
    write_report(path := tmp_path / "a.pdf", document(Paragraph(shlex.join(arguments), "code")))
    command = re.search(r"fourfold analyze.*--seed 1", pages(path)[0], re.DOTALL)[0]
    assert "\n" in command
    assert shlex.split(command.replace("\\\n", "")) == arguments


def test_html_needs_no_other_file_and_holds_no_markup_from_names(tmp_path):
    name = '"><script>x</script></style></title><b>β'
    report = document(sample_grid(name), sample_chart(name), TYPES, title=name, footer=name)
    write_report(path := tmp_path / "a.html", report)
    tags = Markup(path).tags
    assert not {"script", "b", "link"} & {tag for tag, _ in tags}
    assert [attributes["src"][:18] for _, attributes in tags if "src" in attributes] == ["data:image/svg+xml"]
    for address in re.findall(r"url\((.*?)\)", path.read_text(encoding="utf-8")):
        font = TTFont(io.BytesIO(base64.b64decode(address.removeprefix("data:font/woff;base64,"))))
        assert ord("β") in font.getBestCmap()


def test_docx_has_real_tables_and_page_numbers(tmp_path):
    write_report(path := tmp_path / "a.docx", document(sample_grid(), TYPES))
    matrix, types = word_part(path).iter(f"{WORD}tbl")
    rows = [tuple("".join(cell.itertext()) for cell in row.iter(f"{WORD}tc")) for row in types.iter(f"{WORD}tr")]
    assert rows == [TYPES.header, *TYPES.rows]
    assert sum(fill.get(f"{WORD}val") != "clear" for fill in matrix.iter(f"{WORD}shd")) == 8
    assert len(list(matrix.iter(f"{WORD}tblHeader"))) == 2
    assert [field.text for field in word_part(path, "footer1").iter(f"{WORD}instrText")] == ["PAGE", "NUMPAGES"]
