"""Recovery after a crash. Each window keeps a copy of its unsaved work, locked for as long as its process lives."""

import contextlib
import threading
import uuid
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QFileInfo, QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from core import InputError, Progress
from core.study import RecoveryWriter, StudyEditor, Unsaved, load_recovery
from gui.study_files import MOST_BYTES_AT_ONCE, StudyFiles
from gui.support import preferences
from gui.support.labels import message_box
from gui.support.waiting import wait_for
from gui.support.workers import Task

_DELAY_MILLISECONDS = 800


class Recovery(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, editor: StudyEditor, files: StudyFiles) -> None:
        super().__init__(window)
        self._window, self._editor, self._files = window, editor, files
        self._folder = preferences.folder() / "recovery"
        self._path = self._folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_for(self._path)
        self._writing = threading.Lock()
        self._task, self._writer = Task(self), RecoveryWriter()
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._write)
        editor.listeners.append(self._follow)

    def offer(self) -> None:
        """Offer the newest copy whose window is gone. Any others wait for the next start."""
        self._offer_next(iter(sorted(self._folder.glob("*.json"), key=_written, reverse=True)))

    def _offer_next(self, paths: Iterator[Path]) -> None:
        for path in paths:
            if path != self._path and (lock := _lock_for(path)).tryLock(0):
                break
        else:
            return

        def pass_over(error: Exception) -> None:
            lock.unlock()
            if not isinstance(error, InputError):
                raise error
            self._offer_next(paths)

        read, ask = partial(load_recovery, path), partial(self._ask, path, lock)
        long = QFileInfo(path).size() > MOST_BYTES_AT_ONCE
        wait_for(self._window, "Reading the changes that were not saved…", read, ask, pass_over, long=long)

    def discard(self) -> None:
        self._timer.stop()
        self._task.cancel()
        if self._lock.isLocked():
            with self._writing:
                _delete(self._path, self._lock)

    def _follow(self) -> None:
        if not self._editor.modified:
            self.discard()
        elif not self._timer.isActive():
            self._timer.start()

    def _write(self) -> None:
        unsaved = Unsaved(self._editor.entries, self._editor.path, self._editor.digest)
        path, writing, writer = self._path, self._writing, self._writer
        with contextlib.suppress(OSError):  # The write then fails, and names the cause.
            self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

        def write(progress: Progress) -> None:
            with writing:
                progress(0)  # Stops here if the copy was discarded in the meantime.
                writer.save(path, unsaved)

        self._task.start(write, lambda _: None, lambda error: self.said.emit(f"No copy for recovery. {error}"))

    def _ask(self, path: Path, lock: QLockFile, unsaved: Unsaved) -> None:
        name = unsaved.path.stem if unsaved.path else unsaved.entries[0].analysis.name
        when = QFileInfo(path).lastModified().toString("d MMMM 'at' HH:mm")
        text = f"Fourfold stopped before the changes to “{name}” were saved. Recover them, as they were on {when}?"
        box = message_box(self._window, QMessageBox.Icon.Question, text)
        recover = box.addButton("&Recover", QMessageBox.ButtonRole.AcceptRole)
        discard = box.addButton("&Discard", QMessageBox.ButtonRole.DestructiveRole)
        box.addButton("&Later", QMessageBox.ButtonRole.RejectRole)
        box.setDefaultButton(recover)

        def adopt() -> None:
            """The old copy becomes this window's own, so there is no moment without one."""
            self.discard()
            self._path, self._lock = path, lock
            self._editor.recover(unsaved)

        def answered() -> None:
            if box.clickedButton() is recover:
                self._files.protect_changes(adopt)
            elif box.clickedButton() is discard:
                _delete(path, lock)
            else:
                lock.unlock()

        box.finished.connect(answered)
        box.open()


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Only the death of its process frees a lock, never its age.
    return lock


def _written(path: Path) -> int:
    return QFileInfo(path).lastModified().toMSecsSinceEpoch()


def _delete(path: Path, lock: QLockFile) -> None:
    with contextlib.suppress(OSError):
        path.unlink()
    lock.unlock()
