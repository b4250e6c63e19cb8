"""How the matrix looks on paper, and where each of its cells and lines goes. Lengths are in points."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate

from core.report.blocks import Cell, Grid
from core.report.theme import LIGHT
from core.writers.fonts import printable
from core.writers.wrapping import wrap

RULE_WIDTH = 0.5
# In grey, the shade of an impossible cell is that of the types' tints, so its strokes must stand out.
HATCH_COLOUR = "#8E98A3"
_PADDING = 3.5
_LEADING = 1.22
_SMALLEST_FIGURE = 7.0
_HATCH_STEP = 6.0


@dataclass(frozen=True)
class Style:
    points: float
    bold: bool
    colour: str


LINE_STYLES = {
    "figure": Style(11.5, True, LIGHT.ink),
    "label": Style(8, True, LIGHT.ink),
    "detail": Style(7, False, LIGHT.muted),
}
TextWidth = Callable[[Style, str], float]


@dataclass(frozen=True)
class PlacedLine:
    text: str
    style: Style
    left: float
    baseline: float


@dataclass(frozen=True)
class PlacedCell:
    cell: Cell
    left: float
    top: float
    width: float
    height: float
    lines: tuple[PlacedLine, ...]

    def outline(self) -> Iterator[tuple[float, float, float, float]]:
        """The ends of the four sides."""
        right, bottom = self.left + self.width, self.top + self.height
        yield from ((self.left, y, right, y) for y in (self.top, bottom))
        yield from ((x, self.top, x, bottom) for x in (self.left, right))

    def hatching(self) -> Iterator[tuple[float, float, float, float]]:
        """The ends of diagonal strokes that mark an impossible cell, so that it shows without colour."""
        if self.cell.kind != "shaded":
            return
        for step in range(1, int((self.width + self.height) / _HATCH_STEP) + 1):
            reach = step * _HATCH_STEP
            down, across = min(reach, self.height), min(reach, self.width)
            yield self.left + reach - down, self.top + down, self.left + across, self.top + reach - across


def cell_fill(cell: Cell) -> str:
    if cell.kind == "shaded":
        return LIGHT.shade
    if cell.colour:
        return LIGHT.tint(cell.colour)
    return LIGHT.paper if cell.kind in ("blank", "open") else LIGHT.panel


def grid_rows(grid: Grid) -> list[list[Cell]]:
    """The cells that start in each row, from left to right."""
    ordered = sorted(grid.cells, key=lambda cell: cell.column)
    return [[cell for cell in ordered if cell.row == row] for row in range(len(grid.heights))]


def header_depth(grid: Grid) -> int:
    return max((cell.row + cell.row_span for cell in grid.cells if cell.kind == "header"), default=0)


def column_edges(grid: Grid, width: float) -> list[float]:
    return [width * edge / sum(grid.widths) for edge in accumulate(grid.widths, initial=0.0)]


def lay_out(grid: Grid, width: float, text_width: TextWidth) -> tuple[list[PlacedCell], float]:
    """The cells, and the height of the whole. Words wrap; figures do not."""
    edges, widths = column_edges(grid, width), _cell_widths(grid, width)
    styles = fitted_styles(grid, width, text_width)
    wrapped = [
        [
            (text, styles[line.role])
            for line in cell.lines
            for text in wrap(printable(line.text), room - 2 * _PADDING, partial(text_width, styles[line.role]))
        ]
        for cell, room in zip(grid.cells, widths, strict=True)
    ]
    needs = [sum(style.points * _LEADING for _, style in lines) for lines in wrapped]
    tops = list(accumulate(_row_heights(grid, needs), initial=0.0))
    placed = []
    for cell, room, lines, need in zip(grid.cells, widths, wrapped, needs, strict=True):
        left, top, height = edges[cell.column], tops[cell.row], tops[cell.row + cell.row_span] - tops[cell.row]
        y, placed_lines = top + (height - need) / 2, []
        for text, style in lines:
            indent = _PADDING if cell.kind == "row_header" else (room - text_width(style, text)) / 2
            placed_lines.append(PlacedLine(text, style, left + indent, y + 0.95 * style.points))
            y += style.points * _LEADING
        placed.append(PlacedCell(cell, left, top, room, height, tuple(placed_lines)))
    return placed, tops[-1]


def _cell_widths(grid: Grid, width: float) -> list[float]:
    edges = column_edges(grid, width)
    return [edges[cell.column + cell.column_span] - edges[cell.column] for cell in grid.cells]


def fitted_styles(grid: Grid, width: float, text_width: TextWidth) -> dict[str, Style]:
    """The style of each role, with the figures shrunk together until the widest fits its cell."""
    style = LINE_STYLES["figure"]
    fits = [
        0.96 * style.points * (room - 2 * _PADDING) / max(text_width(style, printable(line.text)), 1)
        for cell, room in zip(grid.cells, _cell_widths(grid, width), strict=True)
        for line in cell.lines
        if line.role == "figure"
    ]
    return {**LINE_STYLES, "figure": replace(style, points=max(min([style.points, *fits]), _SMALLEST_FIGURE))}


def _row_heights(grid: Grid, needs: list[float]) -> list[float]:
    """Each row as high as its text. Below the header, rows of one relative height stay equal."""
    heights = [2 * _PADDING] * len(grid.heights)
    for cell, need in sorted(zip(grid.cells, needs, strict=True), key=lambda pair: pair[0].row_span):
        rows = range(cell.row, cell.row + cell.row_span)
        shortfall = max(need + 2 * _PADDING - sum(heights[row] for row in rows), 0)
        for row in rows:
            heights[row] += shortfall / cell.row_span
    for row in range(header_depth(grid), len(heights)):
        alike = (other for other in range(header_depth(grid), len(heights)) if grid.heights[other] == grid.heights[row])
        heights[row] = max(heights[other] for other in alike)
    return heights
