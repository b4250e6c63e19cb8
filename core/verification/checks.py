"""The checks of an installation: recorded answers recomputed, and the exact searches against brute force.

The estimators are called through `core`, as a user calls them.
"""

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate, pairwise
from typing import Any

import core
import resources
from core.errors import Cancelled
from core.estimation import Trial
from core.progress import Progress, portion
from core.verification import brute_force as brute_force

PROWESS = Trial(210, 850, 259, 840)
PROWESS_TYPES = (964, 308, 205, 213)
TOLERANCE = 1e-9
ALL_TABLES_UP_TO = 6
SIMULATION_ERRORS_ALLOWED = 4

# Unequal arms, rare events, ties and a credible set with a gap, beyond the size at which every table is tried.
LARGER_TABLES = (
    Trial(2, 14, 9, 14),
    Trial(5, 10, 5, 10),
    Trial(3, 7, 8, 15, Fraction(1, 3)),
    Trial(1, 25, 0, 22),
    Trial(9, 21, 1, 3, Fraction(4, 5)),
    Trial(7, 12, 3, 11),
)
# The number killed in PROWESS over 40,000 runs: bootstrap standard error, mean bias and RMSE. The key says whether all
# types are required. Then the standard deviation of each at 1,000 runs.
_LONG_RUN = {False: (131.6, 46.1, 138.4), True: (114.8, 40.5, 119.8)}
_NOISE = (2, 4, 2)
# A library that drew other tables from the same seed would make earlier reports impossible to reproduce.
_FIRST_DRAWS = {"bootstrap": (196, 669, 237, 588), "Monte Carlo": (193, 593, 280, 624)}


@dataclass(frozen=True)
class Check:
    what: str
    expected: str
    obtained: str
    passed: bool


def describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


def _check(what: str, expected: str, judge: Callable[[], tuple[str, bool]]) -> Check:
    """`judge` gives what was obtained and whether it is right. An error in it is a failure like any other."""
    try:
        return Check(what, expected, *judge())
    except Cancelled:
        raise
    except Exception as error:
        return Check(what, expected, describe(error), passed=False)


def _compare(what: str, expected: Any, obtain: Callable[[], Any], shown: Callable[[Any], str] = str) -> Check:
    def judge() -> tuple[str, bool]:
        obtained = obtain()
        return shown(obtained), _same(expected, obtained)

    return _check(what, shown(expected), judge)


def _same(expected: Any, obtained: Any) -> bool:
    if isinstance(expected, list | tuple):
        return len(expected) == len(obtained) and all(map(_same, expected, obtained))
    if isinstance(expected, float):
        return math.isclose(expected, obtained, rel_tol=TOLERANCE)
    return bool(expected == obtained)


def _listed(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ("; " if value and isinstance(value[0], list | tuple) else ", ").join(map(_listed, value))
    return f"{value:.9g}".replace("-", "−") if isinstance(value, float) else str(value)


def _ranges(ranges: Any, joint: str = "; ") -> str:
    return joint.join(f"{low}–{high}" if low != high else str(low) for low, high in ranges)


def _unions(unions: Any) -> str:
    return "; ".join(_ranges(union, " and ") for union in unions)


def table_name(trial: Trial) -> str:
    arms = (trial.intervention_events, trial.intervention_total), (trial.control_events, trial.control_total)
    return " v ".join(f"{events:,}/{total:,}" for events, total in arms)


def reference_checks(progress: Progress) -> dict[str, list[Check]]:
    """The checks of each bundled table, by its name."""
    try:
        tables = json.loads((resources.FOLDER / "reference_tables.json").read_text(encoding="utf-8"))
        if not tables:
            raise ValueError("the file holds no tables")
        # Nearly all the time goes into the credible sets of the larger tables.
        work = list(accumulate((100 + sum(each["counts"]) * ("credible_set" in each) for each in tables), initial=0))
        checks = {}
        for table, (start, end) in zip(tables, pairwise(work), strict=True):
            trial = Trial.from_counts(table["counts"])
            step = portion(progress, start / work[-1], end / work[-1])
            name = f"{table['name'][0].upper()}{table['name'][1:]}: {table_name(trial)}"
            checks[name] = list(_table_checks(trial, table, step))
    except (OSError, ValueError, LookupError, TypeError) as error:
        return {"The file of reference answers": [Check("Reading it", "No error", describe(error), passed=False)]}
    return checks


def _table_checks(trial: Trial, table: dict[str, Any], progress: Progress) -> Iterator[Check]:
    progress(0.0)
    at_start = portion(progress, 0, 0)
    yield from _least_squares_checks("Least squares", trial, table["least_squares"], False, at_start)
    required = table["least_squares_requiring_all_types"]
    yield from _least_squares_checks("All types required", trial, required, True, at_start)
    if known := table.get("maximum_likelihood"):
        maximum = cache(lambda: core.maximum_likelihood(trial, progress=at_start))
        yield _compare("Likelihood: maximisers", known["maximisers"], lambda: maximum().maximisers, _listed)
        highest = known["log_likelihood_at_half"]
        yield _compare("Likelihood: log of the maximum", highest, lambda: maximum().log_likelihood, _listed)
    if known := table.get("credible_set"):
        yield _compare("95% credible set", known, lambda: core.credible_set(trial, progress=progress).ranges, _unions)
    yield _compare("95% confidence bounds", table["exact_bounds"], lambda: core.bounds(trial).exact, _ranges)
    yield _compare("Fisher's two-sided p-value", table["fisher_p"], lambda: core.effects(trial).fisher_p, _listed)


def _least_squares_checks(
    name: str, trial: Trial, known: dict[str, Any], require_all_types: bool, progress: Progress
) -> Iterator[Check]:
    fit = cache(lambda: core.least_squares(trial, require_all_types=require_all_types, progress=progress))
    yield _compare(f"{name}: types", known["types"], lambda: fit().types, _listed)
    yield _compare(f"{name}: intervention arm", known["intervention"], lambda: fit().matrix.intervention, _listed)
    yield _compare(f"{name}: minimisers", known["tie_count"], lambda: fit().tie_count)
    yield _compare(f"{name}: objective S", known["objective_at_half"], lambda: fit().objective, _listed)


def _least_squares_both_ways(require_all_types: bool, trial: Trial) -> tuple[Any, Any]:
    ties, least = brute_force.least_squares(trial, require_all_types=require_all_types)
    middle, fit = ties[(len(ties) - 1) // 2], core.least_squares(trial, require_all_types=require_all_types)
    return (
        (middle.types, middle.intervention, len(ties), float(least)),
        (fit.types, fit.matrix.intervention, fit.tie_count, fit.objective),
    )


def _maximum_both_ways(trial: Trial) -> tuple[Any, Any]:
    maximisers, probability = brute_force.maximum_likelihood(trial)
    fit = core.maximum_likelihood(trial)
    return (maximisers, float(probability)), (fit.maximisers, math.exp(fit.log_likelihood))


def _credible_set_both_ways(trial: Trial) -> tuple[Any, Any]:
    return brute_force.credible_ranges(trial), core.credible_set(trial).ranges


def brute_force_checks(progress: Progress) -> list[Check]:
    trials = [trial for size in range(2, ALL_TABLES_UP_TO + 1) for trial in brute_force.trials(size)]
    trials += LARGER_TABLES
    searches: dict[str, Callable[[Trial], tuple[Any, Any]]] = {
        "Least squares: matrix, ties and objective": partial(_least_squares_both_ways, False),
        "The same, with all types required": partial(_least_squares_both_ways, True),
        "Likelihood: every maximiser, and the maximum": _maximum_both_ways,
        "95% credible set": _credible_set_both_ways,
    }
    checks = []
    for done, (what, both_ways) in enumerate(searches.items()):
        step = portion(progress, done / len(searches), (done + 1) / len(searches))
        checks.append(_check(what, f"{len(trials)} tables agree", partial(_agreement, trials, both_ways, step)))
    return checks


def _agreement(
    trials: list[Trial], both_ways: Callable[[Trial], tuple[Any, Any]], progress: Progress
) -> tuple[str, bool]:
    differences = []
    for done, trial in enumerate(trials):
        progress(done / len(trials))
        expected, obtained = both_ways(trial)
        if not _same(expected, obtained):
            differences.append(f"For {table_name(trial)}: {_listed(obtained)} in place of {_listed(expected)}")
    agreeing = f"{len(trials) - len(differences)} tables agree"
    return ". ".join([agreeing, *differences[:1]]), not differences


def simulation_checks(progress: Progress) -> list[Check]:
    def first_bootstrap_table() -> Any:
        return core.bootstrap(PROWESS, runs=2, seed=1).tables[0].tolist()

    def first_simulated_table() -> Any:
        return core.monte_carlo(PROWESS_TYPES, runs=2, seed=1).tables[0].tolist()

    draws = zip(_FIRST_DRAWS.items(), (first_bootstrap_table, first_simulated_table), strict=True)
    return [
        *(_compare(f"First {name} table from seed 1", table, draw, _listed) for (name, table), draw in draws),
        *_long_run_checks(False, portion(progress, 0, 0.5)),
        *_long_run_checks(True, portion(progress, 0.5, 1)),
    ]


def _long_run_checks(require_all_types: bool, progress: Progress) -> Iterator[Check]:
    first, second = portion(progress, 0, 0.5), portion(progress, 0.5, 1)
    study = cache(lambda: core.monte_carlo(PROWESS_TYPES, require_all_types=require_all_types, progress=second))
    figures: dict[str, Callable[[], tuple[float, ...]]] = {
        "Bootstrap standard error": lambda: (
            core.bootstrap(PROWESS, require_all_types=require_all_types, progress=first).standard_errors
        ),
        "Mean bias": lambda: study().mean_bias,
        "RMSE": lambda: study().rmse,
    }

    def judge(obtain: Callable[[], tuple[float, ...]], expected: float, allowed: float) -> tuple[str, bool]:
        killed = obtain()[2]
        return f"{killed:.1f}", abs(killed - expected) <= allowed

    for (name, obtain), expected, noise in zip(figures.items(), _LONG_RUN[require_all_types], _NOISE, strict=True):
        allowed = SIMULATION_ERRORS_ALLOWED * noise
        what = name + ", all types required" * require_all_types
        yield _check(what, f"{expected} ± {allowed}", partial(judge, obtain, expected, allowed))
