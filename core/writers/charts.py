"""Charts drawn by Matplotlib. Safe on any thread; it is imported when the first one is drawn."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from core.report.blocks import Chart
from core.report.theme import LIGHT, Theme
from core.writers import fonts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PRINT_DPI = 300

_PRINT_POINTS = 8.5
_PIXELS_PER_INCH = 96
# Left out, so that the same figure gives the same bytes.
_NO_METADATA: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "svg": {"Creator": None, "Date": None, "Format": None, "Type": None},
}
# zlib's usual level takes twice as long.
_PACKING: dict[str, dict[str, Any]] = {"png": {"pil_kwargs": {"compress_level": 3}}, "svg": {}}


@dataclass(frozen=True)
class Pixels:
    """A picture for the screen: four bytes a pixel, row by row from the top."""

    rgba: bytes
    width: int
    height: int


def chart_bytes(chart: Chart, format: Literal["png", "svg"], width: float, *, selectable: bool = False) -> bytes:
    """The chart alone, `width` points wide and always light.

    A `selectable` SVG holds its words as text if the usual font has them all. Otherwise they are outlines.
    """
    stream, dpi = io.BytesIO(), PRINT_DPI if format == "png" else 72
    with _drawn(chart, LIGHT, (width / 72, chart.height), dpi, fonts.SANS, _PRINT_POINTS) as figure:
        import matplotlib
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        if selectable and matplotlib.rcParams["font.family"] == [fonts.SANS]:
            matplotlib.rcParams["svg.fonttype"] = "none"
        if layout := figure.get_layout_engine():  # Left to `savefig`, the layout would cost a second drawing.
            FigureCanvasAgg(figure)
            layout.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(stream, format=format, dpi=dpi, metadata=_NO_METADATA[format], **_PACKING[format])
    return stream.getvalue()


def chart_text(chart: Chart) -> str:
    """All the words that the chart draws."""
    with _drawn(chart, LIGHT, (6.5, chart.height), 72, fonts.SANS, _PRINT_POINTS) as figure:
        return _tidy_text(figure)


def chart_pixels(
    chart: Chart, theme: Theme, width: int, height: int, ratio: float, font_family: str, font_points: float
) -> Pixels:
    """The chart for a widget of `width` by `height` logical pixels, on a screen with `ratio` device pixels to each."""
    dpi = _PIXELS_PER_INCH * ratio
    # Agg drops a part of a pixel, so a hundredth more keeps rounding error from costing a whole one.
    inches = ((max(round(width * ratio), 1) + 0.01) / dpi, (max(round(height * ratio), 1) + 0.01) / dpi)
    with _drawn(chart, theme, inches, dpi, font_family, font_points) as figure:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        canvas: Any = FigureCanvasAgg(figure)
        rgba, size = canvas.print_to_buffer()
    return Pixels(rgba, *size)


@contextmanager
def _drawn(
    chart: Chart, theme: Theme, inches: tuple[float, float], dpi: float, family: str, points: float
) -> Iterator["Figure"]:
    """A filled figure. Matplotlib has this theme's settings, and no other user, until the context ends."""
    with fonts.MATPLOTLIB_LOCK:
        import matplotlib
        from matplotlib.figure import Figure

        def filled() -> Figure:
            figure = Figure(inches, dpi, layout="constrained")
            chart.draw(figure, theme)
            return figure

        # Callers warn of missing letters in their own words. A widget may be too small for a moment.
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|constrained_layout not applied", UserWarning)
        fonts.offer_to_matplotlib()
        families = [family, fonts.SANS] if family != fonts.SANS and fonts.is_installed(family) else [fonts.SANS]
        with matplotlib.rc_context():
            matplotlib.rcdefaults()  # A user's own matplotlibrc must not change a report.
            matplotlib.rcParams.update(_settings(theme, families, points))
            figure = filled()
            text = fonts.with_placeholders(_tidy_text(figure))
            if fallbacks := fonts.fallback_faces(text):
                matplotlib.rcParams["font.family"] = families + [face.family for face in fallbacks]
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
            if labels != (tidy := list(map(fonts.in_sentence, labels))):
                axis.set_ticks(axis.get_majorticklocs(), tidy)
    texts = figure.findobj(Text)
    for text in texts:
        text.set_text(fonts.in_sentence(text.get_text()))
    return "\n".join(text.get_text() for text in texts)
