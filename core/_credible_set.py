"""The smallest credible set, and each type's marginal posterior, under a flat prior on tables."""

import numpy as np

from core._arrays import Floats, Ints
from core._credible_approximation import approximate_credible_set
from core._likelihood import log_tolerance
from core._posterior import LEVEL_SLACK, CredibleSet, Marginal, least_weight_needed, ranges_of
from core._posterior_sweep import Sweep, Tile
from core._progress import Progress, portion, silent
from core._settings import DEFAULT_LEVEL, checked_level
from core._trial import Trial

_MOST_EXACT_SECONDS = 28
_APPROXIMATE_SECONDS = 1.5
# The histogram's bins are the weights' leading bits: 4,096 bins to each doubling, from 1 upwards.
_DROPPED_BITS = 40
_FIRST_BIN = int(np.float64(1).view(np.int64)) >> _DROPPED_BITS
_WEIGHTS_IN_A_BATCH = 1 << 17


def credible_set(trial: Trial, *, level: float = DEFAULT_LEVEL, progress: Progress = silent) -> CredibleSet:
    """The most probable tables, up to `level` of the posterior, with all those tied at the cut.

    The prior gives every table of types with the trial's size the same probability. The counts and the level alone
    decide whether the result is exact.

    >>> credible_set(Trial(2, 14, 9, 14)).ranges[1]
    (Range(low=0, high=0), Range(low=2, high=21))
    """
    level = checked_level(level)
    sweep = Sweep(trial.counts, level)
    if sweep.seconds() > _MOST_EXACT_SECONDS:
        return approximate_credible_set(trial.counts, level, progress)
    return exact_credible_set(sweep, level, progress)


def credible_set_seconds(trial: Trial, level: float) -> float:
    """About how long `credible_set` takes, from the counts alone."""
    seconds = Sweep(trial.counts, level).seconds()
    return seconds if seconds <= _MOST_EXACT_SECONDS else _APPROXIMATE_SECONDS


def exact_credible_set(sweep: Sweep, level: float, progress: Progress) -> CredibleSet:
    """A type takes a value in the set if the heaviest table with that value is not under the cut."""
    tally = _Tally(sweep)
    for tile, weights in sweep.slabs(portion(progress, 0, 0.98)):
        tally.add(tile, weights)
    from_top = np.append(np.cumsum(tally.histogram()[::-1])[::-1], 0)
    needed = min(level * sweep.total * LEVEL_SLACK, from_top[0])
    cut_bin = int(np.flatnonzero(from_top >= needed)[-1])
    low, high = ((_FIRST_BIN + cut_bin + np.arange(2)) << _DROPPED_BITS).view(np.float64)
    tied = 1 - 4 * log_tolerance(sum(sweep.counts))
    cut = low
    if any(((low * tied <= heaviest) & (heaviest < high)).any() for heaviest in tally.heaviest):
        near = [weights[(low <= weights) & (weights < high)] for _, weights in sweep.slabs(portion(progress, 0.98, 1))]
        cut = least_weight_needed(np.concatenate(near), needed - from_top[cut_bin + 1])
    ranges, marginals = [], []
    for start, heaviest, mass in zip(tally.starts, tally.heaviest, tally.mass, strict=True):
        ranges.append(ranges_of(start + np.flatnonzero(heaviest >= cut * tied)))
        marginals.append(_marginal(start, mass / sweep.total, heaviest / heaviest.max()))
    return CredibleSet(level, tuple(ranges), tuple(marginals), exact=True)


def _marginal(start: int, probabilities: Floats, profile: Floats) -> Marginal:
    held = np.flatnonzero(probabilities > 1e-12)
    kept = slice(held[0], held[-1] + 1)
    start, probabilities = start + int(held[0]), probabilities[kept]
    whole = probabilities.sum()
    mean = start + float((probabilities * np.arange(len(probabilities))).sum() / whole)
    median = start + int(np.searchsorted(np.cumsum(probabilities), whole / 2 * LEVEL_SLACK))
    return Marginal(start, 1, tuple(probabilities.tolist()), mean, median, tuple(profile[kept].tolist()))


class _Tally:
    """For each value of each type, the heaviest table and the sum of all; and a histogram of mass by weight."""

    def __init__(self, sweep: Sweep) -> None:
        self._sweep = sweep
        ranges = sweep.type_ranges()
        self.starts = [low for low, _ in ranges]
        self.heaviest = [np.zeros(high - low + 1) for low, high in ranges]
        self.mass = [np.zeros(high - low + 1) for low, high in ranges]
        self._histogram = np.zeros(0)
        self._unbinned: list[Floats] = []
        self._unbinned_count = 0

    def add(self, tile: Tile, weights: Floats) -> None:
        depth, rows, columns = weights.shape
        # Padding each row and reading one place short shifts row u by u, which lines up the tables of equal u + v.
        short, long = sorted((rows, columns))
        padded = np.zeros((depth, short, short + long))
        padded[:, :, :long] = weights if rows <= columns else weights.transpose(0, 2, 1)
        by_diagonal = padded.reshape(depth, -1)[:, :-short].reshape(depth, short, -1)
        lows = [low - start for (low, _), start in zip(self._sweep.type_ranges(tile), self.starts, strict=True)]
        for totals, combine in ((self.heaviest, np.maximum), (self.mass, np.add)):
            by_u = combine.reduce(weights, axis=2)
            lines = combine.reduce(by_diagonal, axis=1)[:, ::-1], combine.reduce(weights, axis=1)[::-1], by_u[::-1]
            for total, low, values in zip(totals, lows, (*lines, combine.reduce(by_u, axis=1)[:, None]), strict=True):
                places = low + np.arange(depth)[:, None] + np.arange(values.shape[1])
                combine.at(total, places.ravel(), values.ravel())
        self._unbinned.append(weights[weights >= 1])
        self._unbinned_count += len(self._unbinned[-1])
        if self._unbinned_count > _WEIGHTS_IN_A_BATCH:
            self.histogram()

    def histogram(self) -> Floats:
        weights = np.concatenate([np.empty(0), *self._unbinned])
        bins: Ints = (weights.view(np.int64) >> _DROPPED_BITS) - _FIRST_BIN
        counted = np.bincount(bins, weights, len(self._histogram)).astype(np.float64, copy=False)
        counted[: len(self._histogram)] += self._histogram
        self._histogram, self._unbinned, self._unbinned_count = counted, [], 0
        return counted
