"""The parts of the Windows build that need no Wine. `./run prove --windows` checks the rest."""

import json
import sys

import pytest

from resources.installer import SetUpError, conda, dll_check, environment, windows_python

SOUND = {
    "fourfold.exe": ["KERNEL32.dll"],
    "_internal/python311.dll": ["VCRUNTIME140.dll", "api-ms-win-crt-math-l1-1-0.dll"],
    "_internal/vcruntime140.dll": [],
    "_internal/numpy/_core/umath.pyd": ["python311.dll", "blas.dll"],
    "_internal/numpy.libs/blas.dll": [],
    "_internal/PySide6/Qt6Core.dll": ["icuuc.dll"],
    "_internal/PySide6/plugins/platforms/qwindows.dll": ["Qt6Core.dll"],
}
needs_locks = pytest.mark.skipif(sys.platform == "win32", reason="./run is for Linux and macOS")


@pytest.mark.parametrize(
    ("added", "fault"),
    [
        ({"_internal/x.pyd": ["MSVCP140.dll"]}, "x.pyd imports MSVCP140.dll"),
        ({"_internal/scipy/x.pyd": ["blas.dll"]}, "x.pyd imports blas.dll"),
        ({"_internal/x.pyd": ["icuuc78.dll"]}, "imports icuuc78.dll"),
        ({"other.exe": ["python311.dll"]}, "other.exe imports python311.dll"),
        ({"_internal/ucrtbase.dll": []}, "must not be bundled"),
    ],
)
def test_a_dll_must_be_within_reach_or_part_of_windows_but_not_both(added, fault):
    assert not dll_check.faults(SOUND)
    (found,) = dll_check.faults(SOUND | added)
    assert fault in found


def test_a_library_from_conda_brings_its_licence_or_stops_the_build(tmp_path):
    package = {"name": "libffi", "version": "3.7", "build": "h0", "subdir": "win-64", "license": "MIT"}
    (tmp_path / "conda-meta").mkdir()
    (tmp_path / "conda-meta/libffi.json").write_text(json.dumps(package | {"files": ["bin/ffi.dll", "ffi.h"]}))
    bundled = {tmp_path / "bin/ffi.dll"}
    assert not list(conda.packages(tmp_path, {tmp_path / "other.dll"}))
    with pytest.raises(SetUpError, match="licence of conda-forge's libffi is missing"):
        list(conda.packages(tmp_path, bundled))
    (folder := tmp_path / windows_python.LICENCES / "libffi").mkdir(parents=True)
    (folder / "LICENSE").write_text("Use it freely.")
    ((component, files),) = conda.packages(tmp_path, bundled)
    assert (component.licence, files) == ("MIT", bundled)
    assert component.text.endswith("Use it freely.")


@needs_locks
def test_the_cache_is_made_once_for_a_recipe_and_afresh_after_a_failure(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    made = []

    def make(folder):
        folder.mkdir()
        made.append(folder)
        if len(made) == 2:
            raise KeyboardInterrupt

    assert environment.cached("thing", "first", make) == environment.cached("thing", "first", make)
    assert len(made) == 1
    with pytest.raises(KeyboardInterrupt):
        environment.cached("thing", "second", make)
    environment.cached("thing", "first", make)
    assert len(made) == 3


@needs_locks
def test_without_micromamba_it_says_so(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SetUpError, match="micromamba, which is not on PATH"):
        windows_python.prepare("package")
