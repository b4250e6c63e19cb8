"""The left side of the window: the study's list above the form."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from core.study import StudyEditor
from gui.inputs.form import Form
from gui.inputs.study_list import StudyList

# In lines of text: the height that the list leaves for the form.
_FORM_LINES = 31
_LAYOUT_MILLISECONDS = 30


class Sidebar(QScrollArea):
    def __init__(self, editor: StudyEditor) -> None:
        super().__init__()
        self.study_list, self.form = StudyList(editor), Form(editor)
        self.study_list.blank_added.connect(self.form.start_typing)
        self.form.settings.clicked.connect(self._reveal_settings)
        self.setWidget(content := QWidget())
        stack = QVBoxLayout(content)
        stack.setContentsMargins(14, 8, 14, 12)
        stack.setSpacing(14)
        stack.addWidget(self.study_list)
        stack.addWidget(self.form)
        stack.addStretch(1)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Wide enough for the labels and two seven-digit counts.
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("Intended share  " + 2 * "8,888,888") + 88)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.study_list.allow_height(self.height() - _FORM_LINES * self.fontMetrics().lineSpacing())

    def _reveal_settings(self) -> None:
        if self.form.settings.isChecked():
            QTimer.singleShot(_LAYOUT_MILLISECONDS, self, self._scroll_to_end)

    def _scroll_to_end(self) -> None:
        self.verticalScrollBar().setValue(self.verticalScrollBar().maximum())
