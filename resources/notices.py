"""Other people's software that Fourfold runs on, each with its licence."""

import json
import platform
import re
import sys
import sysconfig
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from resources import FOLDER

RECORD = "notices.json"
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_LGPL_TITLE = re.compile(r"\s*GNU LESSER GENERAL PUBLIC LICENSE\s+Version 3")
_QT_NOTICE = (
    "Qt and Qt for Python are copyright The Qt Company Ltd and other contributors, and are used unchanged under the "
    "GNU Lesser General Public License, version 3. Their libraries are separate files, which you may replace with "
    "your own build. Their source is at https://download.qt.io/official_releases/, and the notices of the code that "
    "they include are at https://doc.qt.io/qt-6/licenses-used-in-qt.html. On Linux Qt comes with ICU, copyright "
    "Unicode, Inc., under the licence at https://www.unicode.org/license.txt. Fourfold's installers leave out the "
    "parts of ICU's data that it does not use."
)


@dataclass(frozen=True)
class Component:
    """`licence` is a short name, empty where only `text` can say. `purl` is its address in a bill of materials.

    `libraries` are the shared libraries that an installer holds from it.
    """

    name: str
    version: str
    licence: str
    text: str
    purl: str
    libraries: Sequence[str] = ()

    def __str__(self) -> str:
        lines = [f"{self.name} {self.version}", self.licence, *self.libraries]
        return "\n".join(filter(None, lines)) + f"\n\n{self.text}"


def components() -> list[Component]:
    """What the build recorded as bundled, or else the installed distributions that Fourfold depends on."""
    if (FOLDER / RECORD).is_file():
        return [Component(**fields) for fields in json.loads((FOLDER / RECORD).read_text(encoding="utf-8"))]
    return [python(), *describe(_dependencies())]


def python() -> Component:
    places = (Path(folder) / "LICENSE.txt" for folder in (sysconfig.get_path("stdlib"), sys.base_prefix))
    text = next((_read(place) for place in places if place.is_file()), "See https://docs.python.org/3/license.html.")
    version = platform.python_version()
    return Component("Python", version, "PSF-2.0", text, f"pkg:generic/python@{version}")


def describe(names: set[str]) -> list[Component]:
    """The notices of installed distributions. Qt's wheels hold no licence text, so they borrow another's LGPL."""
    found = sorted({_component(metadata.distribution(name)) for name in names}, key=lambda each: each.name.lower())
    lgpl = next((each.text for each in found if _LGPL_TITLE.match(each.text)), "")
    return [
        replace(each, licence="LGPL-3.0-only", text=f"{_QT_NOTICE}\n\n{each.text or lgpl}")
        if each.name.lower().startswith(("pyside6", "shiboken6"))
        else each
        for each in found
    ]


def _dependencies() -> set[str]:
    project = FOLDER.parent / "pyproject.toml"
    if project.is_file():
        pending = tomllib.loads(project.read_text(encoding="utf-8"))["project"]["dependencies"]
    else:
        pending = metadata.requires("fourfold")
    names = set()
    while pending:
        needed = Requirement(pending.pop())
        if needed.name not in names and (needed.marker is None or needed.marker.evaluate({"extra": ""})):
            names.add(needed.name)
            pending += metadata.requires(needed.name) or []
    return names


def _component(distribution: metadata.Distribution) -> Component:
    files = [
        Path(str(file.locate()))
        for file in distribution.files or []
        if (file.parts[1:2] == ("licenses",) or _LICENCE_FILE.match(file.name)) and file.suffix not in (".py", ".pyc")
    ]
    files.sort(key=lambda file: (not _LICENCE_FILE.match(file.name), ".dist-info" not in str(file), len(str(file))))
    text = f"\n\n{'-' * 72}\n\n".join(dict.fromkeys(_read(file) for file in files if file.is_file()))
    purl = f"pkg:pypi/{distribution.name.lower().replace('_', '-')}@{distribution.version}"
    return Component(distribution.name, distribution.version, _licence_name(distribution.metadata), text, purl)


def _licence_name(fields: metadata.PackageMetadata) -> str:
    """The SPDX expression, or else the classifiers, or else the License field, which some fill with the whole text."""
    classified = [
        line.split(" :: ")[-1] for line in fields.get_all("Classifier") or [] if line.startswith("License ::")
    ]
    stated = [line for line in fields.get_all("License") or [] if "\n" not in line]
    return ", ".join(fields.get_all("License-Expression") or stated or classified)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip("\n")
