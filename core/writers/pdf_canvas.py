"""Marks on the pages of a PDF file, in points from the top left corner of the text area."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from fpdf import FPDF

from core.writers.fonts import Face, letter_width, printable
from core.writers.typesetting import PAGE_HEIGHT, PAGE_WIDTH, SIDE_MARGIN, TOP_MARGIN, TextStyle

# These would tell the terminal of each font table that they pass over.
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

    def draw(self, operators: str, fill_opacity: float, stroke_opacity: float) -> None:
        """PDF's own drawing operators, whose settings end with them."""
        opaque = fill_opacity == stroke_opacity == 1
        with nullcontext() if opaque else self.local_context(fill_opacity=fill_opacity, stroke_opacity=stroke_opacity):
            self._out(f"q {operators} Q")

    @contextmanager
    def described_as(self, text: str) -> Iterator[None]:
        """A screen reader says `text` for the picture drawn in this context."""
        with self._marked_sequence(alt_text=printable(text)):
            yield

    def bookmark(self, top: float, text: str, level: int) -> None:
        self.set_xy(SIDE_MARGIN, TOP_MARGIN + top)
        self.start_section(text, level, strict=False)

    @contextmanager
    def copied_as(self, text: str) -> Iterator[None]:
        """Whoever copies the words drawn in this context gets `text`."""
        self._out(f"/Span <</ActualText <FEFF{text.encode('utf-16-be').hex()}>>> BDC")
        yield
        self._out("EMC")
