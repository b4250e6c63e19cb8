"""Several methods run on one trial. A method that cannot finish says so, and the others still report."""

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any

from core.errors import OutOfReach
from core.estimation.data import TrialData
from core.estimation.method import Deferred, Inputs, Unavailable
from core.estimation.paper.resampling import LEAST_SQUARES, checked_estimator
from core.estimation.results import METHODS, RECORDS, Results
from core.estimation.settings import Settings
from core.estimation.trial import checked_types, input_error
from core.progress import Progress, portions, silent

# Unless it is asked for by name, a method that would take longer than this is deferred.
_DEFER_BEYOND_SECONDS = 30.0
_LEAST_SECONDS, _SECONDS_A_PERSON = 0.005, 1e-7


class Request(Inputs):
    """The inputs of an analysis, on which any method can be run by its name."""

    def applies(self, method: str) -> bool:
        """False for a method of strata, missing outcomes, a safety screen, grades or times, where there are none."""
        return RECORDS[method].applies(self)

    def key(self, method: str) -> Hashable:
        """Requests with the same key get the same result from this method."""
        if method not in self._keys:
            try:
                parts = RECORDS[method].reads(self), *self._options(method).values()
            except OutOfReach as error:
                parts = (str(error),)
            # A frozenset remembers its hash, whereas a tuple would hash every stratum again at each look-up.
            self._keys[method] = frozenset([(method, *parts)])
        return self._keys[method]

    def seconds(self, method: str) -> float:
        """About how long the method takes, from the counts alone."""
        try:
            return RECORDS[method].seconds(RECORDS[method].reads(self), self.settings)
        except OutOfReach:
            return 0.0

    def run(self, method: str, progress: Progress, patience: float | None = None) -> object:
        """The method's result, or why there is none. It is deferred if it would take more seconds than `patience`."""
        record = RECORDS[method]
        if patience is not None and record.deferrable(self) and (seconds := self.seconds(method)) > patience:
            return Deferred(f"It would take about {_duration(seconds)}, so it runs only when asked for.", seconds)
        try:
            return record.run(record.reads(self), progress=progress, **self._options(method))
        except OutOfReach as error:
            return Unavailable(str(error))

    def results(self, by_method: Mapping[str, Any]) -> Results:
        named = {method.replace("-", "_"): result for method, result in by_method.items()}
        inputs: dict[str, Any] = {"data": self.data, "rung": self.rung_number, "outcomes": self.outcomes}
        return Results(trial=self.trial, settings=self.settings, **inputs, **named)

    @cached_property
    def _keys(self) -> dict[str, Hashable]:
        return {}

    def _options(self, method: str) -> dict[str, Any]:
        return {name: getattr(self.settings, name) for name in RECORDS[method].settings}


def analyze(
    trial: TrialData,
    settings: Settings | None = None,
    *,
    methods: Iterable[str] | None = None,
    truth: Iterable[int] | None = None,
    estimator: str = LEAST_SQUARES,
    rung: int | None = None,
    progress: Progress = silent,
) -> Results:
    """Check the arguments and run the methods. The public `core.analyze` wraps this, and describes them."""
    truth = None if truth is None else checked_types(truth, "truth")
    request = Request(trial, settings or Settings(), truth, checked_estimator(estimator), rung=rung or 0)
    return answer(request, METHODS if methods is None else methods, progress, {}, defer_slow=methods is None)


def answer(
    request: Request,
    methods: Iterable[str],
    progress: Progress,
    known: Mapping[Hashable, object],
    *,
    defer_slow: bool = True,
) -> Results:
    """Run the methods, except those whose result is already `known` under its key.

    With `defer_slow`, slow methods are deferred and those that do not apply are left out.
    """
    chosen = [method for method in checked_methods(methods) if not defer_slow or request.applies(method)]
    patience = _DEFER_BEYOND_SECONDS if defer_slow else None
    found = {method: known.get(request.key(method)) for method in chosen}
    left = [method for method in chosen if not found[method]]
    lengths = [1.0 if progress is silent else _progress_seconds(request, method, patience) for method in left]
    for method, share in zip(left, portions(progress, lengths), strict=True):
        share(0.0)
        found[method] = request.run(method, share, patience)
    return request.results(found)


def _progress_seconds(request: Request, method: str, patience: float | None) -> float:
    """The seconds to allow a method in the progress of several. Even a quick method grows with the trial."""
    least, seconds = _LEAST_SECONDS + _SECONDS_A_PERSON * request.trial.participants, request.seconds(method)
    deferred = patience is not None and seconds > patience and RECORDS[method].deferrable(request)
    return least if deferred else least + seconds


def checked_methods(methods: Iterable[str]) -> tuple[str, ...]:
    """Return the named methods in the order of `METHODS`. A name may have underscores for its hyphens."""
    named = set()
    for method in [methods] if isinstance(methods, str) else methods:
        if (name := str(method).replace("_", "-")) not in METHODS:
            raise input_error("methods", f"“{method}” is not one of {', '.join(METHODS)}")
        named.add(name)
    return tuple(method for method in METHODS if method in named)


def _duration(seconds: float) -> str:
    for unit, length in (("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:,.0f} seconds"
