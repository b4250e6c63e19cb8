"""The data frames of R's `.rds` and `.rda` files, with factors, dates and the labels that haven and Hmisc add."""

import datetime
import struct
import zoneinfo
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from core.errors import InputError
from core.importing.cells import cell_text, quoted, tidy
from core.importing.readers.members import read_member
from core.importing.readers.r_objects import NA_INTEGER, Kind, RObject, TextUnserialiser, Unserialiser
from core.importing.readers.r_times import period_as_difftime, time_unit
from core.importing.readers.text_encoding import read_as_western
from core.importing.readers.typed_columns import (
    LETTERED_MISSING,
    SECONDS_A_DAY,
    Spelling,
    clock,
    collect,
    day,
    moment,
    show,
    spelt,
    two_blanks,
)
from core.importing.reading import Reading
from core.importing.table import (
    MAX_ROWS,
    NOT_READ,
    Collector,
    Column,
    DataTable,
    ReadRequest,
    distinct_names,
    too_many_rows,
)
from core.progress import Progress, portion

_ORIGIN = datetime.datetime(1970, 1, 1)
_NA_INTEGER64, _NA_PAYLOAD = -(2**63), 1954
_PARSING = 0.6
_FAULTS = (EOFError, struct.error, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


@dataclass(frozen=True)
class _Variable:
    name: str
    vector: RObject
    values: Sequence[Any]
    spelling: Spelling

    def cells(self, rows: slice) -> list[str]:
        return spelt(self.spelling, _plain(self.values[rows]))

    @property
    def is_text(self) -> bool:
        return self.vector.kind == Kind.TEXT or "factor" in self.vector.texts("class")

    @property
    def has_two_blanks(self) -> bool:
        """Whether some values are empty text and others NA. A factor's NA may be a level, or the lack of one."""
        if not self.is_text:
            return False
        texts = set(self.values if self.vector.kind == Kind.TEXT else _plain(self.values))
        if self.vector.kind == Kind.INTEGER:
            levels = dict(enumerate(self.vector.attributes.get("levels", RObject()).values, 1))
            texts = set(map(levels.get, texts))
        return {"", None} <= texts


def read_r_data(request: ReadRequest, progress: Progress) -> DataTable:
    name, content = request.path.name, request.path.read_bytes()
    start = content.find(b"\n") + 1 if content.startswith(b"RD") else 0
    form = TextUnserialiser if content[start : start + 1] == b"A" else Unserialiser
    reader = form(content, start, request.reading.encoding, portion(progress, 0, _PARSING))
    try:
        saved = reader.read()
        frames = dict(_frames(saved.values if start and saved.kind == Kind.PAIRS else [("", saved)]))
        if not frames:
            raise InputError(
                f"{name} holds no data frame.", remedy="In R, make one with as.data.frame(), and save that."
            )
        frames = {key or request.path.stem: frame for key, frame in frames.items()}
        sizes = {key: _height(frame) for key, frame in frames.items()}
        table = read_member(request, sizes, lambda key: _table(request, frames[key], portion(progress, _PARSING, 1)))
    except InputError:
        raise
    except _FAULTS as error:
        raise InputError(f"{name} is damaged or cut off: it cannot be read as R data.") from error
    return replace(table, warnings=(read_as_western(name), *table.warnings)) if reader.assumed else table


def _frames(objects: Sequence[tuple[str, RObject]]) -> Iterator[tuple[str, RObject]]:
    """The data frames by name. Those in a plain list are named as R would reach them: `trial$adsl`."""
    for name, found in objects:
        if found.kind == Kind.LIST and "data.frame" in found.texts("class"):
            yield name, found
        elif found.kind == Kind.LIST and found.texts("class") in ([], ["list"]):
            keys = found.texts("names")
            if len(set(keys) - {""}) != len(found.values):
                keys = [f"{position}" for position in range(1, len(found.values) + 1)]
            inner = (f"{name}${key}" if name else key for key in keys)
            yield from _frames(list(zip(inner, found.values, strict=True)))


def _height(frame: RObject) -> int:
    """The number of rows. R saves the default row names, 1 to n, as the pair NA and n."""
    names = frame.attributes.get("row.names")
    if names is None:
        return max((len(vector.values) for vector in frame.values), default=0)
    if names.kind == Kind.INTEGER and len(names.values) == 2 and names.values[0] == NA_INTEGER:
        return abs(int(names.values[1]))
    return len(names.values)


def _table(request: ReadRequest, frame: RObject, progress: Progress) -> DataTable:
    height = _height(frame)
    if height > MAX_ROWS:
        raise too_many_rows(request.path)
    variables = list(_variables("", frame, height))
    if not all(map(str.isdigit, frame.texts("row.names"))):
        variables += _variables("row name", frame.attributes["row.names"], height)
    if not variables:
        raise InputError(f"The data frame in {request.path.name} has no columns.")
    names = distinct_names(variable.name for variable in variables)
    collector = Collector(request, list(map(_column, names, variables)))

    def cells(rows: slice, at: int) -> list[str]:
        return variables[at].cells(rows)

    show(collector, len(variables), cells)
    collect(collector, height, cells, progress)
    warnings = two_blanks(names[at] for at in collector.needs.columns if variables[at].has_two_blanks)
    return replace(collector.table(), reading=Reading(encoding=request.reading.encoding), warnings=warnings)


def _variables(name: str, vector: RObject, height: int) -> Iterator[_Variable]:
    """A data frame or a matrix that is itself a column gives several, named as R prints them."""
    if vector.kind == Kind.LIST and "data.frame" in vector.texts("class"):
        for inner, each in zip(vector.texts("names") or [""] * len(vector.values), vector.values, strict=True):
            yield from _variables(f"{name}.{inner}" if name else inner, each, height)
    elif vector.kind not in (Kind.LOGICAL, Kind.INTEGER, Kind.DOUBLE, Kind.TEXT):
        yield _Variable(name, vector, range(height), lambda _: NOT_READ)
    elif "Period" in vector.texts("class"):
        yield from _variables(name, period_as_difftime(vector), height)
    elif len(vector.values) == height:
        yield _Variable(name, vector, vector.values, _spelling(vector))
    elif "dim" in vector.attributes and height and len(vector.values) % height == 0:
        titles = vector.attributes.get("dimnames", RObject()).values
        for at in range(len(vector.values) // height):
            title = titles[1].values[at] if len(titles) == 2 and titles[1].kind == Kind.TEXT else at + 1
            yield _Variable(
                f"{name}.{title}", vector, vector.values[at * height : (at + 1) * height], _spelling(vector)
            )
    else:
        raise InputError(f"The data frame is damaged: column {quoted(name)} does not have {height:,} values.")


def _column(name: str, variable: _Variable) -> Column:
    vector = variable.vector

    def codes(attribute: str) -> list[str]:
        found = vector.attributes.get(attribute)
        if not found or (found.kind == Kind.TEXT) != (vector.kind == Kind.TEXT) or "levels" in vector.attributes:
            return []
        return spelt(_spelling(RObject(found.kind, found.values, vector.attributes)), _plain(found.values))

    labels = zip(codes("labels"), map(tidy, vector.attributes.get("labels", RObject()).texts("names")), strict=False)
    ranges = [(code, code) for code in codes("na_values")]
    if len(span := codes("na_range")) == 2:
        ranges.append((span[0], span[1]))
    if vector.kind == Kind.DOUBLE:
        ranges.append(LETTERED_MISSING)
    label = tidy(" ".join(vector.texts("label")))
    return Column(name, label, dict(labels), tuple(ranges), unit=time_unit(vector), is_text=variable.is_text)


def _plain(values: Any) -> Sequence[Any]:
    """The values as a list. A double is given as the integer of its bits, which tell one kind of NA from another."""
    if not isinstance(values, np.ndarray):
        return list(values)
    return list((values.astype("=f8").view("=i8") if values.dtype.kind == "f" else values).tolist())


def _spelling(vector: RObject) -> Spelling:
    classes = vector.texts("class")
    if vector.kind == Kind.TEXT:
        return cell_text
    if "integer64" in classes:
        return lambda bits: "" if bits == _NA_INTEGER64 else str(bits)
    number: Spelling = cell_text
    if vector.kind == Kind.LOGICAL:
        number = lambda value: cell_text(bool(value))  # noqa: E731
    elif "factor" in classes:
        number = dict(enumerate(vector.texts("levels"), 1)).__getitem__
    elif "Date" in classes:
        number = partial(day, _ORIGIN, SECONDS_A_DAY)
    elif "POSIXct" in classes:
        number = partial(_local_moment, _zone(vector))
    elif "hms" in classes:
        number = partial(clock, 1)
    if vector.kind == Kind.DOUBLE:
        return partial(_double, number)
    return lambda value: "" if value == NA_INTEGER else number(value)


def _double(number: Spelling, bits: int) -> str:
    """haven keeps the letter of a special missing value in the fifth byte of an NA."""
    (value,) = struct.unpack("=d", struct.pack("=q", bits))
    if value == value:
        return number(value)
    letter = chr(bits >> 32 & 0xFF)
    return f".{letter}" if bits & 0xFFFFFFFF == _NA_PAYLOAD and letter.isascii() and letter.isidentifier() else ""


def _zone(vector: RObject) -> datetime.tzinfo:
    """The column's time zone. Without one it is UTC, so that every computer reads the same."""
    try:
        return zoneinfo.ZoneInfo(vector.texts("tzone")[0])
    except (LookupError, ValueError, OSError):
        return datetime.UTC


def _local_moment(zone: datetime.tzinfo, seconds: float) -> str:
    try:
        instant = _ORIGIN.replace(tzinfo=datetime.UTC) + datetime.timedelta(seconds=seconds)
        ahead = instant.astimezone(zone).utcoffset() or datetime.timedelta()
    except (OverflowError, ValueError):
        return cell_text(seconds)
    return moment(_ORIGIN, 1, seconds + ahead.total_seconds())
