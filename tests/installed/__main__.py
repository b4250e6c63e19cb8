"""Proves what was built: the installers of dist/ in a clean Debian root, then an install from git."""

import argparse
import contextlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from resources.installer import ROOT, SetUpError, environment
from tests.installed import gestures, screen
from tests.installed.downloads import PICTURES
from tests.installed.program import Program, check_command_line


def main():
    parser = argparse.ArgumentParser(prog="./run prove", description=__doc__)
    parser.add_argument("--windows", action="store_true", help="prove those for Windows instead, under Wine")
    parser.add_argument("--only", choices=["root", "git"])
    parser.add_argument("--program", type=Path, help="check this installed program instead, on any system")
    parser.add_argument("--window", type=Path, help="its windowed twin, on Windows")
    options = parser.parse_args()
    for name in ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY"):
        os.environ.pop(name, None)
    PICTURES.mkdir(exist_ok=True)
    if options.windows:
        from tests.installed import under_wine

        under_wine.prove()
    elif options.program:
        check_program(options.program, options.window or options.program, "installed")
    else:
        from tests.installed import clean_root

        if options.only != "git":
            clean_root.prove()
        if options.only != "root":
            check_install_from_git()
    print("All passed.")


def check_program(command, window, name):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        check_command_line(Program([command.absolute()], Path(folder)))
        program = Program([window.absolute()], Path(folder))
        with screen.virtual_screen() if sys.platform == "linux" else contextlib.nullcontext():
            screen.check_window(program, PICTURES / f"window-{name}.png")
            if sys.platform == "linux":
                gestures.check_window_in_use(program, name)


def check_install_from_git():
    """As a user gets it: the last commit, with the newest libraries that it allows, and none of the tests'."""
    print("An install from git", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        install = [environment.uv(), "tool", "install", "--quiet", "--system-certs", "--python", sys.executable]
        places = {"UV_TOOL_DIR": f"{folder}/tools", "UV_TOOL_BIN_DIR": f"{folder}/bin"}
        subprocess.run([*install, f"git+{ROOT.as_uri()}"], env=os.environ | places, cwd=folder, check=True)
        check_program(*[Path(folder, "bin", "fourfold")] * 2, "git")


try:
    main()
except SetUpError as error:
    sys.exit(str(error))
