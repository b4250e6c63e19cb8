"""The list of methods. Each is one field of `Results`, whose default carries the record of how the method runs."""

# `Method.as_field` returns a dataclass field, and not a shared default.
# ruff: noqa: RUF009

from dataclasses import dataclass, fields
from typing import Any, TypeVar, cast

from core.errors import OutOfReach
from core.estimation import simulations
from core.estimation.data import TrialData
from core.estimation.grades import GradedTrial
from core.estimation.likelihood.credible_set import credible_set, credible_set_seconds
from core.estimation.likelihood.frechet_line import FrechetLine, frechet_line
from core.estimation.likelihood.maximum_likelihood import (
    MaximumLikelihood,
    maximum_likelihood,
)
from core.estimation.likelihood.posterior import CredibleSet
from core.estimation.method import Inputs, Method, Unavailable, always, never, quick
from core.estimation.paper.bootstrap import Bootstrap, bootstrap
from core.estimation.paper.least_squares import LeastSquares, least_squares
from core.estimation.paper.monte_carlo import MonteCarlo
from core.estimation.paper.recovery import Recovery
from core.estimation.paper.stability import Stability, stability, stability_seconds
from core.estimation.ranges.bounds import Bounds, bounds
from core.estimation.ranges.sharp_bounds import SharpBounds, pooled_bounds, sharp_bounds_seconds
from core.estimation.ranges.statements import Ranges, exact_ranges_seconds, ranges_of_analysis
from core.estimation.ranges.strata import (
    StrataBounds,
    screen_bounds,
    screen_bounds_seconds,
    strata_bounds,
    strata_bounds_seconds,
)
from core.estimation.ranges.tipping_point import TippingPoint, tipping_point, tipping_point_seconds
from core.estimation.settings import Settings
from core.estimation.standard.effects import Effects, effects
from core.estimation.standard.graded_effects import GradedEffects, graded_effects
from core.estimation.standard.survival import Survival, survival, survival_seconds
from core.estimation.times import TimedTrial
from core.estimation.trial import Trial

Data = TypeVar("Data", GradedTrial, TimedTrial)


def _known_outcomes(inputs: Inputs) -> Trial:
    return inputs.known_outcomes


def _data_of_kind(inputs: Inputs, kind: type[Data]) -> Data:
    if not isinstance(inputs.data, kind):
        raise OutOfReach(f"It needs an outcome with {kind.outcome_type}.")
    return inputs.data


def _one_of_many(inputs: Inputs) -> tuple[Trial, int]:
    """The ranges of a single cut or day would not hold for the whole outcome, which is what was one of many."""
    if inputs.data.rung_count > 1:
        raise OutOfReach("It needs a single cut or day. With several, go by the adjusted p-values of the ranges.")
    return inputs.by_stratum, inputs.outcomes


@dataclass(frozen=True, kw_only=True, repr=False)
class Results:
    """The inputs, and a field for each method. The public `core.Results` extends this class, and describes them."""

    trial: Trial
    settings: Settings
    outcomes: int = 1
    # Programs written for earlier releases give only `trial`, which is then the data too.
    data: TrialData = cast(TrialData, None)
    rung: int = 1

    least_squares: LeastSquares | Unavailable | None = Method(
        reads=_known_outcomes,
        settings=("require_all_types",),
        run=least_squares,
        seconds=quick,
        applies=always,
        deferrable=never,
    ).as_field()
    bounds: Bounds | Unavailable | None = Method(
        reads=_known_outcomes,
        settings=("level",),
        run=lambda trial, progress, level: bounds(trial, level=level),
        seconds=quick,
        applies=always,
        deferrable=never,
    ).as_field()
    maximum_likelihood: MaximumLikelihood | Unavailable | None = Method(
        reads=_known_outcomes, settings=(), run=maximum_likelihood, seconds=quick, applies=always, deferrable=never
    ).as_field()
    frechet_line: FrechetLine | Unavailable | None = Method(
        reads=_known_outcomes, settings=("level",), run=frechet_line, seconds=quick, applies=always, deferrable=never
    ).as_field()
    bootstrap: Bootstrap | Unavailable | None = Method(
        reads=_known_outcomes,
        settings=("runs", "seed", "within_arms", "require_all_types"),
        run=bootstrap,
        seconds=simulations.bootstrap_seconds,
        applies=always,
        deferrable=always,
    ).as_field()
    monte_carlo: MonteCarlo | Unavailable | None = Method(
        reads=lambda inputs: simulations.Simulation(inputs.known_outcomes, inputs.truth, inputs.estimator),
        settings=("runs", "seed", "fixed_arms", "require_all_types"),
        run=simulations.run_monte_carlo,
        seconds=simulations.monte_carlo_seconds,
        applies=always,
        deferrable=always,
    ).as_field()
    effects: Effects | Unavailable | None = Method(
        reads=_known_outcomes, settings=("level",), run=effects, seconds=quick, applies=always, deferrable=never
    ).as_field()
    stability: Stability | Unavailable | None = Method(
        reads=_known_outcomes,
        settings=("require_all_types",),
        run=stability,
        seconds=lambda trial, settings: stability_seconds(trial, settings.require_all_types),
        applies=always,
        deferrable=always,
    ).as_field()
    credible_set: CredibleSet | Unavailable | None = Method(
        reads=_known_outcomes,
        settings=("level",),
        run=credible_set,
        seconds=lambda trial, settings: credible_set_seconds(trial, settings.level),
        applies=always,
        deferrable=always,
    ).as_field()
    recovery: Recovery | Unavailable | None = Method(
        reads=_known_outcomes,
        settings=("seed", "fixed_arms", "require_all_types"),
        run=simulations.run_recovery,
        seconds=simulations.recovery_seconds,
        applies=always,
        deferrable=always,
    ).as_field()
    sharp_bounds: SharpBounds | Unavailable | None = Method(
        reads=lambda inputs: (inputs.everybody, inputs.ratios_differ),
        settings=("level",),
        run=lambda read, **options: pooled_bounds(*read, **options),
        seconds=lambda read, settings: sharp_bounds_seconds(read[0], settings.level),
        applies=always,
        deferrable=never,
    ).as_field()
    strata: StrataBounds | Unavailable | None = Method(
        reads=lambda inputs: inputs.by_stratum,
        settings=("level",),
        run=strata_bounds,
        seconds=lambda trial, settings: strata_bounds_seconds(trial, settings.level),
        applies=lambda inputs: bool(inputs.trial.strata),
        deferrable=lambda inputs: not inputs.ratios_differ,
    ).as_field()
    tipping_point: TippingPoint | Unavailable | None = Method(
        reads=lambda inputs: inputs.everybody,
        settings=("level",),
        run=tipping_point,
        seconds=lambda trial, _: tipping_point_seconds(trial),
        applies=lambda inputs: any(inputs.trial.missing),
        deferrable=always,
    ).as_field()
    screen_bounds: SharpBounds | StrataBounds | Unavailable | None = Method(
        reads=_one_of_many,
        settings=("level",),
        run=lambda read, **options: screen_bounds(*read, **options),
        seconds=lambda read, settings: screen_bounds_seconds(*read, settings.level),
        applies=lambda inputs: inputs.outcomes > 1 and inputs.data.rung_count == 1,
        deferrable=never,
    ).as_field()
    ranges: Ranges | Unavailable | None = Method(
        reads=lambda inputs: (
            inputs.by_stratum if isinstance(inputs.data, Trial) else inputs.data,
            inputs.outcomes,
            inputs.family,
        ),
        settings=("level", "primary"),
        run=lambda read, **options: ranges_of_analysis(*read, **options),
        seconds=lambda read, settings: exact_ranges_seconds(read[0], settings.level),
        applies=always,
        deferrable=never,
    ).as_field()
    graded: GradedEffects | Unavailable | None = Method(
        reads=lambda inputs: _data_of_kind(inputs, GradedTrial),
        settings=("level",),
        run=graded_effects,
        seconds=quick,
        applies=lambda inputs: isinstance(inputs.data, GradedTrial),
        deferrable=never,
    ).as_field()
    survival: Survival | Unavailable | None = Method(
        reads=lambda inputs: _data_of_kind(inputs, TimedTrial),
        settings=("level",),
        run=survival,
        seconds=lambda trial, _: survival_seconds(trial),
        applies=lambda inputs: isinstance(inputs.data, TimedTrial),
        deferrable=never,
    ).as_field()

    def __post_init__(self) -> None:
        object.__setattr__(self, "data", self.data or self.trial)

    def __repr__(self) -> str:
        def described(method: str, result: object) -> str:
            if isinstance(result, Ranges):
                return "{} (saved {:,} to {:,}, killed {:,} to {:,})".format(method, *result.saved, *result.killed)
            return f"{method} (unavailable)" if isinstance(result, Unavailable) else method

        found = ((method.replace("-", "_"), result_of(self, method)) for method in METHODS)
        listed = ", ".join(described(*pair) for pair in found if pair[1] is not None)
        return f"<Results of {self.data.randomised:,} participants: {listed or 'no method was run'}>"


RECORDS: dict[str, Method[Any]] = {
    each.name.replace("_", "-"): each.metadata["method"] for each in fields(Results) if "method" in each.metadata
}
METHODS = tuple(RECORDS)
"""The names of the methods, in the order in which they run."""


def result_of(results: Results, method: str) -> Any:
    return getattr(results, method.replace("-", "_"))
