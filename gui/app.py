"""Starting and stopping the application."""

import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

from core import __version__
from core.study import usable_path
from gui.support import interpreter
from gui.support.labels import show_problem
from gui.support.style import RESOURCES, STYLE_ARGUMENTS, apply_style
from gui.support.workers import stop_all
from gui.window import MainWindow


def run(path: Path | None = None) -> int:
    """Show the window until it is closed. `path` is a study to open, or a file to import."""
    app = create_application()
    if not app.screens():  # Qt would abort at the first window.
        print("There is no screen for the window. `fourfold --help` lists what works without one.", file=sys.stderr)
        return 1
    window = MainWindow()
    sys.excepthook = ErrorReporter(window)
    if sys.platform == "darwin":
        app.installEventFilter(_FileOpener(window))
    # Ctrl+C in the terminal ends the process like a crash: unsaved work is offered at the next start.
    signal.signal(signal.SIGINT, lambda *_: app.exit(130))
    window.show()
    if path:
        window.open_path(usable_path(path))
    window.recovery.offer()
    try:
        return app.exec()
    finally:
        stop_all()


def create_application() -> QApplication:
    app = QApplication([*sys.argv[:1], *STYLE_ARGUMENTS])
    app.setApplicationName("Fourfold")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("fourfold")
    app.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
    apply_style(app)
    interpreter.prepare()
    interpreter.Collector(app)
    return app


class ErrorReporter:
    """Shows an unexpected error and carries on. While one message is open, further errors add no more."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        print(details, file=sys.stderr)
        if not any(box.isVisible() and box.detailedText() for box in self._window.findChildren(QMessageBox)):
            cause = "There was not enough memory" if kind is MemoryError else f"{kind.__name__}: {error}"[:300]
            text = f"Something went wrong inside Fourfold. Your study is still open, and you can save it.\n\n{cause}"
            show_problem(self._window, text, f"Fourfold {__version__}\n{details}")


class _FileOpener(QObject):
    """macOS names a double-clicked file in an event, not on the command line."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._window.open_path(Path(event.file()))
            return True
        return False
