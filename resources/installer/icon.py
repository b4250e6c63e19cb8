"""Fourfold's mark: four tiles in the colours of the four types. Run this module to redraw `resources/icon.png`."""

from pathlib import Path

from PIL import Image, ImageDraw

from core.report.theme import BLUE, GREEN, PURPLE, VERMILION
from resources import FOLDER

SIZES = (16, 24, 32, 48, 64, 128, 256, 512)
_OVERSAMPLING = 4


def draw(size: int) -> Image.Image:
    """Each size is drawn for itself, with the tiles' edges on whole pixels, so that small ones are sharp."""
    margin, half_gap = max(1, round(size / 16)), max(1, round(size / 40))
    edges = [(margin, size // 2 - half_gap), (size // 2 + half_gap, size - margin)]
    image = Image.new("RGBA", (size * _OVERSAMPLING,) * 2)
    for index, colour in enumerate((BLUE, GREEN, VERMILION, PURPLE)):
        (left, right), (top, bottom) = edges[index % 2], edges[index // 2]
        box = (left * _OVERSAMPLING, top * _OVERSAMPLING, right * _OVERSAMPLING - 1, bottom * _OVERSAMPLING - 1)
        ImageDraw.Draw(image).rounded_rectangle(box, size * _OVERSAMPLING // 12, fill=colour)
    return image.reduce(_OVERSAMPLING)


def save_sizes(path: Path) -> Path:
    """Write every size into one file: an .ico for Windows, or an .icns for macOS."""
    draw(1024).save(path, sizes=[(size, size) for size in SIZES[:-1]], append_images=[draw(size) for size in SIZES])
    return path


if __name__ == "__main__":
    draw(SIZES[-1]).save(FOLDER / "icon.png", optimize=True)
