"""A whole document as the template's data, and how far its sheets must shrink.

A run is the blocks between two page breaks. A run with a headline is a sheet, which is kept on one page.
"""

from collections.abc import Iterator
from dataclasses import replace

from core.progress import Progress, silent
from core.report.blocks import Block, Chart, Document, Grid, Heading, Headline, PageBreak, Paragraph, Table
from core.writers.typesetting import (
    BOTTOM_MARGIN,
    PAGE_SIZES,
    STYLES,
    TEXT_WIDTH,
    TOP_MARGIN,
    Paper,
    introductions,
    numbered,
    short_footer,
    title_style,
)
from core.writers.typst_data import Data, figure_data, paragraph_data, plain, table_data, words
from core.writers.typst_engine import fitted_scale

# The sizes at which a sheet is tried, until it fits.
_SHEET_SCALES = (1, 0.95, 0.9, 0.85, 0.8)
# Word and browsers space things a little differently.
_RESERVE = 36.0


def document_data(document: Document, paper: Paper, progress: Progress, reserve: float = 1.0) -> Data:
    width, height = PAGE_SIZES[paper]
    return {
        "title": plain(document.title).strip() or "Report",
        "subtitle": plain(document.subtitle),
        "footer": plain(short_footer(document.footer)),
        "width": TEXT_WIDTH,
        "page": {"width": width, "height": height, "top": TOP_MARGIN, "bottom": BOTTOM_MARGIN},
        "sheet_height": height - TOP_MARGIN - BOTTOM_MARGIN - reserve,
        "scales": _SHEET_SCALES,
        "runs": _runs(document, progress),
    }


def run_scales(document: Document, paper: Paper) -> Iterator[float]:
    """The size at which Word or a browser should set each run. They cannot measure it, but their type is as wide."""
    run: list[Block] = []
    for block in (*document.blocks, PageBreak()):
        if isinstance(block, Chart):  # Only its height matters.
            run.append(replace(block, draw=lambda figure, _theme: figure.set_layout_engine("none")))
        elif not isinstance(block, PageBreak):
            run.append(block)
        else:
            alone, is_sheet = replace(document, blocks=tuple(run)), any(isinstance(each, Headline) for each in run)
            yield fitted_scale(document_data(alone, paper, silent, _RESERVE)) if is_sheet else 1
            run = [block]  # The break parts each later run from the title.


def _runs(document: Document, progress: Progress) -> list[Data]:
    style = title_style(document.title)
    title, subtitle = words(document.title, style), words(document.subtitle, STYLES["subtitle"])
    runs: list[list[Data]] = [[{"kind": "titles", "style": vars(style), "title": title, "subtitle": subtitle}]]
    introducing, in_part = introductions(document.blocks), False
    for block, label, _ in numbered(document.blocks, progress):
        match block:
            case Heading(text, level) if plain(text).strip():
                runs[-1].append(_heading(block, document.footer, in_part))
                in_part = in_part or level == 1
            case Paragraph():
                runs[-1].append(paragraph_data(block, introduces=block in introducing))
            case Table():
                runs[-1].append(table_data(block, label))
            case Chart() | Grid() | Headline():
                runs[-1].append(figure_data(block, label))
            case PageBreak():
                runs.append([])
    return [{"blocks": run, "sheet": any(block["kind"] == "headline" for block in run)} for run in runs]


def _heading(heading: Heading, footer: str, in_part: bool) -> Data:
    """A part is named in the footer of its pages. A section outside any part is at the top of the outline."""
    opens_part = heading.level == 1
    role = "heading1" if opens_part else "heading2"
    return {
        "kind": "heading",
        "role": role,
        "depth": 2 if in_part and not opens_part else 1,
        "text": words(heading.text, STYLES[role]),
        "footer": plain(short_footer(" · ".join(filter(None, (footer, heading.text))))) if opens_part else None,
    }
