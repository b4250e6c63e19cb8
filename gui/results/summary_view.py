"""What this trial shows, above the tabs: the headline, with the full summary one click away."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from core.estimation import Pending, result_of
from core.report.blocks import Headline
from core.report.computing import headline_methods
from core.report.findings import findings
from core.report.sections.headline import analysis_headline
from core.report.sections.summary import details, summary
from core.report.wording import import_cautions
from gui.blocks.actions import BlockActions
from gui.blocks.headline_view import HeadlineView, spoken
from gui.results.tab import MARGIN, View
from gui.support.labels import link_button, text_label

_INCOMPLETE = "Enter the counts of each arm, and correct anything that is marked, to see what they show."


class SummaryView(QWidget):
    """The headline and the summary. The owner places `buttons`, so that they take none of the headline's height."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._view: View | None = None
        self.headline, self.paragraphs, self.buttons = HeadlineView(_INCOMPLETE), text_label(), QWidget()
        self.more_button = link_button("Full summary", "Show the result in full sentences")
        self.copy_button = link_button("Copy summary", "Copy the full summary as text")
        self._actions = BlockActions(self)
        self._lay_out()
        self.more_button.setCheckable(True)
        self.more_button.toggled.connect(self._show_paragraphs)
        self.copy_button.clicked.connect(lambda: QGuiApplication.clipboard().setText(self.text))
        self.headline.copy_requested.connect(self._actions.copy)
        self.headline.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.headline.customContextMenuRequested.connect(lambda at: self._actions.pop_up(self.headline.mapToGlobal(at)))

    @property
    def text(self) -> str:
        """The summary's text. It is empty until the ranges, which qualify the rest, are computed."""
        if (view := self._view) is None:
            block = self.headline.block
            return "\n\n".join(spoken(block)) if block and block.verdict else ""
        if view.results is None or findings(view.results, view.words) is None:
            return ""
        parts = summary(view.results, view.words), details(view.results, view.words), *import_cautions(view.analysis)
        return "\n\n".join(filter(None, parts))

    def show_view(self, view: View) -> None:
        self._view, results = view, view.results
        settled = results is not None and not any(
            isinstance(result_of(results, each), Pending) for each in headline_methods(view.analysis)
        )
        self._show(analysis_headline(view.analysis, results) if results else None, settled)

    def show_group(self, block: Headline | None) -> None:
        """Show the headline of a screen or of a table of trials. A group has no summary."""
        self._view = None
        self.more_button.setChecked(False)
        self._show(block, settled=bool(block and block.verdict))

    def _show(self, block: Headline | None, settled: bool) -> None:
        self.more_button.setVisible(self._view is not None)
        self.headline.set_headline(block, settled=settled)
        ready = bool(block and block.verdict)
        self._actions.set_block(block if ready else None)
        self.copy_button.setEnabled(ready)
        if self.more_button.isChecked():
            self.paragraphs.setMinimumHeight(0 if settled else self.paragraphs.height())
            self.paragraphs.setText(self.text)

    def _show_paragraphs(self, shown: bool) -> None:
        self.more_button.setText("Hide the summary" if shown else "Full summary")
        self.paragraphs.setText(self.text if shown else "")
        self.paragraphs.setVisible(shown)

    def _lay_out(self) -> None:
        self.setProperty("surface", "paper")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        stack = QVBoxLayout(self)
        stack.setContentsMargins(MARGIN, 7, MARGIN, 2)
        stack.setSpacing(8)
        stack.addWidget(self.headline)
        stack.addWidget(self.paragraphs)
        self.paragraphs.setMinimumWidth(1)  # A long word in a name must not widen the panel.
        for widget in (self.paragraphs, self._actions):
            widget.hide()
        row = QHBoxLayout(self.buttons)
        row.setContentsMargins(0, 0, MARGIN - 6, 4)
        row.setSpacing(0)
        row.addWidget(self.more_button)
        row.addWidget(self.copy_button)
