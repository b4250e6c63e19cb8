"""A data file in memory: all its column names, its first rows, and the values of only the columns asked for."""

import difflib
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.importing.cells import fold, listed, quoted, tidy, words
from core.importing.reading import Reading

MAX_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_VALUES = 50_000
PREVIEW_ROWS = 100
# This stands in place of a value that is no single number or text, such as a list.
NOT_READ = "#NOT READ"
_MOST_NAMES_LISTED = 200

# The labels of values, by the name of their SAS format.
Catalogue = Mapping[str, Mapping[object, str]]


@dataclass(frozen=True)
class Column:
    """A column's name, and what the file declares about it.

    `missing_ranges` are the codes that mean missing, each as (lowest, highest). `is_weight` says that the rows are
    weighted by this column. `unit` is the unit of a column of times, in plain plural words such as "seconds".
    `is_text` says that the file stores the values as text, so that "1.1" and "1.10" are different.
    """

    name: str
    label: str = ""
    value_labels: Mapping[str, str] = field(default_factory=dict)
    missing_ranges: tuple[tuple[str, str], ...] = ()
    is_weight: bool = False
    unit: str = ""
    is_text: bool = False


@dataclass(frozen=True)
class Needs:
    """The positions of the columns to keep, and of the participants' identifier.

    Identifiers are kept only as hashes, unless `named` asks for their texts too.
    """

    columns: tuple[int, ...]
    identifier: int | None = None
    named: bool = False


@dataclass(frozen=True)
class ReadRequest:
    """Which file to read, and what is wanted from it.

    `needs` says which of the file's columns to keep. It raises InputError if they will not do, so the readers also
    use it to find the right header and sheet. `words` are the values that the user typed, which may reveal a text
    file's code page.

    `prefer` is given when any table of the file will do for a start, as in the dialog. The first sheet whose columns
    it accepts is read, or the likeliest member. Without it, a file of several tables is refused unless one is named,
    is among `usual_members`, or is the only sheet that meets the needs.

    `catalogue_labels` are filled in by `read_table` from the SAS format catalogue that the reading names.
    """

    path: Path
    reading: Reading
    needs: Callable[[Sequence[Column]], Needs]
    words: tuple[str, ...] = ()
    prefer: Callable[[Sequence[Column]], bool] | None = None
    usual_members: tuple[str, ...] = ()
    catalogue_labels: Catalogue | None = None

    def met_by(self, columns: Sequence[Column]) -> bool:
        try:
            self.needs(columns)
        except InputError:
            return False
        return True


@dataclass(frozen=True)
class Values:
    """A column's distinct texts, and for each row the position of its text among them."""

    texts: tuple[str, ...]
    codes: NDArray[np.uint16] | NDArray[np.int32]


@dataclass(frozen=True)
class DataTable:
    """What was read from a file.

    `values` holds each needed column by its position, or None if it has over MAX_VALUES distinct values.
    `identifiers` are hashes, with 0 for a blank, and `people` are the identifiers' texts if those were needed.
    `row_numbers` count as a spreadsheet does. `misshapen` says, by row number, why a row's values cannot be matched
    to the columns. `hidden_rows` is the number of rows that were read although the sheet hides them.

    `reading` holds the choices that read the file this way again. `decimal_mark` is the mark that the first rows
    prove, if any. `catalogue` is the name and SHA-256 of the SAS format catalogue that gave the labels.
    """

    columns: tuple[Column, ...]
    preview: tuple[tuple[str, ...], ...]
    values: Mapping[int, Values | None]
    identifiers: NDArray[np.int64] | None
    row_numbers: NDArray[np.int32]
    format: str = ""
    file_name: str = ""
    sha256: str = ""
    reading: Reading = field(default_factory=Reading)
    sheets: tuple[str, ...] = ()
    header_row: int = 0
    decimal_mark: str = ""
    separator: str = ""
    misshapen: Mapping[int, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    people: Values | None = None
    members: tuple[str, ...] = ()
    hidden_rows: int = 0
    catalogue: tuple[str, str] | None = None

    @property
    def rows(self) -> int:
        return len(self.row_numbers)


def too_many_rows(path: Path) -> InputError:
    return InputError(f"{path.name} has more than {MAX_ROWS:,} rows, which is the most that Fourfold reads.")


def too_large(name: str, size: int = 0) -> InputError:
    """The refusal of a compressed file. Leave out `size` if it is known only to be past the limit."""
    limit = f"{MAX_BYTES / 1e6:,.0f} MB"
    excess = f"{size / 1e6:,.0f} MB, and the limit is {limit}" if size else f"more than the limit of {limit}"
    return InputError(f"{name} unpacks to {excess}.", remedy="Export only the columns that you need.")


def unusable_row(file_name: str, misshapen: Mapping[int, str]) -> InputError:
    number, cause = min(misshapen.items())
    return InputError(f"Row {number:,} of {file_name} cannot be used: {cause}.")


def distinct_names(names: Iterable[str]) -> list[str]:
    """Tidy column names. A blank or repeated one gets its position, so that each can be asked for."""
    tidied = [tidy(name) for name in names]
    uses = Counter(tidied)
    return [
        name if name and uses[name] == 1 else f"{name} [column {position}]".lstrip()
        for position, name in enumerate(tidied, 1)
    ]


def matching_columns(columns: Sequence[Column], name: str) -> list[int]:
    """The columns with exactly this name; failing that, with this name in another spelling; or else this label."""
    exact, folded = tidy(name), fold(name)
    tests: tuple[Callable[[Column], bool], ...] = (
        lambda column: column.name == exact,
        lambda column: folded in (fold(column.name), fold(column.name).rpartition(" [column ")[0]),
        lambda column: fold(column.label) == folded,
    )
    found = ([at for at, column in enumerate(columns) if test(column)] for test in tests)
    return next(filter(None, found), []) if folded else []


def find_column(columns: Sequence[Column], name: str) -> int:
    found = matching_columns(columns, name)
    if len(found) == 1:
        return found[0]
    if found:
        candidates = listed([columns[at].name for at in found])
        raise InputError(f"More than one column is called {quoted(name)}.", remedy=f"Choose one of {candidates}.")
    names = {fold(column.name): column.name for column in columns}
    close = difflib.get_close_matches(fold(name), names, 1, 0.75)
    hint = f" Did you mean {quoted(names[close[0]])}?" if close else ""
    raise InputError(f"There is no column {quoted(name)}.{hint} {column_list(columns)}")


def column_list(columns: Sequence[Column]) -> str:
    return f"The columns are {listed([column.name for column in columns], _MOST_NAMES_LISTED)}."


def note_columns(columns: Sequence[Column]) -> list[int]:
    return named_like(columns, ["(foot)?notes?|comments?|remarks?"])


def named_like(columns: Sequence[Column], patterns: Iterable[str]) -> list[int]:
    """The columns whose name, run together in lower case, is one of the patterns; in the patterns' order."""
    names = ["".join(words(column.name)) for column in columns]
    return [at for pattern in patterns for at, name in enumerate(names) if re.fullmatch(pattern, name)]


class Collector:
    """Builds a table from batches of rows, keeping two bytes a row for each column that is needed."""

    def __init__(self, request: ReadRequest, columns: Sequence[Column]) -> None:
        self._path = request.path
        self._columns = tuple(columns)
        self.needs = request.needs(columns)
        self._spellings = {at: _numbering() for at in self.needs.columns}
        self._codes: dict[int, list[NDArray[np.uint16]]] = {at: [] for at in self.needs.columns}
        self._identifiers: list[NDArray[np.int64]] = []
        self._names = _numbering()
        self._people: list[NDArray[np.int32]] = []
        self._row_numbers: list[NDArray[np.int32]] = []
        self._preview: list[tuple[str, ...]] = []
        self.rows = 0

    def show(self, rows: Iterable[Iterable[str]]) -> None:
        """Offer whole rows for the preview."""
        for row in rows:
            if len(self._preview) == PREVIEW_ROWS:
                break
            self._preview.append(tuple(map(tidy, row)))

    def add(self, row_numbers: Sequence[int], cells: Callable[[int], Iterable[str]]) -> None:
        """Add a batch of rows. `cells` gives the batch's texts in the column at a position."""
        self.rows += len(row_numbers)
        if self.rows > MAX_ROWS:
            raise too_many_rows(self._path)
        numbers = np.arange(row_numbers.start, row_numbers.stop) if isinstance(row_numbers, range) else row_numbers
        self._row_numbers.append(np.array(numbers, np.int32))
        for at, spellings in list(self._spellings.items()):
            codes = np.fromiter(map(spellings.__getitem__, cells(at)), np.int32)
            self._codes[at].append(codes.astype(np.uint16))
            if len(spellings) > MAX_VALUES:
                del self._spellings[at], self._codes[at]
        if self.needs.identifier is not None:
            names = list(cells(self.needs.identifier))
            self._identifiers.append(np.fromiter(map(hash, map(str.casefold, map(str.strip, names))), np.int64))
            if self.needs.named:
                self._people.append(np.fromiter(map(self._names.__getitem__, names), np.int32))

    def table(self) -> DataTable:
        if not self.rows:
            raise InputError(f"{self._path.name} has column names but no rows of data.")
        values = {
            at: Values(tuple(self._spellings[at]), np.concatenate(self._codes[at])) if at in self._codes else None
            for at in self.needs.columns
        }
        identifiers = np.concatenate(self._identifiers) if self._identifiers else None
        people = Values(tuple(self._names), np.concatenate(self._people)) if self._people else None
        numbers = np.concatenate(self._row_numbers)
        return DataTable(self._columns, tuple(self._preview), values, identifiers, numbers, people=people)


def _numbering() -> defaultdict[str, int]:
    """A dictionary that gives each new key the next number."""
    numbers: defaultdict[str, int] = defaultdict()
    numbers.default_factory = numbers.__len__
    return numbers
