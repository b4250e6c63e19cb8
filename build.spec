"""PyInstaller's recipe for the application folder, on every system. `./run package` runs it."""

import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.config import CONF

sys.path.insert(0, CONF["specpath"])

from resources.installer import FOLDER, ROOT, contents, dll_check, icon, inventory, macos, windows

work = Path(CONF["workpath"])
analysis = Analysis(
    [str(FOLDER / "launcher.py")],
    pathex=[str(ROOT)],
    datas=contents.data_files(),
    hiddenimports=contents.HIDDEN_IMPORTS,
    excludes=contents.UNUSED_MODULES,
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
)
scripts = contents.start_up_scripts(analysis.scripts)
files = contents.trimmed([*analysis.binaries, *analysis.datas], work)
files += inventory.records([*scripts, *analysis.pure, *analysis.binaries, *analysis.datas], files, work)
modules = PYZ(analysis.pure)


def program(name, **options):
    # UTF-8 mode: on Windows, output sent to a file or a pipe would otherwise lose Greek letters and minus signs.
    return EXE(modules, scripts, [("X utf8", None, "OPTION")], name=name, exclude_binaries=True, upx=False, **options)


if sys.platform == "win32":
    # A Windows program either has a console or has none, and file names there ignore case.
    dress = {"icon": str(icon.save_sizes(work / "fourfold.ico")), "version": windows.version_resource()}
    programs = [program("fourfold", console=True, **dress), program("fourfold-window", console=False, **dress)]
else:
    programs = [program("fourfold", console=sys.platform != "darwin")]

folder = COLLECT(*programs, files, name="fourfold", upx=False)

if sys.platform == "win32":
    dll_check.check_folder(Path(folder.name))
elif sys.platform == "darwin":
    BUNDLE(
        folder,
        name=macos.BUNDLE,
        icon=str(icon.save_sizes(work / "fourfold.icns")),
        bundle_identifier=macos.IDENTIFIER,
        info_plist=macos.PROPERTIES,
    )
