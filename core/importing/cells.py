"""The text of a cell: how it is shown, when two spellings are the same, and when it is a number."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal

BLANK = "(blank)"
_MOST_LISTED = 60
_LONGEST_QUOTE = 60
_LONGEST_NUMBER = 40
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
# Folding the Turkish İ leaves its dot behind, as a sign of its own.
_PLAIN_SIGNS = str.maketrans("‐‑‒–—−’", "------'", "\u0307")


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d{{1,2}})?", re.ASCII)


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def cell_text(value: object) -> str:
    """A typed value from a workbook or a statistical file, as text. A whole number has no point."""
    match value:
        case str():
            return value
        case None:
            return ""
        case bool():
            return str(value).upper()
        case float():
            return "" if value != value else f"{value + 0.0:.15g}"
        case datetime.datetime() if value.time() == datetime.time():
            return value.date().isoformat()
    return str(value)


def tidy(text: str) -> str:
    """The text without invisible characters or stray spaces, and with accents composed."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _COLOUR_CODE.sub("", text))
        text = "".join(c for c in text if c.isspace() or unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
    text = " ".join(text.split())
    # ="01" is how an export keeps Excel from reading a code as a number.
    return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def fold(text: str) -> str:
    """What is left to compare once letter case, spacing, Unicode form and the kind of dash are set aside."""
    text = tidy(text)
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold().translate(_PLAIN_SIGNS)


def words(text: str) -> list[str]:
    """The words and numbers of a name such as `treatEvents_1`, folded."""
    return re.findall(r"[^\W\d_]+|\d+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def number(text: str, decimal_mark: str) -> Decimal | None:
    """The number that the text spells when its decimal mark is a point, or a comma; None if it spells none."""
    text = fold(text)
    if len(text) > _LONGEST_NUMBER or not _NUMBERS[decimal_mark].fullmatch(text):
        return None
    return Decimal(re.sub(rf"[^\de+\-{decimal_mark}]", "", text).replace(",", "."))


def is_number(text: str) -> bool:
    return any(number(text, mark) is not None for mark in _NUMBERS)


def evident_decimal_mark(texts: Iterable[str]) -> str:
    """The decimal mark that these cells prove, as `0,5` does and `1,234` does not; blank if none, or both."""
    proved = set()
    for text in texts:
        if "." in text or "," in text:
            marks = [mark for mark in _NUMBERS if number(text, mark) is not None]
            if len(marks) == 1:
                proved.add(marks[0])
    return proved.pop() if len(proved) == 1 else ""


def quoted(text: str) -> str:
    text = tidy(text)
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - 1] + "…"
    return f"“{text}”" if text and text != BLANK else BLANK


def listed(texts: Sequence[str], most: int = _MOST_LISTED) -> str:
    """The texts in quotation marks, for a message."""
    shown = ", ".join(map(quoted, texts[:most]))
    return f"{shown} and {len(texts) - most:,} more" if len(texts) > most else shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
