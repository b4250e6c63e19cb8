"""What the readers of typed columns share: numbers as text, days and seconds as dates, and columns as a table."""

import datetime
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from core.errors import Notice
from core.importing.cells import cell_text, listed
from core.importing.table import PREVIEW_ROWS, Collector
from core.progress import Progress

BATCH_ROWS = 20_000
SECONDS_A_DAY = 86_400
# SAS, Stata and R's haven have letters for kinds of missing number.
LETTERED_MISSING = (".", ".z")

Spelling = Callable[[Any], str]
Cells = Callable[[slice, int], list[str]]


def spelt(spelling: Spelling, values: Sequence[Any]) -> list[str]:
    """The values as text. Each distinct one is worked out once."""
    texts = {value: spelling(value) for value in set(values)}
    return list(map(texts.__getitem__, values))


def single_precision(value: float) -> float:
    """A 32-bit number as it was typed: 0.1 and not 0.100000001490116. A whole number is left as it is stored."""
    return value if value.is_integer() else float(str(np.float32(value)))


def moment(origin: datetime.datetime, seconds: float, value: float) -> str:
    """The date and time that is so many units after the origin. One outside the calendar stays a number."""
    try:
        return cell_text(origin + datetime.timedelta(seconds=round(value * seconds, 3)))
    except (OverflowError, ValueError):
        return cell_text(value)


def day(origin: datetime.datetime, seconds: float, value: float) -> str:
    return moment(origin, seconds, value).partition(" ")[0]


def clock(seconds: float, value: float) -> str:
    """A time of day, or a duration, whose hours go on past 24."""
    try:
        minutes, rest = divmod(round(abs(value) * seconds * 1e6), 60_000_000)
    except (OverflowError, ValueError):
        return cell_text(value)
    sign = "-" if value < 0 else ""
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{rest / 1e6:09.6f}".removesuffix(".000000")


def collect(collector: Collector, count: int, cells: Cells, progress: Progress) -> None:
    """Add all the rows. `cells` gives the texts of some rows in the column at a position."""
    for start in range(0, count, BATCH_ROWS):
        end = min(count, start + BATCH_ROWS)
        collector.add(range(start + 1, end + 1), partial(cells, slice(start, end)))
        progress(end / count)


def show(collector: Collector, width: int, cells: Cells) -> None:
    """Give the collector the first rows of every column, for the preview."""
    collector.show(zip(*(cells(slice(PREVIEW_ROWS), at) for at in range(width)), strict=True))


def two_blanks(names: Iterable[str]) -> tuple[Notice, ...]:
    """The warning for columns of text in which some values are empty and others absent."""
    if not (names := list(names)):
        return ()
    cause = (
        f"In {listed(names)}, some values are empty text and others are absent (NA or null). Both were read as blanks."
    )
    return (
        Notice(cause, "If they mean different things, such as no and missing, give one of them a code of its own."),
    )
