"""Finding the four counts, and the words around them, in text copied from a spreadsheet or a paper."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from core import InputError
from core.data.cells import counted, fold, tidy

Pair = tuple[int, int]
Names = tuple[str, str]

_LONGEST_TEXT = 20_000
_ADVICE = "Copy a 2×2 table, with or without its headers and totals, or text such as 210/850 vs 259/840."
_ARM_SIZE = r"\(?\b[nN] ?= ?({count})\)?"
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|[*†‡§¶]")
_FOOTNOTE_LETTER = re.compile(r"(?<=[\d%]\))[a-h]\b")
_PERCENTAGE = re.compile(r"(?<![\d.,·])\d{1,3}(?:[.,·]\d+)? ?(?:%|percent\b)")
_OTHER_FIGURE = re.compile(r"[<>≤≥=-]? ?\d*[.,·]\d+|[\d.,· ]+(?:-|to)[\d.,· ]+")
_OTHER_HEADER = re.compile(
    r"(%|percent(age)?|risk|rate|p( ?-?value)?|weight|relative risk|(\w+ )*(ratio|difference|reduction)|[rho]r|rd|ci)"
    r"(,? ?(\(.*\)|95% ci))?[*†‡§¶]?"
)
_HEADER_FILLER = re.compile(r"group|arm|outcome|value|relative|absolute|hazard|odds|")
_TIME_POINT = re.compile(r"\b(day|week|month|year) (?=\d+ +\d+ ?\()", re.IGNORECASE)
_COMPARISON = re.compile(r"\b(?:vs|v|versus|compared (?:with|to)|against|than|and)\b\.?", re.IGNORECASE)
_BETWEEN_ARMS = re.compile(rf"\n|;|{_COMPARISON.pattern}", re.IGNORECASE)
TOTAL = re.compile(
    r"\b(totals?|all(?![- ]cause)|sum|overall|randomi[sz]ed|analy[sz]ed|enrolled|at risk|sample size)\b|"
    r"^(n|(no\.?|number)? ?(of )?(participants|patients|subjects))$"
)


def _count(marks: str) -> str:
    return rf"(?:[1-9]\d{{0,2}}(?:[{marks}]\d{{3}})+|\d{{1,9}})(?![.,·]?\d)"


_COUNT, _SPACED_COUNT = _count(",.'’"), _count(",.'’ ")


@dataclass(frozen=True)
class Found:
    """Two rows of two counts, with their names. `totals` says that each row's second count is known to be a total.

    `summed` says that a column of totals was dropped, so that the second count cannot be one.
    """

    rows: tuple[Pair, Pair]
    row_names: Names = ("", "")
    column_names: Names = ("", "")
    totals: bool = False
    summed: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Line:
    name: str
    counts: tuple[int, ...]


def find_numbers(text: str) -> Found:
    if len(text) > _LONGEST_TEXT:
        raise InputError("That is too much text for one 2×2 table. Save it as a file, and import that.")
    # A no-break or thin space between groups of digits marks thousands, and never a new cell.
    text = re.sub(r"(?<![\d/])([1-9]\d{0,2})[\u2009\u202f](?=\d{3}(?!\d))", r"\1,", text)
    lines = ["\t".join(map(_plain, line.split("\t"))) for line in text.splitlines()]
    text = "\n".join(line for line in lines if line.strip() and not re.fullmatch(r"[\s|:+=_-]+", line))
    if not any(map(str.isdigit, text)):
        raise InputError(f"There are no counts in what was pasted. {_ADVICE}")
    found = _fractions(text) or _table(text)
    if re.search(r"(?<![\d.])[1-9]\d{0,2}\.\d{3}(?!\d)", text) and max(map(max, found.rows)) >= 1000:
        found = replace(found, notes=(*found.notes, "A point before three digits was read as marking thousands."))
    return found


def _plain(cell: str) -> str:
    """The cell in ordinary digits, spaces and signs, without the superscripts that point to footnotes."""
    cell = unicodedata.normalize("NFKC", re.sub("[⁰¹²³⁴-⁹ᵃ-ᶿ]", "", cell))
    cell = _FOOTNOTE_LETTER.sub("", cell)
    cell = "".join(letter for letter in cell if unicodedata.category(letter) not in ("Cc", "Cf"))
    return cell.translate(str.maketrans("⁄∕−–—", "//---"))


def _value(text: str) -> int:
    return int(re.sub(r"\D", "", text))


def _fractions(text: str) -> Found | None:
    """Two of `210/850` or `210 of 850`, in a table or in a sentence."""
    readings = []
    for count in (_COUNT, _SPACED_COUNT):
        over = r"(?: ?\([^()/]*\))?(?: ?/ ?| (?:[^\W\d]+ )?(?:(?:out )?of|among) (?:the )?)"
        readings.append(list(re.finditer(rf"(?<![\w/])(?<!\d[.,·])({count}){over}({count})(?!/)", text)))
    plain, spaced = ([(_value(match[1]), _value(match[2])) for match in matches] for matches in readings)
    if not plain:
        return None
    plain_fits, spaced_fits = (len(pairs) == 2 and all(a <= b for a, b in pairs) for pairs in (plain, spaced))
    matches, pairs = (readings[1], spaced) if spaced_fits and not plain_fits else (readings[0], plain)
    if len(pairs) == 3 and tuple(map(sum, zip(*pairs[:2], strict=True))) == pairs[2]:
        text, matches, pairs = text[: matches[2].start()], matches[:2], pairs[:2]
    if len(pairs) != 2:
        raise InputError(
            f"What was pasted has {counted(len(pairs), 'count')} of the form 210/850, and two are needed: one for "
            "each arm. Copy only one outcome."
        )
    if any(re.search(r"(?<![\w)-])-$", text[: match.start()]) for match in matches):
        raise InputError("A count cannot be negative.")
    doubt = "A space between digits was not read as marking thousands. Check the counts."
    notes = (doubt,) if plain_fits and spaced_fits and plain != spaced else ()
    return Found((pairs[0], pairs[1]), _names_around(text, *matches), totals=True, notes=notes)


def _names_around(text: str, first: re.Match[str], second: re.Match[str]) -> Names:
    """The words that go with each fraction: the header above it, or its own side of `vs`."""
    before, between, after = text[: first.start()], text[first.end() : second.start()], text[second.end() :]
    *above, start = before.split("\n")
    if above and "\n" not in between and not any(map(str.isalpha, between)):
        header = next((line.split("\t") for line in above if len(list(filter(str.strip, line.split("\t")))) > 1), [])
        at = start.count("\t") + min(0, len(header) - 1 - (start + between + after.split("\n")[0]).count("\t"))
        if "\t" in between and 0 <= at < len(header) - between.count("\t"):
            return _name(header[at]), _name(header[at + between.count("\t")])
        names = _header_words(_ASIDE.sub(" ", above[-1]).split())
        return (_name(names[0]), _name(names[1])) if len(names) == 2 else ("", "")
    sides = _BETWEEN_ARMS.split(_ASIDE.sub("", between))
    if len(sides) == 1:
        sides = sides[0].rsplit(",", 1) if "," in sides[0] else ["", sides[0]] if _name(start) else [sides[0], ""]
    end = re.split(r"[;\n]|\. ", _ASIDE.sub("", after))[0]
    if not _name(" ".join(sides)):  # Both arms may be named on one side, as in "drug than placebo (1/9 vs 2/9)".
        for parts in (_COMPARISON.split(start), _COMPARISON.split(end)):
            if len(parts) > 1:
                return (_name(parts[0]), _name(parts[1])) if len(parts) == 2 and _name(parts[0]) else ("", "")
    return _name(f"{start} {sides[0]}"), _name(f"{sides[-1]} {end}")


def _header_words(cells: Sequence[str]) -> list[str]:
    """The words of a header that may each name a column of counts."""
    return [cell for cell in cells if not (_HEADER_FILLER.fullmatch(fold(cell)) or _OTHER_HEADER.fullmatch(fold(cell)))]


def _name(text: str) -> str:
    text = tidy(_PERCENTAGE.sub("", _ASIDE.sub("", re.sub(_ARM_SIZE.format(count=_COUNT), "", text))))
    return text.strip(" ,.:;|=-()")


def _table(text: str) -> Found:
    """The first way of dividing the lines into cells that gives a 2×2 table."""
    sizes = [_value(size) for size in re.findall(_ARM_SIZE.format(count=_SPACED_COUNT), text)]
    parts = re.split(_ARM_SIZE.format(count=_SPACED_COUNT), _TIME_POINT.sub(r"\1_", text))[::2]
    text = "".join(parts)
    # Where each size follows its arm's name, the sizes show where the names end.
    sized = [_name(re.split(r"[\t\n]", part.rstrip(' "\n'))[-1].strip('"')) for part in parts[:-1]]
    failures = []
    for rows, by_words in _divisions(text):
        lines, headers = _lines(rows)
        if by_words and lines:  # With more words than columns, there is no telling which words go together.
            headers = [row for row in map(_header_words, headers) if len(row) <= len(lines[-1].counts)]
        if len(lines) == 1 and len(sized) > 1 and all(sized):
            headers = [sized]
        try:
            return _fitted(lines, headers, sizes)
        except InputError as error:
            failures.append((sum(len(line.counts) for line in lines), error))
        if "\t" in text and failures[0][0] >= 4:  # A spreadsheet's cells are not to be divided further.
            break
    raise max(failures, key=lambda failure: failure[0])[1]


def _divisions(text: str) -> Iterator[tuple[list[list[str]], bool]]:
    """Each way to divide the text into rows of cells, and whether it takes each word for a cell."""
    lines = text.split("\n")
    if stacked := _unstacked(lines):
        yield stacked, False
    for separator in "\t|;":
        if separator in text:
            yield [line.strip("|").split(separator) for line in lines], False
    if "\t" in text and all(" " not in line.strip() for line in lines):
        return
    bare = [_PERCENTAGE.sub("  ", _ASIDE.sub("  ", line)).replace("\t", "  ").strip() for line in lines]
    yield [re.split(r",? {2,}", line) for line in bare], False
    yield [re.split(r"[,;:]? +", line) for line in bare], True
    if "," in text:
        yield [next(csv.reader([line], skipinitialspace=True), []) for line in lines], False


def _unstacked(lines: Sequence[str]) -> list[list[str]]:
    """The rows of a table that came one cell a line, as from Word or a PDF: a header, then names with their counts."""
    cells = list(filter(None, (tidy(_PERCENTAGE.sub("", _ASIDE.sub("", line))) for line in lines)))
    runs = [list(run) for _, run in groupby(cells, lambda cell: any(map(str.isalpha, cell)) and not _is_figure(cell))]
    names, counts = runs[::2], runs[1::2]
    if "\t" in "".join(lines) or not counts or not any(map(str.isalpha, cells[0])) or min(map(len, counts)) < 2:
        return []
    if not all(re.fullmatch(_COUNT, run[0]) for run in counts):
        return []
    return [names[0][:-1], *([name[-1], *run] for name, run in zip(names, counts, strict=False))]


def _lines(rows: Sequence[Sequence[str]]) -> tuple[list[_Line], list[list[str]]]:
    """The lines that hold counts, and the cells of the header lines above them."""
    lines: list[_Line] = []
    headers: list[list[str]] = []
    for row in rows:
        cells = [tidy(_PERCENTAGE.sub("", _ASIDE.sub("", cell))).strip('"') for cell in row]
        above = headers[-1] if headers and len(headers[-1]) == len(row) else [""] * len(row)
        cells = [
            cell for cell, name in zip(cells, above, strict=True) if cell and not _OTHER_HEADER.fullmatch(fold(name))
        ]
        if all(re.fullmatch(r"\d+[.,]0{1,2}", cell) for cell in cells if cell[0].isdigit()):
            cells = [re.sub(r"[.,]0{1,2}$", "", cell) for cell in cells]
        if any(re.fullmatch(r"-\d+", cell) for cell in cells):
            raise InputError("A count cannot be negative.")
        start = 1 + max(
            (at for at, cell in enumerate(cells) if any(map(str.isalpha, cell)) and not _is_figure(cell)), default=-1
        )
        counts = tuple(_value(cell) for cell in cells[start:] if re.fullmatch(_SPACED_COUNT, cell))
        if counts:
            lines.append(_Line(_name(" ".join(cells[:start])), counts))
        elif not lines:
            headers.append([tidy(cell) for cell in row])
    return lines, [[cell for cell in row if cell and not _OTHER_HEADER.fullmatch(fold(cell))] for row in headers]


def _is_figure(cell: str) -> bool:
    return bool(_OTHER_FIGURE.fullmatch(cell))


def _fitted(lines: list[_Line], headers: list[list[str]], sizes: list[int]) -> Found:
    if len(lines) == 1 and len(sizes) in (2, 3) and len(lines[0].counts) == len(sizes):
        (a, b), names = lines[0].counts[:2], _column_names(headers, len(sizes))
        return Found(((a, sizes[0]), (b, sizes[1])), (names[0], names[1]), (lines[0].name, ""), totals=True)
    if len(sizes) == 2 and [len(line.counts) for line in lines] == [1, 1]:
        first, second = lines
        rows = ((first.counts[0], sizes[0]), (second.counts[0], sizes[1]))
        return Found(rows, (first.name, second.name), totals=True)
    numbers = [count for line in lines for count in line.counts]
    if len(numbers) == 4 and len(lines) in (1, 4):
        found = Found(((numbers[0], numbers[1]), (numbers[2], numbers[3])))
        names = _column_names(headers, 4)
        if names[:2] != names[2:] or not names[0]:
            return found
        arms = _column_names(headers[:-1], 2)  # As in a forest plot, each arm has its own pair of columns.
        return replace(found, row_names=(arms[0], arms[1]), column_names=(names[0], names[1]))
    lines, headers = _without_codes(lines, headers)
    width = len(lines[-1].counts) if lines else 0
    if len(lines) not in (2, 3) or width not in (2, 3) or any(len(line.counts) != width for line in lines):
        held = f"{counted(len(numbers), 'whole number')} in {counted(len(lines), 'row')}"
        raise InputError(f"What was pasted has {held}, which is not a 2×2 table. {_ADVICE}")
    names = _column_names(headers, width)
    columns = _parts(list(zip(*(line.counts for line in lines), strict=True)), "column")
    first, second = (lines[at] for at in _parts([line.counts for line in lines], "row"))
    left, right = columns
    found = Found(
        ((first.counts[left], first.counts[right]), (second.counts[left], second.counts[right])),
        (first.name, second.name),
        (names[left], names[right]),
        summed=width == 3,
    )
    if len(sizes) == 2 and tuple(sizes) not in (*_sums(found.rows), *_sums(tuple(zip(*found.rows, strict=True)))):
        note = f"The counts do not add up to the arm sizes in the headers, {sizes[0]:,} and {sizes[1]:,}."
        return replace(found, notes=(note,))
    return found


def _sums(rows: Sequence[Sequence[int]]) -> tuple[tuple[int, ...], ...]:
    return tuple(map(sum, rows)), tuple(map(max, rows))


def _without_codes(lines: list[_Line], headers: list[list[str]]) -> tuple[list[_Line], list[list[str]]]:
    """A cross-tabulation may name its rows and columns 0 and 1, or 1 and 2; a title may end in a number."""
    while len(lines) > 2 and len(lines[0].counts) == 1 < len(lines[-1].counts):
        lines = lines[1:]
    codes = ({0, 1}, {1, 2})
    if len(lines) > 2 and len(lines[0].counts) == 2 and set(lines[0].counts) in codes and not _adds_up(lines):
        headers, lines = (
            [[*map(str, lines[0].counts), *["Total"] * (len(lines[-1].counts) == 3 and len(lines) == 4)]],
            lines[1:],
        )
    if len(lines) > 1 and min(len(line.counts) for line in lines[:2]) > 2:
        first, second = lines[:2]
        columns = [_Line("", column) for column in zip(first.counts, second.counts, strict=False)]
        if {first.counts[0], second.counts[0]} in codes and not _adds_up(columns):
            named = [_Line(f"{line.name} {line.counts[0]}".strip(), line.counts[1:]) for line in (first, second)]
            lines = named + lines[2:]
    return lines, headers


def _adds_up(lines: Sequence[_Line]) -> bool:
    return (
        len(lines) == 3
        and len({len(line.counts) for line in lines}) == 1
        and bool(_summands([line.counts for line in lines]))
    )


def _summands(lines: Sequence[Sequence[int]]) -> Pair | None:
    """The two of three lines that add up to the other: the last, or else the first."""
    for first, second, total in ((0, 1, 2), (1, 2, 0)):
        if all(a + b == c for a, b, c in zip(lines[first], lines[second], lines[total], strict=True)):
            return first, second
    return None


def _parts(lines: Sequence[Sequence[int]], noun: str) -> Pair:
    if found := (0, 1) if len(lines) == 2 else _summands(lines):
        return found
    raise InputError(
        f"What was pasted has three {noun}s of counts, but the third is not the sum of the other two. "
        "Check the totals, or copy only two arms and one outcome."
    )


def _column_names(headers: Sequence[Sequence[str]], width: int) -> list[str]:
    """The last header's last names, which stand over the counts; the totals may have none."""
    for header in reversed(headers):
        if width == 3 and len(header) > 1 and not any(TOTAL.search(fold(name)) for name in header):
            return [*map(_name, header[-2:]), ""]
        if len(header) >= width and len(set(header)) > 1:
            return [_name(name) for name in header[-width:]]
    return [""] * width
