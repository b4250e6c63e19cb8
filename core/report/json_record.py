"""Results as strict JSON. The keys are promised: later releases may add to them, and never change them.

Keys name the types as if the event were death. An end that is infinite is null.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

from core.estimation import (
    METHODS,
    Bootstrap,
    Bounds,
    CredibleSet,
    Deferred,
    Effect,
    Effects,
    FrechetLine,
    LeastSquares,
    MaximumLikelihood,
    MonteCarlo,
    Recovery,
    Results,
    SharpBounds,
    Stability,
    StrataBounds,
    TippingPoint,
    Unavailable,
    draws_fingerprint,
    library_versions,
    result_of,
)
from core.report.vocabulary import words_for
from core.report.wording import details, input_warnings, summary
from core.study import Analysis, Study
from core.version import __version__

Record = dict[str, Any]


def study_record(study: Study, results: Sequence[Results], warnings: Sequence[str] = ()) -> Record:
    analyses = [_analysis(*pair) for pair in zip(study, results, strict=True)]
    return software_record() | {"warnings": warnings, "analyses": analyses}


def software_record() -> Record:
    """What another installation must share with this one to repeat its figures."""
    return {"version": __version__, "libraries": library_versions(), "draws": draws_fingerprint()}


def _analysis(analysis: Analysis, results: Results) -> Record:
    words = words_for(analysis.labels)
    record: Record = {
        "name": analysis.name,
        "counts": analysis.trial.counts,
        "missing": analysis.trial.missing,
        "p": str(analysis.trial.share),
        "kind": str(analysis.labels.kind),
        "settings": asdict(analysis.settings),
        "summary": f"{summary(results, words)} {details(results, words)}".strip(),
        "warnings": input_warnings(analysis),
    }
    if analysis.trial.strata:
        record["counts_by_stratum"] = [_fields(each, "name", "counts", "missing") for each in analysis.trial.strata]
    if analysis.screen:
        record["terms"] = analysis.screen.terms
    for method in METHODS:
        if (result := result_of(results, method)) is not None:
            record[method.replace("-", "_")] = _RECORDS[type(result)](result)
    return record


def _fields(result: object, *names: str) -> Record:
    return {name: getattr(result, name) for name in names}


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _ratio(ends: tuple[float, float] | None) -> list[float | None] | None:
    return None if ends is None else list(map(_finite, ends))


def _least_squares(result: LeastSquares) -> Record:
    return (
        {"types": result.types}
        | _fields(result.matrix, "intervention", "control")
        | _fields(result, "objective", "tie_count", "tie_ranges", "tie_ranges_in_trial")
        | {"tie_killed_per_saved": _ratio(result.tie_killed_per_saved)}
    )


def _maximum_likelihood(result: MaximumLikelihood) -> Record:
    return _fields(result, "maximisers", "log_likelihood", "types") | _fields(result.matrix, "intervention", "control")


def _bounds(result: Bounds) -> Record:
    ratios = _fields(result, "killed_per_saved", "saved_per_killed")
    tests = _fields(result, "nobody_killed", "nobody_saved")
    return (
        _fields(result, "exact", "frechet", "possible", "in_trial")
        | {name: _ratio(ends) for name, ends in ratios.items()}
        | {name: asdict(test) for name, test in tests.items()}
    )


def _ranges(result: SharpBounds | StrataBounds) -> Record:
    """What the sharp and the stratified ranges share."""
    return _fields(result, "saved", "killed", "sharp") | {
        "nobody_saved_p": result.nobody_saved.p_value,
        "nobody_killed_p": result.nobody_killed.p_value,
        "known_outcomes": result.known and _ranges(result.known),
    }


def _sharp_bounds(result: SharpBounds) -> Record:
    return _ranges(result) | {"ranges": result.ranges, "level": result.level}


def _strata(result: StrataBounds) -> Record:
    effects = _fields(result.effects, "risk_difference", "risk_ratio", "odds_ratio", "miettinen_nurminen")
    return (
        _ranges(result)
        | _fields(result, "saved_by_stratum", "killed_by_stratum", "ratios_differ", "level")
        | _fields(result.effects, "cmh", "cmh_p", "breslow_day", "breslow_day_p")
        | {name: _effect(effect) for name, effect in effects.items()}
    )


def _tipping_point(result: TippingPoint) -> Record:
    return _fields(result, "like_the_rest", "nearest", "saved_edge", "killed_edge") | {
        "conclusion": result.conclusion(*result.like_the_rest)
    }


def _credible_set(result: CredibleSet) -> Record:
    marginals = [
        _fields(marginal, "mean", "median", "start", "width")
        | {"probabilities": [float(f"{probability:.8g}") for probability in marginal.probabilities]}
        for marginal in result.marginals
    ]
    return _fields(result, "ranges", "exact") | {"prior": "flat", "marginals": marginals}


def _frechet_line(result: FrechetLine) -> Record:
    logs = [round(value, 8) for value in result.log_likelihoods]
    return _fields(result, "ends", "credible_ranges", "exact", "killed") | {"log_likelihoods": logs}


def _effect(effect: Effect | None) -> Record | None:
    if effect is None:
        return None
    return {name: _finite(value) for name, value in _fields(effect, "estimate", "low", "high").items()} | {
        "method": effect.method
    }


def _effects(result: Effects) -> Record:
    needed = result.number_needed
    return (
        _fields(result, "intervention_risk", "control_risk", "chi_square_p", "fisher_p")
        | {
            name: _effect(effect)
            for name, effect in _fields(result, "risk_difference", "risk_ratio", "odds_ratio").items()
        }
        | {"number_needed": {**(_effect(needed) or {}), "through_infinity": needed.low > needed.high}}
    )


def _bootstrap(result: Bootstrap) -> Record:
    return _fields(result, "standard_errors", "intervention_errors", "control_errors", "runs", "seed", "redrawn")


def monte_carlo_record(result: MonteCarlo) -> Record:
    figures = _fields(result, "mean_bias", "mean_bias_errors", "rmse", "rmse_errors")
    shares = {f"{name}_share": [value / sum(result.truth) for value in figures[name]] for name in ("mean_bias", "rmse")}
    design = _fields(result, "intervention_total", "estimator", "runs", "seed", "redrawn")
    return figures | shares | {"truth": result.truth, "p": str(result.share)} | design


def _recovery(result: Recovery) -> Record:
    def study(each: MonteCarlo) -> Record:
        summaries = {
            "mean": each.estimates.mean(axis=0).tolist(),
            "runs_at_zero": (each.estimates == 0).sum(axis=0).tolist(),
        }
        return summaries | _fields(each, "mean_bias", "mean_bias_errors", "rmse", "runs", "seed", "redrawn")

    studies = _fields(result, "least_squares", "maximum_likelihood")
    return {"truths": result.truths} | {name: list(map(study, each)) for name, each in studies.items()}


_RECORDS: dict[type, Callable[[Any], Record]] = {
    Unavailable: lambda result: {"unavailable": result.reason},
    Deferred: lambda result: {"unavailable": result.reason, "deferred": True},
    LeastSquares: _least_squares,
    MaximumLikelihood: _maximum_likelihood,
    Bounds: _bounds,
    SharpBounds: _sharp_bounds,
    StrataBounds: _strata,
    TippingPoint: _tipping_point,
    CredibleSet: _credible_set,
    FrechetLine: _frechet_line,
    Effects: _effects,
    Bootstrap: _bootstrap,
    MonteCarlo: monte_carlo_record,
    Stability: asdict,
    Recovery: _recovery,
}
