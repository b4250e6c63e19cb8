"""New, open and save. Nothing that is unsaved is lost without a question."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from core import InputError
from core.study import SUFFIX, Study, StudyEditor, load_study, save_study
from gui.support import preferences
from gui.support.file_dialogs import ask_to_open, ask_to_save
from gui.support.labels import message_box, show_problem

_KIND = "Fourfold study"
Then = Callable[[], object]


def _nothing() -> None:
    """What follows a save that the user asked for."""


class StudyFiles(QObject):
    said = Signal(str)
    started_blank = Signal()

    def __init__(self, window: QWidget, editor: StudyEditor) -> None:
        super().__init__(window)
        self._window, self._editor = window, editor

    @property
    def title(self) -> str:
        return self._editor.path.stem if self._editor.path else "Untitled study"

    def new(self) -> None:
        def start() -> None:
            self._editor.load(())
            self.started_blank.emit()

        self.protect_changes(start)

    def choose_and_open(self) -> None:
        ask_to_open(self._window, "Open a study", f"{_KIND} (*{SUFFIX});;All files (*)", self.open)

    def open(self, path: Path) -> None:
        """The file is read again after the question, since the answer may be to save over it."""

        def load() -> None:
            if study := self._read(path):
                self._editor.load(study, path.absolute())
                preferences.remember_file(path)
                self.said.emit(f"Opened {path.name}.")

        if self._read(path):
            self.protect_changes(load)

    def save(self, then: Then = _nothing) -> None:
        if self._editor.path:
            self._write(self._editor.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Then = _nothing) -> None:
        if study := self._checked():
            name = self.title if self._editor.path else study[0].name
            ask_to_save(self._window, "Save the study", name, {SUFFIX: _KIND}, lambda path: self._write(path, then))

    def protect_changes(self, then: Then) -> None:
        """Call `then` once the changes are saved or given up, or never if the user cancels."""
        if not self._editor.modified:
            then()
            return
        button = QMessageBox.StandardButton
        box = message_box(self._window, QMessageBox.Icon.Question, f"Save the changes to “{self.title}”?")
        box.setStandardButtons(button.Save | button.Discard | button.Cancel)
        box.setDefaultButton(button.Save)
        box.button(button.Discard).setText("&Don't save")

        def answered() -> None:
            answer = box.standardButton(box.clickedButton())
            if answer == button.Save:
                self.save(then)
            elif answer == button.Discard:
                then()

        box.finished.connect(answered)
        box.open()

    def _read(self, path: Path) -> Study:
        try:
            return load_study(path)
        except InputError as error:
            show_problem(self._window, str(error))
            return ()

    def _checked(self) -> Study:
        try:
            return self._editor.checked_study()
        except InputError as error:
            show_problem(self._window, f"The study was not saved. {error}")
            return ()

    def _write(self, path: Path, then: Then) -> None:
        if not (study := self._checked()):
            return
        try:
            save_study(path, study)
        except InputError as error:
            show_problem(self._window, str(error))
            return
        self._editor.mark_saved(path)
        preferences.remember_file(path)
        self.said.emit(f"Saved {path.name}.")
        then()
