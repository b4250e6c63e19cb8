"""How an analysis sets up the bootstrap and the simulation studies, and how long they take."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from core.errors import InputError, OutOfReach
from core.estimation.paper.bootstrap import bootstrap_draw
from core.estimation.paper.least_squares import least_squares
from core.estimation.paper.monte_carlo import (
    MonteCarlo,
    assignment_draw,
    default_truth_cost,
    monte_carlo,
    nearest_arm_size,
)
from core.estimation.paper.recovery import RECOVERY_RUNS, Recovery, recovery, recovery_truths
from core.estimation.paper.resampling import ESTIMATORS, LEAST_SQUARES, resampling_seconds
from core.estimation.settings import Settings
from core.estimation.trial import Trial, Types
from core.progress import Progress, portion


class Simulation(NamedTuple):
    """What a Monte Carlo study reads. Without a `truth`, it simulates from the trial's least-squares estimate."""

    trial: Trial
    truth: Types | None
    estimator: str


@contextmanager
def _refusal_is_out_of_reach() -> Iterator[None]:
    """A valid trial can have a design that cannot be simulated. That must not stop the analysis's other methods."""
    try:
        yield
    except InputError as refusal:
        raise OutOfReach(str(refusal)) from None


def run_monte_carlo(simulation: Simulation, *, progress: Progress, fixed_arms: bool, **options: Any) -> MonteCarlo:
    trial, truth, estimator = simulation
    if truth is None:
        require = options["require_all_types"]
        truth = least_squares(trial, require_all_types=require, progress=portion(progress, 0, 0)).types
    options.update(share=trial.share, intervention_total=_arm_size(trial, truth) if fixed_arms else None)
    with _refusal_is_out_of_reach():
        return monte_carlo(truth, estimator=estimator, progress=progress, **options)


def run_recovery(trial: Trial, **options: Any) -> Recovery:
    with _refusal_is_out_of_reach():
        return recovery(trial, **options)


def bootstrap_seconds(trial: Trial, settings: Settings) -> float:
    draw = bootstrap_draw(trial, settings.within_arms)
    return resampling_seconds(draw, settings.runs, LEAST_SQUARES, settings.require_all_types)


def monte_carlo_seconds(simulation: Simulation, settings: Settings) -> float:
    trial, chosen, estimator = simulation
    truth, search = (chosen, 0.0) if chosen else default_truth_cost(trial, settings.require_all_types)
    return search + _seconds(trial, truth, estimator, settings, settings.runs)


def recovery_seconds(trial: Trial, settings: Settings) -> float:
    truths = recovery_truths(trial)
    return sum(_seconds(trial, truth, name, settings, RECOVERY_RUNS) for truth in truths for name in ESTIMATORS)


def _seconds(trial: Trial, truth: Types, estimator: str, settings: Settings, runs: int) -> float:
    with _refusal_is_out_of_reach():
        draw = assignment_draw(truth, trial.share, _arm_size(trial, truth) if settings.fixed_arms else None)
    return resampling_seconds(draw, runs, estimator, settings.require_all_types)


def _arm_size(trial: Trial, truth: Types) -> int:
    """The size of the intervention arm in simulated trials with fixed arms."""
    return trial.intervention_total if sum(truth) == trial.participants else nearest_arm_size(sum(truth), trial.share)
