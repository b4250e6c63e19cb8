"""Against the peers."""

import json
import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

import core
from core import Matrix, Trial
from core.verification.brute_force import objective
from tests.benchmarks.estimators import PROWESS, load_libraries, neighbours
from tests.benchmarks.measuring import Result, median_seconds, shown

ENVIRONMENT = Path(__file__).resolve().parents[2] / ".venv-peers"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PACKAGES = ("pyscipopt==6.3.0", "dbmle==0.0.2")
TARGET = 10_000
RUNS, SCIP_TABLES = 1000, 20
# SCIP works in floating point, and may stop at a matrix whose S is this much above the least.
SCIP_TOLERANCE = 1e-6
QUICK_DBMLE = (Trial(50, 61, 23, 54), Trial(48, 93, 94, 100))
LONG_DBMLE = Trial(69, 306, 26, 306)


def run(long):
    _install()
    load_libraries()
    yield from _against_scip()
    for trial in QUICK_DBMLE:
        yield _against_dbmle(trial, None)
    if long:
        yield _against_dbmle(LONG_DBMLE, TARGET)


def _install():
    uv = os.environ.get("UV") or shutil.which("uv")
    stamp = ENVIRONMENT / "installed.txt"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == " ".join(PACKAGES):
        return
    if not uv:
        sys.exit("Installing the peers needs uv. Start the benchmark with ./run bench, or with uv run.")
    subprocess.run([uv, "venv", "--quiet", "--clear", "--python", sys.executable, ENVIRONMENT], check=True)
    subprocess.run([uv, "pip", "install", "--quiet", "--python", PYTHON, *PACKAGES], check=True)
    stamp.write_text(" ".join(PACKAGES))


def _ask(peer, tables):
    command = [PYTHON, "-I", Path(__file__).with_name("peer_solvers.py"), peer, json.dumps(tables)]
    printed = subprocess.run(command, stdout=subprocess.PIPE, check=True, text=True).stdout
    return json.loads(printed.splitlines()[-1])


def _against_scip():
    ours = median_seconds(lambda seed: core.bootstrap(PROWESS, runs=RUNS, seed=seed), range(1, 10)) / RUNS
    drawn = core.bootstrap(PROWESS, runs=RUNS, seed=1)
    tables = drawn.tables[:SCIP_TABLES].tolist()
    answers, identical = _ask("scip", tables), 0
    for counts, estimate, answer in zip(tables, drawn.estimates.tolist(), answers, strict=False):
        trial, theirs = Trial.from_counts(counts), Matrix(*answer["arms"])
        fit = core.least_squares(trial)
        excess = objective(theirs, trial.share) - objective(fit.matrix, trial.share)
        assert answer["status"] == "optimal" and theirs.counts == trial.counts, (counts, answer)
        assert list(fit.types) == estimate and 0 <= excess <= SCIP_TOLERANCE, (counts, fit, answer)
        identical += excess == 0
    scip = statistics.median(answer["seconds"] for answer in answers)
    agreement = f"the same minimum on {identical} of {SCIP_TABLES} tables"
    agreement += f", and SCIP's within {SCIP_TOLERANCE:g} above it on the rest" * (identical < SCIP_TABLES)
    note = f"{shown(ours, 's')} v {shown(scip, 's')}; {agreement}; {answers[0]['version']}"
    yield Result("Least squares, per table of a PROWESS bootstrap, against SCIP", scip / ours, "times", TARGET, note)
    alone = median_seconds(core.least_squares, map(Trial.from_counts, tables))
    yield Result("The same tables one at a time", scip / alone, "times", 1000, f"{shown(alone, 's')} each")


def _against_dbmle(trial, target):
    def solve(trial):
        return core.maximum_likelihood(trial), core.credible_set(trial)

    (answer,) = _ask("dbmle", [trial.counts])
    maximum, credible = solve(trial)
    ours = json.loads(json.dumps([maximum.maximisers, credible.ranges]))
    assert credible.exact and ours == [answer["maximisers"], answer["ranges"]], (ours, answer)
    seconds = median_seconds(solve, neighbours(trial, 9))
    table = f"{trial.intervention_events}/{trial.intervention_total} v {trial.control_events}/{trial.control_total}"
    note = f"{shown(seconds, 's')} v {shown(answer['seconds'], 's')}; the same maximisers and ranges"
    work = f"The maximum with the exact credible set, {table}, against dbmle 0.0.2"
    return Result(work, answer["seconds"] / seconds, "times", target, note)
