"""Reports and verification, from the command line."""

import subprocess
import sys
import tempfile
from pathlib import Path

from core.writers.report_file import REPORT_KINDS
from tests.benchmarks.measuring import Result, timed

MAIN = Path(__file__).resolve().parents[2] / "main.py"


def run():
    with tempfile.TemporaryDirectory() as folder:
        for suffix, kind in REPORT_KINDS.items():
            path = Path(folder, f"prowess{suffix}")
            seconds = _command("analyze", "--intervention", "210/850", "--control", "259/840", "--report", path)
            yield Result(f"PROWESS report, {kind}", seconds, target=15, note=f"{path.stat().st_size / 1000:,.0f} kB")
        yield Result("`fourfold verify`", _command("verify"), target=15)
        yield Result("The same, saving a PDF", _command("verify", "--report", Path(folder, "record.pdf")), target=15)


def _command(*arguments):
    seconds, process = timed(subprocess.run, [sys.executable, MAIN, *arguments], capture_output=True, text=True)
    assert process.returncode == 0, process.stderr or process.stdout
    return seconds
