"""Time estimates come from the counts alone. The windows here are a factor of three about measured CPU times."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from core import Trial, least_squares
from core.estimation import Request
from core.estimation.likelihood.credible_set import credible_set_seconds
from core.estimation.likelihood.maximum_likelihood import maximum_likelihood_seconds
from core.estimation.paper.monte_carlo import assignment_draw, default_truth_cost
from core.estimation.paper.resampling import LEAST_SQUARES, resampling_seconds


def simulation_seconds(trial, truth):
    return resampling_seconds(assignment_draw(truth, trial.share, None), 1000, LEAST_SQUARES, False)


@pytest.mark.parametrize(
    ("table", "measured"),
    [
        ((1, 1, 0, 4_999_999), 14),
        ((95, 125, 0, 1_440_835), 2.1),
        ((0, 259_197, 15, 15), 0.56),
        ((14_510, 14_510, 35, 95), 0.9),
        ((210, 850, 259, 840), 0.13),
        ((30_000, 100_000, 31_000, 100_000), 0.4),
    ],
)
def test_the_credible_set(table, measured):
    assert measured / 3 < credible_set_seconds(Trial(*table), 0.95) < 3 * measured


def test_the_monte_carlo_study_includes_the_search_for_its_truth():
    trial = Trial(0, 1, 1_500_000, 4_999_999)
    truth, search = default_truth_cost(trial, False)
    whole = Request(trial).seconds("monte-carlo")
    assert search > 1 and 9 / 3 < whole < 9 * 3
    assert whole - Request(trial, truth=truth).seconds("monte-carlo") == pytest.approx(search)


@pytest.mark.parametrize(
    "table", [(0, 1, 30_000, 99_999), (1, 1, 30_000, 99_999), (0, 10, 30_000, 99_999), (5, 5, 0, 999)]
)
def test_the_stand_in_truth_costs_about_as_much_as_the_real_one(table):
    trial = Trial(*table)
    stand_in, _ = default_truth_cost(trial, False)
    assert sum(stand_in) == trial.participants
    assert 1 / 3 < simulation_seconds(trial, stand_in) / simulation_seconds(trial, least_squares(trial).types) < 3


@pytest.mark.parametrize(
    ("table", "method", "measured"),
    [
        ((12, 13, 7909, 26_365), "stability", 5.1),
        ((10, 100, 30_000, 100_000), "stability", 4.9),
        ((30, 100, 1, 4_999_900), "stability", 0.24),
        ((2, 5, 30_000, 100_000), "stability", 0.7),
        ((30, 100, 1, 4_999_900), "recovery", 0.42),
        ((210_000, 850_000, 25_900, 84_000), "recovery", 2.8),
    ],
)
def test_methods_that_maximise_the_likelihood_many_times(table, method, measured):
    assert measured / 3 < Request(Trial(*table)).seconds(method) < 3 * measured


@settings(max_examples=150)
@given(st.tuples(*[st.integers(0, 30)] * 2, *[st.integers(0, 200_000)] * 2))
def test_any_lopsided_table_has_an_estimate(counts):
    assume(sum(counts[:2]) and sum(counts[2:]))
    assert 0 < maximum_likelihood_seconds(counts) < 60
