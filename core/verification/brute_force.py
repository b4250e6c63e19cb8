"""Each estimator straight from its definition, in whole numbers and fractions, for checking the fast searches.

Nothing here is shared with those searches. The work grows with the fourth power of n, so keep to a few dozen people.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import compress, groupby, product
from math import comb, prod
from operator import add

from core.estimation import Matrix, Range, Trial, Types

_SUBSETS = [members for members in product((False, True), repeat=4) if any(members)]


def trials(participants: int, share: Fraction = Fraction(1, 2)) -> Iterator[Trial]:
    """Every table of exactly that many participants in which neither arm is empty."""
    for m in range(1, participants):
        for g1, g3 in product(range(m + 1), range(participants - m + 1)):
            yield Trial(g1, m, g3, participants - m, share)


def matrices(trial: Trial) -> Iterator[Matrix]:
    """Every way to divide each observed group between the two types that can be in it."""
    return (Matrix(*arms) for arms in _divisions(trial))


def _divisions(trial: Trial) -> Iterator[tuple[Types, Types]]:
    g1, g2, g3, g4 = trial.counts
    for x3, x2, y2, y3 in product(range(g1 + 1), range(g2 + 1), range(g3 + 1), range(g4 + 1)):
        yield Types(g2 - x2, x2, x3, g1 - x3), Types(g4 - y3, y2, y3, g3 - y2)


def objective(matrix: Matrix, share: Fraction) -> Fraction:
    """The paper's S: over the 15 non-empty sets of types, the squared randomisation error over its variance."""
    return _objective(matrix.intervention, matrix.control, share)


def _whole(intervention: Types, control: Types) -> Types:
    return Types(*map(add, intervention, control))


def _objective(intervention: Types, control: Types, share: Fraction) -> Fraction:
    types, part, whole = _whole(intervention, control), share.numerator, share.denominator
    numerator, denominator = 0, 1
    for members in _SUBSETS:
        if size := sum(compress(types, members)):
            error = whole * sum(compress(intervention, members)) - part * size
            numerator, denominator = numerator * size + error**2 * denominator, denominator * size
    return Fraction(numerator, denominator * part * (whole - part))


def least_squares(trial: Trial, *, require_all_types: bool = False) -> tuple[list[Matrix], Fraction]:
    """Every minimiser of S, in the order of (t3, x3, t2, x2), and the minimum."""
    allowed = list(_divisions(trial))
    if require_all_types:
        fewest = min(_whole(*arms).count(0) for arms in allowed)
        allowed = [arms for arms in allowed if _whole(*arms).count(0) == fewest]
    values = {arms: _objective(*arms, trial.share) for arms in allowed}
    least = min(values.values())
    ties = [Matrix(*arms) for arms, value in values.items() if value == least]
    ties.sort(key=lambda tie: (tie.types.killed, tie.intervention.killed, tie.types.saved, tie.intervention.saved))
    return ties, least


def ways(trial: Trial) -> Counter[Types]:
    """For each table of types that can give the observed groups, how many assignments to the arms do so."""
    counted = Counter[Types]()
    for intervention, control in _divisions(trial):
        types = _whole(intervention, control)
        counted[types] += prod(map(comb, types, intervention))
    return counted


def maximum_likelihood(trial: Trial) -> tuple[list[Types], Fraction]:
    """Every maximiser, in ascending order, and the probability of the observed groups under any of them."""
    counted = ways(trial)
    most = max(counted.values())
    assignment = trial.share**trial.intervention_total * (1 - trial.share) ** trial.control_total
    return sorted(types for types, count in counted.items() if count == most), most * assignment


def credible_set(trial: Trial, level: float = 0.95) -> list[Types]:
    """The most probable tables under a flat prior, up to the level, with all that tie at the cut."""
    counted = ways(trial)
    needed = Fraction(str(level)) * counted.total()
    members: list[Types] = []
    for weight, tied in groupby(counted.most_common(), key=lambda entry: entry[1]):
        if needed <= 0:
            break
        group = [types for types, _ in tied]
        members += group
        needed -= weight * len(group)
    return members


def credible_ranges(trial: Trial, level: float = 0.95) -> tuple[tuple[Range, ...], ...]:
    """The values that each type takes in the credible set."""
    return tuple(_ranges(values) for values in zip(*credible_set(trial, level), strict=True))


def _ranges(values: Iterable[int]) -> tuple[Range, ...]:
    taken = set(values)
    lows = sorted(value for value in taken if value - 1 not in taken)
    highs = sorted(value for value in taken if value + 1 not in taken)
    return tuple(map(Range, lows, highs))
