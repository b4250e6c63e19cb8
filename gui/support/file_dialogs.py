"""Asking for a file without blocking the caller. The dialogs start in the last folder used."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from core.study import file_name, usable_path
from gui.support import preferences
from gui.support.labels import message_box

CSV_KIND = {".csv": "Comma-separated values"}


def ask_to_open(parent: QWidget, title: str, name_filter: str, on_path: Callable[[Path], None]) -> None:
    dialog = _dialog(parent, title, name_filter)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)

    def chosen() -> None:
        path = usable_path(dialog.selectedFiles()[0])
        preferences.remember_folder(path)
        on_path(path)

    dialog.accepted.connect(chosen)
    dialog.open()


def ask_to_save(
    parent: QWidget, title: str, name: str, kinds: Mapping[str, str], on_path: Callable[[Path], None]
) -> None:
    """`kinds` maps each suffix, such as ".pdf", to its name. The path that comes back has one of those suffixes."""
    suffixes = {f"{kind} (*{suffix})": suffix for suffix, kind in kinds.items()}
    dialog = _dialog(parent, title, ";;".join(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.selectFile(file_name(name) + next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes.get(chosen, "")))

    def chosen() -> None:
        path = usable_path(dialog.selectedFiles()[0])
        preferences.remember_folder(path)
        if path.suffix.lower() in kinds:
            on_path(path)
        else:  # A name such as "dose 2.5" looks to the dialog as if it had a suffix.
            _confirm(parent, path.with_name(f"{path.name}.{dialog.defaultSuffix()}"), on_path)

    dialog.accepted.connect(chosen)
    dialog.open()


def _dialog(parent: QWidget, title: str, name_filter: str) -> QFileDialog:
    """Make a dialog, and delete the earlier one. Deleting it as it closed would hold up the window for some 30 ms."""
    for earlier in parent.findChildren(QFileDialog, options=Qt.FindChildOption.FindDirectChildrenOnly):
        if earlier.isHidden():
            earlier.deleteLater()
    return QFileDialog(parent, title, str(preferences.last_folder()), name_filter)


def _confirm(parent: QWidget, path: Path, on_path: Callable[[Path], None]) -> None:
    if not path.exists():
        on_path(path)
        return
    box = message_box(parent, QMessageBox.Icon.Question, f"{path.name} already exists. Replace it?")
    box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
    box.setDefaultButton(QMessageBox.StandardButton.No)
    box.accepted.connect(lambda: on_path(path))
    box.open()
