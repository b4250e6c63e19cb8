"""SAS, Stata and SPSS files, with their variable labels, value labels and codes for missing."""

import io
import mmap
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import accumulate
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import numpy as np

from core.errors import InputError
from core.importing.cells import cell_text, tidy
from core.importing.reading import Reading
from core.importing.table import (
    MAX_ROWS,
    PREVIEW_ROWS,
    Collector,
    Column,
    Request,
    Table,
    distinct_names,
    too_many_rows,
)
from core.progress import Progress, portion, silent

_BATCH_ROWS = 20_000
_READS_BETWEEN_REPORTS = 2000
_XPORT_RECORD = 80
_XPORT_DATA = b"HEADER RECORD*******OBS"
_SPECIAL_MISSING = ascii_uppercase + "_"
_WESTERN = "WINDOWS-1252"


class _WatchedFile(io.BufferedReader):
    """A file that reports how far it has been read, since ReadStat does not."""

    def __init__(self, path: Path, progress: Progress) -> None:
        super().__init__(io.FileIO(path))
        self._size, self._progress, self._reads = path.stat().st_size, progress, 0

    def read(self, size: int | None = -1, /) -> bytes:
        self._reads += 1
        if self._reads % _READS_BETWEEN_REPORTS == 0:
            self._progress(self.tell() / self._size)
        return super().read(size)


def read_stat_file(kind: str, request: Request, progress: Progress) -> Table:
    """`kind` is ReadStat's name for the format: xport, sas7bdat, dta, sav or por."""
    import pyreadstat

    read = partial(getattr(pyreadstat, f"read_{kind}"), output_format="dict")
    if kind in ("sas7bdat", "dta", "sav"):
        read = partial(read, user_missing=True)
    stated = "" if kind == "por" else request.reading.encoding
    try:
        try:
            table = _read(kind, partial(read, encoding=stated) if stated else read, request, progress)
        except OverflowError:  # A number with a date's format lies outside the calendar.
            table = _read(kind, partial(read, disable_datetime_conversion=True), request, progress)
    except (UnicodeError, pyreadstat.ReadstatError) as error:
        if stated or kind == "por" or not (isinstance(error, UnicodeError) or "encoding" in str(error)):
            raise
        table = _read(kind, partial(read, encoding=_WESTERN), request, progress)
        warning = (
            f"{request.path.name} does not give its encoding rightly, and was read as Western European (cp1252). "
            "If its words look wrong, choose the encoding (--encoding)."
        )
        table = replace(table, warnings=(warning,))
    return replace(table, reading=Reading(encoding=stated))


def _read(kind: str, read: Callable[..., Any], request: Request, progress: Progress) -> Table:
    def load(watcher: Progress = silent, **options: object) -> Any:
        with _WatchedFile(request.path, watcher) as stream:
            return read(stream, **options)

    if kind == "dta":
        _check_stata_end(request.path)
    _, meta = load(metadataonly=True)
    rows = _transport_rows(request.path, meta) if kind == "xport" else meta.number_rows
    if (rows or 0) > MAX_ROWS:
        raise too_many_rows(request.path)
    names: list[str] = meta.column_names
    columns = [_column(meta, name, shown) for name, shown in zip(names, distinct_names(names), strict=True)]
    collector = Collector(request, columns)
    data, _ = load(row_limit=PREVIEW_ROWS)
    collector.show(zip(*(_texts(meta, name, data[name]) for name in names), strict=True))
    needs = collector.needs
    wanted = {names[at] for at in (*needs.columns, needs.identifier) if at is not None}
    data, _ = load(portion(progress, 0, 0.7), usecols=list(wanted))
    count = len(next(iter(data.values()), ()))
    if count < (rows or 0) and kind != "xport":
        raise InputError(f"{request.path.name} is cut off: it should have {rows:,} rows, but has {count:,}.")
    if kind == "xport":
        _restore_special_missing(request.path, meta, data)
    for start in range(0, count, _BATCH_ROWS):
        end = min(count, start + _BATCH_ROWS)
        batch = {name: values[start:end] for name, values in data.items()}
        collector.add(range(start + 1, end + 1), partial(_batch_texts, meta, names, batch))
        progress(0.7 + 0.3 * end / count)
    return collector.table()


def _batch_texts(meta: Any, names: list[str], batch: dict[str, list[object]], at: int) -> Iterable[str]:
    return _texts(meta, names[at], batch[names[at]])


def _texts(meta: Any, name: str, values: Iterable[object]) -> list[str]:
    """A letter among numbers is one of the special missing values, which SAS and Stata write as `.a`."""
    if meta.readstat_variable_types[name] == "string":
        return list(map(cell_text, values))
    if meta.readstat_variable_types[name] == "float":  # Stata's default holds 0.1 as 0.100000001490116.
        values = (float(str(np.float32(value))) if isinstance(value, float) else value for value in values)
    return [f".{value}" if isinstance(value, str) else cell_text(value) for value in values]


def _column(meta: Any, name: str, shown: str) -> Column:
    labels = meta.variable_value_labels.get(name, {})
    ranges = [(cell_text(span["lo"]), cell_text(span["hi"])) for span in meta.missing_ranges.get(name, ())]
    if meta.file_format in ("dta", "sas7bdat", "xport") and meta.readstat_variable_types[name] != "string":
        ranges.append((".", ".z"))
    return Column(
        shown,
        tidy(meta.column_names_to_labels.get(name) or ""),
        dict(zip(_texts(meta, name, labels), map(tidy, labels.values()), strict=True)),
        tuple(ranges),
    )


def _mapped(path: Path) -> mmap.mmap:
    with path.open("rb") as stream:
        return mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)


def _check_stata_end(path: Path) -> None:
    """The value labels come last, and ReadStat does not miss them."""
    with _mapped(path) as content:
        if content[:11] == b"<stata_dta>" and b"</stata_dta>" not in content[-4096:]:
            raise InputError(f"{path.name} is damaged or cut off: it does not end as a Stata file does.")


def _restore_special_missing(path: Path, meta: Any, data: dict[str, list[object]]) -> None:
    """In a transport file pyreadstat gives `.A` to `.Z` as blanks. The letter is the value's first byte."""
    widths = [meta.variable_storage_width[name] for name in meta.column_names]
    offsets, width = dict(zip(meta.column_names, accumulate(widths, initial=0), strict=False)), sum(widths)
    with _mapped(path) as content:
        start = content.find(_XPORT_DATA) + _XPORT_RECORD
        for name, values in data.items():
            if meta.readstat_variable_types[name] != "string":
                letters = content[start + offsets[name] :: width].decode("latin-1")
                for row, value in enumerate(values):
                    if (value is None or value != value) and letters[row] in _SPECIAL_MISSING:
                        values[row] = letters[row]


def _transport_rows(path: Path, meta: Any) -> int:
    """A transport file does not state its length, so check that it ends as a whole one does."""
    width = sum(meta.variable_storage_width.values())
    with _mapped(path) as content:
        start = content.find(_XPORT_DATA) + _XPORT_RECORD
        if content.find(b"HEADER RECORD*******MEMB", start) >= 0:
            raise InputError(f"{path.name} holds more than one data set. Export the one that you need by itself.")
        rows, spare = divmod(len(content) - start, max(width, 1))
        if len(content) % _XPORT_RECORD or content[len(content) - spare :].strip(b" \0"):
            raise InputError(f"{path.name} is damaged or cut off: it ends in the middle of a row.")
    return int(rows) - _XPORT_RECORD // max(width, 1)
