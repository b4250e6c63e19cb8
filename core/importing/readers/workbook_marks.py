"""What Calamine gives as blanks: errors, formulas that were never calculated, and some formats' merged cells.

A blank may mean "no", which `#N/A` never does.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

NOT_CALCULATED = "#NOT CALCULATED"
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]+)</v>')
_BARE_FORMULA = re.compile(rb'<c r="([A-Z]+)(\d+)"(?![^>]* t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>()')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
# The numbers of records in [MS-XLSB]. An error is a constant or the result of a formula.
_ROW_RECORD, _ERROR_RECORDS, _SHEET_RECORD, _MERGE_RECORD = 0, (3, 11), 156, 176
_BY_CODE = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_OTHER_ERROR = "#ERROR"

Merged = tuple[tuple[int, int], tuple[int, int]]
# An error as its row, column and text; or merged cells, as the row and column of their first and last.
Found = Iterator[tuple[int, int, str] | Merged]


@dataclass(frozen=True)
class Marks:
    """Each error's text by its row and column, and the merged ranges. Both count from 0."""

    errors: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[Merged] = field(default_factory=list)


def marked_cells(path: Path, sheet: str) -> Marks:
    marks = Marks()
    for found in _search(path, sheet):
        match found:
            case (row, column, text):
                marks.errors.setdefault(row, {})[column] = text
            case (first, last):
                marks.merged.append((first, last))
    return marks


def _search(path: Path, sheet: str) -> Found:
    with path.open("rb") as stream:
        zipped = stream.read(2) == b"PK"
    if not zipped:
        yield from _in_xls(path, sheet)
        return
    with zipfile.ZipFile(path) as archive:
        for part, search in (("xl/workbook.xml", _in_xlsx), ("xl/workbook.bin", _in_xlsb), ("content.xml", _in_ods)):
            if part in archive.namelist():
                yield from search(archive, archive.read(part), sheet)


def _in_xlsx(archive: zipfile.ZipFile, book: bytes, sheet: str) -> Found:
    entries = (each for each in ElementTree.fromstring(book).iterfind(".//{*}sheet") if each.get("name") == sheet)
    link = next((value for entry in entries for key, value in entry.items() if key.endswith("}id")), "")
    content = _linked_part(archive, "workbook.xml", link)
    for sign, pattern in ((b't="e"', _ERROR), (b"</f>", _BARE_FORMULA)):
        for letters, row, text in pattern.findall(content) if sign in content else ():
            column = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
            yield int(row) - 1, column - 1, text.decode() or NOT_CALCULATED


def _linked_part(archive: zipfile.ZipFile, book: str, link: str) -> bytes:
    try:
        links = ElementTree.fromstring(archive.read(f"xl/_rels/{book}.rels"))
        target = {each.get("Id"): each.attrib["Target"] for each in links}[link]
        return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    except KeyError:
        return b""


def _in_xlsb(archive: zipfile.ZipFile, book: bytes, sheet: str) -> Found:
    links = {}
    for body in (body for kind, body in _records(book) if kind == _SHEET_RECORD):
        # After 8 bytes come the link and the name, each as a count of UTF-16 units and those units.
        end = 12 + 2 * struct.unpack_from("<I", body, 8)[0]
        links[body[end + 4 :].decode("utf-16-le")] = body[12:end].decode("utf-16-le")
    row = 0
    for kind, body in _records(_linked_part(archive, "workbook.bin", links.get(sheet, ""))):
        if kind == _ROW_RECORD:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _ERROR_RECORDS:
            column, code = struct.unpack_from("<I4xB", body)
            yield row, column, _BY_CODE.get(code, _OTHER_ERROR)
        elif kind == _MERGE_RECORD:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            yield (top, left), (bottom, right)


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's kind and size come seven bits a byte, the lowest first. The eighth bit says that more follow."""
    stream = io.BytesIO(content)

    def number() -> int:
        byte = stream.read(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * number()

    while stream.tell() < len(content):
        yield number(), stream.read(number())


def _in_ods(_archive: zipfile.ZipFile, content: bytes, sheet: str) -> Found:
    if b'value-type="error"' not in content and b"number-rows-spanned" not in content:
        return
    row, wanted = 0, False
    for event, element in ElementTree.iterparse(io.BytesIO(content), ("start", "end")):
        if (event, element.tag) == ("start", f"{_TABLE}table"):
            row, wanted = 0, element.get(f"{_TABLE}name") == sheet
        elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
            column, rows = 0, range(row, row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
            for cell in element if wanted else ():
                columns = range(column, column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
                if cell.get(_VALUE_TYPE) == "error":
                    yield from product(rows, columns, [cell.findtext("{*}p") or _OTHER_ERROR])
                if spanned := cell.get(f"{_TABLE}number-rows-spanned"):
                    yield (row, column), (row + int(spanned) - 1, column)
                column = columns.stop
            row = rows.stop
            element.clear()


def _in_xls(path: Path, sheet: str) -> Found:
    import xlrd

    options = {"on_demand": True, "ragged_rows": True, "ignore_workbook_corruption": True}
    with xlrd.open_workbook(str(path), logfile=io.StringIO(), **options) as book:
        cells = book.sheet_by_name(sheet)
        for row in range(cells.nrows):
            for column, kind in enumerate(cells.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    yield row, column, _BY_CODE.get(cells.cell_value(row, column), _OTHER_ERROR)
