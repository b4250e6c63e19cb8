import os
from pathlib import Path

import pytest
from hypothesis import settings

from gui.support.interpreter import prepare_imports

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if os.name == "nt":  # Off the screen Qt does not ask Windows for fonts, and would draw every letter as a wide box.
    os.environ["QT_QPA_FONTDIR"] = str(Path(__file__).resolve().parents[1] / "resources" / "fonts")

prepare_imports()
settings.register_profile("repeatable", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("repeatable")


@pytest.fixture
def real_data():
    """The folder of real trial files, which belong to their publishers and are not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real trial files (../shared/data) are not here")
    return folder


@pytest.fixture(scope="session")
def small_trials():
    """Every table of up to 9 participants."""
    from core.verification.brute_force import trials

    return [trial for participants in range(2, 10) for trial in trials(participants)]
