"""Setting up Python itself for a window with workers."""

import builtins
import gc
import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec

from PySide6.QtCore import QObject, QTimer

# Often enough that a collection never has all of a large library, such as Matplotlib, to go through at once.
_COLLECT_MILLISECONDS = 60
_SWITCH_SECONDS = 0.0002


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
    if sys.platform == "win32":
        import ctypes

        # This library asks for the GIL while Windows holds its loader lock. Qt takes that lock with the GIL held, as
        # when it starts a short timer, so loading the library on a worker could freeze the window for good.
        ctypes.WinDLL(font_library())


def font_library() -> str:
    """The path of Matplotlib's compiled font module, found without the slow import of Matplotlib itself."""
    package = find_spec("matplotlib")
    module = PathFinder.find_spec("matplotlib.ft2font", package.submodule_search_locations if package else ())
    if module is None or module.origin is None:
        raise ModuleNotFoundError("Matplotlib's font module, ft2font, is missing.")
    return module.origin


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
