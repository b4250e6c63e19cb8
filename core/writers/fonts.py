"""Fonts for figures and PDF: those that come with Matplotlib, and the system's for the letters that they lack."""

import io
import logging
import re
import threading
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.ft2font import FT2Font

SANS = "DejaVu Sans"
REPLACEMENT = "\ufffd"

# Matplotlib's settings and its font list belong to the whole process.
MATPLOTLIB_LOCK = threading.RLock()

# Plain text faces of Linux, Windows and macOS, tried before whatever else is installed.
_PREFERRED = (
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Nirmala UI",
    "Segoe UI",
    "PingFang SC",
    "Hiragino Sans GB",
    "Apple SD Gothic Neo",
    "Arial Unicode MS",
    "Noto Sans",
    "STIXGeneral",
)
# These draw a placeholder for every letter, or put symbols in the place of letters.
_NOT_FOR_TEXT = re.compile(r"last ?resort|^cm[a-z]+10$|^STIX(?!General)|^\.|color emoji|blank", re.IGNORECASE)
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029]")
_NOT_LETTERS = re.compile("[\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Face:
    """A font file, and which of the fonts in it."""

    family: str
    path: str
    index: int = 0


def printable(text: str) -> str:
    """Text that every format can hold. Control characters become spaces, except that a line break stays."""
    return _NOT_LETTERS.sub(REPLACEMENT, _CONTROLS.sub(" ", text))


def is_invisible(letter: str) -> bool:
    """Whether the letter only steers others, as a joiner or a variation selector does."""
    return unicodedata.category(letter) in ("Cc", "Cf") or "\ufe00" <= letter <= "\ufe0f"


@cache
def bundled(name: str) -> Face:
    """One of the fonts that come with Matplotlib, by its file's name."""
    import matplotlib

    return Face(name, str(Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")))


def has_letter(face: Face, letter: str) -> bool:
    return ord(letter) in _code_points(face)


@cache
def letter_width(face: Face, letter: str) -> float:
    """In ems."""
    from matplotlib.ft2font import LoadFlags

    with MATPLOTLIB_LOCK:
        font = _opened(face)
        font.set_size(100, 72)
        return font.load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 2**16 / 100


def web_font(face: Face, text: str) -> bytes:
    """A WOFF file of the face with only the letters of `text`."""
    from fontTools import subset

    options = subset.Options(flavor="woff", hinting=False, notdef_outline=True, layout_features=[], name_IDs=["*"])
    options.drop_tables += ["FFTM", "MATH", "kern"]
    subsetter, stream = subset.Subsetter(options), io.BytesIO()
    subsetter.populate(unicodes=set(map(ord, text)))
    with subset.load_font(face.path, options) as font:
        subsetter.subset(font)
        subset.save_font(font, stream, options)
    return stream.getvalue()


def is_installed(family: str) -> bool:
    return any(face.family == family for face in _system_faces())


@cache
def fallback_face(letter: str) -> Face | None:
    """The best font on this computer that has the letter."""
    return next((face for face in _system_faces() if has_letter(face, letter)), None)


def fallback_families(text: str) -> list[str]:
    """The families that `text` needs besides DejaVu Sans."""
    return list(dict.fromkeys(face.family for face in map(fallback_face, _unusual_letters(text)) if face))


def missing_letters(text: str) -> str:
    """The letters of `text`, each once, that no font on this computer has."""
    return "".join(letter for letter in _unusual_letters(text) if fallback_face(letter) is None)


def missing_letters_warning(text: str) -> str:
    """What to tell someone who exports `text`, or nothing if every letter can be drawn."""
    missing = missing_letters(text)
    if not missing:
        return ""
    listed = ", ".join(f"{letter} (U+{ord(letter):04X})" for letter in missing[:8])
    more = f" and {len(missing) - 8:,} more" if len(missing) > 8 else ""
    return (
        f"No font on this computer has {listed}{more}, so a placeholder stands there. "
        "Install a font that has them, restart Fourfold and export again."
    )


def _unusual_letters(text: str) -> list[str]:
    letters = [letter for letter in dict.fromkeys(printable(text)) if not letter.isascii() and not is_invisible(letter)]
    return [letter for letter in letters if not has_letter(bundled("DejaVuSans"), letter)]


@lru_cache(maxsize=12)
def _opened(face: Face) -> "FT2Font":
    from matplotlib.ft2font import FT2Font

    return FT2Font(face.path, face_index=face.index)


@cache
def _code_points(face: Face) -> frozenset[int]:
    try:
        with MATPLOTLIB_LOCK:
            font = _opened(face)
            return frozenset(font.get_charmap() if font.scalable else ())
    except (OSError, RuntimeError):
        return frozenset()


@cache
def _system_faces() -> tuple[Face, ...]:
    """The regular face of each family, best first."""
    # Matplotlib would log each time that a fallback font has no bold face.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    with MATPLOTLIB_LOCK:
        from matplotlib.font_manager import findSystemFonts, fontManager

        # Matplotlib keeps its list on disk, and never looks for fonts that were installed since.
        for path in sorted(set(findSystemFonts()) - {entry.fname for entry in fontManager.ttflist}):
            try:
                fontManager.addfont(path)
            except (OSError, RuntimeError, ValueError):
                continue
        entries = [entry for entry in fontManager.ttflist if not _NOT_FOR_TEXT.search(entry.name)]
    entries.sort(
        key=lambda entry: (
            _PREFERRED.index(entry.name) if entry.name in _PREFERRED else len(_PREFERRED),
            entry.name,
            entry.style != "normal",
            abs(entry.weight - 400) if isinstance(entry.weight, int) else 0,
            entry.stretch != "normal",
            entry.fname,
        )
    )
    faces: dict[str, Face] = {}
    for entry in entries:
        if Path(entry.fname).is_file():
            faces.setdefault(entry.name, Face(entry.name, entry.fname, entry.index))
    return tuple(faces.values())
