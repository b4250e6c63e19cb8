"""Python for Windows with the locked libraries, laid out on Linux for Wine to run."""

import json
import shutil
import sys
from pathlib import Path

from resources.installer import FOLDER, ROOT, SetUpError, environment
from resources.installer.environment import say, succeeds

VERSION = "3.11"
# Where each conda package's licence files are kept, under the package's name.
LICENCES = "conda-licences"
_PINS = FOLDER / "windows-python.txt"


def prepare(group: str) -> Path:
    """The python.exe that has the locked dependencies, and those of `group`."""
    pins = [line for line in _PINS.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    home = conda_packages(f"python-{group}", pins)
    stamp, wanted = home / ".libraries", environment.lock_digest()
    with environment.taking_turns(home):
        if not stamp.is_file() or stamp.read_text() != wanted:
            if not stamp.is_file():  # A try that was cut short may have left half a package.
                shutil.rmtree(home / "Lib/site-packages", ignore_errors=True)
            stamp.unlink(missing_ok=True)
            _install_libraries(home, group)
            stamp.write_text(wanted)
    return home / "python.exe"


def conda_packages(name: str, pins: list[str]) -> Path:
    """A folder in the cache that holds exactly these packages for Windows."""

    def fetch(folder: Path) -> None:
        if not (micromamba := shutil.which("micromamba")):
            raise SetUpError(
                "Windows Python comes from conda-forge, by way of micromamba, which is not on PATH. "
                "Install it (https://mamba.readthedocs.io), then run this again."
            )
        say(f"Setting up: fetching {name} for Windows from conda-forge…")
        command: list[str | Path] = [micromamba, "create", "--yes", "--quiet", "--no-deps", "--platform", "win-64"]
        command += ["--root-prefix", environment.cache() / "conda", "--prefix", folder]
        if not succeeds([*command, "--override-channels", "--channel", "conda-forge", *pins]):
            raise SetUpError("Could not fetch the packages for Windows. Check the access to conda-forge.")
        shutil.rmtree(folder / "lib", ignore_errors=True)  # Wine would take it for Lib.
        for record in folder.glob("conda-meta/*.json"):
            package = json.loads(record.read_text(encoding="utf-8"))
            if (licences := Path(package["extracted_package_dir"], "info/licenses")).is_dir():
                shutil.copytree(licences, folder / LICENCES / package["name"])

    return environment.cached(name, " ".join(pins), fetch)


def _install_libraries(home: Path, group: str) -> None:
    say("Setting up: installing the Python packages for Windows…")
    uv, listing = environment.uv(), home / "requirements.txt"
    export: list[str | Path] = [uv, "export", "--project", ROOT, "--frozen", "--no-default-groups", "--group", group]
    sync: list[str | Path] = [uv, "pip", "sync", "--directory", ROOT, "--python", sys.executable, "--require-hashes"]
    sync += ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", VERSION, "--only-binary", ":all:"]
    if not (
        succeeds([*export, "--output-file", listing])
        and succeeds([*sync, "--target", home / "Lib/site-packages", listing])
    ):
        raise SetUpError("Could not install the Python packages for Windows. Check the access to PyPI.")
    # uv leaves a package's programs here, and the packages look for them in Scripts.
    shutil.copytree(home / "Lib/site-packages/bin", home / "Scripts", dirs_exist_ok=True)
