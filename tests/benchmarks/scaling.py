"""Time and peak memory by size and shape."""

import time
from fractions import Fraction

import core
from core import Cancelled, OutOfReach, Trial
from tests.benchmarks.estimators import PROWESS, load_libraries
from tests.benchmarks.measuring import in_fresh_process, shown, timed

MOST_SECONDS = 60
# The share in the intervention arm, and each arm's event rate.
SHAPES = {
    "As PROWESS": (850 / 1690, 210 / 850, 259 / 840),
    "Equal arms": (1 / 2, 210 / 850, 259 / 840),
    "Arms 1:10": (1 / 11, 210 / 850, 259 / 840),
    "Arms 1:100": (1 / 101, 210 / 850, 259 / 840),
    "Rare events": (850 / 1690, 0.003, 0.005),
}
METHODS = {
    "Sharp bounds": lambda trial, progress: core.sharp_bounds(trial, progress=progress),
    "Least squares": lambda trial, progress: core.least_squares(trial, progress=progress),
    "Proved maximum": lambda trial, progress: core.maximum_likelihood(trial, progress=progress),
    "Credible set": lambda trial, progress: core.credible_set(trial, progress=progress),
    "Bounds and standard statistics": lambda trial, _: (core.bounds(trial), core.effects(trial)),
    "1,000 bootstrap runs": lambda trial, progress: core.bootstrap(trial, runs=1000, progress=progress),
    "1,000 Monte Carlo runs": lambda trial, progress: core.monte_carlo(
        core.least_squares(trial).types, share=trial.share, runs=1000, progress=progress
    ),
}
HEADER = ("Shape", "Table", *METHODS)


def run():
    for name, (share, intervention_rate, control_rate) in SHAPES.items():
        for times in (1, 10, 100):
            m = round(share * times * PROWESS.participants)
            c = times * PROWESS.participants - m
            trial = Trial(round(intervention_rate * m), m, round(control_rate * c), c, Fraction(m, m + c))
            cells = (in_fresh_process(_measure, method, trial) for method in METHODS)
            table = f"{trial.intervention_events}/{m} v {trial.control_events}/{c}"
            yield f"{name}, {times}×", table, *(f"{outcome}, {shown(peak, 'MB')}" for outcome, peak in cells)


def _measure(method, trial):
    load_libraries()
    deadline = time.monotonic() + MOST_SECONDS

    def progress(_fraction):
        if time.monotonic() > deadline:
            raise Cancelled

    try:
        seconds, answer = timed(METHODS[method], trial, progress)
    except OutOfReach:
        return "out of reach"
    except Cancelled:
        return f"over {MOST_SECONDS} s"
    if method == "Sharp bounds" and not answer.sharp:
        return f"{shown(seconds, 's')} (joint)"
    return shown(seconds, "s") + " (approximate)" * (method == "Credible set" and not answer.exact)
