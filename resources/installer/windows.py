"""The Windows installer, compiled from `fourfold.nsi`."""

import os
import re
import shutil
import subprocess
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
    installer = output / f"fourfold_{__version__}_windows_x64_setup.exe"
    values = {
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
