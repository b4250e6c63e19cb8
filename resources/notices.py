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
_RULE = f"\n\n{'-' * 72}\n\n"
_QT_NOTICE = (
    "Qt and Qt for Python are copyright The Qt Company Ltd and other contributors, and are used unchanged under the "
    "GNU Lesser General Public License, version 3. Their libraries are separate files, which you may replace with "
    "your own build. Their source is at https://download.qt.io/official_releases/, and the notices of the code that "
    "they include are at https://doc.qt.io/qt-6/licenses-used-in-qt.html. On Linux Qt comes with ICU, copyright "
    "Unicode, Inc., under the licence at https://www.unicode.org/license.txt. Fourfold's installers leave out the "
    "parts of ICU's data that it does not use."
)
_ICONV_NOTICE = (
    "lxml's extension module holds GNU libiconv, under the GNU Lesser General Public License, version 2.1. The module "
    "is a separate file, which you may replace with your own build. lxml's source, with the script that builds both, "
    "is at https://github.com/lxml/lxml, and that of libiconv is at https://ftp.gnu.org/gnu/libiconv/."
)
_QUADMATH_NOTICE = (
    "libquadmath is a separate file, which you may replace with your own build. Its source is part of GCC's, at "
    "https://ftp.gnu.org/gnu/gcc/."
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
    return [python(), *describe(_dependencies()), *fonts()]


def python() -> Component:
    folders = map(Path, (sysconfig.get_path("stdlib"), sys.base_prefix))
    places = (folder / name for folder in folders for name in ("LICENSE.txt", "LICENSE_PYTHON.txt"))
    text = next(map(read_licence, filter(Path.is_file, places)), "See https://docs.python.org/3/license.html.")
    version = platform.python_version()
    return Component("Python", version, "PSF-2.0", text, f"pkg:generic/python@{version}")


def describe(names: set[str]) -> list[Component]:
    """The notices of installed distributions."""
    return sorted({_component(metadata.distribution(name)) for name in names}, key=lambda each: each.name.lower())


def fonts() -> list[Component]:
    """Those of the reports, if any: each licence lies beside its fonts."""
    texts = [read_licence(path) for path in sorted(FOLDER.glob("fonts/**/*.txt"))]
    return [Component("Report fonts", "", "", _RULE.join(texts), "pkg:generic/report-fonts")] if texts else []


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
    text = _RULE.join(dict.fromkeys(read_licence(file) for file in files if file.is_file()))
    purl = f"pkg:pypi/{distribution.name.lower().replace('_', '-')}@{distribution.version}"
    found = Component(distribution.name, distribution.version, _licence_name(distribution.metadata), text, purl)
    found = _completed(found, {file.name.partition("-")[0] for file in distribution.files or []})
    return replace(found, text=_RULE.join(filter(None, [found.text, _crates(distribution)])))


def _completed(component: Component, file_names: set[str]) -> Component:
    """Add what a wheel's own licence files leave out."""
    name, parts = component.name.lower(), [component.text]
    if name.startswith(("pyside6", "shiboken6")):  # They hold no licence, or only the commercial one.
        return replace(component, licence="LGPL-3.0-only", text=f"{_QT_NOTICE}\n\n{_standard_text('LGPL-3.0')}")
    if name == "lxml":
        parts += [_ICONV_NOTICE, _standard_text("LGPL-2.1")]
    if "libquadmath" in file_names:
        parts += [_QUADMATH_NOTICE, _standard_text("LGPL-2.1")]
    if not component.text and "Apache-2.0" in component.licence:
        parts = [_standard_text("Apache-2.0")]
    return replace(component, text=_RULE.join(parts))


def _crates(distribution: metadata.Distribution) -> str:
    """The Rust libraries that went into an extension module, as its wheel lists them."""
    bills = (file for file in distribution.files or [] if file.match("*.dist-info/sboms/*.cyclonedx.json"))
    lines = {
        f"{part['name']} {part['version']}: {', '.join(terms.get('expression', '') for terms in part['licenses'])}"
        for bill in bills
        for part in json.loads(bill.read_text(encoding="utf-8")).get("components", [])
        if part.get("purl", "").startswith("pkg:cargo/") and "licenses" in part
    }
    title = "It is built with these Rust libraries. The source and notices of each are at https://docs.rs/crate/NAME."
    return "\n".join([title, "", *sorted(lines)]) if lines else ""


def _licence_name(fields: metadata.PackageMetadata) -> str:
    """The SPDX expression, or else the classifiers, or else the License field, which some fill with the whole text."""
    classified = [
        line.split(" :: ")[-1] for line in fields.get_all("Classifier") or [] if line.startswith("License ::")
    ]
    stated = [line for line in fields.get_all("License") or [] if "\n" not in line]
    return ", ".join(fields.get_all("License-Expression") or stated or classified)


def _standard_text(name: str) -> str:
    return read_licence(FOLDER / "licences" / f"{name}.txt")


def read_licence(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip("\n")
