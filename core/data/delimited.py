"""CSV, TSV and their kin."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, groupby, islice
from typing import TextIO

from core import InputError, Progress
from core._progress import portion
from core.data.cells import quoted
from core.data.grid import SAMPLE_ROWS, read_grid
from core.data.header import Row
from core.data.table import Request, Table
from core.data.text_file import bytes_read, find_encoding, open_text

# In order of precedence: a comma is the likeliest to stand inside a value.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_BLOCK = 1 << 18
_LONGEST_LINE = 1 << 23
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


def read_delimited(request: Request, progress: Progress) -> Table:
    encoding = find_encoding(request, portion(progress, 0, 0.05), row_a_line=True)
    size, advance = request.path.stat().st_size, portion(progress, 0.05, 1)
    with open_text(request, encoding) as stream:
        blocks = _blocks(request, stream)
        start = next(blocks, "")
        if declared := _SEPARATOR_LINE.match(start):
            start = start[declared.end() - 1 :]
        separator = _stated_separator(request) or (declared[1] if declared else _find_separator(request, start))
        rows = _rows(request, chain([start], blocks), separator)
        try:
            table = read_grid(request, rows, lambda _rows: advance(bytes_read(stream) / size))
        except InputError as error:
            raise InputError(f"{error} {encoding.warning}".strip()) from error
    return replace(
        table,
        reading=replace(request.reading, sheet="", encoding=encoding.stated),
        usual_mark="," if separator == ";" else ".",
        warnings=tuple(filter(None, (encoding.warning, *table.warnings))),
    )


def _blocks(request: Request, stream: TextIO) -> Iterator[str]:
    """The text in blocks of whole lines, without the padding that old programs leave."""
    while block := stream.read(_BLOCK):
        rest = stream.readline(_LONGEST_LINE)
        if len(rest) == _LONGEST_LINE:
            raise InputError(f"{request.path.name} is not a table: it has a line of millions of characters.")
        block += rest
        if "\0" * 512 in block:
            raise InputError(f"{request.path.name} is damaged: part of it has been overwritten with zeros.")
        if "\n" not in block:
            block = re.sub("[\x85\u2028\u2029]", "\n", block)
        yield block.replace("\0", "").replace("\x1a", "")


def _stated_separator(request: Request) -> str:
    stated = request.reading.separator
    separator = SEPARATORS.get(stated.lower(), stated.replace("\\t", "\t"))
    if len(separator) > 1 or separator in ('"', "\n", "\r"):
        raise InputError(f"{quoted(stated)} cannot be a separator. Give one character, or {', '.join(SEPARATORS)}.")
    return separator


def _find_separator(request: Request, text: str) -> str:
    """The separator that gives the longest run of rows with the same number of values."""
    lines = list(islice(filter(str.strip, io.StringIO(text)), SAMPLE_ROWS))
    if not lines:
        raise InputError(f"{request.path.name} is empty.")
    runs = {separator: _longest_run(lines, separator) for separator in SEPARATORS.values()}
    by_spaces = runs.pop(" ")
    best = max(runs, key=runs.__getitem__)
    if by_spaces == len(lines) > 1 and not runs[best]:
        return " "
    if not runs[best]:
        raise InputError(
            f"{request.path.name} is not a table: no commas, semicolons or tabs divide its lines into columns. "
            f"It begins {quoted(lines[0])}."
        )
    return best


def _longest_run(lines: list[str], separator: str) -> int:
    try:
        lengths = [len(row) for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)]
    except csv.Error:
        return 0
    return max((len(list(run)) for length, run in groupby(lengths) if length > 1), default=0)


def _rows(request: Request, blocks: Iterator[str], separator: str) -> Iterator[Row]:
    """Quotation marks are read strictly, since one left open would swallow the rows after it."""
    after_quote = re.compile(f'"[ \xa0]+(?={re.escape(separator)}|$)', re.MULTILINE)
    lines: list[str] = []
    lines_before = 0

    def split(block: str) -> list[str]:
        nonlocal lines, lines_before
        lines_before += len(lines)
        lines = io.StringIO(after_quote.sub('"', block)).readlines()
        return lines

    read = partial(csv.reader, delimiter=separator, skipinitialspace=True)
    reader, whole = read(chain.from_iterable(map(split, blocks)), strict=True), 0
    while True:
        try:
            for row in reader:
                whole = reader.line_num
                yield row
            return
        except csv.Error as error:
            whole += 1
            line = lines[whole - lines_before - 1] if reader.line_num == whole else '"'
            if len(line) > csv.field_size_limit():
                raise InputError(f"Line {whole:,} of {request.path.name} has a value too long to be data.") from error
            if line.count('"') % 2:
                raise InputError(
                    f"Line {whole:,} of {request.path.name} has a quotation mark that is not closed where its value "
                    'ends. Close it, or write a quotation mark inside a value twice ("").'
                ) from error
            yield next(read([line]))  # Its marks pair up, as in: "Final" data
