from fractions import Fraction

import numpy as np
import pytest

from core import (
    Cancelled,
    InputError,
    OutOfReach,
    Trial,
    bootstrap,
    least_squares,
    maximum_likelihood,
    monte_carlo,
    recovery,
    stability,
)
from core.verification import brute_force as brute_force
from tests.core.estimation.tables import PROWESS

ESTIMATE = (964, 308, 205, 213)
RUNS = 10_000
# Four standard errors of the difference from figures of 40,000 runs, for a noise of 1 at 1,000 runs.
ALLOWED = 4 * (1000 / RUNS + 1000 / 40_000) ** 0.5


@pytest.mark.parametrize(
    ("required", "error", "bias", "rmse"), [(False, 131.6, 46.1, 138.4), (True, 114.8, 40.5, 119.8)]
)
def test_prowess_agrees_with_independent_long_runs(required, error, bias, rmse):
    resampled = bootstrap(PROWESS, runs=RUNS, require_all_types=required)
    simulated = monte_carlo(ESTIMATE, runs=RUNS, require_all_types=required)
    assert resampled.standard_errors[2] == pytest.approx(error, abs=2 * ALLOWED)
    assert simulated.mean_bias[2] == pytest.approx(bias, abs=4 * ALLOWED)
    assert simulated.rmse[2] == pytest.approx(rmse, abs=2 * ALLOWED)
    assert np.sign(simulated.mean_bias).tolist() == [-1, 1, 1, -1]


def test_the_draws_for_the_default_seed_are_pinned():
    """If an upgrade of NumPy fails this, saved studies no longer give the standard errors that they gave."""
    assert bootstrap(PROWESS).tables[[0, -1]].tolist() == [[196, 669, 237, 588], [205, 644, 260, 581]]
    assert bootstrap(PROWESS, within_arms=True).tables[[0, -1]].tolist() == [[196, 654, 292, 548], [217, 633, 244, 596]]
    assert monte_carlo(ESTIMATE).tables[[0, -1]].tolist() == [[193, 593, 280, 624], [231, 624, 257, 578]]
    assert monte_carlo(ESTIMATE, intervention_total=850).tables[[0, -1]].tolist() == [
        [212, 638, 254, 586],
        [218, 632, 264, 576],
    ]


def test_a_seed_gives_the_same_result_however_the_work_is_split(monkeypatch):
    trial = Trial(1, 2, 5, 9)
    whole = bootstrap(trial, runs=2500, seed=7)
    assert (bootstrap(trial, runs=1200, seed=7).estimates == whole.estimates[:1200]).all()
    assert bootstrap(trial, runs=2500, seed=8) != whole
    monkeypatch.setattr("core.estimation.paper.resampling._BATCH", 1000)
    monkeypatch.setattr("core.estimation.arrays._CHUNK", 50)
    assert bootstrap(trial, runs=2500, seed=7) == whole


def test_each_run_holds_the_estimate_of_its_table():
    resampled = bootstrap(Trial(5, 20, 9, 21), runs=40, within_arms=True)
    matrices = [least_squares(Trial.from_counts(counts)).matrix for counts in resampled.tables]
    assert {sum(matrix.intervention) for matrix in matrices} == {20}
    assert resampled.standard_errors == pytest.approx(np.std([each.types for each in matrices], axis=0, ddof=1))
    assert resampled.control_errors == pytest.approx(np.std([each.control for each in matrices], axis=0, ddof=1))
    simulated = monte_carlo((9, 5, 3, 4), estimator="maximum-likelihood", runs=40)
    for counts, estimate in zip(simulated.tables, simulated.estimates, strict=True):
        assert maximum_likelihood(Trial.from_counts(counts)).types == tuple(estimate)


@pytest.mark.parametrize("fixed", [None, 2])
def test_a_small_study_matches_its_exact_expectation(fixed):
    truth, share = (2, 2, 1, 1), Fraction(1, 4)
    trials = [trial for trial in brute_force.trials(6, share) if fixed in (None, trial.intervention_total)]
    weights = [brute_force.ways(trial)[truth] * 3.0**trial.control_total for trial in trials]
    errors = np.subtract([least_squares(trial).types for trial in trials], truth)
    result = monte_carlo(truth, share=share, intervention_total=fixed, runs=20_000)
    assert (abs(result.mean_bias - np.average(errors, 0, weights)) <= 4 * np.array(result.mean_bias_errors)).all()
    assert (abs(result.rmse - np.average(errors**2, 0, weights) ** 0.5) <= 4 * np.array(result.rmse_errors)).all()
    empty = 0 if fixed else float(share**6 + (1 - share) ** 6)
    assert result.redrawn / (result.redrawn + result.runs) == pytest.approx(empty, abs=0.01)


def test_simulation_errors_match_the_spread_over_seeds():
    studies = [monte_carlo((96, 31, 20, 21), runs=200, seed=seed) for seed in range(60)]
    for name in ("mean_bias", "rmse"):
        spread = np.std([getattr(study, name)[2] for study in studies])
        assert np.mean([getattr(study, f"{name}_errors")[2] for study in studies]) == pytest.approx(spread, rel=0.35)


@pytest.mark.parametrize(
    ("truth", "options", "cause"),
    [
        ((1, 0, 0, 0), {}, "at least two"),
        ((1, 1, 1), {}, "four counts"),
        ((1, 1, 1, 1), {"share": 0.001}, "nearly every draw"),
        ((1, 1, 1, 1), {"intervention_total": 4}, "both arms"),
        ((1, 1, 1, 1), {"estimator": "guess"}, "least-squares"),
    ],
)
def test_bad_designs_are_refused(truth, options, cause):
    with pytest.raises(InputError, match=cause):
        monte_carlo(truth, **options)


def test_days_of_work_are_refused():
    with pytest.raises(OutOfReach, match="fewer runs"):
        monte_carlo((10**6,) * 4, share=Fraction(1, 1000), estimator="maximum-likelihood", runs=10**6)


def test_progress_rises_and_can_cancel():
    seen = []

    def watch(fraction):
        seen.append(fraction)
        if fraction > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        bootstrap(PROWESS, runs=20_000, progress=watch)
    assert seen == sorted(seen)
    assert seen[-1] < 0.7


@pytest.mark.parametrize("trial", [PROWESS, Trial(2, 5, 3, 6)])
def test_a_million_runs_show_progress_from_their_first_thousands(trial):
    seen = []

    def watch(fraction):
        seen.append(fraction)
        if fraction >= 0.004:
            raise Cancelled

    with pytest.raises(Cancelled):
        bootstrap(trial, runs=1_000_000, progress=watch)
    assert seen.count(0) < 5


def test_stability_makes_every_valid_change_of_one_participant():
    changes = stability(PROWESS).changes
    assert len({change.counts for change in changes}) == 12
    survivor = next(change for change in changes if change.counts == (210, 641, 259, 581))
    assert (survivor.action, survivor.least_squares.killed, survivor.maximum_likelihood.killed) == ("added", 417, 0)
    assert [change.action for change in stability(Trial(1, 1, 0, 1)).changes] == ["added"] * 4 + ["reclassified"] * 2


def test_neither_estimator_recovers_the_ends_of_the_line_for_prowess():
    result = recovery(PROWESS, runs=100)
    assert [truth.killed for truth in result.truths] == [0, 209, 418]
    for study, expected in zip(result.least_squares[::2], (254, 250), strict=True):
        assert study.estimates[:, 2].mean() == pytest.approx(expected, abs=4 * study.mean_bias_errors[2])
    assert all(study.estimates[:, 2].max() == 0 for study in result.maximum_likelihood)
