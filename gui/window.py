"""The main window. It lays out the panels and passes the study between them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QScrollArea, QSplitter

from core import Trial
from core.study import SUFFIX, StudyEditor, examples, usable_path
from gui.autosaver import Recovery
from gui.exporting import Exporter
from gui.imports import Imports
from gui.inputs.sidebar import Sidebar
from gui.menus import Menus
from gui.results import ResultsPanel
from gui.results.selection import Families, Selection
from gui.status_bar import StatusBar
from gui.study_files import StudyFiles
from gui.support import preferences
from gui.support.fields import Field
from gui.support.labels import show_problem
from gui.support.workers import Task

_FIRST_SIZE = QSize(1360, 840)
_WIDE_SIDEBAR, _STRATA_SIDEBAR, _SPARE, _ROOM_FOR_RESULTS = 350, 414, 60, 951
_SCROLL_BAR, _SHORTEST_RESULTS = 12, 300


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.editor = editor = StudyEditor(examples()[:1])
        self.files = StudyFiles(self, editor)
        self.recovery = Recovery(self, editor, self.files)
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        self.setCentralWidget(self._splitter)  # From the outside in: each move restyles all that a widget holds.
        self.sidebar = Sidebar(editor, self._splitter)
        self.form = self.sidebar.form
        self._families = Families()
        self._results_area = QScrollArea(self._splitter, widgetResizable=True)
        self.results = ResultsPanel(self.selection(), self._results_area.viewport())
        self.imports = Imports(self, editor)
        self.exporter = Exporter(self, editor, self.selection, self.results.finished)
        self.status = StatusBar()
        self._may_close = False
        self._lay_out()
        editor.listeners.append(self._show_study)  # Before the menus, which follow the tabs.
        self.menus = Menus(self.menuBar(), self)
        self._connect()
        self._show_study()
        self.form.start_typing()

    def open_path(self, path: Path) -> None:
        """Open a study, or import any other file."""
        if path.suffix.lower() == SUFFIX:
            self.files.open(path)
        else:
            preferences.remember_folder(path)
            self.imports.open(path)

    def selection(self) -> Selection:
        return Selection(self.editor, self._families)

    def paste_table(self, text: str) -> None:
        """The text is read as counts of the kind that is in the form. Beside an example or a group, it is yes/no."""
        counts, is_new = self.form.counts, self.editor.whole_group or self.editor.holds_only_examples
        (counts.part_for(Trial.outcome_type) if is_new else counts.part).paste(text)

    def paste_clipboard(self) -> None:
        self.paste_table(QGuiApplication.clipboard().text())

    def plan_a_trial(self) -> None:
        from gui.planning import open_planner

        entry = self.editor.current
        open_planner(self, entry.analysis if entry.valid and not self.editor.whole_group else None)

    def copy_summary(self) -> None:
        if summary := self.results.summary_text():
            QGuiApplication.clipboard().setText(summary)
            self.status.say("Copied the summary.")
        else:
            show_problem(self, f"There is no summary to copy yet. {self.editor.current.problem}".strip())

    def cancel(self) -> None:
        """Cancel the work that the status bar shows."""
        if task := self._file_task:
            task.cancel()
            self.status.say("Cancelled the export." if task is self.exporter.task else "Cancelled opening the study.")
        elif self.results.busy:
            self.results.cancel()
            self.status.hide_progress()
            self.status.say("Cancelled. Analysis ▸ Run what is waiting starts it again.")

    def _lay_out(self) -> None:
        self._splitter.setStretchFactor(1, 1)
        self._scroll_results(self._results_area)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(_recall("geometry")):
            screen = self.screen()
            self.resize(_FIRST_SIZE.boundedTo(screen.availableSize() * 0.94) if screen else _FIRST_SIZE)
        if not self._splitter.restoreState(_recall("splitter")):
            self._splitter.setSizes([max(self.sidebar.minimumWidth(), min(self.width() // 4, _WIDE_SIDEBAR)), 1])

    def _widen_sidebar(self, wanted: int) -> None:
        """Widen the sidebar with room to spare, so that the results do not shift as the counts are typed."""
        if wanted + _SPARE // 2 < self.sidebar.width():
            return
        width = max(_STRATA_SIDEBAR, min(wanted + _SPARE, self.width() - _ROOM_FOR_RESULTS))
        if width > self.sidebar.width() and (wanted > self.sidebar.width() or self.sidebar.width() < _STRATA_SIDEBAR):
            self._splitter.setSizes([width, self.width() - width - self._splitter.handleWidth()])

    def _scroll_results(self, area: QScrollArea) -> None:
        """Put the results in a scroll area, so that a short screen never cuts off the caveats that end the summary."""
        area.setWidget(self.results)
        area.setProperty("surface", "paper")
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setMinimumSize(self.results.minimumSizeHint().width() + _SCROLL_BAR, _SHORTEST_RESULTS)
        bar = area.verticalScrollBar()
        self.results.tabs.currentChanged.connect(lambda: bar.setValue(bar.maximum()))

    def _connect(self) -> None:
        for field in self.results.findChildren(Field):
            field.editingFinished.connect(self.editor.end_typing)
        self.form.counts.table_pasted.connect(self.paste_table)
        self.form.import_edit_requested.connect(partial(self.imports.reopen, duplicate=False))
        self.form.import_copy_requested.connect(partial(self.imports.reopen, duplicate=True))
        self.sidebar.import_button.clicked.connect(lambda: self.imports.choose_file())
        self.sidebar.paste_button.clicked.connect(self.paste_clipboard)
        self.imports.said.connect(self.status.say)
        self.sidebar.width_wanted.connect(self._widen_sidebar)
        self.files.said.connect(self.status.say)
        self.files.started_blank.connect(self.form.start_typing)
        self.recovery.said.connect(self.status.say)
        self.status.cancel_requested.connect(self.cancel)
        self.results.analysis_edited.connect(self.editor.revise)
        self.results.analysis_chosen.connect(self.editor.select)
        self.results.plan_requested.connect(self.plan_a_trial)
        self.results.progressed.connect(self._show_progress)
        self.results.idle.connect(self._hide_progress)
        for task, name in ((self.exporter.task, "Exporting"), (self.files.task, "Opening")):
            task.progressed.connect(partial(self.status.show_progress, name))
            task.running_changed.connect(partial(self._follow_file_task, name))
        self.exporter.exported.connect(lambda path: self.status.say(f"Exported {path.name}.", path))

    def _show_study(self) -> None:
        editor = self.editor
        self.results.show_selection(self.selection())
        self.setWindowTitle(f"{self.files.title.replace('[*]', '[*][*]')}[*] – Fourfold")
        self.setWindowFilePath(str(editor.path or ""))
        self.setWindowModified(editor.modified)

    @property
    def _file_task(self) -> Task | None:
        """The running task on a file, if there is one. The status bar shows it in preference to any computation."""
        return next((task for task in (self.exporter.task, self.files.task) if task.running), None)

    def _show_progress(self, name: str, fraction: float) -> None:
        if not self._file_task:
            self.status.show_progress(name, fraction)

    def _hide_progress(self) -> None:
        if not self._file_task:
            self.status.hide_progress()

    def _follow_file_task(self, name: str, running: bool) -> None:
        if running:
            self.status.show_progress(name, 0)
        else:
            self._hide_progress()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        dropped = event.mimeData()
        event.setAccepted(len(_files(dropped)) == 1 or (dropped.hasText() and not dropped.hasUrls()))

    def dropEvent(self, event: QDropEvent) -> None:
        """A file is opened, and text is read as a table. The drop is a copy, so that its source keeps it."""
        files = _files(event.mimeData())
        act = partial(self.open_path, files[0]) if files else partial(self.paste_table, event.mimeData().text())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        QTimer.singleShot(0, self, act)  # Return first, so that the dragging program is not kept waiting.

    def closeEvent(self, event: QCloseEvent) -> None:
        if (self.editor.modified or self.exporter.task.running) and not self._may_close:
            event.ignore()
            self.exporter.protect(partial(self.files.protect_changes, self.close_without_asking))
            return
        self.results.cancel()
        self.exporter.task.cancel()
        self.files.task.cancel()
        self.recovery.discard()
        preferences.remember("geometry", bytes(self.saveGeometry().data()).hex())
        preferences.remember("splitter", bytes(self._splitter.saveState().data()).hex())

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()


def _recall(key: str) -> QByteArray:
    return QByteArray.fromHex(preferences.recall(key).encode())


def _files(dropped: QMimeData) -> list[Path]:
    return [usable_path(url.toLocalFile()) for url in dropped.urls() if url.isLocalFile()]
