"""Decides what to compute next, and keeps each result under the inputs that it belongs to."""

import contextlib
import time
from collections.abc import Hashable, Iterable, Sequence
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from core import METHODS, Cancelled, Unavailable
from core.estimation import Deferred, Pending, Request, Results
from core.report.methods import REPORTS
from core.report.sections.kinds import kind_of
from gui.support.workers import Task, report_unexpected

Job = tuple[Request, str]
"""A request, and one of `METHODS`."""

# Work that is expected to take longer than this waits for the Run button.
_PATIENCE_SECONDS = 4.0
# These methods are tried on the interface thread, quickest first and within this time, so that the first paint after a
# keystroke has its numbers.
_ON_THE_SPOT, _SPOT_SECONDS, _LARGEST_ON_THE_SPOT = ("least-squares", "ranges", "sharp-bounds"), 0.018, 10_000
# What the headline does not need waits until typing has paused.
_PAUSE_MILLISECONDS = 200
# A busy worker slows painting, fourfold while it loads SciPy. So workers wait, up to this long, for the first paint and
# for the paint after a keystroke.
_FIRST_FRAME_MILLISECONDS, _NEXT_FRAME_MILLISECONDS = 500, 20
_WORTH_TRYING = 1.3 * _SPOT_SECONDS  # The estimates of time are rough, and mostly too long.
_CANCELLED = Deferred("It was cancelled.", 0.0)
FAILED = Unavailable("An unexpected error stopped it.")


class _Lane:
    """A queue of jobs that run one after another."""

    def __init__(self, parent: QObject, patience: float | None) -> None:
        self.task, self.patience = Task(parent), patience
        self.queue: dict[Hashable, Job] = {}
        self.running: Hashable = None


class Scheduler(QObject):
    """Runs jobs on workers. Work that the user asked for has its own queue, so that it never delays quick results."""

    changed = Signal()
    progressed = Signal(str, float)
    idle = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._known: dict[Hashable, object] = {}
        self._wanted: dict[Hashable, Job] = {}
        self._automatic, self._asked = self._lanes = _Lane(self, _PATIENCE_SECONDS), _Lane(self, None)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._advance)
        self._frame = QTimer(self, singleShot=True)
        self._frame.timeout.connect(self._advance)
        self._frame.start(_FIRST_FRAME_MILLISECONDS)
        for lane in self._lanes:
            lane.task.progressed.connect(partial(self._report, lane))

    @property
    def busy(self) -> bool:
        return any(lane.queue for lane in self._lanes)

    def frame_painted(self) -> None:
        if self._frame.isActive():
            self._frame.start(0)

    def finished(self) -> dict[Hashable, object]:
        """The results computed so far, by `Request.key`."""
        return {key: result for key, result in self._known.items() if not isinstance(result, Unavailable)}

    def results(self, request: Request, methods: Iterable[str] = METHODS) -> Results:
        return request.results(
            {method: self._known.get(request.key(method), Pending()) for method in methods if request.applies(method)}
        )

    def want(self, jobs: Sequence[Job], kept: Iterable[Request], *, typing: bool = False) -> None:
        """Work on `jobs`, in order. Drop all results and work that belong to none of the `kept` requests."""
        keys = {request.key(method) for request in kept for method in METHODS}
        self._known = {key: result for key, result in self._known.items() if key in keys}
        self._asked.queue = {key: job for key, job in self._asked.queue.items() if key in keys}
        self._wanted = {request.key(method): (request, method) for request, method in jobs}
        if typing:
            self._pause.start()
            self._try_on_the_spot()
            if not self._frame.isActive():
                self._frame.start(_NEXT_FRAME_MILLISECONDS)
        else:
            self._pause.stop()
        self._automatic.queue = {
            key: job for key, job in self._wanted.items() if key not in self._known and key not in self._asked.queue
        }
        self._advance()

    def run_waiting(self, jobs: Iterable[Job]) -> None:
        for request, method in jobs:
            if isinstance(self._known.get(key := request.key(method)), Deferred):
                del self._known[key]
                self._asked.queue[key] = request, method
        self._advance()

    def cancel(self) -> None:
        for lane in self._lanes:
            self._known.update(dict.fromkeys(lane.queue, _CANCELLED))
            lane.queue = {}
        self.changed.emit()
        self._advance()

    def _try_on_the_spot(self) -> None:
        """Try the quick methods on this thread. Any that time out or fail are left to a worker."""
        if self._automatic.running not in self._wanted:
            self._automatic.running = None
            self._automatic.task.cancel()
        deadline = time.perf_counter() + _SPOT_SECONDS

        def watch(_fraction: float) -> None:
            if time.perf_counter() > deadline:
                raise Cancelled

        for key, (request, method) in sorted(self._wanted.items(), key=lambda job: job[1][1] != _ON_THE_SPOT[0]):
            small = request.data.randomised <= _LARGEST_ON_THE_SPOT
            if method in _ON_THE_SPOT and key not in self._known and small and request.seconds(method) <= _WORTH_TRYING:
                with contextlib.suppress(Exception):
                    self._known[key] = request.run(method, watch)

    def _advance(self) -> None:
        """Make each lane run the first job in its queue, cancelling any other."""
        for lane in self._lanes:
            key = next(iter(lane.queue), None)
            if key == lane.running:
                continue
            if key and lane is self._automatic and self._must_wait(*lane.queue[key]):
                key = None
            lane.running = key
            if key is None:
                lane.task.cancel()
                continue
            request, method = lane.queue[key]
            work = partial(request.run, method, patience=lane.patience)
            lane.task.start(work, partial(self._finish, lane), partial(self._fail, lane))
            self._report(lane, 0.0)
        if not self.busy:
            self.idle.emit()

    def _must_wait(self, request: Request, method: str) -> bool:
        is_urgent = method in kind_of(request.data).headline_methods
        return self._frame.isActive() or (self._pause.isActive() and not is_urgent)

    def _finish(self, lane: _Lane, result: object) -> None:
        self._known[lane.running] = result
        del lane.queue[lane.running]
        self.changed.emit()
        self._advance()

    def _fail(self, lane: _Lane, error: Exception) -> None:
        self._finish(lane, FAILED)
        report_unexpected(error)

    def _report(self, lane: _Lane, fraction: float) -> None:
        if lane.running in lane.queue and (lane is self._asked or not self._asked.queue):
            whose = "" if lane.running in self._wanted else " of another analysis"
            self.progressed.emit(REPORTS[lane.queue[lane.running][1]].title + whose, fraction)
