"""A report as a tagged PDF, set by Typst."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait

from core.progress import Progress, portion
from core.report.blocks import Chart, Document
from core.writers.typesetting import Paper, cell_count
from core.writers.typst_data import Data
from core.writers.typst_engine import typeset
from core.writers.typst_pages import document_data

_SECONDS_BETWEEN_REPORTS = 0.05
# Measured. Only their proportions matter.
_SECONDS_TO_DRAW_A_CHART, _SECONDS_TO_SET_A_CHART = 0.2, 0.02
_SECONDS_TO_PREPARE_A_CELL, _SECONDS_TO_SET_A_CELL = 0.0001, 0.0004


def pdf_bytes(document: Document, paper: Paper, progress: Progress) -> bytes:
    charts, cells = (
        sum(isinstance(block, Chart) for block in document.blocks),
        sum(map(cell_count, document.blocks)) + 1,
    )
    preparing = charts * _SECONDS_TO_DRAW_A_CHART + cells * _SECONDS_TO_PREPARE_A_CELL
    setting = charts * _SECONDS_TO_SET_A_CHART + cells * _SECONDS_TO_SET_A_CELL
    share, start = preparing / (preparing + setting), time.monotonic()
    data = document_data(document, paper, portion(progress, 0, share))
    return _typeset_watched(data, (time.monotonic() - start) * setting / preparing, portion(progress, share, 1))


def _typeset_watched(data: Data, expected_seconds: float, progress: Progress) -> bytes:
    """Typst tells no progress and cannot be stopped. So it gets a thread, and the time that it has had is reported."""
    pool, start = ThreadPoolExecutor(1), time.monotonic()
    work = pool.submit(typeset, data, "pdf")
    pool.shutdown(wait=False)
    while wait([work], _SECONDS_BETWEEN_REPORTS).not_done:
        progress(math.tanh((time.monotonic() - start) / max(expected_seconds, _SECONDS_BETWEEN_REPORTS)))
    return work.result()
