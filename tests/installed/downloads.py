"""The files in `dist/`, as a user gets them."""

import hashlib
import sys

from core import __version__
from resources.installer import ROOT
from tests.installed.program import passed

DIST = ROOT / "dist"
PICTURES = ROOT / "build"
_MOST_MEGABYTES = (120, 160)


def checked_downloads(installer, archive):
    """The two files whose names end like this, once their sums and sizes are found right."""
    found = [next(DIST.glob(f"fourfold_{__version__}_*{end.lstrip('_')}"), None) for end in (installer, archive)]
    if not all(found):
        option = " --windows" if "windows" in installer else ""
        sys.exit(f"The installers are not in dist/. Build them with ./run package{option}.")
    sums = (DIST / "SHA256SUMS").read_text(encoding="utf-8").splitlines()
    for path, most in zip(found, _MOST_MEGABYTES, strict=True):
        assert f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}" in sums, f"{path.name} has changed."
        megabytes = path.stat().st_size / 1e6
        assert megabytes <= most, f"{path.name} is {megabytes:.1f} MB, and may be {most}."
        passed(f"{path.name} matches its SHA-256, and is {megabytes:.1f} MB")
    return found
