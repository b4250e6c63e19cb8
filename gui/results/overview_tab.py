"""The Overview tab: all the study's analyses side by side."""

from collections.abc import Sequence

from PySide6.QtCore import Signal

from core import Results
from core.report.blocks import Block, Paragraph
from core.report.sections.overview import OVERVIEW_METHODS, overview_blocks
from core.study import Study
from gui.blocks.page import Page
from gui.blocks.table_view import TableView
from gui.results.tab import NO_NUMBERS, Tab

_ONLY_ONE = "Add or import more analyses, such as other outcomes, subgroups or trials, to see them side by side here."


class OverviewTab(Tab):
    """`row_chosen` gives the place in the study of a row that was double-clicked or entered."""

    row_chosen = Signal(int)

    def __init__(self) -> None:
        # The plot needs only the bounds, so they come first.
        super().__init__("Overview", sorted(OVERVIEW_METHODS, key=lambda method: method != "bounds"))
        self.page = Page()
        self.page.setAccessibleName(self.title)
        self.stack.addWidget(self.page, 1)
        self._table: TableView | None = None

    def show_study(self, study: Study, results: Sequence[Results]) -> None:
        self.run_bar.show_waiting(results, self.methods)
        hint: list[Block] = [Paragraph(_ONLY_ONE, "note")] if len(study) == 1 else []
        self.page.set_blocks([*overview_blocks(study, results), *hint] if study else (), NO_NUMBERS)
        if self._table is None and (table := self.page.findChild(TableView)):
            self._table = table
            table.cellActivated.connect(self._choose)

    def _choose(self, row: int) -> None:
        if row:
            self.row_chosen.emit(row - 1)

    def forget(self) -> None:
        self.page.set_blocks(())
