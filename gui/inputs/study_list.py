"""The list of a study's analyses, with the actions that add, duplicate, rename, reorder, combine and remove them."""

from collections.abc import Callable
from operator import attrgetter

from PySide6.QtCore import (
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QSize,
    QStringListModel,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QListView, QToolButton, QVBoxLayout, QWidget

from core.study import Entry, StudyEditor, omission_warning
from gui.support.labels import text_label, tooltip
from gui.support.style import glyph

_FEWEST_ROWS = 2
_ROW_PADDING = 8
_Role = Qt.ItemDataRole
_name = attrgetter("analysis.name")


class _Names(QStringListModel):
    """Qt holds the names. All else is worked out only for the rows in sight, so thousands cost no more than ten."""

    def __init__(self, parent: QWidget, row_height: int) -> None:
        super().__init__(parent)
        self.entries: tuple[Entry, ...] = ()
        self._size = QSize(1, row_height)
        self._details: dict[int, Callable[[Entry], object]] = {
            _Role.SizeHintRole: lambda _: self._size,
            _Role.DecorationRole: lambda entry: glyph("problem") if _trouble(entry) else None,
            _Role.ToolTipRole: lambda entry: tooltip(f"{entry.analysis.name}\n{_trouble(entry)}".strip()),
            _Role.AccessibleDescriptionRole: _trouble,
        }

    def data(self, index: QModelIndex | QPersistentModelIndex, role: int = _Role.DisplayRole) -> object:
        if role in self._details and 0 <= index.row() < len(self.entries):
            return self._details[role](self.entries[index.row()])
        return super().data(index, role)

    def flags(self, index: QModelIndex | QPersistentModelIndex) -> Qt.ItemFlag:
        """A row is dropped between two others. Dropped on one, it would overwrite that one's name."""
        flags = super().flags(index)
        return flags & ~Qt.ItemFlag.ItemIsDropEnabled if index.isValid() else flags


class StudyList(QWidget):
    blank_added = Signal()

    def __init__(self, editor: StudyEditor, parent: QWidget) -> None:
        super().__init__(parent)
        self._editor = editor
        self._room = 0
        self._listed: list[str] = []
        self._following = False
        self._row_height = self.fontMetrics().height() + _ROW_PADDING
        self._names = _Names(self, self._row_height)
        self.list = QListView(self)
        self.list.setModel(self._names)
        self.list.setUniformItemSizes(True)
        self.list.setAccessibleName("Analyses in this study")
        self.list.setIconSize(QSize(14, 14))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.list.setDragDropMode(QListView.DragDropMode.InternalMove)
        self.list.setDefaultDropAction(Qt.DropAction.MoveAction)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.selectionModel().currentRowChanged.connect(self._chosen)
        self._names.dataChanged.connect(self._renamed)
        self._names.rowsMoved.connect(self._dragged)

        self._caption = text_label("Analyses", "caption")
        self._top = QHBoxLayout()
        self._top.setSpacing(0)
        self._top.addWidget(self._caption, 1)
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
        remove = self._action("&Remove", "Del", lambda: editor.remove(self.chosen_rows()), "remove")
        remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self._combining = self._action("Com&bine as strata…", "", self._combine)
        editor.listeners.append(self._refresh)
        self._refresh()

    def chosen_rows(self) -> list[int]:
        """The selected rows, or else the current one."""
        spans = self.list.selectionModel().selection()
        rows = {row for at in range(spans.count()) for row in range(spans.at(at).top(), spans.at(at).bottom() + 1)}
        return sorted(rows) or [self._editor.index]

    def allow_height(self, pixels: int) -> None:
        """The list grows with the study, up to this height."""
        self._room = pixels
        row = self._row_height
        rows = max(_FEWEST_ROWS, min(len(self._listed), max(_FEWEST_ROWS + 1, pixels // row)))
        if (height := rows * row + 2 * self.list.frameWidth()) != self.list.height():
            self.list.setFixedHeight(height)
            self.list.scrollTo(self.list.currentIndex())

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
        self.list.edit(self.list.currentIndex())

    def _combine(self) -> None:
        from gui.inputs.combine_dialog import CombineDialog

        CombineDialog(self.window(), self._editor, self.chosen_rows()).open()

    def _chosen(self, current: QModelIndex) -> None:
        if not self._following:
            self._editor.select(current.row())

    def _renamed(self, index: QModelIndex) -> None:
        if not self._following:
            self._listed[index.row()] = index.data()
            if index.row() == self._editor.index:
                self._editor.rename(index.data())
            self._list_names()

    def _dragged(self) -> None:
        """The list is still in the middle of its drop, so the study follows just after."""
        self._listed = self._names.stringList()
        QTimer.singleShot(0, self, self._follow_drag)

    def _follow_drag(self) -> None:
        self._editor.move(self.list.currentIndex().row())
        self._list_names()

    def _list_names(self) -> None:
        """A change of one name leaves the selection and the scrolling as they are."""
        names, index = list(map(_name, self._editor.entries)), self._editor.index
        following, self._following = self._following, True
        if len(names) == len(self._listed) and names[index] != self._listed[index]:
            self._listed[index] = names[index]
            self._names.setData(self._names.index(index), names[index])
        if names != self._listed:
            self._listed = names
            self._names.setStringList(names)
        if self.list.currentIndex().row() != index:
            self.list.selectionModel().setCurrentIndex(
                self._names.index(index), QItemSelectionModel.SelectionFlag.ClearAndSelect
            )
        self._following = following

    def _refresh(self) -> None:
        entries, index = self._editor.entries, self._editor.index
        self._names.entries = entries
        self._list_names()
        self.list.viewport().update()
        self.allow_height(self._room)
        self._caption.setText(f"{len(entries):,} analyses" if len(entries) > _FEWEST_ROWS + 1 else "Analyses")
        self._up.setEnabled(index > 0)
        self._down.setEnabled(index < len(entries) - 1)
        self._combining.setEnabled(len(entries) > 1)


def _trouble(entry: Entry) -> str:
    return entry.problem or omission_warning(entry.analysis)
