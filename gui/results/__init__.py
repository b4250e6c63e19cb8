"""The right-hand side of the window: the headline and the tabs. It offers `ResultsPanel`, which lists the tabs."""

from gui.results.panel import ResultsPanel

__all__ = ["ResultsPanel"]
