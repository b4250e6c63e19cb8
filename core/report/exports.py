"""A study's report, results and draws, computed and written to a file."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from core import Bootstrap, InputError, MonteCarlo, Progress, Results, Unavailable, __version__
from core._analysis import answer, result_of
from core._progress import portion
from core.data.atomic import write_atomically
from core.data.study import Analysis, Study
from core.report.document import Known, report_of, request_for, study_results
from core.report.export import check_report_path, write_report
from core.report.spreadsheet import Value, csv_bytes
from core.report.vocabulary import words_for

_TYPES = ("t1", "t2", "t3", "t4")
_CSV_METHODS = ("least-squares", "bounds", "maximum-likelihood", "bootstrap", "monte-carlo", "effects", "credible-set")
_DRAWS_IN_A_BATCH = 5000


def export_report(path: Path, study: Study, progress: Progress, known: Known | None = None) -> tuple[str, ...]:
    """Write the report, and return any warnings."""
    check_report_path(path)
    results = study_results(study, portion(progress, 0, 0.5), known=known)
    return write_report(path, report_of(study, results), portion(progress, 0.5, 1))


def export_results(path: Path, study: Study, progress: Progress, known: Known | None = None) -> None:
    """A row for each analysis. A cell is blank where its method has no result, and the last column says why."""
    results = study_results(study, progress, _CSV_METHODS, known)
    rows = [dict(_cells(*pair)) for pair in zip(study, results, strict=True)]
    write_atomically(path, csv_bytes(list(rows[0]), [list(row.values()) for row in rows]))


def export_draws(path: Path, analysis: Analysis, method: str, progress: Progress, known: Known | None = None) -> None:
    """A row for each run of the "bootstrap" or the "monte-carlo" study: its four groups and its estimate."""
    results = answer(request_for(analysis), [method], portion(progress, 0, 0.8), known or {}, patient=True)
    result: Bootstrap | MonteCarlo | Unavailable = result_of(results, method)
    if isinstance(result, Unavailable):
        raise InputError(f"There are no draws to export. {result.reason}")
    names = (name.lower().replace(" ", "_") for name in words_for(analysis.labels).names)
    header = ["run", "intervention_event", "intervention_no_event", "control_event", "control_no_event"]
    header += [f"{letter}_{name}" for letter, name in zip(_TYPES, names, strict=True)]
    table = np.column_stack([np.arange(1, result.runs + 1), result.tables, result.estimates])
    starts = range(0, result.runs, _DRAWS_IN_A_BATCH)
    rows = (row for start in starts for row in table[start : start + _DRAWS_IN_A_BATCH].tolist())
    write_atomically(path, csv_bytes(header, rows, portion(progress, 0.8, 1)))


def _cells(analysis: Analysis, results: Results) -> Iterator[tuple[str, Value]]:
    def cell(title: str, method: str, value: Callable[[Any], Value]) -> tuple[str, Value]:
        result = result_of(results, method)
        return title, None if isinstance(result, Unavailable) else value(result)

    def by_type(title: str, method: str, values: Callable[[Any], Any]) -> Iterator[tuple[str, Value]]:
        result = result_of(results, method)
        four = (None,) * 4 if isinstance(result, Unavailable) else values(result)
        return zip((f"{letter}_{title}" for letter in _TYPES), four, strict=True)

    trial = analysis.trial
    yield from (("name", analysis.name), ("kind", str(analysis.labels.kind)))
    yield from ((name, float(value) if name == "share" else value) for name, value in vars(trial).items())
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
    missing = ((method, result_of(results, method)) for method in _CSV_METHODS)
    yield "unavailable", " ".join(f"{name}: {each.reason}" for name, each in missing if isinstance(each, Unavailable))
