"""A chart painted straight onto a PDF page: its lines as vectors, and its words as text that can be selected."""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, weight_dict
from matplotlib.image import AxesImage
from matplotlib.path import Path
from matplotlib.transforms import Transform

from core.report.blocks import Chart
from core.writers.pdf_canvas import Canvas
from core.writers.pictures import exported_figure, figure_bytes
from core.writers.typesetting import PAGE_HEIGHT, SIDE_MARGIN, TEXT_WIDTH, TOP_MARGIN, TextStyle

_OPERATORS = {Path.MOVETO: "m", Path.LINETO: "l", Path.CURVE4: "c"}
_CAPS, _JOINS = ("butt", "round", "projecting"), ("miter", "round", "bevel")


def paint_chart(canvas: Canvas, chart: Chart, top: float, height: float) -> None:
    chart = replace(chart, height=height / 72)
    with canvas.described_as(chart.description), exported_figure(chart, TEXT_WIDTH / 72, dpi=72) as figure:
        if _needs_pixels(figure):
            picture = io.BytesIO(figure_bytes(chart, "png", width=TEXT_WIDTH / 72))
            canvas.image(picture, SIDE_MARGIN, TOP_MARGIN + top, TEXT_WIDTH, height)
        else:
            renderer = _Renderer(canvas, top, height)
            _Measurer(figure, renderer)
            figure.draw(renderer)


def _needs_pixels(figure: Figure) -> bool:
    return bool(figure.findobj(lambda part: isinstance(part, AxesImage) or bool(getattr(part, "get_hatch", str)())))


class _Measurer(FigureCanvasBase):
    """Makes Matplotlib's layout measure words as the page will set them."""

    def __init__(self, figure: Figure, renderer: RendererBase) -> None:
        super().__init__(figure)
        self._renderer = renderer

    def get_renderer(self) -> RendererBase:
        return self._renderer


class _Renderer(RendererBase):
    """Matplotlib gives points from the figure's lower left corner, and reduces every mark to paths and text."""

    def __init__(self, canvas: Canvas, top: float, height: float) -> None:
        super().__init__()
        self._canvas, self._bottom, self._height = canvas, top + height, height

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return TEXT_WIDTH, self._height

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        _, height, descent = super().get_text_width_height_descent(s, prop, False)
        return _style(prop).width(s), height, descent

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        baseline = self._bottom - y
        with self._canvas.rotation(angle, SIDE_MARGIN + x, TOP_MARGIN + baseline):
            self._canvas.words(x, baseline, s, replace(_style(prop), colour=to_hex(gc.get_rgb()).upper()))

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        *stroke, stroke_opacity = gc.get_rgb()
        *fill, fill_opacity = (0, 0, 0, 0) if rgbFace is None else (*rgbFace, 1)[:4]
        if fill_opacity and gc.get_forced_alpha():
            fill_opacity = gc.get_alpha()
        painter = ("", "f", "S", "B")[bool(fill_opacity) + 2 * bool(stroke_opacity and gc.get_linewidth())]
        if not painter or not (outline := " ".join(_outline(path, transform))):
            return
        offset, dashes = gc.get_dashes()
        operators = [
            f"1 0 0 1 {_numbers(SIDE_MARGIN, PAGE_HEIGHT - TOP_MARGIN - self._bottom)} cm",
            *_clips(gc),
            f"{_numbers(*stroke)} RG {_numbers(*fill)} rg {_numbers(gc.get_linewidth())} w",
            f"{_CAPS.index(gc.get_capstyle())} J {_JOINS.index(gc.get_joinstyle())} j",
            f"[{_numbers(*(() if dashes is None else dashes))}] {_numbers(offset or 0)} d",  # type: ignore[misc]
            outline,
            painter,
        ]
        self._canvas.draw(" ".join(operators), fill_opacity or 1, stroke_opacity or 1)


def _style(font: FontProperties) -> TextStyle:
    weight, points = font.get_weight(), font.get_size_in_points()
    return TextStyle(points, points, bold=int(weight_dict.get(str(weight), weight)) >= 600, family="sans")


def _numbers(*values: float) -> str:
    return " ".join(f"{value:.3f}".rstrip("0").rstrip(".") for value in values)


def _clips(gc: GraphicsContextBase) -> Iterator[str]:
    if (box := gc.get_clip_rectangle()) is not None:
        yield f"{_numbers(*box.bounds)} re W n"
    path, transform = gc.get_clip_path()
    if path is not None and transform is not None:
        yield from (*_outline(path, transform), "W n")  # type: ignore[arg-type]


def _outline(path: Path, transform: Transform) -> Iterator[str]:
    last: Any = None
    for points, code in path.iter_segments(transform):
        if code == Path.CURVE3:  # PDF has only cubic curves.
            control, end = points[:2], points[2:]
            yield f"{_numbers(*(last + 2 * control) / 3, *(end + 2 * control) / 3, *end)} c"
        else:
            yield "h" if code == Path.CLOSEPOLY else f"{_numbers(*points)} {_OPERATORS[code]}"
        last = points[-2:]
