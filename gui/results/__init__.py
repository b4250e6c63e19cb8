"""The right-hand side of the window: the summary and the tabs."""

from gui.results.panel import ResultsPanel

__all__ = ["ResultsPanel"]
