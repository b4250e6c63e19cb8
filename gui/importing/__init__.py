"""The ways in: the dialog that imports a data file, and the one that reads a pasted table."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core import InputError
from core.importing.pasted import parse_pasted
from core.study import Study
from gui.importing.controls import FILE_FILTER
from gui.importing.import_dialog import ImportDialog
from gui.importing.paste_dialog import PasteDialog
from gui.support.labels import show_problem

__all__ = ["FILE_FILTER", "import_file", "paste_table"]


def import_file(
    parent: QWidget, path: Path, on_analyses: Callable[[Study], None], *, trials: bool | None = None
) -> None:
    """Open the import dialog, without blocking. With `trials` None, the columns say whether each row is a trial."""
    dialog = ImportDialog(parent, path, trials)
    dialog.accepted.connect(lambda: on_analyses(dialog.analyses))


def paste_table(parent: QWidget, text: str, on_counts: Callable[[tuple[int, ...], tuple[int, int]], None]) -> None:
    """Show how the text was read. Once confirmed, `on_counts` gets each arm's events and total, and its missing."""
    try:
        pasted = parse_pasted(text)
    except InputError as error:
        show_problem(parent, str(error))
        return
    dialog = PasteDialog(parent, text, pasted)
    dialog.accepted.connect(lambda: on_counts(dialog.counts(), dialog.missing()))
    dialog.open()
