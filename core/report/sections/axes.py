"""What the charts' axes share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONG = 100_000


def count_ticks(axes: "Axes", most: int) -> None:
    """Mark the horizontal axis in whole people, at about `most` places. Long round numbers are in thousands."""
    from matplotlib.ticker import MaxNLocator

    low, high = axes.get_xlim()
    locator = MaxNLocator(most, integer=True, min_n_ticks=2, steps=(1, 2, 2.5, 5, 10))
    ticks = sorted({round(tick) for tick in locator.tick_values(low, high) if max(low, 0) <= round(tick) <= high})
    if high < _LONG:
        axes.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    elif all(tick % 1000 == 0 for tick in ticks):
        axes.set_xticks(ticks, [f"{tick // 1000:,}k" if tick else "0" for tick in ticks])
    else:
        axes.set_xticks(ticks[::2], [f"{tick:,}" for tick in ticks[::2]])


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


def draw_histogram(axes: "Axes", heights: Sequence[float], edges: Sequence[float], colour: str, fill: str) -> None:
    """As `stairs` would, which is several times slower to find its limits."""
    axes.fill_between(edges, [*heights, heights[-1]], step="post", facecolor=fill, edgecolor=colour, linewidth=0.8)
    axes.set_ylim(0, 1.05 * max(heights))
