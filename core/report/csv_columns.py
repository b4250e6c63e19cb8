"""The columns of a study's results in a spreadsheet."""

from collections.abc import Callable, Iterator
from typing import Any

from core.estimation import Results, StrataBounds, Unavailable, result_of
from core.report.leading import NOT_DETERMINED, RANGE_METHODS, among_terms, leading, range_of
from core.report.sections.headline import headline
from core.report.vocabulary import words_for
from core.study import Analysis, omission_warning
from core.version import __version__

Value = str | int | float | None

TYPE_LETTERS = ("t1", "t2", "t3", "t4")
CSV_METHODS: tuple[str, ...] = (
    "least-squares",
    "bounds",
    "maximum-likelihood",
    "bootstrap",
    "monte-carlo",
    "effects",
    "credible-set",
)
CSV_METHODS += RANGE_METHODS
_TRIAL_COLUMNS = ("intervention_events", "intervention_total", "control_events", "control_total")


def result_cells(analysis: Analysis, results: Results) -> Iterator[tuple[str, Value]]:
    def cell(title: str, method: str, value: Callable[[Any], Value]) -> tuple[str, Value]:
        result = result_of(results, method)
        return title, None if isinstance(result, Unavailable) else value(result)

    def by_type(title: str, method: str, values: Callable[[Any], Any]) -> Iterator[tuple[str, Value]]:
        result = result_of(results, method)
        four = (None,) * 4 if isinstance(result, Unavailable) else values(result)
        return zip((f"{letter}_{title}" for letter in TYPE_LETTERS), four, strict=True)

    trial = analysis.trial
    yield from (("name", analysis.name), ("kind", str(analysis.labels.kind)))
    yield from ((name, getattr(trial, name)) for name in _TRIAL_COLUMNS)
    yield "share", float(trial.share)
    yield from zip(("intervention_missing", "control_missing"), trial.missing, strict=True)
    yield from _range_cells(analysis, results)
    for name in ("risk_difference", "risk_ratio", "odds_ratio"):
        effect = getattr(results.effects, name, None)
        yield from ((f"{name}_{part}", getattr(effect, part, None)) for part in ("estimate", "low", "high", "method"))
    yield cell("chi_square_p", "effects", lambda result: result.chi_square_p)
    yield cell("fisher_p", "effects", lambda result: result.fisher_p)
    yield from by_type("least_squares", "least-squares", lambda result: result.types)
    yield cell("least_squares_ties", "least-squares", lambda result: result.tie_count)
    yield from by_type("bootstrap_se", "bootstrap", lambda result: result.standard_errors)
    yield from by_type("maximum_likelihood", "maximum-likelihood", lambda result: result.types)
    yield cell("maximum_likelihood_ties", "maximum-likelihood", lambda result: len(result.maximisers))
    yield from by_type("bound_low", "bounds", lambda result: [ends.low for ends in result.exact])
    yield from by_type("bound_high", "bounds", lambda result: [ends.high for ends in result.exact])
    yield cell("t2_empty_p", "bounds", lambda result: result.nobody_saved.p_value)
    yield cell("t3_empty_p", "bounds", lambda result: result.nobody_killed.p_value)
    yield from by_type("credible_low", "credible-set", lambda result: [union[0].low for union in result.ranges])
    yield from by_type("credible_high", "credible-set", lambda result: [union[-1].high for union in result.ranges])
    yield cell("credible_has_gaps", "credible-set", lambda result: str(max(map(len, result.ranges)) > 1).lower())
    yield cell("credible_exact", "credible-set", lambda result: str(result.exact).lower())
    yield cell("monte_carlo_estimator", "monte-carlo", lambda result: result.estimator)
    yield from by_type("monte_carlo_truth", "monte-carlo", lambda result: result.truth)
    yield from by_type("mean_bias", "monte-carlo", lambda result: result.mean_bias)
    yield from by_type("rmse", "monte-carlo", lambda result: result.rmse)
    for name, value in vars(analysis.settings).items():
        yield name, str(value).lower() if isinstance(value, bool) else value
    yield "version", __version__
    missing = ((method, result_of(results, method)) for method in CSV_METHODS)
    yield "unavailable", " ".join(f"{name}: {each.reason}" for name, each in missing if isinstance(each, Unavailable))


def _range_cells(analysis: Analysis, results: Results) -> Iterator[tuple[str, Value]]:
    """The ranges that lead and the verdict come before any estimate."""
    lead, said = leading(results), headline(results, words_for(analysis.labels), omission_warning(analysis))
    yield "verdict", said.verdict
    yield "cautions", " ".join(line.text for line in said.lines if line.style == "warning")
    yield "range_basis", lead.basis
    for letter, ends in zip(TYPE_LETTERS, lead.ranges, strict=True):
        yield from zip((f"{letter}_range_low", f"{letter}_range_high"), ends or (NOT_DETERMINED,) * 2, strict=True)
    strata = results.strata if isinstance(results.strata, StrataBounds) else None
    for title, count, result in (
        ("strata", len(analysis.trial.strata), strata),
        ("terms", results.outcomes, among_terms(results)),
    ):
        yield title, count if result else None
        for kind in (1, 2):
            names = (f"{TYPE_LETTERS[kind]}_{title}_{end}" for end in ("low", "high"))
            yield from zip(names, range_of(result, kind) if result else (None, None), strict=True)
