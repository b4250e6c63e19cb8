"""What the charts' axes share."""

from typing import TYPE_CHECKING

from core.report.numbers import fixed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def count_ticks(axes: "Axes", most: int) -> None:
    """Mark the horizontal axis in whole people, at no more than about `most` places, and fewer for long numbers."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    long = max(map(abs, axes.get_xlim())) >= 100_000
    axes.xaxis.set_major_locator(
        MaxNLocator(max(most * 2 // 3, 2) if long else most, integer=True, min_n_ticks=1, steps=(1, 2, 2.5, 5, 10))
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: fixed(float(value), 0) if value >= 0 else ""))


def pad_counts(axes: "Axes", low: float, high: float) -> None:
    margin = max(0.03 * (high - low), 0.6)
    axes.set_xlim(low - margin, high + margin)


def hide_height(axes: "Axes") -> None:
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)


def shortened(text: str, letters: int) -> str:
    """Cut in the middle, since long names often differ only at their ends."""
    return (
        text
        if len(text) <= letters
        else f"{text[: letters * 3 // 5].rstrip()}…{text[-(letters * 2 // 5 - 1) :].lstrip()}"
    )
