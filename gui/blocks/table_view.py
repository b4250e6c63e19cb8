"""A table block, typeset: rules above and below, figures aligned right, and as high as its rows need."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QSizePolicy, QWidget

from core.report.blocks import Table
from core.report.theme import Theme
from gui.blocks.painted_cells import PaintedTable

_PAD_X, _PAD_Y = 6, 5
_SWATCH, _SWATCH_ROOM = 10, 17
_SCROLL_BAR = 12
# In pixels: the least width of a column of words, and the width beyond which a word is broken.
_NARROWEST_TEXT, _WIDEST_WORD = 130, 260


class TableView(PaintedTable):
    """Shows a table block, with any header as its first row. It scrolls only if wrapping cannot make it fit."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._table = Table("", (), ())
        self._rows: tuple[tuple[str, ...], ...] = ()
        self._layouts: dict[int, tuple[list[int], list[int]]] = {}
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.currentCellChanged.connect(self._reveal)

    def set_table(self, table: Table) -> None:
        self._table = table
        self._rows = (table.header, *table.rows) if table.header else table.rows
        self._layouts.clear()
        self.setAccessibleName(table.caption or "Table")
        self.setRowCount(len(self._rows))
        self.setColumnCount(max(map(len, self._rows), default=0))
        self.setHorizontalHeaderLabels(list(table.header) or [""] * self.columnCount())
        self.setVerticalHeaderLabels([row[0] for row in self._rows])
        for row, texts in enumerate(self._rows):
            for column, text in enumerate(texts):
                self.put(row, column, text)
        self._arrange()
        self.updateGeometry()

    def heightForWidth(self, width: int) -> int:
        widths, heights = self._layout(width)
        return sum(heights) + (_SCROLL_BAR if sum(widths) > width else 0)

    def sizeHint(self) -> QSize:
        return QSize(400, self.heightForWidth(self.width()))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

    def _arrange(self) -> None:
        widths, heights = self._layout(self.width())
        self.set_sizes(widths, heights)
        policy = Qt.ScrollBarPolicy
        self.setHorizontalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if sum(widths) > self.width() else policy.ScrollBarAlwaysOff
        )
        self.viewport().update()

    def _is_header(self, row: int) -> bool:
        return row == 0 and bool(self._table.header)

    def _is_strong(self, row: int) -> bool:
        """Whether the row is a finding or a subheading."""
        number = row - bool(self._table.header)
        return number in self._table.strong_rows or number in self._table.group_rows

    def _margin(self, column: int) -> int:
        """A column's left margin: room for a colour swatch, or to separate words from the figures before them."""
        words = self._table.text_columns
        indented = any(self._table.colours) if column == 0 else column in words and column - 1 not in words
        return 2 * _PAD_X + (_SWATCH_ROOM if indented else 0)

    def _layout(self, width: int) -> tuple[list[int], list[int]]:
        if width not in self._layouts:
            limits = [self._width_limits(column) for column in range(self.columnCount())]
            widths = _share_out(width, limits) if limits else []
            rooms = [each - self._margin(column) for column, each in enumerate(widths)]
            heights = [
                max(_height(text, self._is_header(row), room) for text, room in zip(texts, rooms, strict=False))
                + 2 * _PAD_Y
                for row, texts in enumerate(self._rows)
            ]
            self._layouts[width] = widths, heights
        return self._layouts[width]

    def _width_limits(self, column: int) -> tuple[int, int, int]:
        """The column's width with all wrapped, with only its header wrapped, and with nothing wrapped."""
        header = self._table.header[column] if self._table.header else ""
        texts = {row[column] for row in self._table.rows}
        body = max((_width(text, False) for text in texts), default=0)
        words = [_longest_word(text, False) for text in texts]
        least = min(_WIDEST_WORD, max([_longest_word(header, True), *words]))
        if column in self._table.text_columns:
            least = max(least, min(body, _NARROWEST_TEXT))
        margin = self._margin(column)
        return least + margin, max(least, body) + margin, max(body, _width(header, True)) + margin

    def paint(self, painter: QPainter, theme: Theme, area: QRectF) -> None:
        widths, heights = self._layout(self.width())
        lefts = list(accumulate(widths, initial=-self.horizontalOffset()))
        for row, (top, height) in enumerate(zip(accumulate(heights, initial=0), heights, strict=False)):
            if top + height < area.top() or top > area.bottom():
                continue
            header = self._is_header(row)
            rule = QColor(theme.muted if header else theme.rule)
            rule.setAlphaF(1 if header or row == len(heights) - 1 else 0.45)
            painter.fillRect(QRect(lefts[0], top + height - 1, sum(widths), 1), rule)
            if self._is_strong(row):
                painter.fillRect(QRect(lefts[0], top, sum(widths), height - 1), QColor(theme.tint(theme.accent, 0.4)))
            self._paint_swatch(painter, row, QPoint(lefts[0] + _PAD_X, top + _PAD_Y))
            painter.setFont(_font(header))
            painter.setPen(QColor(theme.muted if header else theme.ink))
            for column, text in enumerate(self._rows[row]):
                room = widths[column] - self._margin(column)
                flags = _wrapping(text, header, room)
                flags |= Qt.AlignmentFlag.AlignBottom if header else Qt.AlignmentFlag.AlignTop
                flags |= 0 if column in self._table.text_columns else Qt.AlignmentFlag.AlignRight
                box = QRect(lefts[column + 1] - _PAD_X - room, top + _PAD_Y, room, height - 2 * _PAD_Y)
                if column not in self._table.text_columns and self._is_cut(box, text, header):
                    box, text = box.intersected(self.viewport().rect()), "…"
                painter.drawText(box, flags, text)
        if not self._table.header:
            painter.fillRect(QRect(lefts[0], 0, sum(widths), 1), QColor(theme.rule))

    def _is_cut(self, box: QRect, text: str, header: bool) -> bool:
        """Whether a figure runs past an edge of a table that scrolls. Part of it would read as another number."""
        left, width = box.right() - min(_width(text, header), box.width()), self.viewport().width()
        return bool(text) and box.width() < width and (left < -_PAD_X or box.right() >= width)

    def _paint_swatch(self, painter: QPainter, row: int, corner: QPoint) -> None:
        number = row - bool(self._table.header)
        if 0 <= number < len(self._table.colours) and self._table.colours[number]:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self._table.colours[number]))
            top = corner.y() + (_metrics(False).height() - _SWATCH) / 2
            painter.drawRoundedRect(QRectF(corner.x(), top, _SWATCH, _SWATCH), 2.5, 2.5)

    def _reveal(self, row: int, column: int) -> None:
        """Scroll the page to the cell that the arrow keys reached."""
        page = self.parentWidget()
        while page and not isinstance(page, QScrollArea):
            page = page.parentWidget()
        if isinstance(page, QScrollArea) and (content := page.widget()) and self.hasFocus():
            centre = self.mapTo(content, self.cell_rect(row, column).center().toPoint())
            page.ensureVisible(0, centre.y(), 0, self.rowHeight(row))


def _share_out(width: int, limits: Sequence[tuple[int, int, int]]) -> list[int]:
    """Column widths that fill `width`, wrapping headers before cells, and the widest cells first."""
    least, snug, full = (list(each) for each in zip(*limits, strict=True))
    if sum(least) >= width:
        return least
    if sum(snug) > width:
        cap = max(snug)
        while sum(widths := [max(low, min(high, cap)) for low, high in zip(least, snug, strict=True)]) > width:
            cap -= max(1, (sum(widths) - width) // len(widths))
        return widths
    start, wishes = (snug, [b - a for a, b in zip(snug, full, strict=True)]) if sum(full) > width else (full, full)
    spare = width - sum(start)
    widths = [each + spare * wish // sum(wishes) for each, wish in zip(start, wishes, strict=True)]
    widths[0] += width - sum(widths)
    return widths


@lru_cache(maxsize=2)
def _font(header: bool) -> QFont:
    font = QFont()
    if header:
        font.setWeight(QFont.Weight.DemiBold)
        font.setPointSizeF(font.pointSizeF() * 0.92)
    font.setFeature(QFont.Tag("tnum"), 1)
    return font


@lru_cache(maxsize=2)
def _metrics(header: bool) -> QFontMetrics:
    return QFontMetrics(_font(header))


@lru_cache(maxsize=8192)
def _width(text: str, header: bool) -> int:
    return math.ceil(_metrics(header).horizontalAdvance(text)) + 2


@lru_cache(maxsize=8192)
def _longest_word(text: str, header: bool) -> int:
    return max(_width(word, header) for word in text.split(" "))


def _wrapping(text: str, header: bool, room: int) -> int:
    return Qt.TextFlag.TextWordWrap if _longest_word(text, header) <= room else Qt.TextFlag.TextWrapAnywhere


@lru_cache(maxsize=8192)
def _height(text: str, header: bool, room: int) -> int:
    if _width(text, header) <= room and "\n" not in text:
        return _metrics(header).height()
    return _metrics(header).boundingRect(QRect(0, 0, room, 0), _wrapping(text, header, room), text).height()
