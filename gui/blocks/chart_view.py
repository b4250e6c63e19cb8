"""A chart, drawn on a worker once it is in sight."""

import threading
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from core import Progress
from core.report.blocks import Chart
from core.report.theme import Theme
from gui.support.style import current_theme
from gui.support.workers import Task

# Charts are designed for 8-point type, 96 pixels to the inch and the 6.5 inches of a report's page.
_PIXELS_PER_INCH_AND_POINT = 96 / 8
_NARROWEST_INCHES = 6.5
_FLATTEST, _MOST_GROWTH = 3.4, 1.4
_TEXT_SCALE = 0.92
# A chart that replaces another waits for a pause in typing, since drawing it would slow the next keystroke.
_SETTLE_MILLISECONDS, _TYPING_MILLISECONDS = 60, 200
# Charts wait here for their turn, so that one which is no longer wanted is never begun.
_turn = threading.Lock()


class _Canvas(NamedTuple):
    theme: Theme
    width: int
    height: int
    ratio: float


class ChartView(QWidget):
    """Shows a chart. While resizing it stretches the old picture, but never shows one of another chart or theme."""

    copy_requested = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.picture: QImage | None = None
        self._chart: Chart | None = None
        self._asked: _Canvas | None = None
        self._task = Task(self)
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settle.timeout.connect(self._draw)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def set_chart(self, chart: Chart) -> None:
        self._settle.stop()
        self._settle.setInterval(_TYPING_MILLISECONDS if self._chart and self.isVisible() else _SETTLE_MILLISECONDS)
        self._chart = chart
        self._forget()
        self.setAccessibleName(chart.caption)
        self.setAccessibleDescription(chart.description)
        self._fit_height()
        self.update()

    def _fit_height(self) -> None:
        """On a wide page a low chart grows higher too, so that it does not flatten into a strip."""
        if self._chart:
            inch = self._points() * _PIXELS_PER_INCH_AND_POINT
            inches = max(self._chart.height, min(self._chart.height * _MOST_GROWTH, self.width() / inch / _FLATTEST))
            self.setFixedHeight(round(inches * inch))

    def _points(self) -> float:
        """The size of the chart's text, in points of a screen with 96 pixels to the inch."""
        return self.font().pointSizeF() * self.logicalDpiY() / 96 * _TEXT_SCALE

    def _forget(self) -> None:
        self._task.cancel()
        self.picture = self._asked = None

    def _canvas(self) -> _Canvas:
        return _Canvas(current_theme(), self.width(), self.height(), self.devicePixelRatioF())

    def _draw(self) -> None:
        if self._chart is None or self.visibleRegion().isEmpty():  # A new page may have pushed it out of sight.
            return
        self._settle.setInterval(_SETTLE_MILLISECONDS)
        self._asked = canvas = self._canvas()
        chart, family, points = self._chart, self.fontInfo().family(), self._points()
        zoom = min(1, max(canvas.width, 1) / (_NARROWEST_INCHES * points * _PIXELS_PER_INCH_AND_POINT))

        def draw(progress: Progress) -> QImage:
            from core.writers.pictures import chart_pixels

            with _turn:
                progress(0)
                width, height = round(canvas.width / zoom), round(canvas.height / zoom)
                pixels = chart_pixels(chart, canvas.theme, width, height, canvas.ratio * zoom, family, points)
            return QImage(pixels.rgba, pixels.width, pixels.height, QImage.Format.Format_RGBA8888).copy()

        self._task.start(draw, self._show)

    def _show(self, picture: QImage) -> None:
        self.picture = picture
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height()

    def paintEvent(self, event: QPaintEvent) -> None:
        canvas, area = self._canvas(), QRectF(self.rect())
        if canvas != self._asked:
            if self._asked and canvas.theme != self._asked.theme:
                self._forget()
            self._settle.start()
        with QPainter(self) as painter:
            if self.picture is None:
                painter.setPen(QColor(canvas.theme.muted))
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter, "Drawing…")
            elif abs(self.picture.width() - canvas.width * canvas.ratio) < 1:
                self.picture.setDevicePixelRatio(canvas.ratio)
                painter.drawImage(0, 0, self.picture)  # Pixel for pixel, so that it stays sharp.
            else:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawImage(area, self.picture)
            if self.hasFocus():
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(QColor(canvas.theme.accent), 2))
                painter.drawRoundedRect(area.adjusted(1, 1, -1, -1), 5, 5)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_requested.emit()
        else:
            super().keyPressEvent(event)
