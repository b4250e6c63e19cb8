"""Whose work each bundled file is, for the licence notices and the bill of materials."""

import json
import os
import platform
import re
import subprocess
import sys
import sysconfig
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, replace
from importlib import metadata
from pathlib import Path
from urllib.parse import quote

import resources
from resources import notices
from resources.installer import ROOT, SetUpError, conda
from resources.installer.contents import Entry
from resources.notices import Component

NOTICES = "THIRD-PARTY-NOTICES.txt"
_SHARED_LICENCE = re.compile(r"/usr/share/common-licenses/[\w.+-]*\w")
_LIBRARY = re.compile(r"lib.*\.so[.\d]*|.*\.(dll|dylib)")
_MICROSOFT_RUNTIME = re.compile(r"(vcruntime.*|msvcp.*)\.dll", re.IGNORECASE)


def records(analysed: list[Entry], shipped: list[Entry], work: Path) -> list[Entry]:
    """Write the notices and the build identifier, as files for the bundle.

    `analysed` tells where everything came from, and `shipped` which of the files were kept.
    """
    origins = {name: source for name, source, _ in [*shipped, *analysed]}
    names = {name for name, _, kind in analysed if kind.startswith("PY")}
    names |= {name for name, _, kind in shipped if kind != "SYMLINK"}
    # A namespace package has no file, and PyInstaller makes base_library.zip from Python's own modules.
    sources = {Path(origins[name]) for name in names if origins[name] not in (None, "-") and name != "base_library.zip"}
    found = components(sources)
    texts = {
        f"resources/{notices.RECORD}": json.dumps([asdict(each) for each in found], indent=1),
        "resources/build.txt": resources.build_identifier(),
        NOTICES: f"\n\n{'=' * 78}\n\n".join(["Fourfold includes the following software.", *map(str, found)]) + "\n",
    }
    for name, text in texts.items():
        (work / Path(name).name).write_text(text, encoding="utf-8")
    return [(str(Path(name)), str(work / Path(name).name), "DATA") for name in texts]


def components(sources: set[Path]) -> list[Component]:
    """The owners of these files. A file of unknown origin stops the build, since its licence would be missing."""
    owners: dict[str, str] = {}
    for distribution in metadata.distributions():
        files = (os.path.normpath(str(file.locate())) for file in distribution.files or [])
        owners |= dict.fromkeys(files, distribution.name)
    wheels, packages = defaultdict(list), defaultdict(list)
    with_python = list(conda.packages(Path(sys.base_prefix), sources)) if sys.platform == "win32" else []
    for source in sources:
        if owner := owners.get(os.path.normpath(source)):
            wheels[owner].append(source)
        elif not (_is_ours(source) or _comes_with_python(source)):
            packages[_debian_source(source)].append(source)
    found = [_with_libraries(each, wheels[each.name]) for each in notices.describe(set(wheels))]
    found += [_with_libraries(_debian_component(*package, files[0]), files) for package, files in packages.items()]
    found += [_with_libraries(*package) for package in with_python]
    found += [notices.python(), *notices.fonts()]
    return sorted(found, key=lambda each: (each.purl.startswith(("pkg:deb/", "pkg:conda/")), each.name.lower()))


def _with_libraries(component: Component, files: Iterable[Path]) -> Component:
    return replace(component, libraries=sorted({file.name for file in files if _LIBRARY.fullmatch(file.name)}))


def _is_ours(source: Path) -> bool:
    return source.is_relative_to(ROOT) and not source.is_relative_to(sys.prefix)


def _comes_with_python(source: Path) -> bool:
    """Python for Windows and macOS brings its own libraries, which its licence text covers unless conda lists them."""
    if source.is_relative_to(sysconfig.get_path("stdlib")) or source.name.startswith("libpython"):
        return True
    own_folder = Path(sys.base_prefix).resolve()
    inside = own_folder != Path("/usr") and source.resolve().is_relative_to(own_folder)
    return inside or bool(_MICROSOFT_RUNTIME.fullmatch(source.name))


def _debian_package(source: Path) -> str:
    """dpkg knows a file under one name only, and /lib is a link to /usr/lib."""
    real = str(source.resolve())
    for name in (real, real.removeprefix("/usr")) if sys.platform == "linux" else ():
        if answer := _dpkg("--search", name):
            return answer.splitlines()[-1].partition(": ")[0]
    raise SetUpError(f"{source} would be bundled, but it belongs to no package, so its licence is unknown.")


def _debian_source(library: Path) -> tuple[str, str]:
    """The name and version of the source package. One source, under one licence, often makes many packages."""
    fields = "--showformat=${source:Package} ${source:Version}"
    name, version = _dpkg("--show", fields, _debian_package(library)).split()
    return name, version


def _debian_component(name: str, version: str, library: Path) -> Component:
    terms = Path("/usr/share/doc", _debian_package(library).partition(":")[0], "copyright")
    if not terms.is_file():
        raise SetUpError(f"The licence of {library} is missing: there is no {terms}. Reinstall that package.")
    text = terms.read_text(encoding="utf-8", errors="replace")
    shared = sorted({path.resolve() for path in map(Path, _SHARED_LICENCE.findall(text)) if path.is_file()})
    system = platform.freedesktop_os_release()["ID"]
    origin = f"As {system.title()} built it. `apt-get source {name}={version}` fetches its source."
    whole = "\n\n".join([origin, text, *(f"{path}:\n\n{path.read_text(encoding='utf-8')}" for path in shared)])
    # Where the files of a source differ in licence, only the text can say which applies to the library.
    stated = set(re.findall(r"^Files:(?!\s*debian/).*\n(?:.+\n)*?License: (.+)", text, re.MULTILINE))
    purl = f"pkg:deb/{system}/{quote(name)}@{quote(version, safe=':')}?arch=source"
    return Component(name, version, stated.pop().strip() if len(stated) == 1 else "", whole, purl)


def _dpkg(*arguments: str) -> str:
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True).stdout.strip()
