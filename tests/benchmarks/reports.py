"""Reports and verification, from the command line."""

import subprocess
import sys
import tempfile
from pathlib import Path

from pypdf import PdfReader

from core.writers.report_file import PAPERS, REPORT_KINDS
from tests.benchmarks.measuring import Result, timed

MAIN = Path(__file__).resolve().parents[2] / "main.py"
# The file belongs to its publishers, and is not part of the project.
MAGNESIUM = MAIN.parents[1] / "shared" / "data" / "dat_egger2001.csv"
_REPEATS = 3


def run():
    with tempfile.TemporaryDirectory() as folder:
        for suffix, kind in REPORT_KINDS.items():
            path = Path(folder, f"prowess{suffix}")
            seconds = _command("analyze", "--intervention", "210/850", "--control", "259/840", "--report", path)
            yield Result(f"Full report of PROWESS, {kind}", seconds, target=3, note=_size(path))
        if MAGNESIUM.is_file():
            yield from _magnesium(Path(folder))
        else:
            yield (
                "Brief report of 16 magnesium trials",
                "",
                "8 s",
                "not run",
                f"needs {MAGNESIUM.name}",
            )
        yield Result("`fourfold verify`", _command("verify", repeats=1), target=15)
        seconds = _command("verify", "--report", Path(folder, "record.pdf"), repeats=1)
        yield Result("The same, saving a PDF", seconds, target=15)


def _magnesium(folder):
    _command("trials", MAGNESIUM, "--save", study := folder / "magnesium.fourfold", repeats=1)
    for suffix, kind in REPORT_KINDS.items():
        seconds = _command("analyze", study, "--report", path := folder / f"magnesium{suffix}")
        yield Result(f"Brief report of 16 magnesium trials, {kind}", seconds, target=8, note=_size(path))
    for paper, name in PAPERS.items():
        _command("analyze", study, "--report", path := folder / f"{paper}.pdf", "--paper", paper, repeats=1)
        yield Result(f"Its length on {name}", len(PdfReader(path).pages), "pages", target=20)


def _size(path):
    return f"{path.stat().st_size / 1000:,.0f} kB"


def _command(*arguments, repeats=_REPEATS):
    """The median of the seconds that the command takes."""
    runs = [timed(subprocess.run, [sys.executable, MAIN, *arguments], capture_output=True) for _ in range(repeats)]
    for _, process in runs:
        assert process.returncode == 0, process.stderr or process.stdout
    return sorted(seconds for seconds, _ in runs)[repeats // 2]
