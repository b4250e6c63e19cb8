"""Reports and CSV files, written on a worker from the inputs that were on screen when they were asked for."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from core import InputError, Progress
from core.report.computing import Known
from core.study import Study, StudyEditor
from gui.results.selection import Selection
from gui.support.file_dialogs import CSV_KIND, ask_to_save
from gui.support.labels import explain_failure, message_box, show_problem
from gui.support.workers import Task

# A job writes the file and returns any warnings. It runs on the worker, so that slow imports happen there too.
_Writer = Callable[[Path, Study, Progress, Known], tuple[str, ...] | None]


class Exporter(QObject):
    exported = Signal(object)

    def __init__(
        self, window: QWidget, editor: StudyEditor, selection: Callable[[], Selection], finished: Callable[[], Known]
    ) -> None:
        """`finished` returns the results that are already computed, so that an export can reuse them."""
        super().__init__(window)
        self._window, self._editor, self._selection, self._finished = window, editor, selection, finished
        self.task = Task(self)

    def report(self, *, whole_study: bool) -> None:
        from core.writers.export import export_report
        from core.writers.report_file import REPORT_KINDS
        from gui.report_options import ReportOptions

        if study := self._checked_study(whole_study):
            options = ReportOptions(self._window, study, self._editor.front)

            def chosen() -> None:
                self._editor.set_front_matter(options.front)
                write = partial(export_report, paper=options.paper, detail=options.detail, front=options.front)
                self._export("report", REPORT_KINDS, write, study)

            options.accepted.connect(chosen)
            options.open()

    def results(self) -> None:
        def write(path: Path, study: Study, progress: Progress, known: Known) -> None:
            from core.writers.csv_files import export_results

            export_results(path, study, progress, known)

        if study := self._checked_study(whole_study=True):
            self._export("results", CSV_KIND, write, study)

    def draws(self, method: Literal["bootstrap", "monte-carlo"]) -> None:
        def write(path: Path, study: Study, progress: Progress, known: Known) -> None:
            from core.writers.csv_files import export_draws

            export_draws(path, study[0], method, progress, known)

        if study := self._checked_study(whole_study=False):
            self._export("bootstrap draws" if method == "bootstrap" else "Monte Carlo draws", CSV_KIND, write, study)

    def protect(self, then: Callable[[], object]) -> None:
        """Call `then`. If a file is being written, first ask whether to abandon it."""
        if not self.task.running:
            then()
            return
        box = message_box(self._window, QMessageBox.Icon.Question, "An export has not finished. Quit without it?")
        box.addButton("&Quit", QMessageBox.ButtonRole.AcceptRole)
        box.setDefaultButton(box.addButton("&Stay", QMessageBox.ButtonRole.RejectRole))
        box.accepted.connect(then)
        box.open()

    def _checked_study(self, whole_study: bool) -> Study | None:
        try:
            study = self._editor.checked_study(None if whole_study else self._editor.selected)
        except InputError as error:
            show_problem(self._window, f"Nothing was exported. {error}")
            return None
        # A term that is exported alone is still adjusted for its whole screen.
        return (self._selection().analysis,) if len(study) == 1 and not self._editor.whole_group else study

    def _export(self, what: str, kinds: Mapping[str, str], write: _Writer, study: Study) -> None:
        def start(path: Path) -> None:
            known = self._finished()
            self.task.start(
                lambda progress: write(path, study, progress, known),
                lambda warnings: self._finish(path, warnings),
                lambda error: explain_failure(self._window, error),
            )

        study_name = self._editor.path.stem if self._editor.path else "Study"
        groups = {analysis.member_of for analysis in study}
        name = study[0].name if len(study) == 1 else study_name if len(groups) > 1 else groups.pop() or study_name
        ask_to_save(self._window, f"Export the {what}", f"{name} {what}", kinds, start)

    def _finish(self, path: Path, warnings: tuple[str, ...] | None) -> None:
        self.exported.emit(path)
        if warnings:
            show_problem(self._window, "\n\n".join((f"{path.name} was written, with a warning.", *warnings)))
