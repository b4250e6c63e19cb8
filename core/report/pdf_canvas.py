"""Marks on the pages of a PDF file, in points from the top left corner of the text area."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from fpdf import FPDF

from core.report.blocks import Chart
from core.report.fonts import Face, letter_width
from core.report.rendering import figure_bytes
from core.report.typesetting import PAGE_HEIGHT, PAGE_WIDTH, SIDE_MARGIN, TEXT_WIDTH, TOP_MARGIN, TextStyle

# fpdf2 does not draw these parts of SVG as Matplotlib means them.
_NOT_AS_VECTORS = (b"<pattern", b"<image", b"<filter", b"Gradient")

# These would tell the terminal of each font table and SVG tag that they pass over.
for _name in ("fontTools", "fpdf"):
    logging.getLogger(_name).setLevel(logging.ERROR)


class Canvas(FPDF):
    def __init__(self) -> None:
        super().__init__(unit="pt", format=(PAGE_WIDTH, PAGE_HEIGHT))
        self.set_auto_page_break(False)
        self.alias_nb_pages(None)  # type: ignore[arg-type]  # Otherwise a name that holds "{nb}" is changed.
        self._families: dict[Face, str] = {}

    def words(self, left: float, baseline: float, text: str, style: TextStyle) -> None:
        self.set_text_color(style.colour)
        for face, run in style.runs(text):
            if face not in self._families:
                self._families[face] = f"face{len(self._families)}"
                self.add_font(self._families[face], fname=face.path, collection_font_number=face.index)
            self.set_font(self._families[face], size=style.points)
            self.text(SIDE_MARGIN + left, TOP_MARGIN + baseline, run)
            left += style.points * sum(letter_width(face, letter) for letter in run)

    def box(self, left: float, top: float, width: float, height: float, colour: str) -> None:
        self.set_fill_color(colour)
        self.rect(SIDE_MARGIN + left, TOP_MARGIN + top, width, height, "F")

    def stroke(self, left: float, top: float, right: float, bottom: float, colour: str, thickness: float) -> None:
        self.set_draw_color(colour)
        self.set_line_width(thickness)
        self.line(SIDE_MARGIN + left, TOP_MARGIN + top, SIDE_MARGIN + right, TOP_MARGIN + bottom)

    def chart(self, chart: Chart, top: float, height: float, description: str) -> None:
        chart = replace(chart, height=height / 72)
        picture = figure_bytes(chart, "svg", width=TEXT_WIDTH / 72)
        if any(part in picture for part in _NOT_AS_VECTORS):
            picture = figure_bytes(chart, "png", width=TEXT_WIDTH / 72)
        # A drawing inherits the colours and the line width that are in force.
        self.set_fill_color("#000000")
        self.set_line_width(1)
        with self._marked_sequence(alt_text=description):
            self.image(io.BytesIO(picture), SIDE_MARGIN, TOP_MARGIN + top, TEXT_WIDTH, height)

    def bookmark(self, top: float, text: str, level: int) -> None:
        self.set_xy(SIDE_MARGIN, TOP_MARGIN + top)
        self.start_section(text, level, strict=False)

    @contextmanager
    def copied_as(self, text: str) -> Iterator[None]:
        """Whoever copies the words drawn in this context gets `text`."""
        self._out(f"/Span <</ActualText <FEFF{text.encode('utf-16-be').hex()}>>> BDC")
        yield
        self._out("EMC")
