"""What this trial shows, above the tabs."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from core.estimation import Pending
from core.report.wording import details, summary
from gui.results.tab import MARGIN, View
from gui.support.fields import ElidedLabel
from gui.support.labels import link_button, text_label

_INCOMPLETE = "Enter the events and the total in each arm, and correct anything that is marked, to see what it shows."


class SummaryView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text = ""
        self._title, self.lead, self.details = ElidedLabel(), text_label(role="lead"), text_label(role="note")
        self.copy_button = link_button("Copy", "Copy the summary as text")
        self.copy_button.setAccessibleName("Copy the summary")
        self._title.setProperty("role", "caption")
        self.setAccessibleName("What this trial shows")
        self.setProperty("surface", "paper")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        top = QHBoxLayout()
        top.addWidget(self._title, 1)
        top.addWidget(self.copy_button)
        stack = QVBoxLayout(self)
        stack.setContentsMargins(MARGIN, 8, MARGIN, 10)
        stack.setSpacing(4)
        stack.addLayout(top)
        for label in (self.lead, self.details):
            label.setMinimumWidth(1)  # A long word in a name must not widen the panel.
            stack.addWidget(label)
        stack.addStretch(1)

    def show_view(self, view: View) -> None:
        results = view.results
        self._title.show_text(f"What this trial shows: {view.analysis.name}")
        quick = (results.least_squares, results.bounds, results.maximum_likelihood) if results else ()
        # The height is held while sentences are missing, so that the tabs do not jump with each keystroke.
        complete = quick and not any(isinstance(result, Pending) for result in quick)
        self.setMinimumHeight(0 if complete or not self.isVisible() else self.height())
        ready = results is not None and not isinstance(results.bounds, Pending)
        lead, more = (summary(results, view.words), details(results, view.words)) if results and ready else ("", "")
        self.text = "\n\n".join(filter(None, (lead, more)))
        self.lead.setText(lead if results else _INCOMPLETE)
        self.details.setText(more)
        self.copy_button.setEnabled(ready)
