"""What `./run` does. Like the modules it imports, it has only the standard library to work with."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

from resources.installer import ROOT, SetUpError, debian, environment


def main(arguments: list[str]) -> int:
    commands = {"test": _test, "bench": _bench, "package": _package}
    try:
        if arguments and arguments[0] in commands:
            os.chdir(ROOT)
            return commands[arguments[0]](arguments[1:])
        _fourfold(arguments)
    except SetUpError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _fourfold(arguments: list[str]) -> NoReturn:
    python = environment.prepare(ROOT / ".venv")
    if opens_window(arguments):
        has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        _provide_for_qt(python, essential=bool(has_display))
    _become(python, ROOT / "main.py", *arguments)


def opens_window(arguments: list[str]) -> bool:
    """The window starts with no arguments or with one file. Anything else is a subcommand or an option."""
    return not arguments or (len(arguments) == 1 and bool(Path(arguments[0]).suffix))


def _test(arguments: list[str]) -> int:
    python = _development_python()
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    checks = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["pytest", *arguments]]
    failed = [" ".join(check) for check in checks if subprocess.run([python, "-m", *check]).returncode]
    if failed:
        print(f"Failed: {'; '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


def _bench(arguments: list[str]) -> NoReturn:
    _become(_development_python(), "-m", "tests.benchmarks", *arguments)


def _package(arguments: list[str]) -> NoReturn:
    python = environment.prepare(ROOT / ".venv-package", "package")
    debian.provide(lambda: debian.missing_for_qt(python, "xcb") | debian.missing_for_building())
    _become(python, "-m", "resources.installer.build", *arguments)


def _development_python() -> Path:
    python = environment.prepare(ROOT / ".venv", "dev")
    os.environ["UV"] = str(environment.uv())
    _provide_for_qt(python, essential=False)
    debian.provide(lambda: debian.missing_for_qt(python, "offscreen"))
    return python


def _provide_for_qt(python: Path, essential: bool) -> None:
    """Install what a window on the screen needs. Unless that is `essential`, a failure is only reported."""
    platform = "wayland" if os.environ.get("WAYLAND_DISPLAY") and not os.environ.get("DISPLAY") else "xcb"
    try:
        debian.provide(lambda: debian.missing_for_qt(python, platform))
    except SetUpError as error:
        if essential:
            raise
        print(error, file=sys.stderr)


def _become(python: Path, *arguments: str | Path) -> NoReturn:
    os.execv(python, (python, *arguments))
