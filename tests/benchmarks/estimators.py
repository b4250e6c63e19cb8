"""The estimators."""

from itertools import islice, product

import core
from core import Stratum, Trial
from tests.benchmarks.measuring import Result, clear_caches, in_fresh_process, median_seconds, timed

PROWESS = Trial(210, 850, 259, 840)
PROWESS_TYPES = (964, 308, 205, 213)
ISIS_4 = Trial(2216, 29011, 2103, 29039)
MILLION = Trial(124_260, 502_959, 153_254, 497_041)
RECOVERY = Trial(482, 2104, 1110, 4321)
CRASH_2 = ((198, 3747, 286, 3704), (147, 3041, 185, 3001), (144, 3272, 103, 3362))


def neighbours(trial, count):
    """The trial, then distinct tables with up to two more people in each group."""
    additions = islice(sorted(product(range(3), repeat=4), key=sum), count)
    return [Trial.from_counts(map(sum, zip(trial.counts, added, strict=True))) for added in additions]


def load_libraries():
    """Imports are no part of an estimator's time."""
    small = Trial(3, 9, 5, 8)
    for method in (
        core.least_squares,
        core.maximum_likelihood,
        core.credible_set,
        core.bounds,
        core.effects,
        core.strata_bounds,
    ):
        method(small)
    core.bounds(RECOVERY)
    clear_caches()


def run():
    load_libraries()
    assert core.least_squares(PROWESS).types == PROWESS_TYPES
    assert core.maximum_likelihood(PROWESS).types == (1172, 98, 0, 420)
    yield Result("PROWESS, least squares", median_seconds(core.least_squares, neighbours(PROWESS, 41)))
    maximum = median_seconds(core.maximum_likelihood, neighbours(PROWESS, 41))
    yield Result("PROWESS, the proved maximum", maximum, target=0.002)
    yield Result("PROWESS, the exact credible set", median_seconds(_exact_set, neighbours(PROWESS, 5)), target=0.15)
    yield from _ranges()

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
        ("482/2104 v 1110/4321, the exact credible set", _largest_promised_set, 2, 1000),
        ("100,000 participants at the rates of PROWESS, the sharp bounds", _large_sharp_bounds, 5, 300),
    ):
        seconds, megabytes = in_fresh_process(_time_once, work)
        yield Result(name, seconds, target=most_seconds)
        yield Result("The same, peak memory", megabytes, "MB", most_megabytes)


def _stratified(rows):
    return Trial.from_strata(Stratum(f"{place}", *row) for place, row in enumerate(rows))


def _ranges():
    assert core.sharp_bounds(PROWESS).saved == (32, 565)
    assert core.strata_bounds(_stratified(CRASH_2)).killed == (8, 1082)
    for name, trial, target in (("PROWESS", PROWESS, 0.025), ("2216/29011 v 2103/29039", ISIS_4, 0.7)):
        yield Result(f"{name}, the sharp bounds", median_seconds(_sharp, neighbours(trial, 15)), target=target)
    for name, rows, target in (
        ("CRASH-2, three strata", CRASH_2, 0.3),
        ("Three strata of 20", ((2, 10, 7, 10), (3, 10, 8, 10), (6, 10, 1, 10)), 0.01),
        ("50 strata of 400, at the rates of PROWESS", [(45 + k % 9, 200, 57 + k % 11, 200) for k in range(50)], 2),
        ("50 strata of 400, half of whom are saved", [(45 + k % 9, 200, 145 + k % 11, 200) for k in range(50)], 2),
    ):
        trials = [_stratified((g1 + more, m, g3, c) for g1, m, g3, c in rows) for more in range(3)]
        yield Result(name, median_seconds(_by_strata, trials), target=target)
    terms = [Trial(term % 41, 5003, term * 7 % 61, 4997) for term in range(1000)]
    yield Result("1,000 terms of 10,000 participants, both ranges", median_seconds(_screen, [terms]), target=40)
    lost = Trial(12_000, 45_000, 13_000, 45_000, missing=(5000, 5000))
    yield Result("The tipping point of 10,000 missing outcomes", median_seconds(core.tipping_point, [lost]))


def _sharp(trial):
    assert core.sharp_bounds(trial).sharp


def _by_strata(trial):
    assert core.strata_bounds(trial).sharp


def _screen(terms):
    for trial in terms:
        _sharp(trial)
        core.sharp_bounds(trial, outcomes=len(terms))


def _large_sharp_bounds():
    _sharp(Trial(12_400, 50_000, 15_400, 50_000))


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
