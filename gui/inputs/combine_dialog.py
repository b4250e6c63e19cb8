"""Choosing the analyses that become the strata of a new one."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from core import InputError
from core.estimation import MAX_STRATA
from core.study import Analysis, StudyEditor, combined, combining_doubts
from gui.inputs.parts import say
from gui.support.labels import text_label

_ADVICE = (
    "Each analysis that you tick becomes a stratum of a new one. They must be different participants with the same "
    "outcome, in groups that were fixed before randomisation and chosen before the outcomes were seen."
)


class CombineDialog(QDialog):
    def __init__(self, parent: QWidget, editor: StudyEditor, chosen: Sequence[int]) -> None:
        """The `chosen` rows start ticked. If there is only one, all do, as long as they are few enough."""
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Combine as strata")
        self._editor = editor
        self._ticked = set(
            chosen if len(chosen) > 1 or len(editor.entries) > MAX_STRATA else range(len(editor.entries))
        )
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self.list.setSpacing(2)
        self.list.setAccessibleName("Analyses to combine")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        for row, entry in enumerate(editor.entries):
            state = Qt.CheckState.Checked if row in self._ticked else Qt.CheckState.Unchecked
            QListWidgetItem(entry.analysis.name, self.list).setCheckState(state)
        self.list.itemChanged.connect(self._tick)
        self.problem, self.doubts = text_label(role="error"), text_label(role="warning")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.combine_button = buttons.addButton("&Combine", QDialogButtonBox.ButtonRole.AcceptRole)
        self.combine_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: editor.add(combined(self._analyses()), "combine"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 16, 18, 16)
        layout.setSpacing(10)
        for widget in (text_label(_ADVICE), self.list, self.problem, self.doubts, buttons):
            widget.setMinimumWidth(1)
            layout.addWidget(widget)
        self.resize(self.fontMetrics().averageCharWidth() * 76, self.fontMetrics().lineSpacing() * 26)
        self._check()

    def _analyses(self) -> list[Analysis]:
        return list(self._editor.checked_study(rows=sorted(self._ticked)))

    def _tick(self, item: QListWidgetItem) -> None:
        ticked = item.checkState() == Qt.CheckState.Checked
        (self._ticked.add if ticked else self._ticked.discard)(self.list.row(item))
        self._check()

    def _check(self) -> None:
        problem = doubts = ""
        try:
            combined(analyses := self._analyses())
            doubts = "\n".join(combining_doubts(analyses))
        except InputError as error:
            problem = str(error)
        say(self.problem, problem, aloud=True)
        say(self.doubts, doubts, aloud=True)
        self.combine_button.setEnabled(not problem)
