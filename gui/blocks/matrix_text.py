"""Fitting the matrix's text to its cells. Lines of the same role get the same size in every cell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from string import digits
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetricsF, QTextLayout, QTextOption

from core.report.blocks import Cell

_SMALLEST, _LARGEST = 10, 21
_SMALLEST_NUMBER = 8
# A truncated count would be misread, so in a narrow cell counts may shrink further than words.
_SMALLEST_WHOLE = 4
_LEADING = 1.22
_NUMBER_CELLS = ("open", "total")
# A cell's lines, each as its text and its role; and each role with its size in pixels.
_Lines = tuple[tuple[str, str], ...]
_Sizes = tuple[tuple[str, int], ...]


class Room(NamedTuple):
    width: float
    height: float


@dataclass(frozen=True)
class Run:
    """One printed line, `pixels` high in the font of its role."""

    text: str
    role: str
    pixels: int

    @property
    def height(self) -> float:
        return self.pixels * _LEADING


@lru_cache(maxsize=256)
def font_for(role: str, pixels: int) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    font.setWeight(QFont.Weight.Normal if role == "detail" else QFont.Weight.DemiBold)
    return font


def fit_text(cells: Sequence[Cell], rooms: Sequence[Room]) -> list[list[Run]]:
    """The lines to print in each cell. Figures shrink until they fit; words shrink a little, then are cut short."""
    # Sizes are chosen as if every digit were the widest, so they hold still, and stay cached, as counts are typed.
    widest = max(digits, key=lambda digit: _width(digit, "figure", _LARGEST))
    alike = str.maketrans(digits, widest * len(digits))
    pairs = [(_lines(cell), room) for cell, room in zip(cells, rooms, strict=True)]
    shapes = [(tuple((text.translate(alike), role) for text, role in lines), room) for lines, room in pairs]
    numbers = [shape for cell, shape in zip(cells, shapes, strict=True) if cell.kind in _NUMBER_CELLS and cell.lines]
    sizes = _sizes(tuple(shapes), tuple(numbers))
    return [list(_cut_short(lines, room, sizes)) for lines, room in pairs]


@lru_cache(maxsize=32)
def _sizes(pairs: tuple[tuple[_Lines, Room], ...], numbers: tuple[tuple[_Lines, Room], ...]) -> _Sizes:
    """The size of each role's text. `numbers` are those of the `pairs` that hold figures."""
    natural = min((min(room.height / 3.9, room.width / 8) for _, room in numbers), default=_LARGEST)
    base = max(_SMALLEST, min(_LARGEST, round(natural)))
    sizes = {"figure": round(base * 1.65), "range": round(base * 1.65), "label": base}
    sizes["detail"] = max(_SMALLEST, round(base * 0.92))
    while sizes["range"] > base and _too_wide(numbers, "range", sizes["range"], whole=True):
        sizes["range"] -= 1
    for role in sizes:
        while sizes[role] > (_SMALLEST_WHOLE if role in ("figure", "range") else _SMALLEST_NUMBER) and _too_wide(
            numbers, role, sizes[role], whole=role == "figure"
        ):
            sizes[role] -= 1
    for shrinking, checked, floor in (
        (("label", "detail"), pairs, max(_SMALLEST, round(base * 0.8))),
        (("figure", "range"), numbers, round(base * 1.3)),
        (("detail",), numbers, _SMALLEST_NUMBER),
        (("figure", "range"), numbers, _SMALLEST_NUMBER),
    ):
        while max(sizes[role] for role in shrinking) > floor and not all(_fits(*pair, sizes) for pair in checked):
            sizes.update({role: sizes[role] - 1 for role in shrinking if sizes[role] > floor})
    return tuple(sizes.items())


def _too_wide(numbers: Sequence[tuple[_Lines, Room]], role: str, pixels: int, *, whole: bool) -> bool:
    return any(
        _width(word, role, pixels) > room.width
        for lines, room in numbers
        for text, line_role in lines
        if line_role == role
        for word in ([text] if whole else text.split(" "))
    )


@lru_cache(maxsize=256)
def _lines(cell: Cell) -> _Lines:
    """Each line's text and role. A number's details share a line, so that nothing moves when its error arrives."""
    if cell.kind not in _NUMBER_CELLS:
        return tuple((line.text, line.role) for line in cell.lines)
    return tuple(
        ("  ".join(line.text for line in lines), role) for role, lines in groupby(cell.lines, lambda line: line.role)
    )


@lru_cache(maxsize=4096)
def _width(text: str, role: str, pixels: int) -> float:
    return QFontMetricsF(font_for(role, pixels)).horizontalAdvance(text)


@lru_cache(maxsize=4096)
def _wrap(text: str, role: str, pixels: int, width: float) -> tuple[Run, ...]:
    if _width(text, role, pixels) <= width:
        return (Run(text, role, pixels),)
    clauses = re.split(r"(?<=[,;]) ", text)
    if len(clauses) == 2 and all(_width(clause, role, pixels) <= width for clause in clauses):
        return tuple(Run(clause, role, pixels) for clause in clauses)
    layout = QTextLayout(text, font_for(role, pixels))
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WordWrap)
    layout.setTextOption(option)
    units = text.encode("utf-16-le", "surrogatepass")  # Qt counts positions in UTF-16.
    runs = []
    layout.beginLayout()
    while (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        piece = units[2 * line.textStart() : 2 * (line.textStart() + line.textLength())]
        runs.append(Run(piece.decode("utf-16-le", "replace").strip(), role, pixels))
    layout.endLayout()
    return tuple(runs)


def _wrapped(lines: _Lines, room: Room, sizes: dict[str, int]) -> list[list[Run]]:
    return [list(_wrap(text, role, sizes[role], room.width)) for text, role in lines]


def _fits(lines: _Lines, room: Room, sizes: dict[str, int]) -> bool:
    runs = [run for line in _wrapped(lines, room, sizes) for run in line]
    widest = max((_width(run.text, run.role, run.pixels) for run in runs), default=0)
    return widest <= room.width and sum(run.height for run in runs) <= room.height


@lru_cache(maxsize=256)  # The headings are the same at every keystroke.
def _cut_short(text: _Lines, room: Room, sizes: _Sizes) -> tuple[Run, ...]:
    lines = _wrapped(text, room, dict(sizes))
    while sum(run.height for line in lines for run in line) > room.height:
        longest = max(reversed(lines), key=len)
        if len(longest) > 1:
            last = longest.pop()
            longest[-1] = Run(f"{longest[-1].text} {last.text}", last.role, last.pixels)
        elif len(lines) > 1:
            lines.pop()
        else:
            break
    return tuple(_elided(run, room.width) for line in lines for run in line)


def _elided(run: Run, width: float) -> Run:
    if _width(run.text, run.role, run.pixels) <= width:
        return run
    metrics = QFontMetricsF(font_for(run.role, run.pixels))
    return Run(metrics.elidedText(run.text, Qt.TextElideMode.ElideRight, width), run.role, run.pixels)
