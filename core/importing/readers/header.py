"""Finding the row of column names among the titles and export details that people put above it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain

from core.errors import InputError
from core.importing.cells import fold, is_number, tidy
from core.importing.table import Column, Request, distinct_names

Row = list[str]
_DEEPEST_HEADER = 150
_WIDEST_DETAIL = 2


def find_header(rows: Sequence[Row], request: Request) -> tuple[int, tuple[Column, ...]]:
    """The position of the header among a file's first rows, and the columns that it names."""
    filled = [{at for at, cell in enumerate(row) if tidy(cell)} for row in rows]
    if chosen := request.reading.header_row:
        if chosen > len(rows) or not filled[chosen - 1]:
            raise InputError(f"Row {chosen:,} of {request.path.name} is empty, so it cannot hold the column names.")
        return chosen - 1, _columns(rows, filled, chosen - 1)
    candidates = [at for at, cells in enumerate(filled) if cells][:_DEEPEST_HEADER]
    if not candidates:
        raise InputError(f"{request.path.name} is empty.")
    likeliest = _likeliest(rows, filled, candidates)
    worded = (at for at in candidates if 2 * sum(map(is_number, rows[at])) <= len(filled[at]))
    for at in chain([likeliest], worded):
        if request.met_by(columns := _columns(rows, filled, at)):
            return at, columns
    return likeliest, _columns(rows, filled, likeliest)


def _likeliest(rows: Sequence[Row], filled: Sequence[set[int]], candidates: Sequence[int]) -> int:
    """The first row of words that has a name for nearly every column in use."""
    lengths = sorted(len(cells) for cells in filled if cells)
    usual = lengths[len(lengths) * 3 // 4]
    needed = usual if usual <= _WIDEST_DETAIL else max(_WIDEST_DETAIL + 1, usual * 2 // 3 + 1)
    # R and pandas leave the name of the first column blank.
    wide = [at for at in candidates if len(filled[at]) + (min(filled[at]) == 1 < len(filled[at])) >= needed]
    named = [at for at in wide if _reads_as_names(rows, filled[at], at)]
    if not named:
        return (wide or candidates)[0]
    first = named[0]
    if first + 1 in named and _repeats(rows[first]) and _is_group_row(rows[first], rows[first + 1]):
        return first + 1
    if usual <= _WIDEST_DETAIL:  # Details such as "Exported by, Ann" are as wide as the table, but stand apart.
        return next((at for at in named[1:] if not filled[at - 1] and 2 * at < len(rows)), first)
    return first


def _reads_as_names(rows: Sequence[Row], cells: set[int], at: int) -> bool:
    """Whether the row is mostly words, and mostly ones that its columns do not hold further down."""
    row = rows[at]
    below = [other for other in rows[at + 1 : at + 30] if other != row]
    like_data = sum(
        is_number(row[column]) or any(other[column : column + 1] == [row[column]] for other in below)
        for column in cells
    )
    return 2 * like_data < len(cells)


def _repeats(row: Row) -> bool:
    names = [name for name in map(fold, row) if name]
    return len(set(names)) < len(names)


def _is_group_row(upper: Row, lower: Row) -> bool:
    """Whether the upper row repeats each group's name over the names of its columns."""
    names = [name for name in map(fold, upper) if name]
    return len(set(names)) < len(set(filter(None, map(fold, lower))))


def _columns(rows: Sequence[Row], filled: Sequence[set[int]], at: int) -> tuple[Column, ...]:
    """The row above fills in a blank name, and tells apart one that repeats, as `Events` under each arm does."""
    names = [tidy(cell) for cell in rows[at]]
    uses = Counter(names)
    if at and len(filled[at - 1]) > 1 and (_repeats(names) or filled[at - 1] - filled[at]):
        above = [tidy(cell) for cell in rows[at - 1]] + [""] * len(names)
        groups: Iterable[str] = accumulate(above, lambda group, cell: cell or group)
        names = [
            f"{group} {name}" if name and uses[name] > 1 else name or cell
            for name, cell, group in zip(names, above, groups, strict=False)
        ]
    in_use = 1 + max(max(cells, default=0) for cells in filled[at:])
    return tuple(Column(name) for name in distinct_names(names[:in_use]))
