"""The packages that a Python from conda-forge is made of, for the licence notices."""

import json
from collections.abc import Iterator
from pathlib import Path

from resources.installer import SetUpError
from resources.installer.windows_python import LICENCES
from resources.notices import Component, read_licence


def packages(home: Path, sources: set[Path]) -> Iterator[tuple[Component, set[Path]]]:
    """Each package, apart from Python itself, that some of `sources` belong to, with those files."""
    for record in sorted(home.glob("conda-meta/*.json")):
        package = json.loads(record.read_text(encoding="utf-8"))
        name, version = package["name"], package["version"]
        if name != "python" and (files := sources & {home / file for file in package["files"]}):
            texts = [path for path in sorted((home / LICENCES / name).rglob("*")) if _is_plain_text(path)]
            if not texts:
                raise SetUpError(f"The licence of conda-forge's {name} is missing from {home / LICENCES}.")
            text = "\n\n".join(["As conda-forge built it.", *map(read_licence, texts)])
            purl = f"pkg:conda/{name}@{version}?build={package['build']}&channel=conda-forge&subdir={package['subdir']}"
            yield Component(name, version, package["license"], text, purl), files


def _is_plain_text(path: Path) -> bool:
    return path.is_file() and path.suffix.lower() not in (".rtf", ".docx", ".pdf")
