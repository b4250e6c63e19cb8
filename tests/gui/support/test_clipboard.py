import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtGui import QImage

from gui.support import clipboard

PROGRAM = """
from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication, QImage
from gui.support import clipboard
app = QGuiApplication([])
clipboard.{}
assert app.clipboard().mimeData().formats()
QTimer.singleShot(0, app.quit)
app.exec()
"""


@pytest.mark.parametrize("copy", ["copy_table('<b>a</b>', 'a')", "copy_picture('image/svg+xml', b'<svg/>', QImage())"])
def test_copying_and_then_quitting_ends_cleanly(copy):
    ended = subprocess.run([sys.executable, "-c", PROGRAM.format(copy)], cwd=Path(__file__).parents[3], timeout=120)
    assert ended.returncode == 0


def test_on_windows_a_picture_is_offered_under_the_name_that_office_reads(qapp, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        clipboard.copy_picture("image/png", b"png", QImage(2, 2, QImage.Format.Format_RGB32))
    copied = qapp.clipboard().mimeData()
    assert copied.hasImage() and copied.data('application/x-qt-windows-mime;value="PNG"') == b"png"
