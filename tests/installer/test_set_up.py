import os
import re
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest
from packaging.requirements import Requirement

import main
from resources.installer import ROOT, SetUpError, checkout, debian, environment

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="./run is for Linux and macOS")

# Stands in for `uv sync`: it notes each call, and makes an environment unless the file "offline" exists.
UV = """#!/bin/sh
cd "$(dirname "$0")"
echo "$*" >> calls
sleep 0.1
test ! -e offline && mkdir -p .venv/bin && touch .venv/bin/python .venv/pyvenv.cfg
"""


@pytest.fixture
def clone(tmp_path, monkeypatch):
    (tmp_path / "uv").write_text(UV)
    (tmp_path / "uv").chmod(0o755)
    (tmp_path / "uv.lock").write_text("first")
    monkeypatch.setattr(environment, "ROOT", tmp_path)
    monkeypatch.setattr(environment, "TOOLS", tmp_path)
    monkeypatch.setattr(environment, "uv", lambda: tmp_path / "uv")
    return tmp_path


def calls(clone):
    return (clone / "calls").read_text().splitlines()


def test_many_starts_at_once_install_once_and_print_nothing_on_standard_output(clone, capfd):
    with ThreadPoolExecutor(4) as pool:
        pythons = set(pool.map(environment.prepare, [clone / ".venv"] * 4))
    assert pythons == {environment.prepare(clone / ".venv")}
    assert len(calls(clone)) == 1
    assert capfd.readouterr().out == ""


def test_it_installs_again_only_for_a_new_group_or_a_new_lock(clone):
    for group in ("dev", None, "dev"):
        environment.prepare(clone / ".venv", group)
    assert len(calls(clone)) == 1
    (clone / "uv.lock").write_text("second")
    for group in (None, "dev"):
        environment.prepare(clone / ".venv", group)
    assert ["--group dev" in call for call in calls(clone)] == [True, False, True]


def test_a_failed_set_up_is_explained_and_done_afresh(clone):
    (clone / "offline").touch()
    with pytest.raises(SetUpError, match="access to PyPI"):
        environment.prepare(clone / ".venv", "dev")
    (clone / "offline").unlink()
    assert environment.prepare(clone / ".venv").exists()
    (clone / "uv.lock").write_text("second")
    environment.prepare(clone / ".venv", "dev")
    environment.prepare(clone / ".venv")
    assert "--reinstall" in calls(clone)[1]


@pytest.mark.parametrize(
    ("library", "package"),
    [
        ("libEGL.so.1", "libegl1"),
        ("libX11.so.6", "libx11-6"),
        ("libX11-xcb.so.1", "libx11-xcb1"),
        ("libxcb-icccm.so.4", "libxcb-icccm4"),
        ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
        ("libdbus-1.so.3", "libdbus-1-3"),
        ("libglib-2.0.so.0", "libglib2.0-0"),
        ("libgssapi_krb5.so.2", "libgssapi-krb5-2"),
    ],
)
def test_a_library_s_package(library, package):
    assert debian.package_of(library) == package


def test_a_user_who_may_not_install_is_given_the_command(monkeypatch):
    monkeypatch.setattr(debian.shutil, "which", {"apt-get": "/usr/bin/apt-get"}.get)
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    debian.provide(set)
    with pytest.raises(SetUpError, match=r"sudo apt-get install --no-install-recommends libegl1 libxcb-cursor0$"):
        debian.provide(lambda: {"libxcb-cursor0", "libegl1"})


@pytest.mark.parametrize("words", ["a.fourfold", "data/adsl", "verify", "--version", "--p=0.5", "analyze a.fourfold"])
def test_run_and_the_application_agree_on_what_opens_the_window(words):
    assert checkout.opens_window(words.split()) == main._names_a_file(words.split())


def test_paths_for_pytest_are_taken_from_the_caller_s_folder(monkeypatch):
    monkeypatch.chdir(ROOT / "tests")
    given = ["-k", "gui", "gui/test_window.py::test_x", "-q", "tests/core"]
    expected = ["-k", "gui", f"{ROOT}/tests/gui/test_window.py::test_x", "-q", "tests/core"]
    assert checkout.with_whole_paths(given) == expected


def test_set_up_needs_only_the_standard_library():
    subprocess.run([sys.executable, "-S", "-c", "import resources.installer.checkout"], cwd=ROOT, check=True)


def test_the_lock_names_only_pypi_and_meets_every_requirement():
    text = (ROOT / "uv.lock").read_text(encoding="utf-8")
    assert set(re.findall(r"\w+://([^/\"]+)", text)) == {"pypi.org", "files.pythonhosted.org"}
    locked = [(package["name"], package.get("version")) for package in tomllib.loads(text)["package"]]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for group in (project["project"]["dependencies"], *project["dependency-groups"].values()):
        for needed in map(Requirement, group):
            assert any(name == needed.name and version in needed.specifier for name, version in locked), needed
