"""What the window remembers between starts. None of it changes a result."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

_MOST_RECENT = 8


def folder() -> Path:
    """Where preferences and recovery files live. The variable FOURFOLD_CONFIG_DIR names another place."""
    usual = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericConfigLocation)) / "Fourfold"
    return Path(os.environ.get("FOURFOLD_CONFIG_DIR") or usual)


def _store() -> QSettings:
    return QSettings(str(folder() / "preferences.ini"), QSettings.Format.IniFormat)


def recall(key: str) -> str:
    value = _store().value(key)
    return value if isinstance(value, str) else ""


def remember(key: str, value: str) -> None:
    _store().setValue(key, value)


def last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    places = (Path(place) for place in (recall("last_folder"), documents) if place)
    return next((place for place in places if os.path.isdir(place)), Path.home())  # noqa: PTH112 - never raises


def remember_folder(file: Path) -> None:
    remember("last_folder", str(file.absolute().parent))


def recent_files() -> list[Path]:
    return [Path(line) for line in recall("recent_files").split("\n") if line]


def remember_file(path: Path) -> None:
    paths = list(dict.fromkeys([path.absolute(), *recent_files()]))
    remember("recent_files", "\n".join(map(str, paths[:_MOST_RECENT])))
    remember_folder(path)


def forget_files() -> None:
    remember("recent_files", "")
