"""Simulated trials with strata, each judged by the tests that decide whether its two statements exclude 0.

Most trials are so far from the threshold that an approximate p-value with a bounded error settles them. The rest get
their exact p-values, so every decision is the one that an analysis of that trial would make.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.estimation.arrays import Floats, Ints
from core.estimation.ranges.costs import cost_budget
from core.estimation.ranges.low_ends import threshold
from core.estimation.ranges.planning.design import Arms
from core.estimation.ranges.planning.distributions import null_chances, null_cumulants, reach
from core.estimation.sampling import binomial

Flags = NDArray[np.bool_]
Heartbeat = Callable[[], None]
"""Called between steps, so that the caller can cancel by raising an exception."""

_TERMS_AT_ONCE = 1 << 18
# Below this variance the approximation settles few trials, and the exact p-values are cheap.
_LEAST_VARIANCE = 25.0


class Drawn(NamedTuple):
    """One stratum of many simulated trials: its arm sizes, and each trial's events under intervention and in all."""

    treated: int
    controls: int
    events: Ints
    totals: Ints

    def swapped(self) -> "Drawn":
        """The arms exchanged, so that the saved become the killed."""
        return Drawn(self.controls, self.treated, self.totals - self.events, self.totals)

    def only(self, trials: Ints) -> "Drawn":
        return Drawn(self.treated, self.controls, self.events[trials], self.totals[trials])

    def cumulants(self) -> tuple[Floats, Floats, Floats]:
        return null_cumulants(self.treated, self.controls, self.totals)


def draw_trials(strata: Sequence[Arms], runs: int, rng: "np.random.Generator") -> list[Drawn]:
    drawn = []
    for treated, controls, intervention_risk, control_risk in strata:
        events = binomial(rng, np.full(runs, treated), intervention_risk)
        drawn.append(Drawn(treated, controls, events, events + binomial(rng, np.full(runs, controls), control_risk)))
    return drawn


def overall_shows_killed(strata: Sequence[Drawn], alpha: Fraction, heartbeat: Heartbeat) -> Flags:
    """For each trial, whether the exact stratified test rejects "nobody is killed"."""
    limit = float(threshold(alpha))
    mean, variance, third = np.sum([each.cumulants() for each in strata], axis=0)
    low, high = p_value_bounds(np.sum([each.events for each in strata], axis=0), mean, variance, third)
    shown = high <= limit
    for trials in _batches(~shown & (low <= limit), variance, heartbeat):
        shown[trials] = _summed_p_values([each.only(trials) for each in strata]) <= limit
    return shown


def detailed_shows_killed(strata: Sequence[Drawn], alpha: Fraction, heartbeat: Heartbeat) -> Flags:
    """For each trial, whether the costs of "nobody is killed" in the strata use up the budget."""
    budget = cost_budget(len(strata), alpha)
    least, most = np.zeros((2, len(strata[0].events)))
    large = []
    for each in strata:
        heartbeat()
        mean, variance, third = each.cumulants()
        if variance.max() < _LEAST_VARIANCE:
            cost = _exact_costs(each)
            least, most = least + cost, most + cost
        else:
            large.append((each, variance, *p_value_bounds(each.events, mean, variance, third)))
    exact = least.copy()
    for _, _, low, high in large:
        least, most = least + _costs(high), most + _costs(low)
    shown = least >= budget
    unsettled = ~shown & (most >= budget)
    for each, variance, _, _ in large:
        for trials in _batches(unsettled, variance, heartbeat):
            exact[trials] += _exact_costs(each.only(trials))
    return shown | (unsettled & (exact >= budget))


def p_value_bounds(events: Ints, mean: Floats, variance: Floats, third: Floats) -> tuple[Floats, Floats]:
    """Bounds on the chance of at least so many events, from the normal approximation corrected for skewness.

    For a sum of independent yes/no outcomes with standard deviation σ, its error is at most (σ + 3) / 4σ³.
    """
    from scipy.special import ndtr

    deviation = np.sqrt(np.maximum(variance, 1e-6))
    z = (events - 0.5 - mean) / deviation
    p = ndtr(-z) + third / (6 * deviation**3) * (z * z - 1) * np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    error = (deviation + 3) / (4 * deviation**3)
    return np.clip(p - error, 0, 1), np.clip(p + error, 0, 1)


def _batches(chosen: Flags, variance: Floats, heartbeat: Heartbeat) -> Iterator[Ints]:
    """The chosen trials, in batches whose distributions fit in a little memory."""
    trials = np.flatnonzero(chosen)
    step = max(_TERMS_AT_ONCE // (2 * reach(float(variance.max()))), 1)
    for start in range(0, len(trials), step):
        heartbeat()
        yield trials[start : start + step]


def _costs(p_values: Floats) -> Floats:
    from scipy.special import ndtri

    # Rounding must not give a cost to a p-value of exactly a half.
    return np.where(p_values < 0.5 - 1e-9, ndtri(np.minimum(p_values, 0.5)) ** 2, 0.0)


def _exact_costs(stratum: Drawn) -> Floats:
    """The cost of each trial's one-sided Fisher p-value. Trials with the same total share a distribution."""
    totals, row = np.unique(stratum.totals, return_inverse=True)
    first, chances = null_chances(stratum.treated, stratum.controls, totals)
    tails = np.pad(chances[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
    return _costs(tails[row, np.clip(stratum.events - first[row], 0, chances.shape[1])])


def _summed_p_values(strata: Sequence[Drawn]) -> Floats:
    """The chance of at least each trial's events in all, by convolving the strata's distributions.

    The convolution is circular, which is harmless because its period covers every sum that is not negligible.
    """
    from scipy.fft import irfft, next_fast_len, rfft

    mean, variance, _ = np.sum([each.cumulants() for each in strata], axis=0)
    far = reach(float(variance.max())) + 1
    period = next_fast_len(2 * far + 2, real=True)
    spectrum = np.ones((len(mean), period // 2 + 1), complex)
    origin = np.zeros(len(mean), np.int64)
    for each in strata:
        totals, row = np.unique(each.totals, return_inverse=True)
        first, chances = null_chances(each.treated, each.controls, totals)
        spectrum *= rfft(chances, period)[row]
        origin += first[row]
    sums = mean.astype(np.int64)[:, None] + np.arange(-far, far + 1)
    chances = np.take_along_axis(irfft(spectrum, period), (sums - origin[:, None]) % period, axis=1)
    observed = np.sum([each.events for each in strata], axis=0)
    return np.asarray((chances * (sums >= observed[:, None])).sum(axis=1))
