"""Importing a file into the study, and reopening an import to change it."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from core.report.numbers import plural
from core.study import Analysis, StudyEditor, with_choices_of
from gui.support.file_dialogs import ask_to_open


class Imports(QObject):
    """Opens the import dialogs. They are imported on first use, to keep start-up fast."""

    said = Signal(str)

    def __init__(self, window: QWidget, editor: StudyEditor) -> None:
        super().__init__(window)
        self._window, self._editor = window, editor

    @property
    def can_reopen(self) -> bool:
        return any(self._editor.entries[place].analysis.source for place in self._editor.selected)

    def choose_file(self, *, trials: bool | None = None) -> None:
        from gui.importing import FILE_FILTER

        title = "Import a table of trials" if trials else "Import data"
        ask_to_open(self._window, title, FILE_FILTER, lambda path: self.open(path, trials=trials))

    def open(self, path: Path, *, trials: bool | None = None) -> None:
        from gui.importing import import_file

        import_file(self._window, path, self._add, trials=trials)

    def reopen(self, *, duplicate: bool) -> None:
        """Reopen the import of the selected analysis. For a term or a trial, that is the import of its whole group."""
        from gui.importing import reopen_import

        editor = self._editor
        entries, places = editor.entries, editor.group_at(editor.index)

        def finish(made: Sequence[Analysis]) -> None:
            # If the study has changed meanwhile, those indices may hold other analyses, which must not be lost.
            if duplicate or editor.entries is not entries:
                self._add(with_choices_of(analyses, made))
            else:
                editor.replace_imported(places, made)
                self.said.emit("Changed the import. Undo brings the old counts back.")

        analyses = [entries[place].analysis for place in places]
        reopen_import(self._window, analyses, editor.path, finish, duplicate=duplicate)

    def _add(self, analyses: Sequence[Analysis]) -> None:
        self._editor.add_imported(analyses)
        if all(analysis.screen for analysis in analyses):
            added = plural(len(analyses), "term")
        else:
            added = "1 analysis" if len(analyses) == 1 else f"{len(analyses):,} analyses"
        self.said.emit(f"Added {added} to the study.")
