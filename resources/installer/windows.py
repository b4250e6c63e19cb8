"""The Windows installer, compiled from `fourfold.nsi`, and the portable archive."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from core import __version__
from resources.installer import FOLDER, SetUpError, icon

# Windows wants exactly four numbers.
_NUMBERS = (*map(int, re.findall(r"\d+", __version__)[:3]), 0)


def version_resource() -> object:
    """What Explorer shows under Properties, and in "Open with"."""
    from PyInstaller.utils.win32 import versioninfo as info

    words = {
        "FileDescription": "Fourfold",
        "FileVersion": __version__,
        "ProductName": "Fourfold",
        "ProductVersion": __version__,
        "LegalCopyright": "MIT licence",
    }
    table = info.StringTable("040904B0", [info.StringStruct(name, text) for name, text in words.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])
    numbers = info.FixedFileInfo(filevers=_NUMBERS, prodvers=_NUMBERS)
    return info.VSVersionInfo(ffi=numbers, kids=[info.StringFileInfo([table]), language])


def pack(application: Path, output: Path) -> Path:
    """Write both, and return the installer."""
    with ThreadPoolExecutor() as pool:
        archive = pool.submit(portable_archive, application, output)
        installer = setup_program(application, output)
        archive.result()
    return installer


def portable_archive(application: Path, output: Path) -> Path:
    """Plain deflate, which Explorer unpacks."""
    path = output / f"fourfold_{__version__}_windows_x64.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in sorted(application.rglob("*")):
            archive.write(file, f"fourfold-{__version__}" / file.relative_to(application))
    return path


def setup_program(application: Path, output: Path) -> Path:
    installer = output / f"fourfold_{__version__}_windows_x64_setup.exe"
    values = {
        # NSIS for Windows makes only 32-bit installers, and a 64-bit Wine runs only 64-bit ones.
        "TARGET": "x86-unicode" if sys.platform == "win32" else "amd64-unicode",
        "VERSION": __version__,
        "NUMBERS": ".".join(map(str, _NUMBERS)),
        "APPLICATION": application,
        "KILOBYTES": sum(path.stat().st_size for path in application.rglob("*")) // 1024,
        "ICON": icon.save_sizes(application.with_name("fourfold.ico")),
        "INSTALLER": installer,
    }
    definitions = [f"-D{name}={value}" for name, value in values.items()]
    subprocess.run([_makensis(), "-V2", "-WX", *definitions, FOLDER / "fourfold.nsi"], check=True)
    return installer


def _makensis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if found := shutil.which("makensis") or shutil.which("makensis", path=usual):
        return found
    raise SetUpError("The Windows installer needs NSIS. Install it with: winget install NSIS.NSIS")
