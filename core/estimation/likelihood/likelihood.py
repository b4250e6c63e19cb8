"""The likelihood of a table of types.

W(t) counts the assignments of people of types t that give the observed groups g: the sum, over the number x4 who die
regardless in the intervention arm, of the product of C(t_i, x_i). The likelihood is p^m (1 - p)^c W(t).
"""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from core.estimation.arrays import Floats, Ints, lengths, spans
from core.estimation.factorials import log_choose, log_factorials
from core.estimation.trial import Counts, Matrix, Trial, Types, checked_types, input_error, require_known_arms
from core.progress import Progress, portion, silent

# Sums of more terms than this keep to a window around their largest term.
_SHORT_SUM = 48
_BATCH = 4096


def log_likelihood(trial: Trial, types: Iterable[int]) -> float:
    """Compute the log-probability of the observed groups if the participants are of these types.

    Parameters
    ----------
    trial : Trial
        The counts. Only the known outcomes are used, pooled over any strata.
    types : sequence of four int
        How many would live regardless, be saved, be killed and die regardless. They must sum to the trial's size.

    Returns
    -------
    float
        The natural logarithm, ln P(G = g | t, p). It is minus infinity if these types cannot give the table.

    References
    ----------
    Kowalski (2019), A Model of a Randomized Experiment with an Application to the PROWESS Clinical Trial,
    arXiv:1908.05810, section 3.1.

    Examples
    --------
    >>> round(log_likelihood(Trial(210, 850, 259, 840), (1172, 98, 0, 420)), 4)
    -9.5692
    """
    require_known_arms(trial)
    return log_design(trial) + float(log_ways(trial.counts, np.array([_types_of(trial, types)]).T)[0])


def most_probable_matrix(trial: Trial, types: Iterable[int]) -> Matrix:
    """Find the likeliest division of these types between the arms, given the observed groups.

    Parameters
    ----------
    trial : Trial
        The counts. Only the known outcomes are used, pooled over any strata.
    types : sequence of four int
        How many would live regardless, be saved, be killed and die regardless. They must sum to the trial's size.

    Returns
    -------
    Matrix
        The division. Of two that tie, it is the one with fewer who die regardless in the intervention arm.

    Raises
    ------
    InputError
        If these types cannot give the observed table.

    References
    ----------
    The matrix is the largest term of the likelihood in Kowalski (2019), A Model of a Randomized Experiment with an
    Application to the PROWESS Clinical Trial, arXiv:1908.05810, section 3.1.

    Examples
    --------
    >>> most_probable_matrix(Trial(210, 850, 259, 840), (1172, 98, 0, 420)).intervention
    Types(live_regardless=591, saved=49, killed=0, die_regardless=210)
    """
    require_known_arms(trial)
    t1, t2, t3, t4 = whole = _types_of(trial, types)
    g1, g2, g3, _ = trial.counts
    v = t2 + t4 - g3
    low, high = _x4_range(trial.counts, whole, max, min)
    if low > high:
        raise input_error("types", "cannot give the observed table")
    while low < high:
        x4 = (low + high) // 2
        up, down = _step((g2 - v + x4, v - x4, g1 - x4, x4), whole)
        low, high = (x4 + 1, high) if up > down else (low, x4)
    x1, x2, x3, x4 = g2 - v + low, v - low, g1 - low, low
    return Matrix(Types(x1, x2, x3, x4), Types(t1 - x1, t2 - x2, t3 - x3, t4 - x4))


def _types_of(trial: Trial, values: Iterable[int]) -> Types:
    types = checked_types(values)
    if sum(types) != trial.participants:
        raise input_error("types", f"sum to {sum(types):,}, but the trial has {trial.participants:,} participants")
    return types


def log_design(trial: Trial) -> float:
    """ln of p^m (1 - p)^c, the probability of any one assignment with the observed arm sizes."""
    return trial.intervention_total * math.log(trial.share) + trial.control_total * math.log(1 - trial.share)


def log_margin_ways(events: int, others: int, n: int, would: Ints) -> Floats:
    """ln H: the ways to draw an arm with these groups if `would` of the n people would have the event in it."""
    table = log_factorials(n)
    return log_choose(table, would, events) + log_choose(table, n - would, others)


def types_from_margins(n: int, a: Ints, b: Ints, t4: Ints) -> Ints:
    """Rows t1..t4, where A people would have the event under intervention, B under control and t4 under both."""
    return np.array([n - a - b + t4, b - t4, a - t4, t4])


def _x4_range(counts: Counts, types: Any, larger: Callable[..., Any], smaller: Callable[..., Any]) -> tuple[Any, Any]:
    """The least and the greatest possible x4. Pass `max` and `min` for one table, or NumPy's for an array of them."""
    g1, g2, g3, _ = counts
    t1, t2, t3, t4 = types
    v = t2 + t4 - g3
    return larger(larger(v - g2, 0), larger(g1 - t3, t4 - g3)), smaller(smaller(v, g1), smaller(t4, t1 - g2 + v))


def log_ways(counts: Counts, types: Ints, progress: Progress = silent, *, coarse: bool = False) -> Floats:
    """ln W for each column of `types`. `coarse` sums every few terms of a long sum, for approximations only."""
    total = types.shape[1]
    low, high = _x4_range(counts, types, np.maximum, np.minimum)
    extra = high - low
    if total and extra.min() >= 0 and extra.max() <= _SHORT_SUM and total * (extra.max() + 1) <= _BATCH:
        return _short_sums(counts, types, low, high)
    result = np.empty(total)
    for start in range(0, total, _BATCH):
        batch = slice(start, start + _BATCH)
        result[batch] = _log_ways(counts, types[:, batch], portion(progress, start / total, start / total), coarse)
    return result


def term_counts(counts: Counts, types: Ints) -> Ints:
    """How many terms W has, for each column of `types`."""
    return lengths(*_x4_range(counts, types, np.maximum, np.minimum))


def _short_sums(counts: Counts, types: Ints, low: Ints, high: Ints) -> Floats:
    """A fast path for a few short sums, which is mostly what the search for the maximum asks for."""
    g1, g2, g3, _ = counts
    table = log_factorials(sum(counts))
    wanted = low + np.arange((high - low).max() + 1)[:, None]
    x4 = np.minimum(wanted, high)
    x2 = types[1] + types[3] - g3 - x4
    intervention = np.array([g2 - x2, x2, g1 - x4, x4])
    logs = -(table[intervention] + table[types[:, None] - intervention]).sum(axis=0)
    top = logs.max(axis=0)
    return table[types].sum(axis=0) + top + np.log((np.exp(logs - top) * (wanted == x4)).sum(axis=0))  # type: ignore[no-any-return]


def _log_ways(counts: Counts, types: Ints, progress: Progress, coarse: bool) -> Floats:
    g1, g2, g3, _ = counts
    table = log_factorials(sum(counts))
    result = np.full(types.shape[1], -np.inf)
    low, high = _x4_range(counts, types, np.maximum, np.minimum)
    possible = np.flatnonzero(low <= high)
    types, low, high = types[:, possible], low[possible], high[possible]
    t1, t2, t3, t4 = types
    v = t2 + t4 - g3

    def log_denominator(index: Ints | slice, x4: Ints) -> Floats:
        x2, x3 = v[index] - x4, g1 - x4
        x1 = g2 - x2
        intervention = table[x1] + table[x2] + table[x3] + table[x4]
        control = table[t1[index] - x1] + table[t2[index] - x2] + table[t3[index] - x3] + table[t4[index] - x4]
        return intervention + control  # type: ignore[no-any-return]

    peak, stride = (low + high) // 2, np.ones_like(low)
    long = np.flatnonzero(high - low > _SHORT_SUM)
    if len(long):
        peak[long], deviation = _largest_term(counts, types[:, long], low[long], high[long])
        # The terms are log-concave: beyond this window they sum to less than 1e-17 of the whole.
        reach = (9 * deviation + 20).astype(np.int64)
        low[long], high[long] = np.maximum(low[long], peak[long] - reach), np.minimum(high[long], peak[long] + reach)
        if coarse:
            stride[long] = np.maximum(0.7 * deviation, 1)
    reference = log_denominator(slice(None), peak)
    sums = np.zeros(len(peak))
    for index, step in spans(-((peak - low) // stride), (high - peak) // stride):
        progress(0.0)
        terms = np.exp(reference[index] - log_denominator(index, peak[index] + step * stride[index]))
        sums += np.bincount(index, terms, len(sums))
    result[possible] = table[types].sum(axis=0) - reference + np.log(sums * stride)
    return result


def _largest_term(counts: Counts, types: Ints, low: Ints, high: Ints) -> tuple[Ints, Floats]:
    """The x4 of each sum's largest term, and the terms' standard deviation about it."""
    g1, g2, g3, _ = counts
    t1, t2, t3, t4 = whole = types.astype(np.float64)
    v = t2 + t4 - g3
    while (low < high).any():
        x4 = (low + high) // 2
        x2, x3 = v - x4, g1 - x4
        x1 = g2 - x2
        rises = (t4 - x4) * (t1 - x1) * x2 * x3 > (x4 + 1) * (x1 + 1) * (t2 - x2 + 1) * (t3 - x3 + 1)
        low, high = np.where(rises, x4 + 1, low), np.where(rises, high, x4)
    intervention = np.stack([g2 - v + low, v - low, g1 - low, low])
    return low, (1 / (intervention + 1) + 1 / (whole - intervention + 1)).sum(axis=0) ** -0.5


def _step(intervention: Sequence[int], types: Sequence[int]) -> tuple[int, int]:
    """The ratio of W's next term to this one, as a numerator and a denominator."""
    (x1, x2, x3, x4), (t1, t2, t3, t4) = intervention, types
    return (t4 - x4) * (t1 - x1) * x2 * x3, (x4 + 1) * (x1 + 1) * (t2 - x2 + 1) * (t3 - x3 + 1)


def exact_ways_ratio(counts: Counts, first: Types, second: Types) -> Fraction:
    """W(first) / W(second), exactly. Factorials cancel in pairs, so no huge binomial coefficient is formed."""
    (top_1, bottom_1, sum_1), (top_2, bottom_2, sum_2) = _factored(counts, first), _factored(counts, second)
    numerator = denominator = 1
    for above, below in zip(sorted(top_1 + bottom_2), sorted(top_2 + bottom_1), strict=True):
        if above > below:
            numerator *= math.perm(above, above - below)
        else:
            denominator *= math.perm(below, below - above)
    return Fraction(numerator, denominator) * sum_1 / sum_2


def _factored(counts: Counts, types: Types) -> tuple[list[int], list[int], Fraction]:
    """The factorials in the numerator and the denominator of W's first term, and W divided by that term."""
    g1, g2, g3, _ = counts
    v = types[1] + types[3] - g3
    low, high = _x4_range(counts, types, max, min)
    numerator = denominator = 1
    for x4 in range(high - 1, low - 1, -1):
        up, down = _step((g2 - v + x4, v - x4, g1 - x4, x4), types)
        numerator, denominator = denominator * down + numerator * up, denominator * down
    intervention = [g2 - v + low, v - low, g1 - low, low]
    control = [whole - part for whole, part in zip(types, intervention, strict=True)]
    return list(types), intervention + control, Fraction(numerator, denominator)
