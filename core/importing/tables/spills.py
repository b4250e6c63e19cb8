"""Finding a count such as 1,200 that its own comma has split, moving the rest of its row to the right."""

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from core.errors import Notice
from core.importing.cells import is_number, listed, quoted
from core.importing.table import DataTable, note_columns
from core.importing.tables.figures import count_in, is_blank
from core.importing.tables.grid import Grid
from core.importing.tables.outcomes import Layout
from core.importing.tables.places import Place

_THOUSANDS, _REST = re.compile(r"(.*[/ ])?[1-9]\d{0,2}"), re.compile(r"\d{3}(\.0|[/ ].*)?")
_FAR_SMALLER = 10


def with_spills(
    table: DataTable, grid: Grid, layout: Layout, found: list[Place], *, keep: bool = False
) -> tuple[list[Place], list[str]]:
    """Look at each row in which two neighbouring cells would join into one number.

    The row is left out if a count begins with 0, or a number stands in a later column that takes none. There is only a
    warning if that is true of every row, or if the only sign is a very small arm. With `keep`, there is neither.
    """
    if keep:
        return found, []
    last, counted = max(layout.counted), layout.counted
    later = _without_numbers(table, grid, last + 1)
    totals = [arm.total for arm in layout.arms]
    usual = median([count for at in totals for count in map(count_in, grid.texts(at)) if count] or [0])
    spilled, doubtful = {}, []
    for place in found:
        row = grid.rows[place.index]
        splits = [at for at in range(min(last + 1, len(row) - 1)) if _is_split(row[at], row[at + 1])]
        padded = [at for at in splits if at + 1 in counted and row[at + 1].startswith("0")]
        splits = [] if place.problem else padded or [at for at in splits if _could_join(row, at, layout)]
        if splits and table.separator == "," and (padded or any(_is_numeric(row[at]) for at in later)):
            at = min(splits, key=lambda at: len(row[at]))
            spilled[place] = ",".join(row[at : at + 2])
        elif row[-1] and last < len(row) - 1:
            sizes = (count_in(row[at]) for at in splits if at in totals)
            if any(size and _FAR_SMALLER * size < usual for size in sizes):
                doubtful.append(place)
    sign = "an arm is very small"
    if len(spilled) == len(found) > 1 and not any(",0" in joined for joined in spilled.values()):
        spilled, doubtful, sign = {}, found, "a number stands beyond the counts"
    names = listed(list(dict.fromkeys(place.study or f"row {place.number}" for place in doubtful)))
    remedy = "If a number such as 1,200 has spilled into the next column, write it without the mark."
    warning = Notice(f"In {names}, {sign}.", remedy)
    checked = [replace(place, problem=_problem(spilled[place])) if place in spilled else place for place in found]
    return checked, [warning] if doubtful else []


def _problem(joined: str) -> Notice:
    cause = f"a number such as {quoted(joined)} seems to have spilled into the next column."
    return Notice(cause, "Write it without the mark, or else keep the row as it stands", "keep-spilled")


def _is_split(first: str, second: str) -> bool:
    return bool(_THOUSANDS.fullmatch(first.removesuffix(".0")) and _REST.fullmatch(second))


def _could_join(row: Sequence[str], at: int, layout: Layout) -> bool:
    """Whether the row may still be a trial, once this cell and the next are one number."""
    joined = [*row[:at], row[at].removesuffix(".0") + row[at + 1], *row[at + 2 :], ""]
    pairs = [(count_in(joined[arm.events]), count_in(joined[arm.total])) for arm in layout.arms]
    return layout.non_events or not any(events and total is not None and events > total for events, total in pairs)


def _without_numbers(table: DataTable, grid: Grid, first: int) -> list[int]:
    """The columns from `first` on that hold notes or other words, or have no name though the table has a header."""
    notes = set(note_columns(grid.columns))
    last_named = max((at for at, each in enumerate(grid.columns) if not each.name.startswith("[column ")), default=-1)

    def takes_none(at: int) -> bool:
        cells = grid.texts(at)
        numbers = sum(map(is_number, filter(None, cells)))
        worded = sum(any(map(str.isalpha, cell)) and not is_blank(cell) for cell in cells)
        is_spare = at > last_named and (bool(table.header_row) or 2 * numbers <= len(cells))
        return is_spare or at in notes or worded >= numbers > 0

    return list(filter(takes_none, range(first, len(grid.columns))))


def _is_numeric(cell: str) -> bool:
    return is_number(cell) or bool(_REST.fullmatch(cell))
