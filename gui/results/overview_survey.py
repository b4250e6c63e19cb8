"""Works through a whole study for the overview, on one worker. The scheduler would start one for each result."""

from collections import ChainMap, deque
from collections.abc import Hashable, Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from core.errors import Cancelled
from core.estimation import Pending, Unavailable
from core.progress import Progress, portion
from core.report.document import request_for
from core.report.sections.overview import ESTIMATES, overview_line, overview_methods
from core.report.sections.overview_lines import OverviewLine
from core.study import Analysis, Study
from gui.support.workers import Task, report_unexpected

Known = Mapping[Hashable, object]

# So many new lines are made at once, so that an edited row never leaves the screen. The rest are the worker's.
_AT_ONCE = 16
_GATHER_MILLISECONDS, _ROWS_A_MILLISECOND = 100, 8
_FAILED = Unavailable("An unexpected error stopped it.")


class _State(NamedTuple):
    """How far an analysis has come. `found` holds its results by `Request.key`."""

    line: OverviewLine
    found: Known
    waiting: tuple[str, ...]


class Survey(QObject):
    """Analyses are told apart by identity, since hashing thousands of them would stall a keystroke."""

    changed = Signal()
    progressed = Signal(str, float)
    idle = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.study: Study = ()
        self.cancelled = False
        self._states: dict[int, _State] = {}
        self._arrived: deque[_State] = deque()
        self._task, self._gather = Task(self), QTimer(self)
        self._task.progressed.connect(lambda fraction: self.progressed.emit("Overview", fraction))
        self._gather.timeout.connect(self._collect)

    @property
    def busy(self) -> bool:
        return self._task.running

    def lines(self) -> list[OverviewLine | None]:
        """A line for each analysis of the study, or None where it has yet to be made."""
        return [state.line if state else None for state in map(self._states.get, map(id, self.study))]

    def finished(self) -> dict[Hashable, object]:
        """The results in hand, by `Request.key`."""
        found = _merged(self._states)
        return {key: result for key, result in found.items() if not isinstance(result, Unavailable)}

    def start(self, study: Study, known: Known) -> None:
        """Work out what is lacking. Nothing that is `known` is computed again."""
        self.stop()
        earlier = self._states
        self.study, self.cancelled = study, False
        self._states = {key: earlier[key] for key in map(id, study) if key in earlier}
        new = [analysis for analysis in study if id(analysis) not in self._states][:_AT_ONCE]
        # What an edit replaced often has the same results, as after a change of name.
        replaced = [earlier[key].found for key in list(earlier.keys() - self._states.keys())[:_AT_ONCE]]
        at_hand = ChainMap[Hashable, object](*map(dict, (known, *replaced)))
        self._states.update({id(analysis): _state(analysis, at_hand) for analysis in new})
        if any(not state or state.waiting for state in map(self._states.get, map(id, study))):
            self._arrived = deque()
            self._task.start(partial(_work, study, self._states.copy(), known, self._arrived), self._finish)
            self._gather.start(_GATHER_MILLISECONDS + len(study) // _ROWS_A_MILLISECOND)
        self.changed.emit()

    def stop(self) -> None:
        """Keep what has arrived, and do no more."""
        self._take()
        self._gather.stop()
        if self.busy:
            self._task.cancel()
            self.idle.emit()

    def cancel(self) -> None:
        if self.busy:
            self.cancelled = True
            self.stop()
            self.changed.emit()

    def _take(self) -> bool:
        arrived = [self._arrived.popleft() for _ in range(len(self._arrived))]
        self._states.update({id(state.line.analysis): state for state in arrived})
        return bool(arrived)

    def _collect(self) -> None:
        if self._take():
            self.changed.emit()

    def _finish(self, errors: list[Exception]) -> None:
        self._gather.stop()
        self._collect()
        self.idle.emit()
        if errors:
            report_unexpected(errors[0])


def _merged(states: Mapping[int, _State]) -> dict[Hashable, object]:
    found: dict[Hashable, object] = {}
    for state in states.values():
        found.update(state.found)
    return found


def _state(analysis: Analysis, known: Known) -> _State:
    request = request_for(analysis)
    keys = {method: request.key(method) for method in overview_methods(analysis)}
    results = {method: known.get(key) for method, key in keys.items()}
    line = overview_line(analysis, request.results({method: each or Pending() for method, each in results.items()}))
    found = {keys[method]: result for method, result in results.items() if result}
    return _State(line, found, tuple(method for method, result in results.items() if not result))


def _work(
    study: Study, states: dict[int, _State], given: Known, arrived: deque[_State], progress: Progress
) -> list[Exception]:
    """Every row first, then the ranges from the top row down, and the estimates last. A failure stops no other."""
    known, errors = _merged(states) | dict(given), []

    def send(analysis: Analysis) -> None:
        states[id(analysis)] = state = _state(analysis, known)
        arrived.append(state)

    for done, analysis in enumerate(study):
        progress(0.1 * done / len(study))
        if id(analysis) not in states:
            send(analysis)
    steps = [
        (state.line.analysis, methods)
        for estimates in (False, True)
        for state in sorted(states.values(), key=lambda state: state.line.rank)
        if (methods := [method for method in state.waiting if (method in ESTIMATES) == estimates])
    ]
    for done, (analysis, methods) in enumerate(steps):
        request = request_for(analysis)
        for part, method in enumerate(methods):
            start, end = (0.1 + 0.9 * (done + at / len(methods)) / len(steps) for at in (part, part + 1))
            progress(start)
            if (key := request.key(method)) not in known:
                try:
                    known[key] = request.run(method, portion(progress, start, end))
                except Cancelled:
                    raise
                except Exception as error:
                    known[key] = _FAILED
                    errors.append(error)
        send(analysis)
    return errors
