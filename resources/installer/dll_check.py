"""Checks that a Windows application folder needs nothing but Windows 10, and holds nothing that Windows provides."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath

from resources.installer import SetUpError

# In System32 of every desktop edition of Windows 10, version 1809, which is the oldest that Qt supports.
PART_OF_WINDOWS = re.compile(
    r"""(
        api-ms-win-(core|crt|shcore)-[\w-]+
      | advapi32 | authz | bcrypt | bcryptprimitives | combase | comctl32 | comdlg32 | crypt32 | d2d1 | d3d9 | d3d11
      | d3d12 | dbghelp | dwmapi | dwrite | dxgi | gdi32 | icuuc | imm32 | iphlpapi | kernel32 | mpr | mscms | msvcrt
      | ncrypt | netapi32 | ntdll | ole32 | oleaut32 | psapi | rpcrt4 | secur32 | setupapi | shell32 | shlwapi
      | ucrtbase | uiautomationcore | user32 | userenv | uxtheme | version | winmm | ws2_32 | wtsapi32
    )\.dll""",
    re.VERBOSE | re.IGNORECASE,
)
_BINARY = (".dll", ".exe", ".pyd")


def check_folder(application: Path) -> None:
    binaries = [path for path in application.rglob("*") if path.suffix.lower() in _BINARY]
    if found := faults({path.relative_to(application).as_posix(): _imports(path) for path in binaries}):
        raise SetUpError("\n".join(["The Windows program would not be self-contained:", *found]))
    print(f"Each DLL that its {len(binaries)} binaries import is bundled, or is part of Windows 10.", flush=True)


def faults(imports: Mapping[str, Iterable[str]]) -> list[str]:
    """`imports` has the names of the DLLs that each binary imports, under its path in the application folder."""
    bundled = {PurePosixPath(name.lower()) for name in imports}
    found = [f"{path} is part of Windows, and must not be bundled." for path in bundled if _provided(path.name)]
    for name, needed in imports.items():
        homes = {path.parent for path in bundled if _is_searched(path.parent, PurePosixPath(name.lower()))}
        found += [
            f"{name} imports {library}, which is neither bundled within its reach nor part of Windows 10."
            for library in needed
            if not (_provided(library) or any(home / library.lower() in bundled for home in homes))
        ]
    return sorted(found)


def _provided(library: str) -> bool:
    return bool(PART_OF_WINDOWS.fullmatch(library))


def _is_searched(folder: PurePosixPath, binary: PurePosixPath) -> bool:
    """Windows looks beside the binary, in `_internal`, and in the folders that the binary's package has added."""
    if folder == binary.parent or len(binary.parts) < 2:
        return folder == binary.parent
    package = binary.parts[1]
    added = ("pyside6", "shiboken6") if package == "pyside6" else (f"{package}.libs",)
    return folder.as_posix() in ("_internal", *(f"_internal/{name}" for name in added))


def _imports(binary: Path) -> list[str]:
    import pefile  # type: ignore[import-not-found]  # It comes with PyInstaller, on Windows.

    tables = ("IMPORT", "DELAY_IMPORT")
    with pefile.PE(str(binary), fast_load=True) as image:
        wanted = [pefile.DIRECTORY_ENTRY[f"IMAGE_DIRECTORY_ENTRY_{table}"] for table in tables]
        image.parse_data_directories(wanted, import_dllnames_only=True)
        return [entry.dll.decode() for table in tables for entry in getattr(image, f"DIRECTORY_ENTRY_{table}", [])]
