"""The proved maximum of the likelihood.

A = t3 + t4 and B = t2 + t4 would have the event under intervention and under control. Each arm gives a bound
W(t) <= H i0e(σ²), where H depends on A (or B) alone and σ² is concave in the rest. Every table whose bound falls short
of a known W is dropped, and all the others are evaluated.

The bound holds because W(t) = H(A) P(X = B - g3), with H(A) = C(A, g1) C(n - A, g2) and X the sum of two independent
hypergeometric counts. X is therefore a sum of independent Bernoulli variables, and if its variance is σ², none of its
probabilities exceeds i0e(σ²).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from core.errors import OutOfReach
from core.estimation.arrays import Floats, Ints, around_peak, lengths, spans
from core.estimation.factorials import log_tolerance
from core.estimation.likelihood.likelihood import (
    exact_ways_ratio,
    log_design,
    log_margin_ways,
    log_ways,
    most_probable_matrix,
    term_counts,
    types_from_margins,
)
from core.estimation.trial import Counts, Matrix, Trial, Types, require_known_arms
from core.progress import Progress, portion, portions, silent

_MARGIN = 1e-6
_UPPER_ENDS = np.array([[True], [False]] * 2)
_FEW_PAIRS = 400
_MANY_SURVIVORS = 20_000
_MAX_PAIRS = 150_000_000
_MAX_SURVIVORS = 20_000_000
_MAX_NEAR_TIES = 100_000
_ARM_WITH_MANY_TIES = 10
# For the estimate of time: the size of its samples, and what each kind of work costs.
_ALWAYS_QUICK, _PILOT_MARGINS, _PILOT_TABLES, _MOST_TERMS = 20_000, 1000, 200, 200
_LEAST_SECONDS, _SECONDS_A_MARGIN, _SECONDS_A_PAIR, _SECONDS_A_TERM, _SECONDS_A_TIE = 1e-3, 4e-7, 5e-8, 5e-8, 2e-5


@dataclass(frozen=True)
class MaximumLikelihood:
    """The tables of types at which the likelihood is highest.

    Attributes
    ----------
    maximisers : tuple of Types
        Every such table, in ascending order.
    types : Types
        The middle one, when they are sorted by the killed, the saved and those who die regardless.
    matrix : Matrix
        The most probable division of `types` between the arms.
    log_likelihood : float
        The natural logarithm of the maximum.

    Examples
    --------
    >>> round(maximum_likelihood(Trial(210, 850, 259, 840)).log_likelihood, 4)
    -9.5692
    """

    maximisers: tuple[Types, ...]
    matrix: Matrix
    log_likelihood: float

    @property
    def types(self) -> Types:
        return self.matrix.types

    def __repr__(self) -> str:
        tied = f", {len(self.maximisers):,} maximisers" if len(self.maximisers) > 1 else ""
        return f"MaximumLikelihood(types={self.types}, log_likelihood={self.log_likelihood}{tied})"


def maximum_likelihood(trial: Trial, *, progress: Progress = silent) -> MaximumLikelihood:
    """Find the types under which the observed table is most probable.

    The maximum is exact, and the types are the same for every intended share.

    Parameters
    ----------
    trial : Trial
        The counts. Only the known outcomes are used, pooled over any strata.
    progress : callable, optional
        Called with the fraction done. It may raise `Cancelled` to stop the work.

    Returns
    -------
    MaximumLikelihood
        Every maximiser, and the maximum.

    Raises
    ------
    OutOfReach
        If the arms are too unequal for the exact search to finish.

    References
    ----------
    Kowalski (2019), A Model of a Randomized Experiment with an Application to the PROWESS Clinical Trial,
    arXiv:1908.05810, section 3.1.

    Examples
    --------
    >>> maximum_likelihood(Trial(210, 850, 259, 840)).maximisers
    (Types(live_regardless=1172, saved=98, killed=0, die_regardless=420),)
    """
    require_known_arms(trial)
    found, best = maximisers(trial.counts, progress)
    return MaximumLikelihood(tuple(sorted(found)), most_probable_matrix(trial, middle(found)), log_design(trial) + best)


@lru_cache(maxsize=256)
def maximum_likelihood_seconds(counts: Counts) -> float:
    """About how long the search takes, from the counts alone.

    With very unequal arms, one participant can change that a thousandfold. So the search is tried on a sample of the
    margins, and its work is counted.
    """
    n, smaller = sum(counts), min(counts[0] + counts[1], counts[2] + counts[3])
    if n <= min(_ALWAYS_QUICK, 4 * smaller):
        return _LEAST_SECONDS
    best, seconds = float(log_ways(counts, _starts(counts)).max()), _LEAST_SECONDS
    tolerance = 2 * log_tolerance(n)
    while True:
        first, second = (_Arm.matching(*arm, n, best - tolerance, _PILOT_MARGINS) for arm in (counts[:2], counts[2:]))
        seconds += _SECONDS_A_MARGIN * sum(len(arm.would) * arm.step for arm in (first, second))
        first, second = _narrowed(first, second, silent)
        weight = first.step * second.step
        if not 0 < (pairs := weight * len(first.would) * len(second.would)) <= _MAX_PAIRS:
            return seconds
        seconds += _SECONDS_A_PAIR * pairs
        survivors = np.concatenate(list(_ranges(first, second, silent)), axis=1)
        if (total := weight * int(lengths(survivors[2], survivors[3]).sum())) <= _MANY_SURVIVORS:
            break
        if (better := float(log_ways(counts, _sample(n, survivors, _PILOT_MARGINS)).max())) <= best + _MARGIN:
            break
        best = better
    if not 0 < total <= _MAX_SURVIVORS:
        return seconds
    values = log_ways(counts, tables := _evenly_spaced(n, survivors))
    ties = total * int((values >= max(best, values.max()) - tolerance).sum() - 1) / len(values)
    terms = 1 + float(np.minimum(term_counts(counts, tables), _MOST_TERMS).mean())
    return seconds + _SECONDS_A_TERM * terms * total + (_SECONDS_A_TIE * ties if 0 < ties <= _MAX_NEAR_TIES else 0)


def in_order_of_ties(tied: Sequence[Types]) -> list[Types]:
    return sorted(tied, key=lambda types: (types[2], types[1], types[3]))


def middle(tied: Sequence[Types]) -> Types:
    """The one of several tied tables that is reported."""
    return in_order_of_ties(tied)[(len(tied) - 1) // 2]


def maximisers(counts: Counts, progress: Progress) -> tuple[list[Types], float]:
    """All the maximisers, and ln W at them."""
    n = sum(counts)
    tolerance = 2 * log_tolerance(n)
    # Most of a long search goes on evaluating tables or, with a tiny arm, on settling ties.
    tiny_arm = min(counts[0] + counts[1], counts[2] + counts[3]) <= _ARM_WITH_MANY_TIES
    searching, evaluating, settling = portions(progress, (1, 1, 18) if tiny_arm else (1, 9, 0))
    best = float(log_ways(counts, _starts(counts)).max())
    survivors = _survivors(counts, best - tolerance, searching)
    # Where the start was poor, a sample of the survivors gives a better one, which leaves fewer.
    while (total := int(lengths(survivors[2], survivors[3]).sum())) > _MANY_SURVIVORS:
        better = float(log_ways(counts, _sample(n, survivors), portion(searching, 1, 1)).max())
        if better <= best + _MARGIN:
            break
        best = better
        survivors = _survivors(counts, best - tolerance, portion(searching, 1, 1))
    if total > _MAX_SURVIVORS:
        raise _out_of_reach()

    a, b, low, high = survivors
    near, values, done = np.empty((4, 0), np.int64), np.empty(0), 0
    for index, t4 in spans(low, high):
        share = portion(evaluating, done / total, (done + len(t4)) / total)
        types = types_from_margins(n, a[index], b[index], t4)
        near, values = np.concatenate([near, types], axis=1), np.concatenate([values, log_ways(counts, types, share)])
        kept = values >= values.max() - tolerance
        near, values, done = near[:, kept], values[kept], done + len(t4)
        if len(values) > _MAX_NEAR_TIES:
            raise _out_of_reach()
    return _settle(counts, [Types(*types) for types in near.T.tolist()], settling), float(values.max())


def _settle(counts: Counts, near: list[Types], progress: Progress) -> list[Types]:
    """Keep the exact maximisers among near-ties. Neighbours are compared, because their factorials nearly cancel."""
    tied = near[:1]
    for done, types in enumerate(near[1:]):
        progress(done / len(near))
        ratio = exact_ways_ratio(counts, types, tied[-1])
        if ratio > 1:
            tied = [types]
        elif ratio == 1:
            tied.append(types)
    return tied


def _starts(counts: Counts) -> Ints:
    """First guesses: both ends of the lines near the Fréchet line, and the two tables with only two types."""
    g1, g2, g3, g4 = counts
    n = sum(counts)
    steps = np.arange(50)
    a = np.minimum(np.maximum(g1 * n // (g1 + g2) - 2 + steps % 5, g1), n - g2)
    b = np.minimum(np.maximum(g3 * n // (g3 + g4) - 2 + steps // 5 % 5, g3), n - g4)
    t4 = np.where(steps < 25, np.minimum(a, b), np.maximum(a + b - n, 0))
    corners = [[g2 + g4, 0], [0, g2 + g3], [0, g1 + g4], [g1 + g3, 0]]
    return np.concatenate([types_from_margins(n, a, b, t4), corners], axis=1)


def _sample(n: int, survivors: Ints, size: int = 5000) -> Ints:
    """The tables at both ends of some of the ranges, which is where the likelihood is highest."""
    a, b, low, high = survivors[:, :: max(1, survivors.shape[1] // size)]
    return np.hstack([types_from_margins(n, a, b, t4) for t4 in (low, high)])


def _evenly_spaced(n: int, survivors: Ints) -> Ints:
    """A sample in which every table of the ranges has the same chance."""
    a, b, low, high = survivors
    ends = lengths(low, high).cumsum()
    places = np.arange(0, ends[-1], max(1, ends[-1] // _PILOT_TABLES))
    row = np.searchsorted(ends, places, side="right")
    return types_from_margins(n, a[row], b[row], high[row] - (ends[row] - 1 - places))


def largest_variance(log_share: Floats) -> Floats:
    """At least the largest σ² with ln i0e(σ²) >= `log_share`. The steps follow chords of that convex function."""
    from scipy.special import i0e

    variance = np.exp(np.minimum(-2 * log_share, 80)) / (2 * math.pi) + 0.35
    for _ in range(2):
        variance = variance * np.minimum(log_share, -_MARGIN) / np.log(i0e(variance))
    return variance * (1 + _MARGIN)


@dataclass(frozen=True)
class _Arm:
    """The values of A (or B) that are not yet ruled out, in `would`.

    For each, σ² = inner t4 (A - t4) + outer s (n - A - s) may be at most `limit`, where s = B - t4.
    Only every `step`th value is there, which is all of them except in an estimate of time.
    """

    n: int
    would: Ints
    inner: Floats
    outer: Floats
    limit: Floats
    step: int

    @classmethod
    def matching(cls, events: int, others: int, n: int, target: float, most: float = math.inf) -> "_Arm":
        would = around_peak(partial(log_margin_ways, events, others, n), events, n - others, lambda _: target)
        would = would[:: (step := 1 + int(len(would) // most))]
        log_share = target - log_margin_ways(events, others, n, would)
        kept = log_share <= 0
        would = would[kept]
        size, rest = would.astype(np.float64), (n - would).astype(np.float64)
        inner = events * (size - events) / np.maximum(size * size * (size - 1), 1)
        outer = others * (rest - others) / np.maximum(rest * rest * (rest - 1), 1)
        return cls(n, would, inner, outer, largest_variance(log_share[kept]), step)

    def narrowed(self, other: "_Arm") -> "_Arm":
        """Keep the values that some table allows, given the other margin's range. σ² is least at a vertex."""
        low, high, would, rest = other.would[0], other.would[-1], self.would, self.n - self.would
        margin = np.array([[low], [low], [high], [high]])
        t4 = np.where(_UPPER_ENDS, np.minimum(would, margin), np.maximum(margin - rest, 0))
        variance = self.inner * (t4 * (would - t4)) + self.outer * ((margin - t4) * (rest - margin + t4))
        no_variance = ((low <= would) & (would <= high)) | ((low <= rest) & (rest <= high))
        kept = no_variance | (variance.min(axis=0) <= self.limit)
        return _Arm(self.n, would[kept], self.inner[kept], self.outer[kept], self.limit[kept], self.step)

    def excluded(self, index: Ints, margin: Ints) -> tuple[Floats, Floats]:
        """The open interval of t4 in which σ² is over the limit."""
        would, inner, outer = self.would[index], self.inner[index], self.outer[index]
        rest = self.n - would
        curvature = np.maximum(inner + outer, 1e-300)
        centre = (inner * would + outer * (2 * margin - rest)) / (2 * curvature)
        peak = inner * centre * (would - centre) + outer * (margin - centre) * (rest - margin + centre)
        half_width = np.sqrt(np.maximum(peak - self.limit[index], 0) / curvature) - _MARGIN
        return centre - half_width, centre + half_width


def _survivors(counts: Counts, target: float, progress: Progress) -> Ints:
    """Rows (A, B, least t4, greatest t4) of the ranges that hold every table whose ln W could reach `target`."""
    g1, g2, g3, g4 = counts
    n = sum(counts)
    first, second = _narrowed(_Arm.matching(g1, g2, n, target), _Arm.matching(g3, g4, n, target), progress)
    if len(first.would) * len(second.would) > _MAX_PAIRS:
        raise _out_of_reach()
    found, ranges = [], 0
    for chunk in _ranges(first, second, progress):
        found.append(chunk)
        if (ranges := ranges + chunk.shape[1]) > _MAX_SURVIVORS // 4:
            raise _out_of_reach()
    return np.concatenate(found, axis=1)


def _narrowed(first: _Arm, second: _Arm, progress: Progress) -> tuple[_Arm, _Arm]:
    """Narrow each arm by the other, for as long as that drops many pairs."""
    before = math.inf
    while _FEW_PAIRS < (pairs := len(first.would) * len(second.would)) < 0.8 * before:
        progress(0.0)
        first = first.narrowed(second)
        second, before = second.narrowed(first) if len(first.would) else second, pairs
    return first, second


def _ranges(first: _Arm, second: _Arm, progress: Progress) -> Iterator[Ints]:
    rows = len(first.would)
    for i, j in spans(np.zeros(rows, np.int64), np.full(rows, len(second.would) - 1)):
        progress(i[0] / rows)
        a, b = first.would[i], second.would[j]
        low, high = np.maximum(a + b - first.n, 0), np.minimum(a, b)
        start_1, end_1 = first.excluded(i, b)
        kept = np.flatnonzero((start_1 >= low) | (end_1 <= high))
        a, b, low, high, start_1, end_1 = a[kept], b[kept], low[kept], high[kept], start_1[kept], end_1[kept]
        start_2, end_2 = second.excluded(j[kept], a)
        # What is left lies before both intervals, between them, or after both.
        before = np.floor(np.minimum(start_1, start_2))
        between = np.maximum(np.ceil(np.minimum(end_1, end_2)), before + 1), np.floor(np.maximum(start_1, start_2))
        after = np.maximum(np.ceil(np.maximum(end_1, end_2)), between[1] + 1)
        starts = np.maximum(np.array([low, between[0], after]), low)
        ends = np.minimum(np.array([before, between[1], high]), high)
        part, pair = np.nonzero(starts <= ends)
        yield np.array([a[pair], b[pair], starts[part, pair], ends[part, pair]]).astype(np.int64)


def _out_of_reach() -> OutOfReach:
    return OutOfReach(
        "Too many tables are nearly as likely as the best for the maximum to be proved, because the arms are very "
        "unequal. The search reaches trials of up to 1,000,000 participants whose arms are within 1:10."
    )
