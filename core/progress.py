"""Progress callbacks. A callback gets the fraction done, and cancels by raising `Cancelled`."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import TypeVar

T = TypeVar("T")
Progress = Callable[[float], None]


def silent(_fraction: float) -> None:
    """The callback of a caller who does not watch."""


def reported(items: Sequence[T], progress: Progress) -> Iterator[T]:
    """The items, with the share of them that is done reported after each."""
    for number, item in enumerate(items, 1):
        yield item
        progress(number / len(items))


def portion(progress: Progress, start: float, end: float) -> Progress:
    """The callback for a step that takes the whole from `start` to `end`."""
    return lambda fraction: progress(start + (end - start) * fraction)


def portions(progress: Progress, lengths: Sequence[float]) -> list[Progress]:
    """The callbacks for steps that follow one another, and take about so long each."""
    total = sum(lengths) or 1.0
    ends = accumulate(lengths, initial=0.0)
    return [portion(progress, min(start / total, 1.0), min(end / total, 1.0)) for start, end in pairwise(ends)]
