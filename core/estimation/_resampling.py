"""What the bootstrap and the Monte Carlo study share: seeded draws of tables, and an estimate for each."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from core.errors import OutOfReach
from core.estimation._arrays import Ints
from core.estimation._least_squares import least_squares_cells, least_squares_seconds
from core.estimation._maximum_likelihood import maximisers, maximum_likelihood_seconds, middle
from core.estimation._trial import refuse
from core.progress import Progress, portion

LEAST_SQUARES, MAXIMUM_LIKELIHOOD = ESTIMATORS = ("least-squares", "maximum-likelihood")

Draw = Callable[[np.random.Generator, int], Ints]
"""Gives so many tables, one a row."""

_BLOCK = 1000
_TABLES_IN_A_BATCH = 2000
_PILOT = 8
_MOST_EMPTY = 0.95
_MOST_SECONDS = 4 * 3600


def checked_estimator(estimator: str) -> str:
    if estimator not in ESTIMATORS:
        raise refuse("estimator", f"“{estimator}” is not one of {', '.join(ESTIMATORS)}")
    return estimator


def check_arms_fill(participants: int, share: Fraction) -> None:
    """Refuse a design in which nearly every draw leaves an arm empty."""
    if sum(math.exp(participants * math.log(part)) for part in (share, 1 - share)) > _MOST_EMPTY:
        raise refuse("share", f"with {participants:,} participants, nearly every draw would leave an arm empty")


def draw_tables(draw: Draw, runs: int, seed: int, progress: Progress) -> tuple[Ints, int]:
    """The tables, and how many draws were made again because an arm was empty.

    Each block of 1,000 runs has a stream of its own, so a run's table depends only on the seed and on its place.
    """
    blocks, redrawn = [], 0
    for block in range(-(-runs // _BLOCK)):
        progress(0.0)
        rng = np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(block,))))
        wanted = min(_BLOCK, runs - block * _BLOCK)
        tables = draw(rng, _BLOCK)
        while len(empty := np.flatnonzero((tables[:, :2].sum(axis=1) == 0) | (tables[:, 2:].sum(axis=1) == 0))):
            tables[empty] = draw(rng, len(empty))
            redrawn += int((empty < wanted).sum())
        blocks.append(tables[:wanted])
    return np.concatenate(blocks), redrawn


def resampling_seconds(draw: Draw, runs: int, estimator: str, require_all_types: bool) -> float:
    """About how long so many runs take, from a few draws and never from the clock."""
    pilot = draw_tables(draw, _PILOT, 0, lambda _: None)[0]
    if estimator == LEAST_SQUARES:
        return runs * least_squares_seconds(pilot, require_all_types)
    return runs * sum(maximum_likelihood_seconds(tuple(counts)) for counts in pilot.tolist()) / _PILOT


def check_reach(draw: Draw, runs: int, estimator: str, require_all_types: bool) -> None:
    if (seconds := resampling_seconds(draw, runs, estimator, require_all_types)) > _MOST_SECONDS:
        raise OutOfReach(
            f"{runs:,} runs of a trial this large would take about {seconds / 3600:,.0f} hours, and the limit is "
            f"{_MOST_SECONDS // 3600}. Ask for fewer runs."
        )


def _each_once(tables: Ints, solve: Callable[[Ints, Progress], Ints], batch: int, progress: Progress) -> Ints:
    """Solve each distinct table once."""
    first_seen: dict[bytes, int] = {}
    places = np.empty(len(tables), np.int64)
    for start in range(0, len(tables), 10 * _BLOCK):
        progress(0.0)
        rows = np.ascontiguousarray(tables[start : start + 10 * _BLOCK]).view("V32").ravel().tolist()
        places[start : start + len(rows)] = [first_seen.setdefault(row, len(first_seen)) for row in rows]
    distinct = np.empty((len(first_seen), 4), np.int64)
    distinct[places] = tables
    answers = []
    for start in range(0, len(distinct), batch):
        part = distinct[start : start + batch]
        answers.append(solve(part, portion(progress, start / len(distinct), (start + len(part)) / len(distinct))))
    return np.concatenate(answers)[places]


def least_squares_of(tables: Ints, require_all_types: bool, progress: Progress) -> Ints:
    """Each table's cells, by arm and type."""
    return _each_once(
        tables, lambda part, share: least_squares_cells(part, require_all_types, share), _TABLES_IN_A_BATCH, progress
    )


def maximum_likelihood_of(tables: Ints, progress: Progress) -> Ints:
    """Each table's types."""
    return _each_once(
        tables, lambda part, share: np.array([middle(maximisers(tuple(part[0].tolist()), share)[0])]), 1, progress
    )
