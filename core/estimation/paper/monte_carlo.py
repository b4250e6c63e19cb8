"""The Monte Carlo study: how an estimator does when the true types are known."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from core.estimation.arrays import Ints, read_only
from core.estimation.likelihood.frechet_line import line_ends
from core.estimation.paper.least_squares import least_squares_seconds
from core.estimation.paper.resampling import (
    LEAST_SQUARES,
    Draw,
    check_arms_fill,
    check_reach,
    checked_estimator,
    least_squares_solver,
    maximum_likelihood_of,
    simulate,
)
from core.estimation.sampling import binomial
from core.estimation.settings import DEFAULT_RUNS, DEFAULT_SEED, checked_runs, checked_seed
from core.estimation.trial import ByType, Trial, Types, checked_types, exact_share, input_error, whole_number
from core.progress import Progress, silent

_QUICK_SEARCH_SECONDS = 0.01


@dataclass(frozen=True)
class MonteCarlo:
    """How an estimator did on trials simulated from known types. Errors are in people.

    Attributes
    ----------
    truth : Types
        The true number of each type.
    share : Fraction
        The intended share of the intervention arm.
    intervention_total : int or None
        The size of the intervention arm, if it was fixed.
    estimator : str
        "least-squares" or "maximum-likelihood".
    runs, seed : int
        The number of runs, and the seed of their draws.
    redrawn : int
        How many draws were repeated because an arm was empty.
    mean_bias, rmse : ByType of float
        The mean of the estimate minus the truth, and the root mean square of that difference.
    mean_bias_errors, rmse_errors : ByType of float
        The standard errors of those two, which come from the limited number of runs.
    tables, estimates : numpy.ndarray
        Each run's four observed groups and its four estimated types, one run to a row. Both are read-only.

    Examples
    --------
    >>> monte_carlo((964, 308, 205, 213), runs=50).truth.killed
    205
    """

    truth: Types
    share: Fraction
    intervention_total: int | None
    estimator: str
    runs: int
    seed: int
    redrawn: int
    mean_bias: ByType[float]
    mean_bias_errors: ByType[float] = field(repr=False)
    rmse: ByType[float]
    rmse_errors: ByType[float] = field(repr=False)
    tables: Ints = field(compare=False, repr=False)
    estimates: Ints = field(compare=False, repr=False)


def monte_carlo(
    truth: Iterable[int],
    *,
    share: Fraction | float = Fraction(1, 2),
    intervention_total: int | None = None,
    estimator: str = LEAST_SQUARES,
    runs: int = DEFAULT_RUNS,
    seed: int = DEFAULT_SEED,
    require_all_types: bool = False,
    progress: Progress = silent,
) -> MonteCarlo:
    """Randomise people of known types again and again, and estimate the types from each trial.

    Parameters
    ----------
    truth : sequence of four int
        How many would live regardless, be saved, be killed and die regardless.
    share : Fraction or float, optional
        The probability that each person joins the intervention arm.
    intervention_total : int, optional
        A fixed size for the intervention arm, in place of that chance assignment.
    estimator : {"least-squares", "maximum-likelihood"}, optional
        The estimator to study.
    runs : int, optional
        The number of simulated trials, from 2 to 1,000,000.
    seed : int, optional
        The seed of the random draws. The same seed gives the same result.
    require_all_types : bool, optional
        Keep least squares to the matrices with the fewest empty types that the table permits.
    progress : callable, optional
        Called with the fraction done. It may raise `Cancelled` to stop the work.

    Returns
    -------
    MonteCarlo
        The bias and the root mean square error of each type, and every run.

    Raises
    ------
    InputError
        If the design cannot be simulated, as when nearly every draw would leave an arm empty.
    OutOfReach
        If the runs would take more than about four hours, or a simulated table is too lopsided to solve.

    References
    ----------
    Kowalski (2019), A Model of a Randomized Experiment with an Application to the PROWESS Clinical Trial,
    arXiv:1908.05810, section 5.

    Examples
    --------
    >>> 120 < monte_carlo((964, 308, 205, 213)).rmse.killed < 150
    True
    """
    truth, share, estimator = checked_types(truth, "truth"), exact_share(share), checked_estimator(estimator)
    runs, seed, draw = checked_runs(runs), checked_seed(seed), assignment_draw(truth, share, intervention_total)
    check_reach(draw, runs, estimator, require_all_types)
    if estimator == LEAST_SQUARES:
        tables, cells, redrawn = simulate(draw, runs, seed, least_squares_solver(require_all_types), progress)
        estimates = cells[:, 0] + cells[:, 1]
    else:
        tables, estimates, redrawn = simulate(draw, runs, seed, maximum_likelihood_of, progress)
    errors = [(column - true).astype(np.float64) for column, true in zip(estimates.T, truth, strict=True)]
    rmse = ByType(*(math.sqrt(np.mean(error**2)) for error in errors))
    # By the delta method, the error of a root is that of the mean square over twice the root.
    rmse_errors = (
        float((error**2).std(ddof=1)) / math.sqrt(runs) / (2 * root) if root else 0.0
        for error, root in zip(errors, rmse, strict=True)
    )
    return MonteCarlo(
        truth=truth,
        share=share,
        intervention_total=intervention_total,
        estimator=estimator,
        runs=runs,
        seed=seed,
        redrawn=redrawn,
        mean_bias=ByType(*(float(error.mean()) for error in errors)),
        mean_bias_errors=ByType(*(float(error.std(ddof=1)) / math.sqrt(runs) for error in errors)),
        rmse=rmse,
        rmse_errors=ByType(*rmse_errors),
        tables=read_only(tables),
        estimates=read_only(estimates),
    )


def default_truth_cost(trial: Trial, require_all_types: bool) -> tuple[Types, float]:
    """Return a stand-in for the least-squares estimate, and about how many seconds finding the real one takes.

    That estimate is the study's default truth, and simulating from the stand-in takes about as long. A slow search
    means an arm so small that the estimate can lie far from the Fréchet line. The stand-in then has all four types,
    with each arm's risk moved away from 0 and 1.
    """
    seconds = least_squares_seconds(np.array([trial.counts]), require_all_types)
    if seconds < _QUICK_SEARCH_SECONDS:
        return line_ends(trial)[0], seconds
    a = (trial.intervention_events + 0.5) / (trial.intervention_total + 1)
    b = (trial.control_events + 0.5) / (trial.control_total + 1)
    saved, killed, die = (int(trial.participants * part) for part in ((1 - a) * b, a * (1 - b), a * b))
    return Types(trial.participants - saved - killed - die, saved, killed, die), seconds


def nearest_arm_size(participants: int, share: Fraction) -> int:
    """The size of the intervention arm that is closest to the intended share and leaves neither arm empty."""
    return max(min(math.floor(share * participants + Fraction(1, 2)), participants - 1), 1)


def assignment_draw(truth: Types, share: Fraction, intervention_total: int | None) -> Draw:
    """Check the design, and return the function that randomises these people and counts the observed groups."""
    n = sum(truth)
    if n < 2:
        raise input_error("truth", f"makes {n} in all, but a trial needs at least two participants")
    if intervention_total is None:
        check_arms_fill(n, share)
    elif not 0 < whole_number(intervention_total, "intervention_total") < n:
        raise input_error("intervention_total", f"must leave both arms of the {n:,} participants with somebody in them")

    def draw(rng: "np.random.Generator", size: int) -> Ints:
        if intervention_total is None:
            x = binomial(rng, np.tile(truth, (size, 1)), float(share))
        else:
            x = rng.multivariate_hypergeometric(truth, intervention_total, size)
        (x1, x2, x3, x4), (y1, y2, y3, y4) = x.T, (truth - x).T
        return np.stack([x3 + x4, x1 + x2, y2 + y4, y1 + y3], axis=1)

    return draw
