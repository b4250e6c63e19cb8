"""Whose work each bundled file is, for the licence notices and the bill of materials."""

import json
import os
import platform
import re
import subprocess
import sys
import sysconfig
from dataclasses import asdict
from importlib import metadata
from pathlib import Path
from urllib.parse import quote

import resources
from resources import notices
from resources.installer import ROOT, SetUpError
from resources.installer.contents import Entry
from resources.notices import Component

NOTICES = "THIRD-PARTY-NOTICES.txt"
_SHARED_LICENCE = re.compile(r"/usr/share/common-licenses/[\w.+-]*\w")
_MICROSOFT_RUNTIME = re.compile(r"(api-ms-win-.*|ucrtbase|vcruntime.*|msvcp.*)\.dll", re.IGNORECASE)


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
    owners = {
        os.path.normpath(str(file.locate())): distribution.name
        for distribution in metadata.distributions()
        for file in distribution.files or []
    }
    distributions, packages = set(), set()
    for source in sources:
        if owner := owners.get(os.path.normpath(source)):
            distributions.add(owner)
        elif not (_is_ours(source) or _comes_with_python(source)):
            packages.add(_debian_package(source))
    found = [notices.python(), *notices.describe(distributions), *map(_debian_component, packages)]
    return sorted(found, key=lambda each: (each.purl.startswith("pkg:deb/"), each.name.lower()))


def _is_ours(source: Path) -> bool:
    return source.is_relative_to(ROOT) and not source.is_relative_to(sys.prefix)


def _comes_with_python(source: Path) -> bool:
    """Python for Windows and macOS brings its own libraries, and its licence text covers them."""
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


def _debian_component(package: str) -> Component:
    name, version, architecture = _dpkg("--show", "--showformat=${Package} ${Version} ${Architecture}", package).split()
    terms = Path("/usr/share/doc", name, "copyright")
    if not terms.is_file():
        raise SetUpError(f"The licence of {name} is missing: there is no {terms}. Reinstall that package.")
    text = terms.read_text(encoding="utf-8", errors="replace")
    shared = [path for path in map(Path, sorted(set(_SHARED_LICENCE.findall(text)))) if path.is_file()]
    system = platform.freedesktop_os_release()["ID"]
    origin = f"Unchanged from the {system.title()} package. `apt-get source {name}={version}` fetches its source."
    whole = "\n\n".join([origin, text, *(f"{path}:\n\n{path.read_text(encoding='utf-8')}" for path in shared)])
    purl = f"pkg:deb/{system}/{quote(name)}@{quote(version, safe=':')}?arch={architecture}"
    stated = re.search(r"^Files: \*\s*\n(?:.+\n)*?License: (.+)", text, re.MULTILINE)
    return Component(name, version, stated[1].strip() if stated else "", whole, purl)


def _dpkg(*arguments: str) -> str:
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True).stdout.strip()
