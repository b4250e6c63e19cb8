"""Setting up Python itself for a window with workers."""

import builtins
import gc
import sys
from collections.abc import Sequence
from importlib.machinery import PathFinder
from types import ModuleType

from PySide6.QtCore import QObject, QTimer

# Often enough that a collection never has all of a large library, such as Matplotlib, to go through at once.
_COLLECT_MILLISECONDS = 60
_SWITCH_SECONDS = 0.0002
# LOAD_LIBRARY_SEARCH_DEFAULT_DIRS and LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR.
_SEARCH_AS_PYTHON_DOES = 0x1100


def prepare() -> None:
    """Turn off automatic garbage collection, and let threads take turns sooner.

    Calling this before the large imports speeds up the start. A `Collector` must be created afterwards.
    """
    gc.disable()
    # Each time that Qt calls into Python, it waits up to this long for a worker to release the GIL.
    sys.setswitchinterval(_SWITCH_SECONDS)
    prepare_imports()


def freeze_imports() -> None:
    """Exempt what the first imports created from garbage collection. Call this once, before any widget or study exists.

    No collection comes first here. It would delay the window noticeably, to free only the little that imports discard.
    """
    gc.freeze()


def prepare_imports() -> None:
    """Make later imports quick, and safe on a worker. Call this before any worker starts."""
    # PySide's import hook reads the source of every later module, for a feature that is not used here.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
    if sys.platform == "win32" and _FontLibraryLoader not in sys.meta_path:
        sys.meta_path.insert(0, _FontLibraryLoader)


class _FontLibraryLoader:
    """On Windows, loads the DLL of Matplotlib's font module with the GIL held, just before Python imports it.

    Python releases the GIL to load a DLL, and this one asks for it back while it holds Windows' loader lock. Qt takes
    that lock with the GIL held, as when it starts a short timer, so the two threads could wait for each other for good.
    Loading it earlier will not do: unless it is then imported, it crashes as Python exits.
    """

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> None:
        if name == "matplotlib.ft2font" and (spec := PathFinder.find_spec(name, path)):
            import ctypes

            ctypes.PyDLL("kernel32").LoadLibraryExW(spec.origin, None, _SEARCH_AS_PYTHON_DOES)


class Collector(QTimer):
    """Collects garbage on the interface thread.

    Python would collect on whichever thread is running, and freeing a widget on a worker crashes Qt.
    """

    def __init__(self, owner: QObject) -> None:
        super().__init__(owner)
        self._modules = 0
        self.timeout.connect(self._collect)
        self.start(_COLLECT_MILLISECONDS)

    def _collect(self) -> None:
        if len(sys.modules) != self._modules:
            # What libraries create as they load is never freed, so freezing it keeps later collections short.
            # Garbage is collected first, since frozen garbage would never be freed either.
            self._modules = len(sys.modules)
            gc.collect()
            gc.freeze()
        counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
        if due := [age for age, (count, limit) in enumerate(counts) if count > limit]:
            gc.collect(max(due))
