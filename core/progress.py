"""Progress callbacks. A callback gets the fraction done, and cancels by raising `Cancelled`."""

from collections.abc import Callable

Progress = Callable[[float], None]


def silent(_fraction: float) -> None:
    """The callback of a caller who does not watch."""


def portion(progress: Progress, start: float, end: float) -> Progress:
    """The callback for a step that takes the whole from `start` to `end`."""
    return lambda fraction: progress(start + (end - start) * fraction)
