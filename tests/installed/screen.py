"""The real window, watched from outside as a person would watch it."""

import contextlib
import os
import statistics
import subprocess
import time

import numpy as np
from PIL import Image, ImageColor, ImageGrab

from core.report.theme import BLUE, DARK, GREEN, LIGHT, PURPLE, VERMILION
from tests.installed.program import passed

# In pixels.
_STEP = 3
_SMALLEST_CELL = 24
_LEAST_INK = 300


@contextlib.contextmanager
def virtual_screen():
    """An Xvfb of our own, named in DISPLAY. It listens on an abstract socket alone, which a chroot can reach."""
    options = ["-displayfd", "1", "-nolisten", "unix", "-noreset", "-screen", "0", "1440x900x24"]
    with subprocess.Popen(["Xvfb", *options], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        os.environ["DISPLAY"] = f":{server.stdout.readline().strip()}"
        try:
            yield
        finally:
            del os.environ["DISPLAY"]
            server.terminate()


def shows_matrix():
    return has_numbers(ImageGrab.grab())


def has_numbers(picture):
    """Whether the cells of all four types have numbers in them. The tints alone appear before the estimate does."""
    small = picture.resize((picture.width // _STEP, picture.height // _STEP), Image.Resampling.NEAREST)
    planes = [np.asarray(plane, np.int16) for plane in small.convert("RGB").split()]

    def near(colour, tolerance):
        levels = zip(planes, ImageColor.getrgb(colour), strict=True)
        return np.all([np.abs(plane - level) <= tolerance for plane, level in levels], axis=0)

    def ink_on(theme, colour):
        tinted = near(theme.tint(colour), 4)  # macOS passes the screen through a colour profile.
        rows, columns = (tinted.sum(axis=axis) * _STEP > _SMALLEST_CELL for axis in (1, 0))
        return near(theme.ink, 60)[np.ix_(rows, columns)].sum() * _STEP**2 if rows.any() else 0

    colours = (BLUE, GREEN, VERMILION, PURPLE)
    return any(all(ink_on(theme, colour) > _LEAST_INK for colour in colours) for theme in (LIGHT, DARK))


@contextlib.contextmanager
def open_window(program):
    """Gives the process, and the seconds that it took to show the matrix."""
    _wait(lambda: not shows_matrix(), "an empty screen")
    log = program.folder / "window.log"
    started = time.perf_counter()
    with log.open("w") as errors, program.start(stderr=errors) as process:
        try:
            _wait(lambda: process.poll() is not None or shows_matrix(), "the matrix")
            assert process.poll() is None, f"The window ended with {process.returncode}:\n{log.read_text()}"
            yield process, time.perf_counter() - started
        finally:
            process.kill()
    assert "Traceback" not in log.read_text(), log.read_text()


def check_window(program, picture):
    with open_window(program):
        time.sleep(1)
        ImageGrab.grab().save(picture)
    passed(f"the window shows the matrix ({picture})")


def check_window_in_use(program):
    """With keys, under X11: the summary, every tab, the help, and a clean exit."""
    with open_window(program) as (process, _):
        window = _find_window("Fourfold$")

        def summary():
            _press(window, "ctrl+shift+c")
            return subprocess.run(["xclip", "-o", "-selection", "clipboard"], capture_output=True, timeout=30).stdout

        _wait(lambda: all(map(summary().__contains__, (b"308", b"205", b"459"))), "PROWESS's summary")
        for tab in range(2, 6):
            _press(window, f"ctrl+{tab}")
            time.sleep(2)
        _press(window, "F1")
        _press(_find_window("Fourfold Help"), "Escape")
        _press(window, "ctrl+q")
        assert process.wait(timeout=30) == 0
    passed("its summary has 308 saved and 205 killed; the tabs and the help open; it quits cleanly")


def report_start_time(program, target=1.5):
    """A figure to read, not a check: it depends on the machine and on what else runs there."""
    times = []
    for _ in range(7):
        with open_window(program) as (_, seconds):
            times.append(seconds)
    median = statistics.median(times)
    print(
        f"  {'met ' if median <= target else 'MISS'}  warm start to the matrix: {median:.2f} s "
        f"(median of {len(times)}, from {min(times):.2f} to {max(times):.2f}; target {target} s)",
        flush=True,
    )


def _find_window(title):
    search = ["xdotool", "search", "--sync", "--onlyvisible", "--name", title]
    return subprocess.check_output(search, text=True, timeout=60).split()[0]


def _press(window, keys):
    subprocess.run(["xdotool", "windowfocus", "--sync", window, "sleep", "0.2", "key", keys], check=True, timeout=30)


def _wait(condition, what):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, f"Waited in vain for {what}."
        time.sleep(0.05)
