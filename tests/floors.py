"""Run the tests under the lowest versions that pyproject.toml allows: `python3 -m tests.floors [PYTEST ARGUMENTS]`.

`uv.lock` holds the newest, but an install by pip or from git may meet any. Use the oldest Python that is allowed, since
old releases have no wheels for a new one.
"""

import os
import subprocess
import sys

from resources.installer import ROOT, environment

FOLDER = ROOT / ".venv-floors"


def main(arguments):
    python = FOLDER / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")

    def uv(*words):
        return subprocess.run([environment.uv(), *words], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout

    uv("venv", "--quiet", "--clear", "--python", sys.executable, FOLDER)
    install = ("pip", "install", "--quiet", "--python", python)
    uv(*install, "--only-binary", ":all:", "--resolution", "lowest-direct", "--requirements", "pyproject.toml")
    # The tests' own tools are the newest that leave these versions as they are.
    floors = FOLDER / "floors.txt"
    floors.write_bytes(uv("pip", "freeze", "--quiet", "--python", python))
    print(floors.read_text(encoding="utf-8"), flush=True)
    uv(*install, "--group", "dev", "--constraints", floors)
    variables = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    return subprocess.run([python, "-m", "pytest", *arguments], cwd=ROOT, env=variables).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
