"""The kinds of data file, and how each is known by its name and by its first bytes."""

import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

from core.errors import InputError
from core.importing.readers.text_encoding import wide_codec


@dataclass(frozen=True)
class Format:
    """`key` is ReadStat's name, for the formats that it reads. `choices` are the fields of a Reading that apply.

    `borrowed` are other formats' endings, which such a file may have too.
    """

    key: str
    name: str
    suffixes: tuple[str, ...]
    signature: bytes = b""
    choices: tuple[str, ...] = ()
    borrowed: tuple[str, ...] = ()


_SHEETS, _ENCODED = ("sheet", "header_row"), ("encoding",)
_R_SUFFIXES = (".rds", ".rda", ".rdata")

TEXT = Format(
    "text",
    "delimited text",
    (".csv", ".tsv", ".tab", ".txt"),
    choices=("header_row", "encoding", "separator", "decimal"),
    borrowed=(".xls",),
)
WORKBOOK = Format(
    "workbook", "a workbook", (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), rb"PK\x03\x04|\xd0\xcf\x11\xe0", _SHEETS
)
WEB_PAGE = Format("html", "a web page", (".html", ".htm"), b"", (*_SHEETS, "encoding", "decimal"), (".xls",))
XML_SPREADSHEET = Format("xml", "an XML spreadsheet", (".xml",), b"", (*_SHEETS, "encoding"), (".xls",))
XPORT = Format(
    "xport", "SAS transport", (".xpt", ".xport"), rb"HEADER RECORD\*{7}LIB", ("member", "catalogue", "encoding")
)
SAS = Format("sas7bdat", "SAS data", (".sas7bdat",), rb"\0{12}\xc2\xea\x81\x60", ("catalogue", "encoding"))
STATA = Format("dta", "Stata data", (".dta",), rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", _ENCODED)
SPSS = Format("sav", "SPSS data", (".sav", ".zsav"), rb"\$FL[23]", _ENCODED)
PORTABLE = Format("por", "SPSS portable data", (".por",), rb".{0,200}SPSS PORT FILE")
R_DATA = Format(
    "r",
    "R data",
    _R_SUFFIXES,
    rb"RD[XAB][23]\r?\n|[XB]\n(\0\0\0[\2\3]|[\2\3]\0\0\0)|A\r?\n[23]\r?\n\d{6}\r?\n",
    ("member", "encoding"),
)
PARQUET = Format("parquet", "Parquet data", (".parquet", ".pq"), rb"PAR1[\x00-\x1f]")
JSON = Format("json", "CDISC Dataset-JSON", (".json", ".ndjson", ".dsjc"), choices=_ENCODED)
REVMAN = Format("rm5", "a RevMan 5 review", (".rm5",), borrowed=(".xml",))
REGISTRY = Format("registry", "a ClinicalTrials.gov record", (".json",))
ZIP = Format("zip", "a ZIP archive", (".zip",), rb"PK\x05\x06", ("member",))
COMPRESSED = Format(
    "compressed",
    "compressed data",
    (".gz", ".bz2", ".xz"),
    rb"\x1f\x8b|BZh\d(1AY|\x17rE)|\xfd7zXZ|x[\x01\x9c\xda]",
    borrowed=(*_R_SUFFIXES, ".dsjc"),
)
FORMATS = (
    *(TEXT, WORKBOOK, XPORT, SAS, STATA, SPSS, PORTABLE, R_DATA, PARQUET, JSON),
    *(REVMAN, REGISTRY, WEB_PAGE, XML_SPREADSHEET, ZIP, COMPRESSED),
)
# In an archive, pages and XML are the documentation.
DATA_SUFFIXES = {
    suffix for known in FORMATS if known not in (WEB_PAGE, XML_SPREADSHEET, ZIP) for suffix in known.suffixes
}
CATALOGUE_SUFFIX, CATALOGUE_SIGNATURE = ".sas7bcat", bytes(12) + b"\xc2\xea\x81\x63"

_UNREAD = (
    (rb"\*\*COMPRESSED\*\*", "a SAS CPORT file, which only SAS reads. Export it with the XPORT engine"),
    (
        re.escape(CATALOGUE_SIGNATURE),
        "a SAS format catalogue. Open a data set, and give this for its labels (--catalogue)",
    ),
    (rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar[\0 ]", "an archive of a kind that Fourfold does not read. Unpack it first"),
    (rb"\x28\xb5\x2f\xfd", "compressed with zstd. Unpack it, or in R save it with the usual compression"),
    (rb"%PDF-", "a PDF document, not a data file. Copy its table and paste it into the form"),
    (rb"PARE\W", "an encrypted Parquet file. Save a copy that is not encrypted"),
    (rb"ARROW1\0|FEA1\0", "an Arrow or Feather file. Save it as Parquet"),
    (rb"(?i)MIME-Version:", "a web archive. Open it in a spreadsheet and save it as .xlsx or CSV"),
)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MARKUP = re.compile(
    r"<(\?xml|!doctype|!--|(\w+:)?(html|table|head|meta|body|style|div|link|workbook|cochrane_review)\b)", re.IGNORECASE
)
_TABLE_TAG = re.compile(r"<table[\s>].*<t[rdh][\s>]", re.IGNORECASE | re.DOTALL)
_JSON = re.compile(r'\{\s*["}]|\[\s*[\[{]')
_REGISTRY = re.compile(r'"(protocolSection|resultsSection|derivedSection)"\s*:')
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def identify(path: Path) -> Format:
    """The format of a file, by how it begins. It must agree with the file's name."""
    with path.open("rb") as stream:
        start = stream.read(4096)
    suffix = path.suffix.lower()
    named = next((known for known in FORMATS if suffix in known.suffixes), None)
    found = next((known for known in FORMATS if known.signature and re.match(known.signature, start, re.DOTALL)), None)
    if found == WORKBOOK and start.startswith(b"PK") and _is_archive(path, named):
        found = ZIP
    elif suffix == ".dsjc" and start[0] % 16 == 8 and int.from_bytes(start[:2]) % 31 == 0:  # Any zlib stream.
        found = COMPRESSED
    text = start.decode(wide_codec(start) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
    found = found or _textual_format(path, start, text, named)
    if named and suffix not in (*found.suffixes, *found.borrowed, ".txt"):
        raise InputError(
            f"{path.name} is named as {named.name}, but it holds {found.name}. "
            f"If it is the right file, rename it to end in {found.suffixes[0]}."
        )
    return found


def known_endings() -> str:
    suffixes = dict.fromkeys(suffix for known in FORMATS for suffix in known.suffixes)
    return f"Those that Fourfold reads end in {', '.join(suffixes)}."


def _is_archive(path: Path, named: Format | None) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return _WORKBOOK_PARTS.isdisjoint(name.lower().replace("\\", "/") for name in archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return named == ZIP


def _textual_format(path: Path, start: bytes, text: str, named: Format | None) -> Format:
    for signature, cause in _UNREAD:
        if re.match(signature, start, re.DOTALL):
            raise InputError(f"{path.name} is {cause}.")
    if _MARKUP.match(text) or (named in (WORKBOOK, WEB_PAGE) and _TABLE_TAG.search(text)):
        return _markup_format(path, text, named)
    if len(_CONTROL.findall(text)) > len(text) / 100 or text.count("\0") > len(text) / 3:
        if named:
            raise InputError(f"{path.name} is damaged, or is not {named.name}: it does not begin as such a file does.")
        raise InputError(f"{path.name} is not a kind of data file that Fourfold knows. {known_endings()}")
    if _JSON.match(text) and '"fourfold-study"' in text:
        raise InputError(f"{path.name} is a Fourfold study, not a data file. Open it as a study.")
    if _JSON.match(text):
        return REGISTRY if _REGISTRY.search(text) else JSON
    if named == JSON and text.startswith(("/", "{", "[", "`")):
        return JSON
    return WEB_PAGE if named in (WORKBOOK, WEB_PAGE) and re.match(r"<[a-zA-Z]\w*[\s/>]", text) else TEXT


def _markup_format(path: Path, text: str, named: Format | None) -> Format:
    if "<COCHRANE_REVIEW" in text:
        return REVMAN
    if (
        "urn:schemas-microsoft-com:office:spreadsheet" in text
        and re.search(r"<(\w+:)?Workbook\b", text)
        and "<html" not in text
    ):
        return XML_SPREADSHEET
    if (text.startswith("<?xml") or named == REVMAN) and not re.search("<(html|table)[ >]", text, re.IGNORECASE):
        raise InputError(f"{path.name} holds XML that is neither a spreadsheet nor a RevMan review. Export it as CSV.")
    return WEB_PAGE
