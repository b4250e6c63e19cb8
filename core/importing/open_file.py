"""A data file as the import dialog holds it, while the user is still choosing columns."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from core.importing.levels import Levels
from core.importing.participants import arm_column, outcome_column
from core.importing.readers import read_table
from core.importing.reading import Reading
from core.importing.table import Column, Needs, Request, Table, usual_identifier
from core.importing.trials import layouts
from core.progress import Progress

# A file this small is kept whole, so that choosing another column needs no second reading.
SMALL_FILE_BYTES = 2_000_000


class OpenFile:
    """A table, with the values of each column worked out once."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._levels: dict[int, Levels] = {}

    def holds(self, positions: Iterable[int]) -> bool:
        return all(at in self.table.values for at in positions)

    def levels(self, at: int) -> Levels:
        if at not in self._levels:
            self._levels[at] = Levels(self.table, at)
        return self._levels[at]


def open_file(path: Path, reading: Reading, wanted: Sequence[int], progress: Progress) -> OpenFile:
    """Read the wanted columns, or the suggested ones if none is wanted yet."""
    whole = path.is_file() and path.stat().st_size <= SMALL_FILE_BYTES
    request = Request(path, reading, partial(_needs, whole, tuple(wanted)), prefer=_looks_like_data)
    opened = OpenFile(read_table(request, progress))
    for at, values in opened.table.values.items():
        if values and not whole:
            opened.levels(at)
    return opened


def _needs(whole: bool, wanted: tuple[int, ...], columns: Sequence[Column]) -> Needs:
    suggested = (arm_column(columns), outcome_column(columns))
    kept = range(len(columns)) if whole else [at for at in wanted or suggested if at is not None and at < len(columns)]
    return Needs(tuple(dict.fromkeys(kept or [0])), usual_identifier(columns))


def _looks_like_data(columns: Sequence[Column]) -> bool:
    return arm_column(columns) is not None or bool(layouts(columns))
