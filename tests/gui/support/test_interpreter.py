import gc
import subprocess
import sys
import weakref

import pytest
from PySide6.QtCore import QObject

from gui.support.interpreter import Collector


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


# Python announces the import of a compiled module, with its path, just before it would load the DLL itself.
LOADING = """
import ctypes, sys
from gui.support.interpreter import prepare

def watch(event, details):
    if event == "import" and details[0] == "matplotlib.ft2font" and details[1]:
        print(bool(ctypes.windll.kernel32.GetModuleHandleW(details[1])))

prepare()
sys.addaudithook(watch)
import matplotlib.ft2font
"""


@pytest.mark.skipif(sys.platform != "win32", reason="only on Windows does Python load a library without the GIL")
def test_the_font_library_is_loaded_before_python_would_load_it_without_the_gil():
    done = subprocess.run([sys.executable, "-c", LOADING], input="", capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()) == (0, ["True"]), done.stderr
