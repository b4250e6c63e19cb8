"""Asking how much a report should say, and for which paper."""

from collections.abc import Mapping
from typing import TypeVar

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGroupBox, QRadioButton, QVBoxLayout, QWidget

from core.report.document import Detail, default_detail
from core.study import Study
from core.writers.report_file import Paper
from gui.support import preferences

_Choice = TypeVar("_Choice")

# The countries for which Unicode's locale data give US Letter.
_LETTER_COUNTRIES = ("BZ", "CA", "CL", "CO", "CR", "GT", "MX", "NI", "PA", "PH", "PR", "SV", "US", "VE")
_PAPERS: dict[Paper, str] = {"a4": "&A4 (210 × 297 mm)", "letter": "US &Letter (8.5 × 11 in)"}
_DETAILS: dict[Detail, str] = {
    "brief": "&Brief: one page for an analysis, and the methods once",
    "full": "&Full: also every range, check and simulation",
}


def usual_paper() -> Paper:
    """The paper that was chosen last, or else that of the user's country."""
    local: Paper = "letter" if QLocale.territoryToCode(QLocale().territory()) in _LETTER_COUNTRIES else "a4"
    return next((paper for paper in _PAPERS if paper == preferences.recall("paper")), local)


class ReportOptions(QDialog):
    def __init__(self, parent: QWidget, study: Study) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Export the report" if len(study) == 1 else f"Export the report of {len(study):,} analyses")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 16, 18, 16)
        layout.setSpacing(12)
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        self.details: dict[Detail, QRadioButton] = _choices(layout, "Detail", _DETAILS, default_detail(study))
        self.papers = _choices(layout, "Paper", _PAPERS, usual_paper())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export_button = buttons.addButton("&Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.export_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout.addWidget(buttons)
        self.accepted.connect(lambda: preferences.remember("paper", self.paper))

    @property
    def paper(self) -> Paper:
        return next(paper for paper, button in self.papers.items() if button.isChecked())

    @property
    def detail(self) -> Detail:
        return next(detail for detail, button in self.details.items() if button.isChecked())


def _choices(
    layout: QVBoxLayout, title: str, titles: Mapping[_Choice, str], chosen: _Choice
) -> dict[_Choice, QRadioButton]:
    layout.addWidget(group := QGroupBox(title))
    column = QVBoxLayout(group)
    buttons = {choice: QRadioButton(text) for choice, text in titles.items()}
    for button in buttons.values():
        column.addWidget(button)
    buttons[chosen].setChecked(True)
    return buttons
