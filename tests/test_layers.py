"""Data flows one way: from counts, through estimation and wording, to a front end."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
NETWORK = ("ssl", "http", "urllib.request", "requests", "PySide6.QtNetwork")


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    ("files", "forbidden"),
    [
        ("core/*.py", ("core.data", "core.report", "matplotlib")),
        ("core/data/**/*.py", ("core.report", "matplotlib")),
        ("core/**/*.py", ("PySide6", "gui", "cli", "main", "socket")),
        ("cli.py", ("PySide6", "gui", "numpy", "scipy")),
        ("gui/**/*.py", ("cli", "numpy", "scipy")),
    ],
)
def test_imports_run_one_way(files, forbidden):
    paths = list(ROOT.glob(files))
    prefixes = tuple(f"{name}." for name in (*forbidden, *NETWORK))
    assert paths
    assert [(path.name, name) for path in paths for name in imports(path) if f"{name}.".startswith(prefixes)] == []
