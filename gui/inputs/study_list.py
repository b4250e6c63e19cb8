"""The list of a study's analyses, with the actions that add, duplicate, rename, reorder and remove them."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QIcon, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QToolButton, QVBoxLayout, QWidget

from core.study import StudyEditor
from gui.support.labels import text_label, tooltip
from gui.support.style import glyph

_FEWEST_ROWS = 2
_ROW_PADDING = 8


class StudyList(QWidget):
    blank_added = Signal()

    def __init__(self, editor: StudyEditor) -> None:
        super().__init__()
        self._editor = editor
        self._room = 0
        self.list = QListWidget()
        self.list.setAccessibleName("Analyses in this study")
        self.list.setIconSize(QSize(14, 14))
        self._row_height = self.fontMetrics().height() + _ROW_PADDING
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.currentRowChanged.connect(editor.select)
        self.list.itemChanged.connect(self._renamed)
        self.list.model().rowsMoved.connect(self._dragged)

        self._top = QHBoxLayout()
        self._top.setSpacing(0)
        self._top.addWidget(text_label("Analyses", "caption"), 1)
        stack = QVBoxLayout(self)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(4)
        stack.addLayout(self._top)
        stack.addWidget(self.list)

        self._action("&Add analysis", "Ctrl+T", self._add, "add")
        self._action("&Duplicate", "Ctrl+D", editor.duplicate, "duplicate")
        self._action("Re&name", "F2", self._rename)
        self._up = self._action("Move &up", "Alt+Up", lambda: editor.move(editor.index - 1), "up")
        self._down = self._action("Move do&wn", "Alt+Down", lambda: editor.move(editor.index + 1), "down")
        remove = self._action("&Remove", "Del", editor.remove, "remove")
        remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        editor.listeners.append(self._refresh)
        self._refresh()

    def allow_height(self, pixels: int) -> None:
        """The list grows with the study, up to this height."""
        self._room = pixels
        row = self._row_height
        rows = max(_FEWEST_ROWS, min(self.list.count(), max(_FEWEST_ROWS + 1, pixels // row)))
        if (height := rows * row + 2 * self.list.frameWidth()) != self.list.height():
            self.list.setFixedHeight(height)
            self.list.scrollToItem(self.list.currentItem())

    def _action(self, text: str, keys: str, act: Callable[[], None], icon: str = "") -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: act())
        self.list.addAction(action)
        if icon:
            action.setIcon(glyph(icon))
            action.setIconVisibleInMenu(False)
            action.setToolTip(
                f"{action.iconText()} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})"
            )
            button = QToolButton()
            button.setDefaultAction(action)
            button.setAccessibleName(action.iconText())
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # Each has a shortcut and a place in the Analysis menu.
            self._top.addWidget(button)
        return action

    def _add(self) -> None:
        self._editor.add_blank()
        self.blank_added.emit()

    def _rename(self) -> None:
        self.list.setFocus()
        self.list.editItem(self.list.currentItem())

    def _renamed(self, item: QListWidgetItem) -> None:
        if self.list.row(item) == self._editor.index:
            self._editor.rename(item.text())

    def _dragged(self) -> None:
        """The list is still in the middle of its drop, so the study follows just after."""
        QTimer.singleShot(0, self, lambda: self._editor.move(self.list.currentRow()))

    def _refresh(self) -> None:
        entries, index = self._editor.entries, self._editor.index
        was_blocked = self.list.blockSignals(True)
        while self.list.count() > len(entries):
            self.list.takeItem(len(entries))
        while self.list.count() < len(entries):
            item = QListWidgetItem(self.list)
            item.setSizeHint(QSize(1, self._row_height))
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        for row, entry in enumerate(entries):
            item, hint = self.list.item(row), tooltip(f"{entry.analysis.name}\n{entry.problem}".strip())
            if item.toolTip() != hint or item.text() != entry.analysis.name:
                item.setText(entry.analysis.name)
                item.setToolTip(hint)
                item.setIcon(QIcon() if entry.valid else glyph("problem"))
                item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, entry.problem)
        self.list.setCurrentRow(index)
        self.allow_height(self._room)
        self.list.blockSignals(was_blocked)
        self._up.setEnabled(index > 0)
        self._down.setEnabled(index < len(entries) - 1)
