"""The kinds of data file, and how each is known by its name and by its first bytes."""

import re
from dataclasses import dataclass
from pathlib import Path

from core.errors import InputError


@dataclass(frozen=True)
class Format:
    """`key` is ReadStat's name, for the formats that it reads."""

    key: str
    name: str
    suffixes: tuple[str, ...]
    signature: bytes = b""


TEXT = Format("text", "delimited text", (".csv", ".tsv", ".tab", ".txt"))
JSON = Format("json", "CDISC Dataset-JSON", (".json", ".ndjson"))
WORKBOOK = Format(
    "workbook", "a workbook", (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), rb"PK\x03\x04|\xd0\xcf\x11\xe0"
)
FORMATS = (
    TEXT,
    WORKBOOK,
    Format("xport", "SAS transport", (".xpt", ".xport"), rb"HEADER RECORD\*{7}LIB"),
    Format("sas7bdat", "SAS data", (".sas7bdat",), rb"\0{12}\xc2\xea\x81\x60"),
    Format("dta", "Stata data", (".dta",), rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01"),
    Format("sav", "SPSS data", (".sav", ".zsav"), rb"\$FL[23]"),
    Format("por", "SPSS portable data", (".por",), rb".{0,60}SPSS PORT FILE"),
    JSON,
)
_UNREAD = (
    (rb"\*\*COMPRESSED\*\*", "a SAS CPORT file, which only SAS reads. Export it with the XPORT engine"),
    (
        rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a",
        "compressed, or an R data file. Unpack it, or export it as CSV",
    ),
    (rb"%PDF-", "a PDF document, not a data file. Copy its table and paste it into the form"),
    (rb"PAR1", "a Parquet file. Export it as CSV"),
)
_MARKUP = re.compile(r"<(\?xml|!doctype|html|table|head|meta|body)", re.IGNORECASE)
_JSON = re.compile(r'\{\s*["}]|\[\s*[\[{]')
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def identify(path: Path, start: bytes, text: str) -> Format:
    """The format of a file that begins with these bytes, or this text. It must agree with the file's name."""
    suffix = path.suffix.lower()
    named = next((known for known in FORMATS if suffix in known.suffixes), None)
    found = next((known for known in FORMATS if known.signature and re.match(known.signature, start, re.DOTALL)), None)
    found = found or _textual_format(path, start, text.lstrip("\ufeff \t\r\n"), named)
    if named and named != found and suffix != ".txt":
        raise InputError(
            f"{path.name} is named as {named.name}, but it holds {found.name}. "
            f"If it is the right file, rename it to end in {found.suffixes[0]}."
        )
    return found


def _textual_format(path: Path, start: bytes, text: str, named: Format | None) -> Format:
    for signature, cause in _UNREAD:
        if re.match(signature, start):
            raise InputError(f"{path.name} is {cause}.")
    if _MARKUP.match(text):
        raise InputError(f"{path.name} holds a web page or XML. Open it in a spreadsheet and save it as .xlsx or CSV.")
    if len(_CONTROL.findall(text)) > len(text) / 100 or text.count("\0") > len(text) / 3:
        if named:
            raise InputError(f"{path.name} is damaged, or is not {named.name}: it does not begin as such a file does.")
        suffixes = ", ".join(suffix for known in FORMATS for suffix in known.suffixes)
        raise InputError(f"{path.name} is not a kind of file that Fourfold reads. Those end in {suffixes}.")
    if _JSON.match(text) and '"fourfold-study"' in text:
        raise InputError(f"{path.name} is a Fourfold study, not a data file. Open it as a study.")
    if named == JSON and not _JSON.match(text) and text.startswith(("/", "{", "[", "`")):
        return JSON
    return JSON if _JSON.match(text) else TEXT
