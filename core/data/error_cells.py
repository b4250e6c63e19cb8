"""The cells of an Excel sheet that hold an error, or a formula that was never calculated.

Calamine gives them as blanks. A blank may mean "no", which `#N/A` never does.
"""

import re
import zipfile
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

NOT_CALCULATED = "#NOT CALCULATED"
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]+)</v>')
_BARE_FORMULA = re.compile(rb'<c r="([A-Z]+)(\d+)"(?![^>]* t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>()')


def error_cells(path: Path, sheet: str) -> dict[int, dict[int, str]]:
    """Each error's text by its row and column, counted from 0. Only .xlsx and .xlsm files are searched."""
    errors: defaultdict[int, dict[int, str]] = defaultdict(dict)
    content = _sheet_xml(path, sheet)
    for sign, pattern in ((b't="e"', _ERROR), (b"</f>", _BARE_FORMULA)):
        for letters, row, text in pattern.findall(content) if sign in content else ():
            column = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
            errors[int(row) - 1][column - 1] = text.decode() or NOT_CALCULATED
    return dict(errors)


def _sheet_xml(path: Path, sheet: str) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            book, links = (
                ElementTree.fromstring(archive.read(f"xl/{part}"))
                for part in ("workbook.xml", "_rels/workbook.xml.rels")
            )
            entry = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
            link = next(value for key, value in entry.items() if key.endswith("}id"))
            target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
            return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    except (zipfile.BadZipFile, KeyError, StopIteration):
        return b""
