"""Labels and message boxes in which users' text stays text."""

import html
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

Role = Literal["body", "lead", "heading", "caption", "note", "warning", "error", "code"]


def text_label(text: str = "", role: Role = "body") -> QLabel:
    """A wrapping, selectable label that never reads its text as markup. The style sheet dresses it by `role`."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setProperty("role", role)
    return label


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so plain text has to be given as markup."""
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Fourfold", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def show_problem(parent: QWidget | None, text: str, details: str = "") -> None:
    """Say what went wrong, without blocking the caller."""
    box = message_box(parent, QMessageBox.Icon.Warning, text)
    box.setDetailedText(details)
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    box.open()
