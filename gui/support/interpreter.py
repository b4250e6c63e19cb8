"""Setting up Python itself for a window with workers."""

import builtins
import gc
import sys

from PySide6.QtCore import QObject, QTimer

_COLLECT_MILLISECONDS = 500
_SWITCH_SECONDS = 0.0002


def prepare() -> None:
    """The sooner this is called, the quicker the start. A `Collector` must follow."""
    gc.disable()
    # Each time that the interface enters Python it waits for a worker to let go of the interpreter.
    sys.setswitchinterval(_SWITCH_SECONDS)
    import_plainly()


def import_plainly() -> None:
    """PySide reads the source of every module that is imported after it, for a feature that is not used here."""
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)


class Collector(QTimer):
    """Python collects cycles on whichever thread is running, and a widget freed on a worker is a crash."""

    def __init__(self, owner: QObject) -> None:
        super().__init__(owner)
        self._modules = 0
        self.timeout.connect(self._collect)
        self.start(_COLLECT_MILLISECONDS)

    def _collect(self) -> None:
        if len(sys.modules) != self._modules:
            # What libraries create as they load lasts for good, and searching it would stall the interface.
            self._modules = len(sys.modules)
            gc.freeze()
        counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
        if due := [age for age, (count, limit) in enumerate(counts) if count > limit]:
            gc.collect(max(due))
