"""Pictures of blocks. An exported picture includes its caption and its note, so that it can be read by itself."""

import base64
import re
import struct
import zlib
from typing import Literal

from core.report.blocks import Chart, Grid, Picture, caption_of
from core.writers.charts import PRINT_DPI, chart_pixels, chart_text
from core.writers.matrix_layout import abridged
from core.writers.plain_text import all_text
from core.writers.typesetting import TEXT_WIDTH
from core.writers.typst_data import Data, figure_data, job_for, plain
from core.writers.typst_engine import typeset

__all__ = ["PictureFormat", "chart_pixels", "figure_bytes", "figure_text"]

PictureFormat = Literal["png", "svg", "pdf"]

_MARGIN = 9.0
_EMBEDDED_SVG = re.compile(rb'<image ([^>]*?)xlink:href="data:image/svg\+xml;base64,([^"]*)"([^>]*)/>')
_PNG_HEADER_BYTES = 33


def figure_bytes(block: Picture, format: PictureFormat, *, dpi: int = PRINT_DPI) -> bytes:
    """The block as a file, 7 inches wide and always light."""
    data = figure_data(abridged(block) if isinstance(block, Grid) else block, "", selectable=format == "pdf")
    content = _on_own_page(data, caption_of(block), format, dpi)
    if format == "svg":
        return b'<?xml version="1.0" encoding="utf-8"?>\n' + _EMBEDDED_SVG.sub(_inlined, content)
    return _with_density(content, dpi) if format == "png" else content


def figure_text(block: Picture) -> str:
    """All the words in the block's picture, for `fonts.missing_letters_warning`."""
    return all_text(block) + (chart_text(block) if isinstance(block, Chart) else "")


def _on_own_page(block: Data, title: str, format: PictureFormat, dpi: int) -> bytes:
    page = {"page": None, "width": TEXT_WIDTH, "margin": _MARGIN, "runs": [{"blocks": [block], "scale": 1}]}
    return typeset(job_for({"title": plain(title).strip() or "Figure", "subtitle": "", **page}), format, dpi)


def _inlined(image: re.Match[bytes]) -> bytes:
    """Replace an embedded SVG image by its shapes. Office leaves such an image blank, and editors cannot edit it."""
    drawing = base64.b64decode(image[2])
    drawing = drawing[drawing.index(b"<svg") :]
    opening = drawing.index(b">") + 1
    (view,) = re.findall(rb'viewBox="[^"]*"', drawing[:opening])
    attributes = image[1] + image[3]
    moved = b"".join(re.findall(rb' ?transform="[^"]*"', attributes))
    size = b"".join(re.findall(rb' (?:width|height)="[^"]*"', b" " + attributes))
    return b"<g %b><svg %b%b>%b</g>" % (moved, view, size, drawing[opening:])


def _with_density(png: bytes, dpi: int) -> bytes:
    """Add the PNG chunk that gives the resolution. Typst leaves it out, and Word needs it to size the picture."""
    per_metre = round(dpi / 0.0254)
    chunk = b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1)
    whole = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return png[:_PNG_HEADER_BYTES] + whole + png[_PNG_HEADER_BYTES:]
