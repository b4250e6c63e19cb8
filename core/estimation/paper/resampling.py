"""Drawing seeded tables and estimating each one, for the bootstrap and the Monte Carlo study."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from core.errors import OutOfReach
from core.estimation.arrays import Ints
from core.estimation.likelihood.maximum_likelihood import maximisers, maximum_likelihood_seconds, middle
from core.estimation.paper.least_squares import least_squares_cells, least_squares_seconds
from core.estimation.sampling import stream
from core.estimation.trial import input_error
from core.progress import Progress, portion, portions

LEAST_SQUARES, MAXIMUM_LIKELIHOOD = ESTIMATORS = ("least-squares", "maximum-likelihood")

Draw = Callable[[np.random.Generator, int], Ints]
"""A function that draws the given number of tables, each a row of four observed groups."""
Solve = Callable[[Ints, Progress], Ints]
"""A function that returns an estimate for each table."""

_BLOCK = 1000
_BATCH = 2 * _BLOCK
# With very unequal arms, a rare table can take most of the likelihood's time, so that needs more draws to judge.
_PILOTS = {LEAST_SQUARES: 8, MAXIMUM_LIKELIHOOD: 32}
_MOST_EMPTY = 0.95
_MOST_SECONDS = 4 * 3600


def checked_estimator(estimator: str) -> str:
    if estimator not in ESTIMATORS:
        raise input_error("estimator", f"“{estimator}” is not one of {', '.join(ESTIMATORS)}")
    return estimator


def check_arms_fill(participants: int, share: Fraction) -> None:
    """Refuse a design in which nearly every draw leaves an arm empty."""
    if sum(math.exp(participants * math.log(part)) for part in (share, 1 - share)) > _MOST_EMPTY:
        raise input_error("share", f"with {participants:,} participants, nearly every draw would leave an arm empty")


def draw_block(draw: Draw, seed: int, block: int) -> tuple[Ints, Ints]:
    """Draw a block of 1,000 tables. Also return the index of each draw that was repeated for an empty arm.

    Each block has a random stream of its own, so a run's table depends only on the seed and the run's number.
    """
    rng, again = stream(seed, block), [np.empty(0, np.int64)]
    tables = draw(rng, _BLOCK)
    while len(empty := np.flatnonzero((tables[:, 0] + tables[:, 1] == 0) | (tables[:, 2] + tables[:, 3] == 0))):
        tables[empty] = draw(rng, len(empty))
        again.append(empty)
    return tables, np.concatenate(again)


def simulate(draw: Draw, runs: int, seed: int, solve: Solve, progress: Progress) -> tuple[Ints, Ints, int]:
    """Each run's table, its estimate, and how many draws were made again. Each distinct table is solved once.

    Drawing and solving take turns, so that the fraction of the runs done is true progress from the start.
    """
    tables, places, redrawn = np.empty((runs, 4), np.int64), np.empty(runs, np.int64), 0
    first_seen: dict[bytes, int] = {}
    answers = []
    for start in range(0, runs, _BATCH):
        progress(start / runs)
        stop = min(start + _BATCH, runs)
        for first in range(start, stop, _BLOCK):
            block, again = draw_block(draw, seed, first // _BLOCK)
            tables[first : first + _BLOCK] = block[: runs - first]
            redrawn += int((again < runs - first).sum())
        solved, rows = len(first_seen), tables[start:stop].view("V32").ravel().tolist()
        places[start:stop] = [first_seen.setdefault(row, len(first_seen)) for row in rows]
        if len(first_seen) > solved:
            new, is_new = np.empty((len(first_seen) - solved, 4), np.int64), places[start:stop] >= solved
            new[places[start:stop][is_new] - solved] = tables[start:stop][is_new]
            answers.append(solve(new, portion(progress, start / runs, stop / runs)))
    return tables, np.concatenate(answers)[places], redrawn


def resampling_seconds(draw: Draw, runs: int, estimator: str, require_all_types: bool) -> float:
    """About how long the runs take, judged from the counts of a few draws so that it is the same on every machine."""
    pilot = draw_block(draw, 0, 0)[0][: _PILOTS[estimator]]
    if estimator == LEAST_SQUARES:
        return runs * least_squares_seconds(pilot, require_all_types)
    return runs * sum(maximum_likelihood_seconds(tuple(counts)) for counts in pilot.tolist()) / len(pilot)


def check_reach(draw: Draw, runs: int, estimator: str, require_all_types: bool) -> None:
    """Refuse a simulation that would take many hours."""
    if (seconds := resampling_seconds(draw, runs, estimator, require_all_types)) > _MOST_SECONDS:
        raise OutOfReach(
            f"{runs:,} runs of a trial this large would take about {seconds / 3600:,.0f} hours, and the limit is "
            f"{_MOST_SECONDS // 3600}. Ask for fewer runs."
        )


def least_squares_solver(require_all_types: bool) -> Solve:
    """Return a solver that gives each table's least-squares cells, by arm and type."""
    return lambda tables, progress: least_squares_cells(tables, require_all_types, progress)


def maximum_likelihood_of(tables: Ints, progress: Progress) -> Ints:
    """A solver that gives each table's maximum-likelihood types."""
    steps = zip(tables.tolist(), portions(progress, [1] * len(tables)), strict=True)
    return np.array([middle(maximisers(tuple(counts), part)[0]) for counts, part in steps])
