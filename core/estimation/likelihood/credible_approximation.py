"""The credible set of a trial too large to sweep.

Stratified draws from the posterior give the cut and the marginals. A search then pushes each end of each range
outwards, through tables whose own likelihood is above that cut. The seed is fixed, so the result always repeats.
"""

import contextlib
import math

import numpy as np

from core.errors import OutOfReach
from core.estimation.arrays import Floats, Ints
from core.estimation.likelihood.likelihood import log_ways, types_from_margins
from core.estimation.likelihood.maximum_likelihood import maximisers, maximum_likelihood_seconds
from core.estimation.likelihood.posterior import CredibleSet, Marginal, log_margin_mass, log_sum, ranges_of
from core.estimation.sampling import binomial, stream
from core.estimation.trial import ByType, Counts, possible_most
from core.progress import Progress, portion

_DRAWS = 60_000
_LEAST_TAIL = 0.004
_ROUNDS = 40
_TRIALS_IN_A_ROUND = 3000
_GAP_SHARE = 0.004
_BINS = 40


def approximate_credible_set(counts: Counts, level: float, progress: Progress) -> CredibleSet:
    n = sum(counts)
    rng = stream(0)
    draws = posterior_draws(counts, rng, _DRAWS)
    logs = log_ways(counts, draws, portion(progress, 0, 0.3), coarse=True)
    # Too few draws lie further out, where the mass under a weight is about proportional to that weight.
    tail = max(1 - level, _LEAST_TAIL)
    cut = float(np.quantile(logs, tail)) + math.log((1 - level) / tail)
    peaks = _peaks(counts, draws, portion(progress, 0.3, 0.45))
    peak_logs = log_ways(counts, peaks, portion(progress, 0.45, 0.5), coarse=True)
    cut = min(cut, float(peak_logs.max()) - 1e-6)
    tables, logs = np.hstack([draws, peaks]), np.append(logs, peak_logs)
    gap = max(int(_GAP_SHARE * n), 1)
    for done in range(_ROUNDS):
        tables, logs, ends = _outline(tables[:, logs >= cut], logs[logs >= cut], gap)
        trials = _neighbours(counts, tables[:, ends], rng)
        share = portion(progress, 0.5 + done / _ROUNDS / 2, 0.5 + (done + 1) / _ROUNDS / 2)
        tables, logs = np.hstack([tables, trials]), np.append(logs, log_ways(counts, trials, share, coarse=True))
    ranges = ByType(*(ranges_of(np.sort(values), gap) for values in tables[:, logs >= cut]))
    return CredibleSet(level, ranges, ByType(*map(_marginal, draws)), exact=False)


def approximation_seconds(counts: Counts) -> float:
    """About how long the approximation takes."""
    return 0.3 + maximum_likelihood_seconds(counts)


def posterior_draws(counts: Counts, rng: "np.random.Generator", size: int) -> Ints:
    """Draw tables of types from the posterior, one to a column.

    The control arm's cells are drawn first. Given them, each intervention group divides as a beta-binomial.
    """
    g1, g2, g3, g4 = counts
    values, mass = log_margin_mass(counts)
    u = values[np.searchsorted(np.cumsum(np.exp(mass - log_sum(mass)))[:-1], (np.arange(size) + 0.5) / size)]
    # y4 is uniform given u. Steps of the golden ratio cover its range more evenly than chance would.
    least, most = np.maximum(u - g4, 0), np.minimum(u, g3)
    y4 = least + ((np.arange(size) * (math.sqrt(5) - 1) / 2 % 1) * (most - least + 1)).astype(np.int64)
    y3, y2 = u - y4, g3 - y4
    x4, x2 = binomial(rng, g1, rng.beta(y4 + 1, y3 + 1)), binomial(rng, g2, rng.beta(y2 + 1, g4 - y3 + 1))
    return types_from_margins(sum(counts), g1 + u, g3 + x2 + x4, x4 + y4)


def _peaks(counts: Counts, draws: Ints, progress: Progress) -> Ints:
    """Tables where W is high but the mass is small: the maxima, the tables of two types, and the ends of lines."""
    t1, t2, t3, t4 = possible_most(counts)
    found = [(t1, 0, 0, t4), (0, t2, t3, 0)]
    # Where the maximum cannot be proved there is none to hold.
    with contextlib.suppress(OutOfReach):
        found += maximisers(counts, progress)[0]
    sample = draws[:, ::20]
    return np.hstack([np.array(found).T, _line_end(sample, True), _line_end(sample, False)])


def _line_end(tables: Ints, upper: np.ndarray | bool) -> Ints:
    """The tables with the same A and B and the most, or the fewest, of type 4."""
    t1, t2, t3, t4 = tables
    return tables + np.array([[1], [-1], [-1], [1]]) * np.where(upper, np.minimum(t2, t3), -np.minimum(t1, t4))  # type: ignore[no-any-return]


def _outline(tables: Ints, logs: Floats, gap: int) -> tuple[Ints, Floats, Ints]:
    """Thin the tables without breaking a range. Return those kept, their logs, and the indices of the range ends."""
    kept, ends = [], []
    for values in (*tables, *-tables):
        order = np.lexsort((logs, values))
        ordered = values[order]
        kept.append(order[np.append(np.diff(ordered // max(gap // 2, 1)) > 0, True)])
        ends.append(order[np.append(np.diff(ordered) > gap, True)])
    chosen = np.unique(np.concatenate(kept))
    return tables[:, chosen], logs[chosen], np.searchsorted(chosen, np.concatenate(ends))


def _neighbours(counts: Counts, tables: Ints, rng: "np.random.Generator") -> Ints:
    """Random tables near to and far from these. Many keep the same types empty, or lie at the end of a line."""
    n, size = sum(counts), _TRIALS_IN_A_ROUND
    moved = tables[:, rng.integers(tables.shape[1], size=size)]
    for _ in range(3):
        first = rng.integers(4, size=size)
        second = (first + rng.integers(1, 4, size=size)) % 4
        places = np.arange(size)
        people = np.minimum(np.exp(rng.uniform(-1, math.log(n / 8 + 2), size)).astype(np.int64), moved[first, places])
        moved[first, places] -= people
        moved[second, places] += people
    along = np.exp(rng.uniform(-3, math.log(n / 8 + 2), size)).astype(np.int64) * rng.choice((-1, 1), size)
    t1, t2, t3, t4 = moved
    moved = moved + np.array([[1], [-1], [-1], [1]]) * np.clip(along, -np.minimum(t1, t4), np.minimum(t2, t3))
    return np.where(rng.random(size) < 0.3, _line_end(moved, rng.random(size) < 0.5), moved)


def _marginal(draws: Ints) -> Marginal:
    start = int(draws.min())
    width = -(-(int(draws.max()) - start + 1) // _BINS)
    probabilities = np.bincount((draws - start) // width) / len(draws)
    return Marginal(start, width, tuple(probabilities.tolist()), float(draws.mean()), int(np.median(draws)))
