"""A report as a tagged PDF, set by Typst."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait

from core.progress import Progress, portion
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
from core.writers.typst_engine import typeset

# The sizes at which a page that must stand alone is tried, until it fits.
_SHEET_SCALES = (1, 0.95, 0.9, 0.85)
_SECONDS_BETWEEN_REPORTS = 0.05
# Measured. Only their proportions matter.
_SECONDS_TO_DRAW_A_CHART, _SECONDS_TO_SET_A_CHART = 0.2, 0.02
_SECONDS_TO_PREPARE_A_CELL, _SECONDS_TO_SET_A_CELL = 0.0001, 0.0004


def pdf_bytes(document: Document, paper: Paper, progress: Progress) -> bytes:
    charts, cells = sum(isinstance(block, Chart) for block in document.blocks), sum(map(_cells, document.blocks)) + 1
    preparing = charts * _SECONDS_TO_DRAW_A_CHART + cells * _SECONDS_TO_PREPARE_A_CELL
    setting = charts * _SECONDS_TO_SET_A_CHART + cells * _SECONDS_TO_SET_A_CELL
    share, start = preparing / (preparing + setting), time.monotonic()
    width, height = PAGE_SIZES[paper]
    text_height = height - TOP_MARGIN - BOTTOM_MARGIN
    data = {
        "title": plain(document.title).strip() or "Report",
        "subtitle": plain(document.subtitle),
        "footer": plain(short_footer(document.footer)),
        "width": TEXT_WIDTH,
        "page": dict(width=width, height=height, top=TOP_MARGIN, bottom=BOTTOM_MARGIN, text_height=text_height),  # noqa: C408
        "scales": _SHEET_SCALES,
        "runs": _runs(document, portion(progress, 0, share)),
    }
    return _typeset_watched(data, (time.monotonic() - start) * setting / preparing, portion(progress, share, 1))


def _cells(block: Block) -> int:
    if isinstance(block, Table):
        return len(block.header) + sum(map(len, block.rows))
    return 2 * len(block.cells) if isinstance(block, Grid) else 5


def _typeset_watched(data: Data, expected_seconds: float, progress: Progress) -> bytes:
    """Typst tells no progress and cannot be stopped. So it gets a thread, and the time that it has had is reported."""
    pool, start = ThreadPoolExecutor(1), time.monotonic()
    work = pool.submit(typeset, data, "pdf")
    pool.shutdown(wait=False)
    while wait([work], _SECONDS_BETWEEN_REPORTS).not_done:
        progress(math.tanh((time.monotonic() - start) / max(expected_seconds, _SECONDS_BETWEEN_REPORTS)))
    return work.result()


def _runs(document: Document, progress: Progress) -> list[Data]:
    """The blocks between page breaks. A run with a headline is a sheet, which is kept on one page."""
    style = title_style(document.title)
    title, subtitle = words(document.title, style), words(document.subtitle, STYLES["subtitle"])
    runs: list[list[Data]] = [[{"kind": "titles", "style": vars(style), "title": title, "subtitle": subtitle}]]
    introducing, in_part = introductions(document.blocks), False
    for block, label in numbered(document.blocks, progress):
        match block:
            case Heading(text, level) if plain(text).strip():
                runs[-1].append(_heading(block, document.footer, in_part))
                in_part = in_part or level == 1
            case Paragraph():
                runs[-1].append(paragraph_data(block, introduces=block in introducing))
            case Table():
                runs[-1].append(table_data(block, label))
            case Chart() | Grid() | Headline():
                runs[-1].append(figure_data(block, label, TEXT_WIDTH))
            case PageBreak():
                runs.append([])
    return [{"blocks": run, "sheet": any(block["kind"] == "headline" for block in run)} for run in runs if run]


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
