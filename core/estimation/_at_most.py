"""The exact test that at most k would be saved, which gives a sharp range its low end. `docs/methods.md` defines it.

Of the n people k are saved and t die regardless. If y of the saved are in the control arm, the trial has y + t events.
The outcomes that are as extreme as the observed one lie under a staircase: for each number of events, those with at
most so many of them in the intervention arm.
"""

import math
from fractions import Fraction
from statistics import NormalDist

import numpy as np

from core.estimation._arrays import Floats, Ints, row_chunks, windows
from core.estimation._bounds import fisher_test
from core.estimation._likelihood import log_choose, log_factorials
from core.estimation._trial import Counts
from core.progress import Progress, portion

_SAME_STATISTIC = 1e-12
# What a sum leaves out is under this share of the threshold that it is compared with.
_NEGLIGIBLE = 1e-13
_USUAL_TRIES = 3
_SECONDS_A_TERM = 1.1e-8
_SECONDS_A_SUM = 2e-4
_NORMAL = NormalDist()


class AtMost:
    """The p-values of one table, each found once, and precise down to `threshold`."""

    def __init__(self, counts: Counts, threshold: Fraction) -> None:
        self.counts, self._threshold = counts, threshold
        g1, g2, g3, g4 = counts
        self._m, self._c, self._n, self._events = g1 + g2, g3 + g4, sum(counts), g1 + g3
        self._certain = g2 + g3 if self._m and self._c else 0
        self._log_negligible = math.log(threshold * _NEGLIGIBLE)
        self.nobody = fisher_test(counts, threshold)
        self._found = {0: self.nobody.p_value}
        self._stairs, self._reach = np.array([g1]), 0
        self._table = np.empty(0)

    def p_value(self, saved: int, progress: Progress) -> float:
        if saved >= self._certain:
            return 1.0
        if saved not in self._found:
            self._found[saved] = self._largest(saved, progress)
        return self._found[saved]

    def fewest(self, progress: Progress) -> int:
        """The least number saved that is not rejected. The search starts from its large-sample value."""
        if not self.nobody.rejected:
            return 0
        rejected, kept, tries = 0, self._certain, 0
        aim = _NORMAL.inv_cdf(min(float(self._threshold), 0.5))
        saved = math.ceil(self._normal_limit(aim))
        while kept - rejected > 1:
            saved = min(max(saved, rejected + 1), kept - 1)
            p = self.p_value(saved, portion(progress, _searched(tries), _searched(tries + 1)))
            rejected, kept = (rejected, saved) if p > self._threshold else (saved, kept)
            tries += 1
            # Newton's step on the normal scale usually lands beside the answer. After that, gallop and bisect.
            stride = 2 ** max(tries - _USUAL_TRIES, 0)
            if tries < _USUAL_TRIES and 0 < p < 1:
                saved += math.ceil((aim - _NORMAL.inv_cdf(p)) * self._deviation())
            elif kept - rejected <= 2 * stride:
                saved = (rejected + kept) // 2
            else:
                saved += stride if saved == rejected else -stride
        return kept

    def rising(self, progress: Progress) -> tuple[int, Floats]:
        """`fewest`, and the p-values from there up to the first that reaches a half."""
        sums = self._sums_to_a_half()
        searching = _USUAL_TRIES / (_USUAL_TRIES + sums)
        first = self.fewest(portion(progress, 0, searching))
        walking = portion(progress, searching, 1)
        found: list[float] = []
        while not found or found[-1] < 0.5:
            share = portion(walking, min(len(found) / sums, 1), min((len(found) + 1) / sums, 1))
            found.append(self.p_value(first + len(found), share))
        return first, np.array(found)

    def seconds(self, *, rising: bool) -> float:
        """About how long `fewest` takes, or else `rising`, from the counts alone."""
        if not self._certain:
            return 0.0
        sums = (_USUAL_TRIES if self.nobody.rejected else 0) + (self._sums_to_a_half() if rising else 0)
        _, g2, g3, _ = self.counts
        saved = min(max(round(self._normal_limit(0)), 1), self._certain)
        row = min(saved, g3) - max(0, saved - g2)
        terms = self._width(self._n, saved, self._c) * (row + self._width(self._n, self._events, self._m) / 2)
        return sums * (_SECONDS_A_SUM + _SECONDS_A_TERM * terms)

    def _sums_to_a_half(self) -> float:
        if not self._certain:
            return 1.0
        first = self._normal_limit(_NORMAL.inv_cdf(min(float(self._threshold), 0.5)))
        return max(self._normal_limit(0) - max(first, 0), 0) + 1

    def _deviation(self) -> float:
        """Neyman's standard error of the net number saved, if nobody is killed."""
        (g1, _, g3, _), m, c, n = self.counts, self._m, self._c, self._n
        treated, control = (g1 + 0.5) / (m + 1), (g3 + 0.5) / (c + 1)
        net = max(control - treated, 0)
        variance = treated * (1 - treated) / m + control * (1 - control) / c - net * (1 - net) / n
        return n * math.sqrt(max(variance, 0))

    def _normal_limit(self, z: float) -> float:
        g1, _, g3, _ = self.counts
        return self._n * (g3 / self._c - g1 / self._m) + z * self._deviation()

    def _width(self, n: int, marked: int, drawn: int) -> int:
        """About how many hypergeometric terms are not negligible."""
        variance = marked * (n - marked) * drawn * (n - drawn) / n**3
        return min(min(marked, n - marked, drawn, n - drawn), int(math.sqrt(-8 * self._log_negligible * variance))) + 1

    def _likely(self, n: int, marked: int, drawn: int) -> tuple[Ints, Floats]:
        """The hypergeometric counts that are not negligible, and their log-probabilities."""
        low, high = max(drawn + marked - n, 0), min(drawn, marked)
        # Bernstein's inequality holds for draws without replacement too.
        mean, depth = drawn * marked / n, -self._log_negligible
        reach = math.sqrt(2 * depth * min(mean - low, high - mean)) + depth
        hits = np.arange(max(low, int(mean - reach)), min(high, int(mean + reach) + 1) + 1)
        table = self._table[1:]
        logs = log_choose(table, marked, hits) + log_choose(table, n - marked, drawn - hits)
        logs -= log_choose(table, n, drawn)
        kept = logs > self._log_negligible
        return hits[kept], logs[kept]

    def _largest(self, k: int, progress: Progress) -> float:
        """The largest probability of as extreme an outcome, over the t that the table allows."""
        progress(0.0)
        _, g2, g3, _ = self.counts
        if not len(self._table):
            # Shifted by one, so that a clipped negative index gives an infinite factorial, and a term of 0.
            self._table = np.concatenate([[np.inf], log_factorials(self._n)[: self._n + 2]])
        first, last = self._events - min(k, g3), self._events - max(0, k - g2)
        y, log_weights = self._likely(self._n, k, self._c)
        stairs = self._staircase(first + int(y[0]), last + int(y[-1]))
        start = self._probability(k, first, y, log_weights, stairs[: len(y)], progress)
        if first == last:
            return min(start, 1.0)
        changes = self._changes(k, np.arange(first + 1, last + 1), y, log_weights, stairs, progress)
        return min(start + max(float(changes.cumsum().max()), 0.0), 1.0)

    def _probability(self, k: int, t: int, y: Ints, log_weights: Floats, most: Ints, progress: Progress) -> float:
        """A sum over y of the chance that at most `most` of the t are in the intervention arm."""
        table, rest = self._table, self._n - k
        drawn = self._m - k + y
        low = int(self._likely(rest, t, int(drawn[0]))[0][0])
        x = np.arange(low, min(int(most[-1]), t) + 1)
        if not len(x):
            return 0.0
        by_x = log_choose(table[1:], t, x)
        by_y = log_weights - log_choose(table[1:], rest, drawn)
        others = np.arange(drawn[0] - x[-1], drawn[-1] - low + 1)
        by_others = table[rest - t + 1] - table.take(others + 1, mode="clip")
        by_others -= table.take(rest - t - others + 1, mode="clip")
        by_both = windows(by_others[::-1].copy(), len(x))[::-1]
        total = 0.0
        for rows in row_chunks(len(y), len(x)):
            progress(0.0)
            logs = by_both[rows] + by_x
            logs += by_y[rows, None]
            total += float(np.exp(logs, out=logs).sum(where=x <= most[rows, None]))
        return total

    def _changes(self, k: int, t: Ints, y: Ints, log_weights: Floats, stairs: Ints, progress: Progress) -> Floats:
        """What the probability gains as each t is reached from the one before.

        One more who dies regardless moves one outcome across the staircase: in where it steps up, if that person is
        in the control arm, and out where it is level, if in the intervention arm.
        """
        table, m, c, rest = self._table, self._m, self._c, self._n - k
        gained = stairs[1:] - stairs[:-1]
        # The outcome that crosses has x4 and y2 + y4 events, counting the newcomer.
        x4 = stairs[:-1] + 1
        g3 = np.arange(t[0] + y[0], t[-1] + y[-1] + 1) - x4
        by_events = -table.take(x4 + gained, mode="clip") - table.take(c - g3 + 1, mode="clip")
        by_y = log_weights - log_choose(table[1:], rest, m - k + y)
        by_t = table[t] + table[rest - t + 1]
        x1, y4, by_events, signs = (
            windows(values, len(y)) for values in (m - k - x4 + 1, g3 - gained + 1, by_events, 2.0 * gained - 1)
        )
        changes = np.empty(len(t))
        for rows in row_chunks(len(t), len(y)):
            progress(rows.start / len(t))
            logs = by_events[rows] + by_y
            logs += by_t[rows, None]
            logs -= table.take(x1[rows] + y, mode="clip")
            logs -= table.take(y4[rows] - y, mode="clip")
            changes[rows] = np.einsum("ij,ij->i", np.exp(logs, out=logs), signs[rows])
        return changes

    def _staircase(self, first: int, last: int) -> Ints:
        """For each number of events from `first` to `last`, the most in the intervention arm that is as extreme."""
        needed = max(self._events - first, last - self._events)
        if needed > self._reach:
            self._reach = 2 * needed + 32
            self._stairs = staircase(self.counts, self._reach)
        offset = max(self._events - self._reach, 0)
        return self._stairs[first - offset : last - offset + 1]


def staircase(counts: Counts, reach: int) -> Ints:
    """For each total within `reach` of the observed events, the most intervention events that are as extreme.

    Where no outcome is, it is one less than the fewest possible, so that every step is 0 or 1.
    """
    g1, g2, g3, g4 = counts
    m, c = g1 + g2, g3 + g4
    events = np.arange(max(g1 + g3 - reach, 0), min(g1 + g3 + reach, m + c) + 1)
    treated, control = (np.arange(max(g - reach, 0), min(g + reach, arm) + 1) for g, arm in ((g1, m), (g3, c)))
    above = (_wilson(treated, m, 1) - treated / m) ** 2
    below = (control / c - _wilson(control, c, -1)) ** 2

    def statistic(in_treated: Ints, in_control: Ints) -> Floats:
        spread = above.take(in_treated - treated[0], mode="clip") + below.take(in_control - control[0], mode="clip")
        return in_control / c - in_treated / m - np.sqrt(spread)  # type: ignore[no-any-return]

    observed = statistic(np.array([g1]), np.array([g3]))[0] - _SAME_STATISTIC
    low = np.maximum(np.minimum(events - g3, g1), np.maximum(events - c, 0) - 1)
    high = np.minimum(np.maximum(events - g3, g1), np.minimum(events, m))
    for _ in range(int((high - low).max()).bit_length()):
        middle = (low + high + 1) >> 1
        extreme = statistic(middle, events - middle) >= observed
        low, high = np.where(extreme, middle, low), np.where(extreme, high, np.maximum(middle - 1, low))
    return low  # type: ignore[no-any-return]


def _wilson(events: Ints, total: int, side: int) -> Floats:
    """An end of Wilson's interval, with z = 2."""
    return (events + 2 + side * 2 * np.sqrt(events * (total - events) / total + 1)) / (total + 4)  # type: ignore[no-any-return]


def _searched(tries: int) -> float:
    """The share of a search that is done after so many tries."""
    return 0.9 * tries / _USUAL_TRIES if tries <= _USUAL_TRIES else 1 - 0.1 / 2 ** (tries - _USUAL_TRIES)
