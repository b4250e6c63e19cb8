"""The summary and the tabs, kept in step with the study."""

import time
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from core.estimation import Request, Results
from core.report.computing import MATRIX_METHODS, headline_methods, request_for, shown_methods
from core.report.pages import EVIDENCE, TABS
from core.report.sections.kinds import KINDS, words_of
from core.report.single_strata import single_strata, stratum_alone
from core.report.vocabulary import Words
from core.study import Analysis
from gui.results.matrix_tab import MatrixTab
from gui.results.monte_carlo_tab import MonteCarloTab
from gui.results.overview_tab import OverviewTab
from gui.results.scheduler import Job, Scheduler
from gui.results.selection import Selection
from gui.results.summary_view import SummaryView
from gui.results.tab import MARGIN, PageTab, Tab, View

# Results that arrive in quick succession redraw a page once. A slow page waits this multiple of the time that it took
# to fill, so that filling it does not starve the workers.
_GATHER_MILLISECONDS, _GATHER_FILLS = 80, 15
# Results are kept for this many analyses, besides the overview's.
_MOST_VISITED = 40


class _Stratum(NamedTuple):
    """One stratum as an analysis of its own, with the methods that its matrix needs."""

    analysis: Analysis
    words: Words
    request: Request
    methods: tuple[str, ...]


class _Tabs(QTabWidget):
    """Asks only for the height that it needs, so that the panel scrolls only on a screen that has less."""

    def sizeHint(self) -> QSize:
        """Allow for the extra line or two that the matrix's note takes in a narrow window."""
        return self.minimumSizeHint() + QSize(0, 2 * self.fontMetrics().height())

    def hasHeightForWidth(self) -> bool:
        return False


class ResultsPanel(QWidget):
    """The headline and the tabs. Only the visible tab is filled, and only with results for the inputs on screen.

    `analysis_edited` carries a function that changes the selected analysis, and a key that groups changes for undo.
    """

    progressed = Signal(str, float)
    idle = Signal()
    analysis_edited = Signal(object, object)
    analysis_chosen = Signal(int)
    plan_requested = Signal()

    def __init__(self, selection: Selection, parent: QWidget) -> None:
        super().__init__(parent)
        self._selection = selection
        self._visited: dict[int, tuple[Analysis, Request]] = {}
        self._stratum: _Stratum | None = None
        self._scheduler = Scheduler(self)
        self._gather = QTimer(self, singleShot=True, interval=_GATHER_MILLISECONDS)
        self.summary, self.tabs = SummaryView(self), _Tabs(self)
        self.matrix_tab, self.monte_carlo_tab, self.overview_tab = MatrixTab(), MonteCarloTab(), OverviewTab()
        self._survey = self.overview_tab.survey
        pages = {
            title: self.monte_carlo_tab if title == self.monte_carlo_tab.title else PageTab(title) for title in TABS
        }
        # The Run bar goes beneath this page, since the results that it computes are in folded sections.
        pages[EVIDENCE].stack.addWidget(pages[EVIDENCE].run_bar)
        for page in pages.values():
            page.page.link_clicked.connect(self.plan_requested)
        self._kind_tabs = {kind.tab: pages.pop(kind.tab) for kind in KINDS.values() if kind.tab}
        common: list[Tab] = [self.matrix_tab, *pages.values(), self.overview_tab]
        # A kind's own tab stands first. Its shortcut comes last, so that those of the other tabs never change.
        self.by_shortcut: list[Tab] = [*common, *self._kind_tabs.values()]
        self._tabs: list[Tab] = [*self._kind_tabs.values(), *common]
        for tab in self._tabs:
            self.tabs.addTab(tab, tab.title)
            tab.run_requested.connect(lambda: self._run(self._jobs(only_in_front=True)))
            tab.rung_chosen.connect(self._choose_rung)
        self.tabs.setCurrentWidget(self.matrix_tab)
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
        self._survey.changed.connect(self._show_headline)
        self.monte_carlo_tab.analysis_edited.connect(lambda change: self.analysis_edited.emit(change, "monte-carlo"))
        self.matrix_tab.stratum.box.activated.connect(lambda: self._update())
        self.overview_tab.row_chosen.connect(self._choose)
        self._offer_tabs()
        self._update(typing=True)

    @property
    def busy(self) -> bool:
        return self._scheduler.busy or self._survey.busy

    @property
    def results(self) -> Results | None:
        """The selected analysis's results so far. None while its form is not valid, or a group is selected."""
        return self._view().results

    def finished(self) -> dict[Hashable, object]:
        """The results computed so far, which an export can reuse."""
        return self._survey.finished() | self._scheduler.finished()

    def is_offered(self, tab: Tab) -> bool:
        return self.tabs.isTabVisible(self.tabs.indexOf(tab))

    def show_selection(self, selection: Selection) -> None:
        earlier, self._selection = self._selection, selection
        if selection.state.entries is earlier.state.entries and selection.is_same_place(earlier):
            return
        if not selection.is_same_analysis(earlier):
            for tab in self._tabs:
                tab.start_afresh()
        if selection.group_name != earlier.group_name:
            self.overview_tab.show_another_list()
        with QSignalBlocker(self.tabs):
            self._offer_tabs()
            # The overview stays in front while the user steps through its rows, but not on leaving a whole group.
            has_new_kind = selection.analysis.data.outcome_type != earlier.analysis.data.outcome_type
            has_left_group = earlier.is_group and not selection.is_same_analysis(earlier)
            if has_left_group or (has_new_kind and self._tab is not self.overview_tab):
                self._show_first_tab()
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

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_buttons()

    def _fit_buttons(self) -> None:
        """In a narrow window, Copy summary gives its room to the tabs. The Edit menu still has it."""
        parts = self.tabs.tabBar(), self.summary.more_button, self.summary.copy_button
        needed = sum(part.sizeHint().width() for part in parts) + 2 * MARGIN
        self.summary.copy_button.setVisible(needed <= self.width())

    @property
    def _tab(self) -> Tab:
        return self._tabs[self.tabs.currentIndex()]

    @property
    def _has_numbers(self) -> bool:
        return self._selection.valid and not self._selection.is_group

    def _offer_tabs(self) -> None:
        """Show only the tabs that have content."""
        selection, front = self._selection, self._tab
        offered = {tab: any(method in selection.methods for method in tab.methods) for tab in self._tabs}
        offered |= {self.matrix_tab: not selection.is_group, self.overview_tab: selection.has_overview}
        # Tabs are shown before others are hidden, since Qt needs one to stay in front.
        for tab in sorted(self._tabs, key=lambda tab: not offered[tab]):
            if offered[tab] != self.is_offered(tab):
                self.tabs.setTabVisible(self.tabs.indexOf(tab), offered[tab])
                self._fit_buttons()
        if offered[front]:
            self.tabs.setCurrentWidget(front)
        else:
            self._show_first_tab()

    def _show_first_tab(self) -> None:
        self.tabs.setCurrentWidget(next(filter(self.is_offered, self._tabs)))

    def _chosen_stratum(self) -> _Stratum | None:
        """The stratum whose matrix stands in for the pooled one, if there is one."""
        analysis = self._selection.analysis
        if self._tab is not self.matrix_tab or not self._has_numbers or not (strata := single_strata(analysis)):
            return None
        alone, words = stratum_alone(analysis, strata[min(self.matrix_tab.chosen_stratum, len(strata) - 1)])
        return _Stratum(alone, words, request_for(alone), shown_methods(alone, ("ranges", *MATRIX_METHODS)))

    def _jobs(self, *, only_in_front: bool = False) -> list[Job]:
        """What the headline needs, then what the tab in front needs, then the rest."""
        if not self._has_numbers:
            return []
        request, methods = self._selection.request, self._selection.methods
        first = dict.fromkeys((*headline_methods(self._selection.analysis), *self._tab.methods))
        jobs = [(request, method) for method in first if method in methods]
        if stratum := self._stratum:
            jobs += [(stratum.request, method) for method in stratum.methods]
        return jobs if only_in_front else jobs + [(request, method) for method in methods]

    def _kept(self) -> list[Request]:
        """The requests whose results to keep: those of recently shown analyses that are still in the study."""
        state = self._selection.state
        present = {id(entry.analysis) for entry in state.entries if entry.valid}
        visited = {key: pair for key, pair in self._visited.items() if key in present}
        if self._has_numbers:
            current = state.entries[state.index].analysis  # Holding it keeps its id from being used again.
            visited.pop(id(current), None)
            visited[id(current)] = current, self._selection.request
        self._visited = dict(list(visited.items())[-_MOST_VISITED:])
        return [
            *(request for _, request in self._visited.values()),
            *([self._stratum.request] if self._stratum else []),
        ]

    def _update(self, *, typing: bool = False) -> None:
        self._stratum = self._chosen_stratum()
        self._scheduler.want(self._jobs(only_in_front=self._tab is self.overview_tab), self._kept(), typing=typing)
        for tab in self._tabs:
            if tab is not self._tab:
                tab.forget()
        self._fill_tab()
        self._show_headline()

    def _run(self, jobs: list[Job]) -> None:
        self._scheduler.run_waiting(jobs)
        self._update()

    def _view(self) -> View:
        selection = self._selection
        results = self._scheduler.results(selection.request, selection.methods) if self._has_numbers else None
        return View(selection.analysis, words_of(selection.analysis), results)

    def _stratum_view(self) -> View | None:
        if not (stratum := self._stratum):
            return None
        return View(stratum.analysis, stratum.words, self._scheduler.results(stratum.request, stratum.methods))

    def _show_headline(self) -> None:
        if self._selection.is_group:
            self.summary.show_group(self._survey.headline)
        else:
            self.summary.show_view(self._view())

    def _take_result(self) -> None:
        self._show_headline()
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
            self.overview_tab.show_study(self._selection.listed.study, self._scheduler.finished)
        elif self._tab is self.matrix_tab:
            self.matrix_tab.show_view(self._view(), self._stratum_view())
        else:
            self._tab.show_view(self._view())
        self._gather.setInterval(_GATHER_MILLISECONDS + round(_GATHER_FILLS * 1000 * (time.thread_time() - start)))

    def _choose(self, row: int) -> None:
        self.analysis_chosen.emit(self._selection.listed.places[row])
        self._show_first_tab()

    def _choose_rung(self, rung: int) -> None:
        """Select a cut or day. This clears any Monte Carlo truth, which was typed for the old one."""
        if rung != self._selection.analysis.shown_rung:
            self.analysis_edited.emit(partial(replace, rung=rung, truth=None), None)
