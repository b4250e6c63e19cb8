"""Parquet files, of which only the needed columns are read, a batch of rows at a time."""

import re
import struct
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import IO, TYPE_CHECKING, Any, cast

from core.errors import InputError
from core.importing.cells import cell_text, quoted, tidy
from core.importing.readers.parquet_footer import Footer, StoredColumn
from core.importing.readers.text_encoding import AS_WESTERN
from core.importing.readers.typed_columns import (
    BATCH_ROWS,
    SECONDS_A_DAY,
    single_precision,
    spelt,
    two_blanks,
)
from core.importing.table import (
    MAX_BYTES,
    MAX_ROWS,
    NOT_READ,
    PREVIEW_ROWS,
    Collector,
    Column,
    DataTable,
    ReadRequest,
    distinct_names,
    too_large,
    too_many_rows,
)
from core.progress import Progress

if TYPE_CHECKING:
    from arro3.core import Array, DataType, Field

# Some rows' values, by the position of their column.
_Batch = dict[int, list[Any]]

_BATCH_CELLS = 1_000_000
_TIMESTAMP = re.compile(r"(.*)T(.*?)(Z|[+-]\d\d:\d\d)?")
_JULIAN_DAY_OF_1970 = 2_440_588
_UNITS_A_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


def read_parquet(request: ReadRequest, progress: Progress) -> DataTable:
    path = request.path
    with path.open("rb") as stream:
        footer = Footer(path.name, stream)
        if footer.rows > MAX_ROWS:
            raise too_many_rows(path)
        if footer.unpacked_bytes > MAX_BYTES:
            raise too_large(path.name, footer.unpacked_bytes)
        source = _Source(footer, _declared_fields(stream, footer))
        collector = Collector(request, columns := source.columns())
        first, faults = source.first_rows()
        collector.show(zip(*(spelt(cell_text, values) for values in first), strict=True))
        needed = {at for at in (*collector.needs.columns, collector.needs.identifier) if at is not None}
        warnings = [
            f"Column {quoted(columns[at].name)} cannot be read ({faults[at]})." for at in faults if at in needed
        ]
        if warnings and not request.prefer:
            raise InputError(f"{path.name} may be damaged. {warnings[0]}")
        blanks: dict[int, set[object]] = {at: set() for at in collector.needs.columns}
        for count, batch in source.batches(sorted(needed - faults.keys()), footer.rows, BATCH_ROWS):
            for at in blanks.keys() & batch.keys():
                blanks[at] |= {"", None}.intersection(batch[at])
            collector.add(range(collector.rows + 1, collector.rows + count + 1), partial(_cells, count, batch))
            progress(min(1, collector.rows / max(footer.rows, 1)))
    if collector.rows != footer.rows:
        raise InputError(f"{path.name} is damaged: it says it has {footer.rows:,} rows, but has {collector.rows:,}.")
    mixed = two_blanks(columns[at].name for at in blanks if len(blanks[at]) > 1)
    return replace(collector.table(), warnings=(*warnings, *mixed))


def _cells(count: int, batch: _Batch, at: int) -> list[str]:
    return spelt(cell_text, batch[at]) if at in batch else [NOT_READ] * count


def _declared_fields(stream: IO[bytes], footer: Footer) -> Sequence["Field | None"]:
    """Each column's Arrow field, which alone has its label, its time zone or its unit. None if it is unreadable."""
    import arro3.io

    def fields(file: Any) -> list["Field"]:
        schema = arro3.io.read_parquet(file).schema
        return [schema.field(at) for at in range(len(schema))]

    def stored_field(column: StoredColumn) -> "Field | None":
        try:
            return None if column.chunk is None else fields(footer.file_of([column], 0))[0]
        except Exception:
            return None

    try:
        if len(declared := fields(stream)) == len(footer.columns):
            return declared
    except Exception:  # The library has no error class of its own.
        pass
    return list(map(stored_field, footer.columns))


class _Source:
    """A file's columns as plain values. A column of lists or structures is never read."""

    def __init__(self, footer: Footer, fields: Sequence["Field | None"]) -> None:
        from arro3.core import DataType

        self._footer, self._fields = footer, fields
        types = (field.type if field else DataType.null() for field in fields)
        self._types = [cast(DataType, kind.value_type) if DataType.is_dictionary(kind) else kind for kind in types]

    def columns(self) -> list[Column]:
        from arro3.core import DataType

        names = distinct_names(column.name for column in self._footer.columns)
        return [
            Column(
                name,
                tidy(field.metadata.get(b"label", b"").decode(errors="replace")) if field else "",
                unit="days" if DataType.is_duration(kind) else "",
                is_text=_is_binary(kind)
                or kind in (DataType.string(), DataType.large_string(), DataType.string_view()),
            )
            for name, field, kind in zip(names, self._fields, self._types, strict=True)
        ]

    def first_rows(self) -> tuple[list[list[Any]], dict[int, str]]:
        """The first values of every column, and by position the fault of each column that cannot be read."""
        found: _Batch = {}
        faults: dict[int, str] = {}

        def read(positions: range) -> None:
            try:
                found.update(next(self.batches(positions, PREVIEW_ROWS, PREVIEW_ROWS), (0, {}))[1])
            except Exception as error:
                if len(positions) == 1:
                    faults[positions[0]] = " ".join(str(error).split()).rstrip(".")[:200]
                else:
                    read(positions[: len(positions) // 2])
                    read(positions[len(positions) // 2 :])

        read(range(len(self._fields)))
        count = min(PREVIEW_ROWS, self._footer.rows)
        return [found.get(at, [NOT_READ] * count) for at in range(len(self._fields))], faults

    def batches(self, positions: Sequence[int], rows: int, most_rows: int) -> Iterator[tuple[int, _Batch]]:
        """At least the first `rows` of these columns, in batches that each come with their number of rows."""
        import arro3.io

        stored = {at: self._footer.columns[at] for at in positions if self._footer.columns[at].chunk is not None}
        if not stored:
            yield from ((min(most_rows, rows - start), {}) for start in range(0, rows, most_rows))
            return
        size = max(PREVIEW_ROWS, min(most_rows, _BATCH_CELLS // len(stored)))
        file = cast(IO[bytes], self._footer.file_of(list(stored.values()), rows))
        for batch in arro3.io.read_parquet(file, batch_size=size):
            arrays = zip(stored, batch.columns, strict=True)
            yield batch.num_rows, {at: _values(array, stored[at], self._types[at]) for at, array in arrays}


def _values(array: "Array", column: StoredColumn, declared: "DataType") -> list[Any]:
    """Plain numbers and texts, and None for a null. A duration is a number of days, whatever unit it is stored in."""
    from arro3.core import Array, DataType

    if column.is_int96:
        microseconds = Array(list(map(_int96_microseconds, array.to_pylist())), DataType.int64())
        return _moments(microseconds.cast(DataType.timestamp("us", tz=declared.tz)))
    if DataType.is_duration(declared):
        a_day = SECONDS_A_DAY * _UNITS_A_SECOND[declared.time_unit or "s"]
        return [None if value is None else value / a_day for value in array.cast(DataType.int64()).to_pylist()]
    if DataType.is_timestamp(declared) or DataType.is_date(declared) or DataType.is_time(declared):
        return _moments(array.cast(declared))
    if DataType.is_interval(array.type):
        return [NOT_READ] * len(array)
    values = list(array.to_pylist())
    if DataType.is_float32(array.type):
        return spelt(lambda value: value and single_precision(value), values)
    if _is_binary(array.type):
        return [None if value is None else value.decode("utf-8", AS_WESTERN) for value in values]
    if DataType.is_fixed_size_binary(array.type):  # Such as a UUID.
        return [None if value is None else value.hex() for value in values]
    return values


def _is_binary(kind: "DataType") -> bool:
    from arro3.core import DataType

    return DataType.is_binary(kind) or DataType.is_large_binary(kind) or DataType.is_binary_view(kind)


def _int96_microseconds(stored: bytes | None) -> int | None:
    """The time since 1970. INT96 holds the nanoseconds since midnight, and then the Julian day."""
    if stored is None:
        return None
    nanoseconds, day = struct.unpack("<qi", stored)
    return int((day - _JULIAN_DAY_OF_1970) * SECONDS_A_DAY * 10**6 + nanoseconds // 1000)


def _moments(array: "Array") -> list[str]:
    """Dates and times as text. One that is outside the calendar, such as infinity, does not spoil the others."""
    from arro3.core import DataType

    try:
        return spelt(_local_time, list(array.cast(DataType.string()).to_pylist()))
    except Exception:  # Arrow has no error of its own for a day outside the calendar, or an unknown time zone.
        half = len(array) // 2
        return _moments(array.slice(0, half)) + _moments(array.slice(half, len(array) - half)) if half else [NOT_READ]


def _local_time(text: str | None) -> str:
    """The date and time as the clock of the column's time zone shows them."""
    found = _TIMESTAMP.fullmatch(text or "")
    return f"{found[1]} {found[2]}".removesuffix(" 00:00:00") if found else text or ""
