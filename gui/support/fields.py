"""The small widgets of the form."""

import re

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import (
    QAction,
    QContextMenuEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QComboBox, QLabel, QLineEdit, QSizePolicy, QToolButton, QWidget

from gui.support.labels import tooltip
from gui.support.style import glyph, restyle

_COMMAND_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


class Field(QLineEdit):
    """A line of text. The window's shortcuts win over its own: undo is the study's, and on Linux it claims Ctrl+E."""

    def __init__(self, name: str, hint: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(tooltip(hint))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setAcceptDrops(False)

    def show_text(self, text: str, error: str = "") -> None:
        """Leaves the cursor alone where the text is what the user has just typed."""
        if text != self.text():
            self.setText(text)
            if self.hasFocus():
                self.selectAll()
            else:
                self.setCursorPosition(0)
        restyle(self, "invalid", bool(error))
        self.setAccessibleDescription(error)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.modifiers() & _COMMAND_KEYS and not event.matches(QKeySequence.StandardKey.Paste):
            keys = QKeySequence(event.keyCombination())
            for action in self.window().findChildren(QAction):
                if keys in action.shortcuts():
                    action.trigger()
                    return
        super().keyPressEvent(event)


class CountField(Field):
    """A pasted table is passed on, never read as one number. A slash moves on to `total`, as in 210/850."""

    table_pasted = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.total: Field | None = None
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if _holds_several_numbers(text):
            self.table_pasted.emit(text)
        else:
            self.insert(text.strip())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.text() == "/" and self.total:
            self.total.setFocus(Qt.FocusReason.TabFocusReason)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = self.createStandardContextMenu()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for action in menu.actions():
            if action.objectName() == "edit-paste":
                action.triggered.disconnect()
                action.triggered.connect(self.paste)
        menu.popup(event.globalPos())


def _holds_several_numbers(text: str) -> bool:
    """Whether digits stand further apart, or in more groups, than in any one count."""
    gaps = re.split(r"\d+", text)[1:-1]
    return len(gaps) > 2 or any(len(gap) > 1 or gap in "\t\r\n/;|" for gap in gaps)


class Choice(QComboBox):
    """A drop-down list that the wheel scrolls past, so that scrolling the form never changes it."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class ElidedLabel(QLabel):
    """One line of the user's text, cut short where it must be, with all of it in the tooltip."""

    def __init__(self, text: str = "") -> None:
        super().__init__(text)
        self._full_text = text
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_text(self, text: str) -> None:
        self._full_text = text
        line = " ".join(text.split())
        shown = self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, self.contentsRect().width())
        self.setText(shown)
        self.setToolTip("" if shown == line else tooltip(text))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_text(self._full_text)


class Disclosure(QToolButton):
    """A heading that shows and hides `body`."""

    def __init__(self, title: str, body: QWidget) -> None:
        super().__init__()
        self._body = body
        self.setText(title)
        self.setProperty("role", "caption")
        self.setCheckable(True)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setIconSize(QSize(14, 14))
        self.toggled.connect(self._show_body)
        self._show_body(False)

    def _show_body(self, shown: bool) -> None:
        self.setIcon(glyph("down" if shown else "right"))
        self._body.setVisible(shown)
