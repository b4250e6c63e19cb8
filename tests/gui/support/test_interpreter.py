import gc
import subprocess
import sys
import weakref
from pathlib import Path

import pytest
from PySide6.QtCore import QObject

from gui.support.interpreter import Collector, font_library


class Cycle:
    def __init__(self):
        self.itself = self


def test_garbage_is_collected_before_the_rest_is_frozen():
    garbage, owner = weakref.ref(Cycle()), QObject()
    try:
        Collector(owner).timeout.emit()
        assert gc.get_freeze_count() and garbage() is None
    finally:
        gc.unfreeze()


def test_the_font_library_is_the_one_that_matplotlib_imports():
    from matplotlib import ft2font

    assert Path(font_library()).samefile(ft2font.__file__)


@pytest.mark.skipif(sys.platform != "win32", reason="only on Windows does Python load a library without the GIL")
def test_the_font_library_is_loaded_before_any_worker_could_load_it():
    script = """
import ctypes, sys
from gui.support.interpreter import font_library, prepare
prepare()
print(bool(ctypes.windll.kernel32.GetModuleHandleW(font_library())), "matplotlib" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], input="", capture_output=True, text=True)
    assert done.stdout.split() == ["True", "False"], done.stderr
