"""Adjusted p-values for the terms of a safety screen: Tarone's correction, in the form of Hommel and Krummenauer.

A term that is too rare ever to reach a p-value cannot give a false finding at that p-value, so it is not counted.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from core.estimation.data import TrialData, checked_data
from core.estimation.factorials import log_tolerance
from core.estimation.ranges.exact_test import nobody_saved_test
from core.estimation.ranges.low_ends import both_ladders, checked_outcomes, ladder_of, tables_of
from core.estimation.trial import SavedAndKilled, input_error
from core.progress import Progress, portion, portions, silent

_EQUAL_P_VALUES = 1e-9
# Holding each trial keeps its id from being used again.
_last_screen: dict[int, tuple[TrialData, tuple[float, float]]] = {}


@dataclass(frozen=True, repr=False)
class ScreenFamily:
    """The least p-value that each term of a screen could have had. Make one with `of`.

    `least` holds them in rising order for each direction, as bytes, which are quick to hash and compare.
    The screen has `outcomes` terms in all. Those whose counts are not known count as having a least p-value of 0.
    """

    outcomes: int
    least: SavedAndKilled[bytes]

    @classmethod
    def of(cls, trials: Iterable[TrialData], outcomes: int | None = None) -> "ScreenFamily":
        """The family of these terms, among `outcomes` that were looked at. By default they are all that were."""
        least = np.array(_least_of_each(list(trials)), np.float64).reshape(-1, 2)
        outcomes = checked_outcomes(len(least) if outcomes is None else outcomes)
        return cls(max(outcomes, len(least)), SavedAndKilled(*(np.sort(column).tobytes() for column in least.T)))

    @property
    def known(self) -> int:
        """The number of terms whose counts are known."""
        return len(np.frombuffer(self.least.saved))

    def adjusted(self, p_values: Iterable[float], randomised: int) -> SavedAndKilled[float]:
        """Adjust the p-values of "nobody saved" and "nobody killed" of one of the terms, with so many participants."""
        allowance = 1 + _EQUAL_P_VALUES + 4 * log_tolerance(randomised)

        def adjust(p: float, packed: bytes) -> float:
            least = np.frombuffer(packed)
            terms = self.outcomes - len(least) + int(least.searchsorted(p * allowance, side="right"))
            return min(p * max(terms, 1), 1.0)

        return SavedAndKilled(*map(adjust, p_values, self.least))

    def __repr__(self) -> str:
        return f"<ScreenFamily of {self.outcomes:,} terms>"


def adjusted_p_values(
    trials: Iterable[TrialData], *, outcomes: int | None = None, progress: Progress = silent
) -> tuple[SavedAndKilled[float], ...]:
    """Adjust the exact test's p-values for the number of terms in a safety screen.

    A term is a finding of harm if its `killed` is at most (1 - level) / 2. The chance of any false finding of harm is
    then at most that, however the terms are related. The same holds for `saved`, as a family by itself.

    Parameters
    ----------
    trials : sequence of Trial
        One for each term. Give every term that was looked at, and not only those of interest.
    outcomes : int, optional
        The number of terms that were looked at, if that is more than are given.
    progress : callable, optional
        Is called with the fraction done, and may raise `Cancelled`.

    Returns
    -------
    tuple of SavedAndKilled
        For each term, the adjusted p-values of "nobody would be saved" and "nobody would be killed".

    References
    ----------
    Tarone RE (1990). A modified Bonferroni method for discrete data. Biometrics 46, 515–522.

    Hommel G, Krummenauer F (1998). Improvements and modifications of Tarone's multiple test procedure for discrete
    data. Biometrics 54, 673–681.

    Examples
    --------
    >>> terms = [Trial(26, 84, 8, 86), Trial(22, 84, 6, 86)] + [Trial(1, 84, 0, 86)] * 100
    >>> round(adjusted_p_values(terms)[0].killed, 4)
    0.0007
    """
    terms = list(trials)
    if not terms:
        raise input_error("trials", "need at least one")
    family, distinct = ScreenFamily.of(terms, outcomes), dict.fromkeys(terms)
    adjusted = {}
    for term, share in zip(distinct, portions(progress, [1] * len(distinct)), strict=True):
        share(0.0)
        ladders = both_ladders(ladder_of(term))
        tests = (nobody_saved_test(ladder, Fraction(0), portion(share, 0, 0)) for ladder in ladders)
        adjusted[term] = family.adjusted([test.p_value for test in tests], term.randomised)
    return tuple(adjusted[term] for term in terms)


def _least_of_each(trials: list[TrialData]) -> list[tuple[float, float]]:
    """The last screen's values are kept by identity, so that an edit of one term among thousands computes only one."""
    kept = _last_screen.copy()
    found = [kept.get(id(each)) or (each, _least_p_values(checked_data(each))) for each in trials]
    _last_screen.clear()
    _last_screen.update(zip(map(id, trials), found, strict=True))
    return [least for _, least in found]


def _least_p_values(data: TrialData) -> tuple[float, float]:
    """For the saved and for the killed. An outcome with several rungs is given 0, which is always safe."""
    if data.rung_count > 1:
        return 0.0, 0.0
    saved = killed = 0.0
    for (g1, g2, g3, g4), (first, second) in tables_of(data.rung(1)):
        m, c = g1 + g2 + first, g3 + g4 + second
        saved += _log_all_in_arm(c, m + c, g1 + g3 + first)
        killed += _log_all_in_arm(m, m + c, g1 + g3 + second)
    return math.exp(saved), math.exp(killed)


def _log_all_in_arm(arm: int, n: int, events: int) -> float:
    """The logarithm of C(arm, e) / C(n, e), the chance that all of e = min(arm, events) people are in that arm."""
    e = min(arm, events)
    return (math.lgamma(arm + 1) - math.lgamma(arm - e + 1)) - (math.lgamma(n + 1) - math.lgamma(n - e + 1))
