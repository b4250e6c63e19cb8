"""The Overview tab: a safety screen's dot plot, or the study's analyses side by side."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from core.report.computing import Known
from core.report.sections.forest import Forest, arranged, forest_table, under_headings
from core.report.sections.overview import overview_picture
from core.study import Study
from gui.blocks.actions import BlockActions
from gui.results.overview_survey import Survey
from gui.results.overview_view import ForestView
from gui.results.tab import MARGIN, NO_NUMBERS, Tab
from gui.support.labels import text_label, tooltip

_NARROWEST_BOX, _NARROWEST_CAPTION = 70, 200
_CANCELLED = "The overview was cancelled."


class OverviewTab(Tab):
    """`row_chosen` gives the place among those listed of a row that was clicked or entered.

    The tab has no `methods` for the scheduler: its `survey` works through the study while the tab is in front.
    """

    row_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__("Overview", ())
        self.survey, self.view = Survey(self), ForestView()
        self._known: Callable[[], Known] = dict
        self._in_front = False
        self._sorting: tuple[int | None, bool] = None, False
        self.order, self.filter = QComboBox(), QLineEdit()
        self.by_class = QCheckBox("By class")
        self.by_class.setChecked(True)
        self.caption, self.note = text_label(role="caption"), text_label(role="note")
        self.table_actions, self.picture_actions = BlockActions(), BlockActions()
        self._body, self._placeholder = QWidget(), text_label(role="note")
        self._lay_out()

        self.survey.changed.connect(self._gather)
        self.run_bar.button.clicked.connect(self.resume)
        self.by_class.toggled.connect(lambda: self._sort(*self._sorting))
        self.order.activated.connect(lambda: self._sort_by(self.order.currentData()))
        self.filter.textChanged.connect(lambda: self._sort(*self._sorting))
        self.filter.returnPressed.connect(self.view.setFocus)
        self.view.horizontalHeader().sectionClicked.connect(self._sort_by)
        QShortcut(QKeySequence.StandardKey.Find, self.filter, self._find)
        self.view.chosen.connect(self.row_chosen)
        self.view.copy_requested.connect(self.table_actions.copy)

    def show_study(self, study: Study, known: Callable[[], Known]) -> None:
        """Show the study's overview. `known` supplies the results that are already computed."""
        self._known = known
        if not self._in_front or study != self.survey.study:
            self._in_front = True
            self.survey.start(study, known())

    def resume(self) -> None:
        if self._in_front and self.survey.cancelled:
            self.survey.start(self.survey.study, self._known())

    def show_another_list(self) -> None:
        """Reset the filter, the sort order and the scroll position for a different list of analyses."""
        self._sorting = None, False
        with QSignalBlocker(self.filter):
            self.filter.clear()
        self.view.scrollToTop()

    def forget(self) -> None:
        self._in_front = False
        self.survey.stop()

    def _lay_out(self) -> None:
        for widget, name in ((self.order, "Order"), (self.filter, "Filter by name")):
            widget.setAccessibleName(name)
        self.order.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.order.setMinimumContentsLength(16)
        self.order.setMinimumWidth(_NARROWEST_BOX)
        self.by_class.setToolTip(tooltip("List each term under its class, such as the organ class."))
        for label in (self.caption, self.note):
            label.setMinimumWidth(1)  # A long word in a name must not widen the panel.
        self.filter.setPlaceholderText("Filter by name")
        self.filter.setMaximumWidth(150)
        self._placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._tools = tools = QHBoxLayout()
        tools.setSpacing(6)
        for tool in (self.by_class, self.filter, self.order):
            tools.addWidget(tool)
        tools.addStretch(1)
        for title, actions in (("Table", self.table_actions), ("Plot", self.picture_actions)):
            tools.addSpacing(6)
            tools.addWidget(text_label(title, "note"))
            tools.addWidget(actions)
        self._top = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._top.addWidget(self.caption, 1)
        self._top.addLayout(tools)
        column = QVBoxLayout(self._body)
        column.setContentsMargins(MARGIN, 8, MARGIN // 2, 6)
        column.setSpacing(5)
        column.addLayout(self._top)
        column.addWidget(self.view, 1)
        column.addWidget(self.note)
        self.by_class.hide()
        self.stack.addWidget(self._body, 1)
        self.stack.addWidget(self._placeholder, 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_caption()

    def _place_caption(self) -> None:
        """Beside the tools where there is room, and otherwise on a line above them."""
        fits = self.width() - 2 * MARGIN - self._tools.sizeHint().width() >= _NARROWEST_CAPTION
        self._top.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)

    def _find(self) -> None:
        self.filter.setFocus()
        self.filter.selectAll()

    def _gather(self) -> None:
        self.run_bar.show_reason(_CANCELLED if self.survey.cancelled else "")
        self._body.setVisible(self.survey.forest is not None)
        self._placeholder.setText("" if self.survey.study else NO_NUMBERS)
        self._placeholder.setVisible(self.survey.forest is None)
        self._show()

    def _sort_by(self, column: int | None) -> None:
        """Sort names ascending and figures descending. Choosing the same column again reverses the order."""
        self._sort(column, not self._sorting[1] if column == self._sorting[0] else bool(column))

    def _sort(self, column: int | None, descending: bool) -> None:
        self._sorting = column, descending
        self._show()
        self.view.scrollToTop()

    def _show(self) -> None:
        if (whole := self.survey.forest) is None:
            return
        if self.view.forest and self.view.forest.kind != whole.kind:
            self._sorting = None, False
        shown = arranged(whole, self.filter.text(), *self._sorting)
        self.by_class.setVisible(any(row.group for row in whole.rows))
        if self.by_class.isChecked():
            shown = under_headings(shown, alphabetical=self._sorting[0] == 0)
        self._offer_orders(whole)
        self.view.set_forest(shown, whole, self._sorting)
        self.caption.setText(shown.caption)
        self.note.setText(shown.note)
        self.table_actions.set_block(forest_table(shown))
        self.picture_actions.set_block(overview_picture(shown) if shown.rows else None)
        self._place_caption()

    def _offer_orders(self, forest: Forest) -> None:
        titles = ["Name", *(column.title for column in forest.columns)]
        orders = ["Findings first" if forest.lead else "The study's order", *titles]
        if orders != [self.order.itemText(at) for at in range(self.order.count())]:
            self.order.clear()
            for order, column in zip(orders, (None, *range(len(titles))), strict=True):
                self.order.addItem(order, column)
        self.order.setCurrentIndex(0 if self._sorting[0] is None else self._sorting[0] + 1)
