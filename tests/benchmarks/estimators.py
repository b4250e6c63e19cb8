"""The estimators."""

from itertools import islice, product

import core
from core import Trial
from tests.benchmarks.measuring import Result, clear_caches, in_fresh_process, median_seconds, timed

PROWESS = Trial(210, 850, 259, 840)
PROWESS_TYPES = (964, 308, 205, 213)
ISIS_4 = Trial(2216, 29011, 2103, 29039)
MILLION = Trial(124_260, 502_959, 153_254, 497_041)
RECOVERY = Trial(482, 2104, 1110, 4321)


def neighbours(trial, count):
    """The trial, then distinct tables with up to two more people in each group."""
    additions = islice(sorted(product(range(3), repeat=4), key=sum), count)
    return [Trial.from_counts(map(sum, zip(trial.counts, added, strict=True))) for added in additions]


def load_libraries():
    """Imports are no part of an estimator's time."""
    small = Trial(3, 9, 5, 8)
    for method in (core.least_squares, core.maximum_likelihood, core.credible_set, core.bounds, core.effects):
        method(small)
    clear_caches()


def run():
    load_libraries()
    assert core.least_squares(PROWESS).types == PROWESS_TYPES
    assert core.maximum_likelihood(PROWESS).types == (1172, 98, 0, 420)
    yield Result("PROWESS, least squares", median_seconds(core.least_squares, neighbours(PROWESS, 41)))
    maximum = median_seconds(core.maximum_likelihood, neighbours(PROWESS, 41))
    yield Result("PROWESS, the proved maximum", maximum, target=0.002)
    yield Result("PROWESS, the exact credible set", median_seconds(_exact_set, neighbours(PROWESS, 5)), target=1)

    simulations = {
        "bootstrap": (1, lambda seed: core.bootstrap(PROWESS, runs=1000, seed=seed)),
        "least-squares Monte Carlo": (1, lambda seed: core.monte_carlo(PROWESS_TYPES, runs=1000, seed=seed)),
        "maximum-likelihood Monte Carlo": (
            3,
            lambda seed: core.monte_carlo(PROWESS_TYPES, estimator="maximum-likelihood", runs=1000, seed=seed),
        ),
    }
    for name, (target, simulate) in simulations.items():
        yield Result(f"PROWESS, 1,000 {name} runs", median_seconds(simulate, range(1, 6)), target=target)

    for name, work, most_seconds, most_megabytes in (
        ("2216/29011 v 2103/29039: least squares, the proved maximum and the bounds", _large_trial, 2, 500),
        ("1,000,000 participants at the rates of PROWESS, the proved maximum", _million_maximum, 10, None),
        ("1,000,000 participants at the rates of PROWESS, least squares", _million_least_squares, None, None),
        ("482/2104 v 1110/4321, the exact credible set", _largest_promised_set, 30, 1000),
    ):
        seconds, megabytes = in_fresh_process(_time_once, work)
        yield Result(name, seconds, target=most_seconds)
        yield Result("The same, peak memory", megabytes, "MB", most_megabytes)


def _time_once(work):
    load_libraries()
    return timed(work)[0]


def _exact_set(trial):
    assert core.credible_set(trial).exact


def _large_trial():
    assert core.least_squares(ISIS_4).types == (51637, 1979, 2209, 2225)
    assert core.maximum_likelihood(ISIS_4).types == (53731, 0, 0, 4319)
    assert core.bounds(ISIS_4).exact[2] == (0, 4580)


def _million_maximum():
    core.maximum_likelihood(MILLION)


def _million_least_squares():
    core.least_squares(MILLION)


def _largest_promised_set():
    _exact_set(RECOVERY)
