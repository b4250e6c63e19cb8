"""Charts and the matrix as pictures. Safe on any thread; Matplotlib is imported when the first one is drawn."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from core.report.blocks import Chart, Grid
from core.report.theme import LIGHT, Theme
from core.writers import fonts
from core.writers.matrix_layout import HATCH_COLOUR, RULE_WIDTH, Style, cell_fill, lay_out

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PictureFormat = Literal["png", "svg", "pdf"]

_PRINT_POINTS = 8.0
_PIXELS_PER_INCH = 96
_GRID_MARGIN = 1.0
# Left out, so that the same figure gives the same bytes.
_NO_METADATA: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "svg": {"Creator": None, "Date": None, "Format": None, "Type": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
}


@dataclass(frozen=True)
class Pixels:
    """A picture for the screen: four bytes a pixel, row by row from the top."""

    rgba: bytes
    width: int
    height: int


def figure_bytes(block: Chart | Grid, format: PictureFormat, *, width: float = 6.5, dpi: int = 300) -> bytes:
    """The block as a file, `width` inches wide and always light."""
    stream = io.BytesIO()
    with exported_figure(block, width, dpi) as figure:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        if layout := figure.get_layout_engine():  # Left to `savefig`, the layout would cost a second drawing.
            FigureCanvasAgg(figure)
            layout.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(stream, format=format, dpi=dpi, metadata=_NO_METADATA[format])
    return stream.getvalue()


def figure_text(block: Chart | Grid) -> str:
    """All the words in the block's picture, for `fonts.missing_letters_warning`."""
    with exported_figure(block, 6.5, 72) as figure:
        return _tidy_text(figure)


def chart_pixels(
    chart: Chart, theme: Theme, width: int, height: int, ratio: float, font_family: str, font_points: float
) -> Pixels:
    """The chart for a widget of `width` by `height` logical pixels, on a screen with `ratio` device pixels to each."""
    dpi = _PIXELS_PER_INCH * ratio
    # Agg drops a part of a pixel, so a hundredth more keeps rounding error from costing a whole one.
    inches = ((max(round(width * ratio), 1) + 0.01) / dpi, (max(round(height * ratio), 1) + 0.01) / dpi)
    with _drawn(lambda figure: chart.draw(figure, theme), theme, inches, dpi, font_family, font_points) as figure:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        canvas: Any = FigureCanvasAgg(figure)
        rgba, size = canvas.print_to_buffer()
    return Pixels(rgba, *size)


@contextmanager
def exported_figure(block: Chart | Grid, width: float, dpi: float) -> Iterator["Figure"]:
    """The block's figure for paper, to be drawn before the context ends."""

    def draw(figure: "Figure") -> None:
        if isinstance(block, Chart):
            block.draw(figure, LIGHT)
        else:
            _draw_grid(figure, block)

    inches = (width, block.height if isinstance(block, Chart) else 1)
    with _drawn(draw, LIGHT, inches, dpi, fonts.SANS, _PRINT_POINTS) as figure:
        yield figure


@contextmanager
def _drawn(
    draw: Callable[["Figure"], None], theme: Theme, inches: tuple[float, float], dpi: float, family: str, points: float
) -> Iterator["Figure"]:
    """A filled figure. Matplotlib has this theme's settings, and no other user, until the context ends."""
    with fonts.MATPLOTLIB_LOCK:
        import matplotlib
        from matplotlib.figure import Figure

        def filled() -> Figure:
            figure = Figure(inches, dpi, layout="constrained")
            draw(figure)
            return figure

        # Callers warn of missing letters in their own words. A widget may be too small for a moment.
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|constrained_layout not applied", UserWarning)
        families = [family, fonts.SANS] if family != fonts.SANS and fonts.is_installed(family) else [fonts.SANS]
        with matplotlib.rc_context():
            matplotlib.rcdefaults()  # A user's own matplotlibrc must not change a report.
            matplotlib.rcParams.update(_settings(theme, families, points))
            figure = filled()
            if fallbacks := fonts.fallback_families(_tidy_text(figure)):
                matplotlib.rcParams["font.family"] = families + fallbacks
                figure = filled()
                _tidy_text(figure)
            yield figure


def _settings(theme: Theme, families: list[str], points: float) -> dict[Any, Any]:
    return {
        "font.family": families,
        "font.size": points,
        "text.parse_math": False,
        "text.hinting": "no_hinting",
        "text.color": theme.ink,
        "figure.facecolor": theme.paper,
        "figure.titlesize": "medium",
        "figure.labelsize": "medium",
        "axes.facecolor": theme.paper,
        "axes.edgecolor": theme.muted,
        "axes.labelcolor": theme.ink,
        "axes.linewidth": 0.6,
        "axes.axisbelow": True,
        "axes.titlesize": "medium",
        "axes.titleweight": "bold",
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-5, 8),
        "grid.color": theme.rule,
        "grid.linewidth": 0.5,
        "hatch.linewidth": 0.6,
        "legend.frameon": False,
        **{f"{axis}tick.{part}": theme.muted for axis in "xy" for part in ("color", "labelcolor")},
        **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
        "svg.hashsalt": "fourfold",
    }


def _tidy_text(figure: "Figure") -> str:
    """Make every text in the figure printable, and return them all."""
    from matplotlib.text import Text

    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            labels = [label.get_text() for label in axis.get_majorticklabels()]
            if labels != (tidy := list(map(fonts.printable, labels))):
                axis.set_ticks(axis.get_majorticklocs(), tidy)
    texts = figure.findobj(Text)
    for text in texts:
        text.set_text(fonts.printable(text.get_text()))
    return "\n".join(text.get_text() for text in texts)


def _draw_grid(figure: "Figure", grid: Grid) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.font_manager import FontProperties
    from matplotlib.patches import Rectangle
    from matplotlib.textpath import text_to_path

    def font(style: Style) -> FontProperties:
        return FontProperties(size=style.points, weight="bold" if style.bold else "normal")

    def text_width(style: Style, text: str) -> float:
        return text_to_path.get_text_width_height_descent(text, font(style), ismath=False)[0]

    width = figure.get_figwidth() * 72 - 2 * _GRID_MARGIN
    cells, height = lay_out(grid, width, text_width)
    figure.set_layout_engine("none")
    figure.set_figheight((height + 2 * _GRID_MARGIN) / 72)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(-_GRID_MARGIN, width + _GRID_MARGIN), ylim=(height + _GRID_MARGIN, -_GRID_MARGIN))
    axes.set_axis_off()
    for placed in cells:
        if placed.cell.kind != "blank":
            box = Rectangle((placed.left, placed.top), placed.width, placed.height, linewidth=RULE_WIDTH)
            box.set(facecolor=cell_fill(placed.cell), edgecolor=LIGHT.rule)
            axes.add_patch(box)
        for line in placed.lines:
            axes.text(line.left, line.baseline, line.text, color=line.style.colour, fontproperties=font(line.style))
    strokes = [(ends[:2], ends[2:]) for placed in cells for ends in placed.hatching()]
    axes.add_collection(LineCollection(strokes, colors=HATCH_COLOUR, linewidths=RULE_WIDTH), autolim=False)
