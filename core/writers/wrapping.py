"""Breaking text into lines of a given width, for the formats that do not do it themselves."""

import re
from collections.abc import Callable, Iterator

Measure = Callable[[str], float]

# A line may end after spaces, after a hyphen inside a word, or after a Chinese or Japanese letter.
_PIECE = re.compile(r"[^ ]*?(?:(?<=[a-z]{2})-(?=[a-z]{2})|[\u3001-\u30ff\u3400-\u9fff]) *|[^ ]+ *| +")
_SLACK = 1e-6


def wrap(text: str, width: float, measure: Measure, taken: float = 0) -> list[str]:
    """At least one line, and none wider than `width`, of which the first has `taken` less.

    A word is cut only if it does not fit on a line by itself.
    """
    lines: list[str] = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0 if lines else taken
        for piece in _pieces(paragraph, width, measure):
            if used and used + measure(piece.rstrip(" ")) > width + _SLACK:
                lines.append(line.rstrip(" "))
                line, used = "", 0.0
            line += piece
            used += measure(piece)
        lines.append(line.rstrip(" "))
    return lines


def widest_word(text: str, measure: Measure) -> float:
    """The least width at which no word is cut."""
    return max((measure(piece.rstrip(" ")) for piece in _PIECE.findall(text.replace("\n", " "))), default=0.0)


def _pieces(paragraph: str, width: float, measure: Measure) -> Iterator[str]:
    for piece in _PIECE.findall(paragraph):
        if measure(piece.rstrip(" ")) > width + _SLACK:
            yield from piece
        else:
            yield piece


def wrap_command(command: str, width: float, measure: Measure) -> list[str]:
    """A command on lines that a POSIX shell joins again: each but the last ends in a backslash, outside any quotes."""
    lines = [""]
    room = width - measure("' \\")
    for word in _shell_words(command):
        if lines[-1] and measure(lines[-1] + word.rstrip(" ")) > room:
            lines[-1] += "\\"
            lines.append("")
        quote = ""
        for unit in re.findall(r"\\.|.", word, re.DOTALL):
            if unit == "\n":
                lines.append("")
                continue
            if (unit != " " or quote) and lines[-1] and measure(lines[-1] + unit) > room:
                lines[-1] += quote + "\\"
                lines.append(quote)
            lines[-1] += unit
            quote = _quote_after(unit, quote)
    return lines


def _quote_after(unit: str, quote: str) -> str:
    """The quotation mark that is open after a letter, or after a backslash and its letter."""
    if quote == "'":
        return "" if unit.endswith("'") else quote
    if unit == quote:
        return ""
    return quote or (unit if unit in ("'", '"') else "")


def _shell_words(command: str) -> Iterator[str]:
    """The words, each with the spaces after it. An option stays with its first value."""
    word, quote = "", ""
    for unit in re.findall(r"\\.|.", command, re.DOTALL):
        if word.endswith(" ") and unit != " " and not quote and (unit == "-" or not re.fullmatch(r"--\S+ +", word)):
            yield word
            word = ""
        word += unit
        quote = _quote_after(unit, quote)
    yield word
