"""Builds this system's installers in `dist/`, with their bill of materials and SHA-256 sums."""

import argparse
import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

from core import __version__
from resources import notices
from resources.installer import ROOT, SetUpError, linux, macos, windows
from resources.installer.bill_of_materials import bill_of_materials
from resources.installer.environment import say

WORK = ROOT / "build"
DIST = ROOT / "dist"
_PACKERS = {"linux": linux.pack, "win32": windows.pack, "darwin": macos.pack}


def main() -> int:
    argparse.ArgumentParser(prog="./run package", description=__doc__).parse_args()
    try:
        made = _build()
    except (SetUpError, subprocess.CalledProcessError) as error:
        say(f"The build failed. {error}")
        return 1
    for path in made:
        print(f"{path.stat().st_size / 1e6:7.1f} MB  {path}")
    return 0


def _build() -> list[Path]:
    """Everything is made in `build/` and moved at the end, so `dist/` never holds half an installer."""
    shutil.rmtree(WORK, ignore_errors=True)
    (output := WORK / "output").mkdir(parents=True)
    say("Building the application folder, which takes a few minutes…")
    places = ["--workpath", str(WORK / "pyinstaller"), "--distpath", str(WORK)]
    freeze = [sys.executable, "-m", "PyInstaller", "--log-level", "WARN", *places, str(ROOT / "build.spec")]
    subprocess.run(freeze, check=True, stdout=sys.stderr)
    application = WORK / "fourfold"
    for name in ("LICENSE", "THIRD-PARTY-NOTICES.txt"):
        (application / "_internal" / name).rename(application / Path(name).with_suffix(".txt"))

    say("Packing the installers…")
    installer = _PACKERS[sys.platform](application, output)
    _write_bill(application / "_internal" / "resources", installer.with_suffix(".cdx.json"))
    write_sums(output)
    DIST.mkdir(exist_ok=True)
    return [path.replace(DIST / path.name) for path in sorted(output.iterdir())]


def _write_bill(bundled: Path, path: Path) -> None:
    recorded = json.loads((bundled / notices.RECORD).read_text(encoding="utf-8"))
    build = (bundled / "build.txt").read_text(encoding="ascii")
    components = [notices.Component(**fields) for fields in recorded]
    path.write_text(bill_of_materials(__version__, build, components), encoding="utf-8")


def write_sums(folder: Path) -> None:
    """In the form that `sha256sum --check` reads."""
    lines = [f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in sorted(folder.iterdir())]
    (folder / "SHA256SUMS").write_text("".join(lines), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    sys.exit(main())
