"""How the headline looks on paper, and its range bars as SVG. Lengths are in points."""

from core.report.blocks import Bar, Headline, KeyFigure
from core.report.theme import LIGHT
from core.writers.typesetting import ROUNDING, STYLES, TEXT_WIDTH, TextStyle

HEADLINE_PADDING = 8.0
BAR_HEIGHT = 16.0
_SMALLEST_TITLE, _SMALLEST_VALUE = 7.0, 10.5
# Room for a mark that stands at either end.
_END = 5.0


def figure_width(headline: Headline) -> float:
    """The room for the text and the bar of one figure."""
    return TEXT_WIDTH / len(headline.figures) - 2 * HEADLINE_PADDING


def figure_styles(headline: Headline) -> tuple[TextStyle, TextStyle]:
    """The type of the titles and of the values. Each shrinks to keep all three on one line, and so level."""

    def fitted(style: TextStyle, texts: list[str], smallest: float) -> TextStyle:
        fitting = figure_width(headline) / max(ROUNDING * max(map(style.width, texts)), 1)
        return style.scaled(max(min(fitting, 1), smallest / style.points))

    return (
        fitted(STYLES["key_title"], [figure.title for figure in headline.figures], _SMALLEST_TITLE),
        fitted(STYLES["key_value"], [figure.value for figure in headline.figures], _SMALLEST_VALUE),
    )


def detail_lines(figure: KeyFigure) -> list[str]:
    """What stands under a figure: the key to each mark on its bar, and its detail."""
    marks = figure.bar.marks if figure.bar else ()
    return [*(f"{mark.sign} {mark.label}" for mark in marks), *filter(None, [figure.detail])]


def closing_lines(headline: Headline) -> list[tuple[str, str]]:
    """The verdict and what follows it, each with the name of its style."""
    lines = ((line.text, "caution" if line.style == "warning" else "remark") for line in headline.lines)
    return [(headline.verdict, "verdict"), *lines]


def bar_description(bar: Bar) -> str:
    return f"A bar from {bar.low:,} to {bar.high:,}, on a scale from 0 to {bar.scale:,}."


def bar_svg(bar: Bar, width: float) -> str:
    """The range as a band on a line that starts at a tick for nobody, with the estimates as marks."""
    middle = BAR_HEIGHT / 2

    def x(people: int) -> float:
        return round(_END + (width - 2 * _END) * min(people / max(bar.scale, 1), 1), 2)

    def upright(at: float, reach: float) -> str:
        return f"M{at} {middle - reach}v{2 * reach}"

    low, high = x(bar.low), x(bar.high)
    shapes = [
        f'<path d="{upright(_END, 3)}M{_END} {middle}H{width - _END:.2f}" stroke="{LIGHT.muted}" stroke-width="0.5"/>',
        f'<path d="M{low} {middle}H{high}" stroke="{LIGHT.tint(bar.colour, 2)}" stroke-width="7"/>',
        f'<path d="{upright(low, 6.5)}{upright(high, 6.5)}" stroke="{bar.colour}" stroke-width="1.4"/>',
    ]
    # The dot is the smaller, so it goes on top and both show where they coincide.
    for mark in sorted(bar.marks, key=lambda mark: mark.sign == "●"):
        if mark.sign == "●":
            shapes.append(f'<circle cx="{x(mark.value)}" cy="{middle}" r="2.6" fill="{LIGHT.ink}"/>')
        else:
            outline = f"M{x(mark.value)} {middle - 4.4}l4.4 4.4l-4.4 4.4l-4.4 -4.4z"
            shapes.append(f'<path d="{outline}" fill="{LIGHT.paper}" stroke="{LIGHT.ink}" stroke-width="0.8"/>')
    size = f'width="{width:.2f}pt" height="{BAR_HEIGHT}pt" viewBox="0 0 {width:.2f} {BAR_HEIGHT}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(shapes)}</svg>'
