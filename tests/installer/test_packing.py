"""The packers, on a small stand-in for the application folder. `./run prove` checks the real one."""

import os
import plistlib
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from pathlib import Path

import numpy
import PySide6
import pytest

from core import __version__
from resources import notices
from resources.installer import ROOT, SetUpError, build, contents, inventory, linux, macos, slimming, windows

debian = pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="this is not a Debian system")


@pytest.fixture
def application(tmp_path):
    folder = tmp_path / "work space" / "fourfold"
    (folder / "_internal/resources").mkdir(parents=True)
    (folder / "_internal/resources/build.txt").write_text("abc")
    (folder / "_internal/resources/build.txt").chmod(0o600)
    shutil.copy(sys.executable, folder / "fourfold")
    (tmp_path / "output").mkdir()
    return folder


@debian
@pytest.mark.skipif(not shutil.which("objdump"), reason="binutils is not installed")
def test_the_package_and_the_archive(application, tmp_path):
    output = tmp_path / "output"
    package = linux.pack(application, output)
    assert package.name.startswith(f"fourfold_{__version__}_")
    assert subprocess.check_output(["dpkg-deb", "--field", package, "Depends"]).startswith(b"libc6 (>= 2.")
    listing = subprocess.check_output(["dpkg-deb", "--contents", package], text=True)
    for name in ("bin/fourfold -> /opt/fourfold/fourfold", "fourfold.desktop", "fourfold.xml", "48x48/apps/fourfold"):
        assert name in listing
    assert {line[:20] for line in listing.splitlines()} == {
        f"{mode} root/root" for mode in ("drwxr-xr-x", "-rwxr-xr-x", "-rw-r--r--", "lrwxrwxrwx")
    }
    with tarfile.open(next(output.glob("*.tar.gz"))) as archive:
        assert archive.getmember(f"fourfold-{__version__}/fourfold").mode == 0o755
    build.write_sums(output)
    checked = subprocess.check_output(["sha256sum", "--check", "SHA256SUMS"], cwd=output, text=True)
    assert len(checked.splitlines()) == 2


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_windows_installer_compiles_without_a_warning_and_asks_for_no_rights(application, tmp_path):
    installer = windows.pack(application, tmp_path / "output").read_bytes()
    with zipfile.ZipFile(next((tmp_path / "output").glob("*.zip"))) as archive:
        assert archive.read(f"fourfold-{__version__}/_internal/resources/build.txt") == b"abc"
    assert installer.startswith(b"MZ")
    assert b'level="asInvoker"' in installer
    assert __version__.encode("utf-16-le") in installer


def test_the_macos_bundle_declares_the_type_that_it_opens():
    properties = plistlib.loads(plistlib.dumps(macos.PROPERTIES))
    (opened,), (declared,) = properties["CFBundleDocumentTypes"], properties["UTExportedTypeDeclarations"]
    assert opened["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]
    assert declared["UTTypeTagSpecification"]["public.filename-extension"] == ["fourfold"]


def test_the_oldest_macos_is_the_one_that_the_locked_libraries_allow():
    packages = tomllib.loads((ROOT / "uv.lock").read_text(encoding="utf-8"))["package"]
    offered = (re.findall(r"macosx_(\d+)_\d+_(?:arm64|universal2)", str(package)) for package in packages)
    oldest = max(min(map(int, versions)) for versions in offered if versions)
    assert macos.PROPERTIES["LSMinimumSystemVersion"] == f"{oldest}.0"
    assert f"macOS {oldest} or later" in (ROOT / "docs/installing.md").read_text(encoding="utf-8")


def test_the_workflow_fits_github_s_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.github-workflows"]
    subprocess.run([*check, ROOT / ".github/workflows/build.yml"], check=True)


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("PySide6/Qt/plugins/platforms/libqxcb.so", True),
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/plugins/imageformats/qsvg.dll", True),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
        ("PySide6/plugins/tls/qschannelbackend.dll", False),
        ("PySide6/opengl32sw.dll", False),
        ("ucrtbase.dll", False),
        ("api-ms-win-crt-math-l1-1-0.dll", False),
        ("VCRUNTIME140.dll", True),
    ],
)
def test_each_system_keeps_the_plug_ins_that_it_draws_with(name, kept):
    assert bool(contents.wanted([(name.replace("/", os.sep), "", "BINARY")])) == kept


@pytest.mark.skipif(sys.platform != "linux", reason="only Qt for Linux comes with ICU")
def test_qt_sorts_and_writes_dates_as_before_with_the_reduced_icu_data(tmp_path):
    (whole,) = Path(PySide6.__file__).parent.glob("Qt/lib/libicudata.so.*")
    reduced = slimming.slimmed(whole, tmp_path / whole.name)
    assert reduced.read_bytes().count(0) > whole.read_bytes().count(0) + 10_000_000
    script = f"""
import ctypes, functools
ctypes.CDLL({str(reduced)!r})
from PySide6.QtCore import QCollator, QDateTime, QLocale, QTimeZone
assert {str(whole)!r} not in open("/proc/self/maps").read()
assert sorted("Zäa", key=functools.cmp_to_key(QCollator(QLocale("de")).compare)) == list("aäZ")
assert sorted("Zäa", key=functools.cmp_to_key(QCollator(QLocale("sv")).compare)) == list("aZä")
assert QLocale("tr").toUpper("i") == "İ"
noon = QDateTime.fromSecsSinceEpoch(12 * 3600, QTimeZone.utc())
assert "Donnerstag, 1. Januar 1970" in QLocale("de").toString(noon)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_libraries_load_without_the_modules_that_the_bundle_leaves_out():
    script = f"""
import sys
sys.modules.update(dict.fromkeys({[*contents.UNUSED_MODULES, "pandas"]}))
import arro3.io, docx, pyreadstat, python_calamine, scipy.stats, typst, PySide6.QtWidgets
from matplotlib.backends import backend_agg, backend_pdf, backend_svg
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_notices_name_the_owner_of_each_file_and_no_other():
    files = {Path(module.__file__) for module in (numpy, os, contents)}
    assert [each.name for each in inventory.components(files) if each not in notices.fonts()] == ["numpy", "Python"]


def test_each_library_under_the_lgpl_has_its_text_and_says_where_its_source_is():
    texts = {each.name.lower(): each.text for each in notices.components()}
    for name, source in (
        ("pyside6_essentials", "download.qt.io"),
        ("shiboken6", "download.qt.io"),
        ("lxml", "libiconv/"),
    ):
        assert "GNU LESSER GENERAL PUBLIC LICENSE" in texts[name]
        assert source in texts[name] and "you may replace" in texts[name]
    assert "GNU GENERAL PUBLIC LICENSE" in texts["shiboken6"]  # Version 3 of the LGPL only adds to it.


def test_every_module_left_out_has_a_whole_name():
    assert "numpy.distutils" in contents.UNUSED_MODULES
    assert min(map(len, contents.UNUSED_MODULES)) > 1


@debian
def test_a_system_library_brings_its_package_s_licence():
    library = next(Path("/usr/lib").glob("*/libEGL.so.1"))
    found = inventory.components({library})[-1]
    assert (found.name, found.libraries) == ("libglvnd", ["libEGL.so.1"])
    assert "Permission is hereby granted" in found.text


@debian
def test_a_file_of_unknown_origin_stops_the_build(tmp_path):
    with pytest.raises(SetUpError, match="licence is unknown"):
        inventory.components({tmp_path / "libstray.so"})
