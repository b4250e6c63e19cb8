"""Painting a forest in the window: the widths of its columns, its header and its rows."""

from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen, QPolygonF

from core.report.sections.forest import Column, Forest, PlotMark, Row
from core.report.theme import Theme

_PAD, _INSET = 6, 10
# In digit widths: what the names and a plot need for a one-line row, and their minimum widths.
_NAMES, _PLOT, _NARROWEST_NAMES, _NARROWEST_PLOT = 20, 11, 12, 9
_WIDEST_NAMES = 60
_SHORTEST_RANGE = "0 to 000"
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
_CENTRE = int(Qt.AlignmentFlag.AlignCenter)


class ForestPainter:
    """Lays out a forest across `width`. Column 0 holds the names. A column that has nothing in it has no width.

    Where figures and plots do not fit side by side, a row has two lines, and each plot goes under its figures.
    """

    def __init__(self, forest: Forest, font: QFont, width: int) -> None:
        self._forest = forest
        self._fonts = {name: QFont(font) for name in ("plain", "strong", "title", "small")}
        for name, each in self._fonts.items():
            each.setFeature(QFont.Tag("tnum"), 1)
            each.setPointSizeF(font.pointSizeF() * {"title": 0.9, "small": 0.82}.get(name, 0.96))
            each.setWeight(QFont.Weight.DemiBold if name in ("strong", "title") else QFont.Weight.Normal)
        self._metrics = {name: QFontMetrics(each) for name, each in self._fonts.items()}
        self._digit = self._metrics["plain"].horizontalAdvance("0")
        self._figures = [self._figures_width(column) for column in forest.columns]
        self._line = self._metrics["plain"].height()
        self._stacked, self.widths = self._share_out(width)
        self.row_height = self._line * (1 + self._stacked) + 7
        self.header_height = self._metrics["title"].height() * 3 + 6

    def _figures_width(self, column: Column) -> int:
        if not column.widest:
            return 0
        if column.pictured == "always":
            widths = [self._metrics["strong"].horizontalAdvance(text) for text in (column.widest, _SHORTEST_RANGE)]
        else:
            widths = [self._metrics["plain"].horizontalAdvance(column.widest)]
        if not column.axis:
            widths += map(self._metrics["title"].horizontalAdvance, column.title.split(" "))
        return max(widths) + 2 * _PAD

    def _least_width(self, at: int, stacked: bool) -> int:
        column, figures = self._forest.columns[at], self._figures[at]
        if not column.axis:
            return figures
        both = max(figures, _NARROWEST_PLOT * self._digit) if stacked else figures + _PLOT * self._digit
        labels = ("title", column.title), ("small", column.axis)
        return max(both, *(self._metrics[font].horizontalAdvance(text) + _PAD for font, text in labels))

    def _share_out(self, width: int) -> tuple[bool, list[int]]:
        """Whether rows have two lines, and the widths. The names and the plots share what the figures leave."""
        longest = max((row.title for row in self._forest.rows), key=len)
        wished = self._metrics["plain"].horizontalAdvance(longest) + 3 * _PAD
        wished = max(_NARROWEST_NAMES * self._digit, min(wished, _WIDEST_NAMES * self._digit))
        plotted = [bool(column.axis) for column in self._forest.columns]
        for stacked in (False, True):
            least = [self._least_width(at, stacked) for at in range(len(plotted))]
            if width - sum(least) >= min(wished, _NAMES * self._digit):
                break
        if width - sum(least) < _NARROWEST_NAMES * self._digit:
            # A plot without figures only repeats other columns, so it gives way before any figure is cut off.
            least = [each if figures else 0 for each, figures in zip(least, self._figures, strict=True)]
            plotted = [plot and each > 0 for plot, each in zip(plotted, least, strict=True)]
        spare = width - sum(least)
        names = min(wished, spare, (2 * spare + _NAMES * self._digit) // 3)
        names = max(names, _NARROWEST_NAMES * self._digit)
        more = max(spare - names, 0) // max(sum(plotted), 1)
        return stacked, [names, *(each + more * plot for each, plot in zip(least, plotted, strict=True))]

    def _boxes(self, row: QRectF) -> list[QRectF]:
        boxes, left = [], row.left()
        for width in self.widths:
            boxes.append(QRectF(left, row.top(), width, row.height()))
            left += width
        return boxes

    def _plot(self, at: int, box: QRectF) -> QRectF:
        if self._stacked:
            return box.adjusted(_INSET + _PAD, (self._line + 4) * bool(self._figures[at]), -_INSET, 0)
        return box.adjusted(self._figures[at] + _INSET * (0.5 if self._figures[at] else 1), 0, -_INSET, 0)

    def _ticks(self, column: Column, plot: QRectF) -> list[tuple[float, float, str]]:
        ticks = column.ticks(plot.width() / self._metrics["small"].horizontalAdvance("0"))
        return [(value, _across(column, plot, value), label) for value, label in ticks]

    def _write(self, painter: QPainter, box: QRectF, text: str, font: str, colour: str, flags: int) -> None:
        painter.setFont(self._fonts[font])
        painter.setPen(_colour(colour))
        painter.drawText(box, flags, text)

    def paint_header(self, painter: QPainter, theme: Theme, area: QRectF, sorting: tuple[int | None, bool]) -> None:
        """Paint the header, with each plot's title, label and ticks, and an arrow on the sorted column."""
        line = self._metrics["title"].height()
        columns = (Column(self._forest.kind), *self._forest.columns)
        for at, (column, box) in enumerate(zip(columns, self._boxes(area), strict=True)):
            if not box.width():
                continue
            title, colour = column.title, theme.accent if at == sorting[0] else theme.ink
            if at == sorting[0]:
                title += "\xa0▾" if sorting[1] else "\xa0▴"
            if not column.axis:
                flags = Qt.AlignmentFlag.AlignRight if at else Qt.AlignmentFlag.AlignLeft
                room = box.adjusted(0 if at else _PAD, 0, -_PAD, -4)
                self._write(
                    painter,
                    room,
                    title,
                    "title",
                    colour,
                    flags | Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap,
                )
                continue
            top = QRectF(box.left() - line, box.top() + 2, box.width() + 2 * line, line)
            self._write(painter, top, title, "title", colour, _CENTRE)
            self._write(painter, top.translated(0, line), column.axis, "small", theme.muted, _CENTRE)
            for _, across, label in self._ticks(column, self._plot(at - 1, box)):
                across = min(across, box.right() - self._metrics["small"].horizontalAdvance(label) / 2)
                room = QRectF(across - 40, top.top() + 2 * line, 80, line)
                self._write(painter, room, label, "small", theme.muted, _CENTRE)
        painter.fillRect(QRectF(area.left(), area.bottom() - 1, sum(self.widths), 1), _colour(theme.muted))

    def paint_rows(self, painter: QPainter, theme: Theme, area: QRectF, rows: Sequence[tuple[Row, str]]) -> None:
        """Paint rows, each on its colour, from the top of `area`."""
        boxes = self._boxes(QRectF(area.left(), 0, 0, self.row_height))
        plots = [self._plot(at, box) for at, box in enumerate(boxes[1:])]
        rules = [
            (QRectF(round(across), plot.top(), 1, plot.height()), _faded(theme.rule if value else theme.muted))
            for column, plot, width in zip(self._forest.columns, plots, self.widths[1:], strict=True)
            if column.axis and width
            for value, across, _ in self._ticks(column, plot)
        ]
        strip = QRectF(area.left(), 0, sum(self.widths), self.row_height)
        painter.save()
        painter.translate(0, area.top())
        for row, colour in rows:
            painter.fillRect(strip, _colour(theme.tint(theme.muted, 0.8) if row.heading else colour))
            if row.heading:
                self._write(painter, strip.adjusted(_PAD, 0, 0, 0), row.name, "strong", theme.ink, _LEFT)
            else:
                for rule, faded in rules:
                    painter.fillRect(rule, faded)
                self._paint_row(painter, theme, boxes, plots, row)
            painter.translate(0, self.row_height)
        painter.restore()

    def _paint_row(self, painter: QPainter, theme: Theme, boxes: list[QRectF], plots: list[QRectF], row: Row) -> None:
        name = self._name(row.title, self.widths[0] - _PAD)
        self._write(painter, boxes[0].adjusted(_PAD, 0, 0, 0), name, "plain", theme.ink, _LEFT)
        for at, (column, entry, box) in enumerate(zip(self._forest.columns, row.entries, boxes[1:], strict=True)):
            if not box.width():
                continue
            if self._stacked and column.axis:
                room, flags = QRectF(box.left(), 2, box.width(), self._line), _CENTRE
            else:
                room, flags = QRectF(box.left() - _PAD, 0, self._figures[at], self.row_height), _RIGHT
            if entry.text:
                self._write(painter, room, entry.text, "strong" if entry.strong else "plain", theme.ink, flags)
            for mark in entry.marks:
                _paint_mark(painter, theme, column, plots[at], mark, round(self._line / 3))

    def _name(self, name: str, room: int) -> str:
        """The name within its column: cut in the middle, after taking a second line if the row has one."""
        metrics, first = self._metrics["plain"], ""
        if self._stacked and metrics.horizontalAdvance(name) > room:
            fits = metrics.elidedText(name, Qt.TextElideMode.ElideRight, room)[:-1]
            first = fits.rpartition(" ")[0] if " " in fits[len(fits) // 3 :] else fits
        rest = metrics.elidedText(name[len(first) :].lstrip(" "), Qt.TextElideMode.ElideMiddle, room)
        return f"{first}\n{rest}" if first else rest


# Caching Qt's own method would read its docstring, for which PySide first loads all its signatures.
@lru_cache(maxsize=64)
def _colour(name: str) -> QColor:
    return QColor.fromString(name)


def _faded(colour: str) -> QColor:
    faded = QColor(colour)
    faded.setAlphaF(0.6)
    return faded


def _across(column: Column, plot: QRectF, value: float) -> float:
    return plot.left() + plot.width() * column.share(value)


def _paint_mark(painter: QPainter, theme: Theme, column: Column, plot: QRectF, mark: PlotMark, size: int) -> None:
    low, high = (_across(column, plot, end) + 0.5 for end in (mark.low, mark.high))
    middle = int(plot.center().y()) + 0.5
    if mark.shape == "bar":
        painter.setPen(_colour(column.colour))
        painter.setBrush(_colour(column.colour if mark.filled else theme.tint(column.colour)))
        painter.drawRect(QRectF(int(low) + 0.5, middle - size, int(high) - int(low), 2 * size))
        return
    painter.setPen(QPen(_colour(theme.ink), 1.1))
    painter.setBrush(_colour(theme.ink if mark.filled else theme.paper))
    if mark.shape == "line":
        painter.drawLine(QLineF(low, middle, high, middle))
    elif mark.shape == "square":
        painter.drawRect(QRectF(low - size / 2, middle - size / 2, size, size))
    elif mark.shape == "diamond":
        corners = ((-1, 0), (0, -1), (1, 0), (0, 1))
        painter.drawPolygon(QPolygonF([QPointF(low + 0.8 * size * x, middle + 0.8 * size * y) for x, y in corners]))
    else:  # A ring is a little larger than a dot and clear, so that neither hides the other.
        painter.setBrush(_colour(theme.ink) if mark.filled else Qt.BrushStyle.NoBrush)
        radius = size * (0.52 if mark.filled else 0.76)
        painter.drawEllipse(QPointF(low, middle), radius, radius)
