"""Makes the pictures in docs/images from the real window: `uv run python -m tests.screenshots`."""

import os
import tempfile
from pathlib import Path

from PIL import Image

from core.study import examples
from gui.app import create_application
from gui.support.style import set_appearance
from gui.support.workers import stop_all
from gui.window import MainWindow
from tests.gui.driver import User

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SIZE = (1366, 768)


def take(user, name):
    """A palette of 256 colours makes the file a third of the size."""
    user.settle()
    user.window.setFocus()
    user.window.form.fields["intervention_events"].deselect()
    path = IMAGES / f"{name}.png"
    user.window.grab().save(str(path))
    picture = Image.open(path).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE).save(path, optimize=True)


def main():
    IMAGES.mkdir(exist_ok=True)
    create_application()
    set_appearance("Light")
    window = MainWindow()
    window.resize(*SIZE)
    window.show()
    user = User(window)
    take(user, "matrix")
    user.press("Ctrl+2")
    take(user, "evidence")
    window.editor.load(examples()[-1:])
    user.press("Ctrl+3")
    take(user, "strata")
    set_appearance("Dark")
    window.editor.load(examples())
    user.press("Ctrl+6")
    take(user, "overview")
    window.close()
    stop_all()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(FOURFOLD_CONFIG_DIR=folder, QT_QPA_PLATFORM="offscreen")
        main()
