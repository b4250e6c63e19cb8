"""The window: start-up, keystrokes, stalls and Cancel"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from tests.benchmarks.measuring import Result, timed

ROOT = Path(__file__).resolve().parents[2]
# Runs the application as a user would, and reports once a matrix that holds the estimate has been painted.
START = """
import os, main
main._prepare_process()
from gui.support.interpreter import prepare
prepare()  # As main.py does before its large imports.
from gui.blocks.matrix_view import MatrixView

paint = MatrixView.paint

def report(view, *details):
    paint(view, *details)
    if {"964", "308", "205", "213", "0 to 459"} <= {run.text for runs in view.printed().values() for run in runs}:
        print("shown", flush=True)
        os._exit(0)

MatrixView.paint = report
main.main([])
"""


def run():
    from gui.support.display import has_display

    if not has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FOURFOLD_CONFIG_DIR"] = folder
        starts = [start_seconds() for _ in range(6)][1:]
        yield Result("Warm start to PROWESS on screen", statistics.median(starts), target=0.7, note="median of 5")
        yield from in_the_window(Path(folder))


def start_seconds():
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", START], cwd=ROOT, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"shown"
        return time.perf_counter() - start


def in_the_window(folder):
    from gui.app import create_application
    from gui.support.interpreter import freeze_imports, prepare
    from gui.support.workers import stop_all
    from gui.window import MainWindow
    from tests.gui.driver import User

    prepare()  # As main.py does.
    freeze_imports()
    app = create_application()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    user = User(window)
    try:
        yield stall("the first results and every tab's charts arrive", lambda: visit_tabs(user))
        yield from keystrokes(user, f"PROWESS, on Qt's {app.platformName()} platform")
        yield exporting(user, folder / "report.pdf")
        yield from cancelling(user)
        yield from fifty_trials(user)
        yield from ladders(user)
        yield saving(user, folder / "largest.fourfold")
    finally:
        window.close_without_asking()
        stop_all()


def keystrokes(user, what):
    """Each key makes a table that has not been seen, while the work for the one before is still running."""
    from PySide6.QtTest import QTest

    from core import least_squares
    from tests.gui.driver import wait, wait_until

    user.press("Ctrl+1")
    field, times = user.window.form.fields["intervention_events"], []
    for tens in (22, 23):
        user.type(intervention_events=f"{tens}9")
        for digit in "012345678":
            wait(150)
            field.setSelection(2, 1)
            start = time.perf_counter()
            QTest.keyClick(field, digit)
            shown = wait_until(user.types)
            user.matrix.viewport().repaint()
            times.append(time.perf_counter() - start)
            assert shown == least_squares(user.window.editor.current.analysis.trial).types
    user.settle()
    yield Result(f"Keystroke to the new matrix, {what}: median", statistics.median(times), target=0.017)
    yield Result(f"The same: slowest of {len(times)}", max(times), target=0.03)


def stall(during, work):
    """The longest that a timer of 2 ms had to wait for the interface."""
    from PySide6.QtCore import Qt, QTimer

    ticks = [time.perf_counter()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    work()
    timer.stop()
    longest = max(after - before for before, after in pairwise(ticks))
    return Result(f"Longest stall while {during}", longest, target=0.04)


def visit_tabs(user):
    user.settle()
    for number in range(1, len(user.window.results.by_shortcut) + 1):
        user.press(f"Ctrl+{number}")
        user.settle()


def exporting(user, path):
    from gui.report_options import ReportOptions
    from tests.gui.driver import choose_file, dialog, wait, wait_until

    user.press("Ctrl+E")
    options = dialog(user.window, ReportOptions)
    options.details["full"].setChecked(True)
    options.accept()
    wait(500)  # Qt's file dialog lists the folder while the user types a name.
    choose_file(user.window, path)
    result = stall("a PDF report is written", lambda: wait_until(path.exists))
    user.settle()
    return result


def cancelling(user):
    from gui.support.workers import live_workers
    from tests.gui.driver import wait, wait_until

    def start():
        user.press("Ctrl+R")
        wait_until(user.window.status.cancel_button.isVisible)

    def cancel():
        user.press("Esc")
        wait_until(lambda: not live_workers())

    user.type(runs=1_000_000)
    start()
    yield stall("1,000,000 runs are resampled", lambda: wait(2000))
    times = []
    for milliseconds in range(0, 500, 50):
        start()
        wait(milliseconds)
        times.append(timed(cancel)[0])
    yield Result("Cancel, until every worker has ended", max(times), target=0.25, note=f"slowest of {len(times)}")


def fifty_trials(user):
    from core import Trial
    from core.study import examples
    from tests.gui.driver import wait_until

    panel = user.window.results
    study = tuple(
        replace(examples()[0], name=f"Trial {k + 1}", data=Trial(210 + k, 850 + 9 * k, 259 + 2 * k, 840 + 9 * k))
        for k in range(50)
    )

    def overview():
        user.window.editor.load(study)
        user.press("Ctrl+6")
        wait_until(lambda: not panel.busy)
        panel.overview_tab.view.viewport().repaint()

    seconds, result = timed(stall, "the overview of 50 trials fills", overview)
    yield Result("The overview of 50 trials, with its plot", seconds, target=1)
    yield result
    user.settle()
    yield from keystrokes(user, "in a study of 50 trials")


def ladders(user):
    """From a key in the table of grades or of days until the headline has been painted with its verdict."""
    from PySide6.QtTest import QTest

    from tests.gui.driver import example, wait, wait_until

    headline = user.window.results.summary.headline
    for name, row in (("MR CLEAN", 2), ("IST-3", 0)):
        user.window.editor.load((example(name),))
        user.settle()
        field, times = user.cell(row, 1), []
        for digit in "012456780":
            wait(150)
            field.setSelection(len(field.text()) - 1, 1)
            start = time.perf_counter()
            QTest.keyClick(field, digit)
            wait_until(lambda: headline.block.verdict)
            headline.repaint()
            times.append(time.perf_counter() - start)
        yield Result(f"Keystroke to the new verdict, {name}: median", statistics.median(times), target=0.017)


def saving(user, path):
    """As many analyses as a screen can have terms, each with the most strata."""
    from core import Stratum, Trial
    from core.study import Analysis
    from tests.gui.driver import wait_until

    trials = [Trial.from_strata([Stratum(f"Site {at}", k, 100, at % 3, 100) for at in range(50)]) for k in range(5)]
    user.window.editor.load(tuple(Analysis(f"Trial {at}", trials[at % 5]) for at in range(5000)), path)
    user.press("Ctrl+1")
    user.settle()

    def save():
        user.press("Ctrl+S")
        wait_until(lambda: user.window.editor.digest)

    return stall("5,000 analyses of 50 strata are saved", save)
