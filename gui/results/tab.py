"""What the tabs share: what they are given, and a page with a button for the work that waits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from core import Results
from core.estimation import Deferred, Pending, result_of
from core.report.blocks import Block
from core.report.method_text import METHOD_NAMES
from core.report.numbers import listed
from core.report.vocabulary import Words
from core.study import Analysis
from gui.blocks.page import Page
from gui.support.labels import text_label

MARGIN = 22
NO_NUMBERS = "Results appear here once the form is complete and valid."


@dataclass(frozen=True)
class View:
    """The current analysis. `results` is None while its form is not valid."""

    analysis: Analysis
    words: Words
    results: Results | None


class RunBar(QWidget):
    """Stands on a tab while some of its methods wait to be asked for."""

    def __init__(self) -> None:
        super().__init__()
        self._label, self.button = text_label(), QPushButton("Run")
        row = QHBoxLayout(self)
        row.setContentsMargins(MARGIN, 8, MARGIN, 6)
        row.setSpacing(12)
        row.addWidget(self.button)
        row.addWidget(self._label, 1)
        self.hide()

    def show_waiting(self, results: Results | None, methods: Sequence[str]) -> None:
        waiting = {
            METHOD_NAMES[method]: result
            for method in methods
            if results and isinstance(result := result_of(results, method), Deferred)
        }
        if len(waiting) == 1:
            self.show_reason(f"{listed(waiting)}. {next(iter(waiting.values())).reason}")
        else:
            self.show_reason(f"Waiting: {listed(waiting)}." if waiting else "")

    def show_reason(self, text: str) -> None:
        """Say what waits, or with no text go away."""
        self._label.setText(text)
        self.button.setAccessibleDescription(text)
        self.setVisible(bool(text))


class Tab(QWidget):
    """`methods` are those whose results it shows, most wanted first. `topic` is its heading in the help."""

    run_requested = Signal()

    def __init__(self, title: str, methods: Sequence[str]) -> None:
        super().__init__()
        self.title, self.methods, self.topic = title, methods, title.lower().replace(" ", "-")
        self.run_bar = RunBar()
        self.run_bar.button.clicked.connect(self.run_requested)
        self.setProperty("surface", "paper")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.stack = QVBoxLayout(self)
        self.stack.setContentsMargins(0, 0, 0, 0)
        self.stack.setSpacing(0)
        self.stack.addWidget(self.run_bar)

    def show_view(self, view: View) -> None:
        self.run_bar.show_waiting(view.results, self.methods)

    def forget(self) -> None:
        """Drop the numbers, which a hidden tab does not keep up to date."""


class PageTab(Tab):
    def __init__(
        self, title: str, methods: Sequence[str], blocks: Callable[[Results, Words], list[Block]], if_empty: str = ""
    ) -> None:
        super().__init__(title, methods)
        self._blocks, self._if_empty = blocks, if_empty
        self.page = Page()
        self.page.setAccessibleName(title)
        self.stack.addWidget(self.page, 1)

    def show_view(self, view: View) -> None:
        super().show_view(view)
        if view.results:
            self.page.set_blocks(self._blocks(_quietly_waiting(view.results), view.words), self._if_empty)
        else:
            self.page.set_blocks((), NO_NUMBERS)

    def forget(self) -> None:
        self.page.set_blocks(())


def _quietly_waiting(results: Results) -> Results:
    """The run bar says why work waits, so the page only holds its place."""
    waiting: dict[str, Any] = {
        name: Pending("waiting for Run.") for name, result in vars(results).items() if isinstance(result, Deferred)
    }
    return replace(results, **waiting)
