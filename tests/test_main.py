import os
import subprocess
import sys
from dataclasses import replace

import pytest

from core import Settings, Trial
from core.study import Analysis, examples, save_study
from resources.installer import ROOT

WITHOUT_QT = """
import sys, main
status = main.main(sys.argv[1:])
assert not any(name.startswith("PySide6") for name in sys.modules)
sys.exit(status)
"""
CLOSED_IN_MID_RUN = """
import sys, main
from PySide6.QtCore import QTimer
from gui.window import MainWindow
from tests.gui.driver import User

def show(window):
    def close():
        User(window).press("Ctrl+R")
        if window.status.cancel_button.isVisible():
            print(window.windowTitle())
            window.close()
        else:
            QTimer.singleShot(20, close)
    window.setVisible(True)
    QTimer.singleShot(0, close)

MainWindow.show = show
sys.exit(main.main(sys.argv[1:]))
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


@pytest.fixture
def start(pytestconfig, tmp_path):
    def started(script, *arguments, **variables):
        environment = {
            k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
        }
        environment |= {"FOURFOLD_CONFIG_DIR": str(tmp_path), "PYTHONUTF8": "1", **variables}
        command = [sys.executable, "-c", script, *map(str, arguments)]
        return subprocess.run(
            command, cwd=pytestconfig.rootpath, env=environment, capture_output=True, encoding="utf-8", timeout=120
        )

    return started


@on_linux
def test_with_no_display_it_says_so_and_prints_prowess(start):
    ended = start(WITHOUT_QT)
    assert ended.returncode == 0
    assert ended.stderr == "There is no display, so here is the analysis in the terminal.\n"
    assert all(word in ended.stdout for word in ("PROWESS", "964", "308", "205", "213"))


@on_linux
def test_a_display_that_is_gone_counts_as_none_and_a_study_is_printed(start, tmp_path):
    save_study(
        path := tmp_path / "a.fourfold", (Analysis("Tiny trial", Trial(1, 4, 2, 3), settings=Settings(runs=20)),)
    )
    ended = start(WITHOUT_QT, path, WAYLAND_DISPLAY=str(tmp_path / "gone"), DISPLAY="not a display")
    assert ended.returncode == 0 and "no display" in ended.stderr
    assert "Tiny trial" in ended.stdout


def test_a_display_with_no_screen_ends_in_a_message(start, tmp_path):
    (layout := tmp_path / "screens.json").write_text('{"screens": []}')
    script = f"import os, sys, main; os.chdir({str(tmp_path)!r}); sys.exit(main.main([]))"
    ended = start(script, QT_QPA_PLATFORM=f"offscreen:configfile={layout.name}", PYTHONPATH=str(ROOT))
    assert ended.returncode == 1 and "There is no screen" in ended.stderr and "Traceback" not in ended.stderr


def test_a_subcommand_goes_to_the_command_line_with_its_status(start):
    ended = start(WITHOUT_QT, "analyze", "--intervention", "9/8", "--control", "1/8", QT_QPA_PLATFORM="offscreen")
    assert ended.returncode == 2 and "more events" in ended.stderr


def test_piped_text_keeps_a_name_in_greek(start):
    counts = ("--intervention", "1/8", "--control", "2/8", "--methods", "bounds")
    ended = start(WITHOUT_QT, "analyze", *counts, "--name", "Μελέτη", PYTHONUTF8="0" if os.name == "nt" else "1")
    assert ended.returncode == 0 and "Μελέτη" in ended.stdout


def test_the_application_opens_a_study_and_exits_cleanly_in_mid_run(start, tmp_path):
    prowess = examples()[0]
    save_study(path := tmp_path / "long.fourfold", (replace(prowess, settings=Settings(runs=1_000_000)),))
    ended = start(CLOSED_IN_MID_RUN, path, QT_QPA_PLATFORM="offscreen")
    assert ended.returncode == 0
    assert ended.stdout.startswith("long")
    assert "Traceback" not in ended.stderr and "QThread" not in ended.stderr
