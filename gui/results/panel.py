"""The summary and the tabs, kept in step with the study."""

import time
from collections.abc import Hashable

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from core import METHODS, Results
from core.estimation import Request
from core.report.document import HEADLINE_METHODS, request_for
from core.report.sections.evidence import evidence_blocks
from core.report.sections.simulations import bootstrap_blocks
from core.report.sections.strata import strata_blocks
from core.report.vocabulary import words_for
from core.study import Analysis, Study
from gui.results.matrix_tab import MatrixTab
from gui.results.monte_carlo_tab import MonteCarloTab
from gui.results.overview_tab import OverviewTab
from gui.results.scheduler import Job, Scheduler
from gui.results.summary_view import SummaryView
from gui.results.tab import PageTab, Tab, View

_EVIDENCE_METHODS: tuple[str, ...] = (*HEADLINE_METHODS, "tipping-point", "bounds", "frechet-line", "credible-set")
_EVIDENCE_METHODS += ("effects", "stability", "recovery")
_NO_STRATA = (
    "This analysis has no strata. If the trial was randomised within groups, such as sites or levels of severity, "
    "choose Add strata in the form. Only strata can show that a treatment which helps on the whole also harms some."
)
# Results that arrive in quick succession redraw a page once. A long page waits longer, by so many times what
# it took to fill, or filling it would starve the workers.
_GATHER_MILLISECONDS, _GATHER_FILLS = 80, 15
# The results of so many analyses are kept, besides the overview's.
_MOST_VISITED = 40


class _Tabs(QTabWidget):
    """Asks only for the height that it needs, so that the panel scrolls only on a screen that has less."""

    def sizeHint(self) -> QSize:
        """In a narrow window the matrix's note takes a line or two more."""
        return self.minimumSizeHint() + QSize(0, 2 * self.fontMetrics().height())

    def hasHeightForWidth(self) -> bool:
        return False


class ResultsPanel(QWidget):
    """Only the tab in front is filled, always from results that are kept under the inputs on screen."""

    progressed = Signal(str, float)
    idle = Signal()
    analysis_edited = Signal(object)
    analysis_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._study: Study = ()
        self._index, self._valid = 0, False
        self._visited: list[Analysis] = []
        self._scheduler = Scheduler(self)
        self._gather = QTimer(self, singleShot=True, interval=_GATHER_MILLISECONDS)
        self.summary, self.tabs = SummaryView(), _Tabs()
        self.matrix_tab, self.monte_carlo_tab, self.overview_tab = MatrixTab(), MonteCarloTab(), OverviewTab()
        self._survey = self.overview_tab.survey
        evidence_tab = PageTab("Evidence", _EVIDENCE_METHODS, evidence_blocks)
        evidence_tab.stack.addWidget(evidence_tab.run_bar)  # Beneath the page: what waits there is folded away.
        self._tabs: tuple[Tab, ...] = (
            self.matrix_tab,
            evidence_tab,
            PageTab("Strata", ("strata",), strata_blocks, _NO_STRATA),
            PageTab("Bootstrap", ("bootstrap",), bootstrap_blocks),
            self.monte_carlo_tab,
            self.overview_tab,
        )
        for tab in self._tabs:
            self.tabs.addTab(tab, tab.title)
            tab.run_requested.connect(lambda: self._run(self._jobs(only_in_front=True)))
        self.tabs.setCornerWidget(self.summary.buttons)
        for widget in (self.tabs, self.tabs.tabBar()):
            widget.setAccessibleName("Results")
        self.setProperty("surface", "paper")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        stack = QVBoxLayout(self)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(0)
        stack.addWidget(self.summary)
        stack.addWidget(self.tabs, 1)

        self._scheduler.changed.connect(self._take_result)
        for worker in (self._scheduler, self._survey):
            worker.progressed.connect(self.progressed)
            worker.idle.connect(self._finish)
        self._gather.timeout.connect(self._fill_tab)
        self.tabs.currentChanged.connect(lambda: self._update())
        self.monte_carlo_tab.analysis_edited.connect(self.analysis_edited)
        self.overview_tab.row_chosen.connect(self._choose)

    @property
    def busy(self) -> bool:
        return self._scheduler.busy or self._survey.busy

    @property
    def results(self) -> Results | None:
        """The current analysis's results so far. None while its form is not valid."""
        return self._scheduler.results(self._request) if self._valid else None

    def finished(self) -> dict[Hashable, object]:
        """The results in hand, which an export need not compute again."""
        return self._survey.finished() | self._scheduler.finished()

    def show_study(self, study: Study, index: int, valid: bool) -> None:
        """`valid` is false while the form of the analysis at `index` is not."""
        if (study, index, valid) != (self._study, self._index, self._valid):
            self._study, self._index, self._valid = study, index, valid
            self._update(typing=True)

    def cancel(self) -> None:
        self._survey.cancel()
        self._scheduler.cancel()

    def run_waiting(self) -> None:
        self.overview_tab.resume()
        self._run(self._jobs())

    def summary_text(self) -> str:
        return self.summary.text

    def help_page(self) -> str:
        return f"results#{self._tab.topic}"

    def paintEvent(self, event: QPaintEvent) -> None:
        self._scheduler.frame_painted()

    @property
    def _request(self) -> Request:
        return request_for(self._study[self._index])

    @property
    def _tab(self) -> Tab:
        return self._tabs[self.tabs.currentIndex()]

    @property
    def _valid_study(self) -> Study:
        return self._study if self._valid else self._study[: self._index] + self._study[self._index + 1 :]

    def _jobs(self, *, only_in_front: bool = False) -> list[Job]:
        """What the summary needs, then what the tab in front needs, then the rest."""
        if not self._valid:
            return []
        request, methods = self._request, (*HEADLINE_METHODS, *self._tab.methods, *(() if only_in_front else METHODS))
        return [(request, method) for method in dict.fromkeys(methods) if request.applies(method)]

    def _kept(self) -> list[Request]:
        """Those of the study's analyses that were last on screen. Identity tells them apart: hashing all is slow."""
        present = set(map(id, self._valid_study))
        visited = [analysis for analysis in self._visited if id(analysis) in present]
        if self._valid:
            current = self._study[self._index]
            visited = [*(analysis for analysis in visited if analysis is not current), current]
        self._visited = visited[-_MOST_VISITED:]
        return list(map(request_for, self._visited))

    def _update(self, *, typing: bool = False) -> None:
        if not self._study:
            return
        self._scheduler.want(self._jobs(only_in_front=self._tab is self.overview_tab), self._kept(), typing=typing)
        for tab in self._tabs:
            if tab is not self._tab:
                tab.forget()
        self.summary.show_view(self._view())
        self._fill_tab()

    def _run(self, jobs: list[Job]) -> None:
        self._scheduler.run_waiting(jobs)
        self._update()

    def _view(self) -> View:
        analysis = self._study[self._index]
        return View(analysis, words_for(analysis.labels), self.results)

    def _take_result(self) -> None:
        if not self._study:
            return
        self.summary.show_view(self._view())
        if self._tab is self.matrix_tab:
            self._fill_tab()
        elif not self._gather.isActive():
            self._gather.start()

    def _finish(self) -> None:
        if self._gather.isActive():
            self._fill_tab()
        if not self.busy:
            self.idle.emit()

    def _fill_tab(self) -> None:
        self._gather.stop()
        start = time.thread_time()
        if self._tab is self.overview_tab:
            self.overview_tab.show_study(self._valid_study, self._scheduler.finished)
        else:
            self._tab.show_view(self._view())
        self._gather.setInterval(_GATHER_MILLISECONDS + round(_GATHER_FILLS * 1000 * (time.thread_time() - start)))

    def _choose(self, row: int) -> None:
        self.analysis_chosen.emit(row + (not self._valid and row >= self._index))
        self.tabs.setCurrentWidget(self.matrix_tab)
