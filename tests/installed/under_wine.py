"""The Windows installers in a new Wine prefix, which has no Python and no drive that leads to this machine's files."""

import contextlib
import json
import shutil
import tempfile
import zipfile
from pathlib import Path

from core import __version__
from resources.installer.wine import Prefix
from tests.installed import gestures, screen, windows_habits
from tests.installed.downloads import PICTURES, checked_downloads
from tests.installed.program import PROWESS, Program, check_command_line, check_reports, check_same_as_checkout, passed

# Fourfold is installed in the user's own folder, so this puts a space and letters of two code pages into every path.
_USER = "Zoë Δημητρίου"
_UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Fourfold"
_USUAL_DPI = 96


class Machine:
    """A prefix, and what its user can do there."""

    def __init__(self, prefix):
        self.prefix = prefix
        self.home = prefix.drive / "users" / _USER
        self.folder = self.home / "AppData/Local/Programs/Fourfold"
        for link in filter(Path.is_symlink, list(self.home.iterdir())):  # Documents and the like lead out of drive C.
            link.unlink()
            link.mkdir()
        self.work = self.home / "Documents/my trials"
        self.work.mkdir(parents=True)
        self.shell = self.program()

    def program(self, *command):
        return Program(["wine", *command], self.work, self.prefix.variables)

    def files(self):
        """Apart from Windows' own, and the temporary ones."""
        places = (self.prefix.drive / top for top in ("users", "ProgramData", "Program Files"))
        return {path for place in places for path in place.rglob("*") if path.is_file() and "Temp" not in path.parts}

    def registry(self):
        """The lines of the registry that name Fourfold."""
        lines = []
        for hive in ("HKCU", r"HKLM\Software"):
            self.shell.run("reg", "export", hive, "hive.reg", "/y")
            lines += (self.work / "hive.reg").read_text(encoding="utf-16").splitlines()
        (self.work / "hive.reg").unlink()
        return [line for line in lines if "fourfold" in line.lower()]


def prove():
    print("Windows 10, as Wine stands in for it", flush=True)
    downloads = checked_downloads("_windows_x64_setup.exe", "_windows_x64.zip")
    with tempfile.TemporaryDirectory(prefix="wine-") as folder, screen.virtual_screen("1920x1080"):
        (prefix := Prefix(Path(folder), _USER)).create()
        (prefix.folder / "dosdevices/z:").unlink()
        with prefix.running():  # Wine takes one start to find its fonts without that drive.
            pass
        assert not list(prefix.drive.rglob("python*"))
        machine = Machine(prefix)
        installer, archive = (Path(shutil.copy(path, prefix.drive)) for path in downloads)
        with prefix.running():
            _prove_installer(machine, installer)
        _prove_archive(machine, archive)


def _prove_installer(machine, installer):
    print("The installer", flush=True)
    before = machine.files()
    machine.program(installer).run("/S")
    shipped = machine.files() - before
    assert [path.name for path in shipped if not path.is_relative_to(machine.folder)] == ["Fourfold.lnk"]
    assert f'"DisplayVersion"="{__version__}"' in _uninstall_entry(machine)
    passed(f"installed silently for {_USER}, with its Start menu entry")

    command, window = (machine.program(machine.folder / name) for name in ("fourfold.exe", "fourfold-window.exe"))
    check_command_line(command)
    check_same_as_checkout(command, tolerance=1e-9)
    windows_habits.check_command_line(command, machine.shell)
    screen.check_window(window, PICTURES / "window-windows.png")
    gestures.check_window_in_use(window, "windows", windows_habits.CLIPBOARD_FORMATS)
    _check_association(machine, command, installer)
    _check_upgrade(machine, command, installer, shipped)

    (own := machine.folder / "kept here.fourfold").write_text("The user's own.", encoding="utf-8")
    machine.program(machine.folder / "uninstall.exe").run("/S")
    screen.wait(lambda: not machine.registry(), "the registry to be clean")
    left = {path for path in machine.files() - before if not path.is_relative_to(machine.work)}
    preferences = {path for path in left if path.name == "preferences.ini"}
    assert left - preferences == {own}, f"Left behind: {left}"
    assert list(machine.folder.iterdir()) == [own]
    passed("uninstalled, leaving only the user's own files and preferences, and nothing in the registry")


def _uninstall_entry(machine):
    machine.shell.run("reg", "export", _UNINSTALL_KEY, "entry.reg", "/y")
    return (machine.work / "entry.reg").read_text(encoding="utf-16")


def _check_association(machine, command, installer):
    """As from Explorer, with the preferences in their usual place."""
    study = "Μελέτη 2.fourfold"
    command.run(*PROWESS, "--methods", "bounds", "--save", study)
    explorer = machine.program("start", "/wait", study)
    explorer.variables = explorer.variables | {"FOURFOLD_CONFIG_DIR": ""}
    with _merged_classes(machine.shell), screen.open_window(explorer) as (process, _):
        window = gestures.Window("^Μελέτη 2")
        passed("a .fourfold file opens by its association")
        machine.program(installer).run("/S", status=2)
        passed("the installer refuses to replace a copy that is running")
        window.quit(process)


@contextlib.contextmanager
def _merged_classes(shell):
    """Windows looks for a file type among the user's and then the machine's. Wine looks only among the machine's."""
    keys = [rf"Software\Classes\{name}" for name in (".fourfold", "Fourfold.Study")]
    for key in keys:
        shell.run("reg", "copy", rf"HKCU\{key}", rf"HKLM\{key}", "/s", "/f")
    yield
    for key in keys:
        shell.run("reg", "delete", rf"HKLM\{key}", "/f")


def _check_upgrade(machine, command, installer, shipped):
    """The installed copy is made to look older: another version, a file that differs, and one that has since gone."""
    stale, build = machine.folder / "_internal/older.dll", machine.folder / "_internal/resources/build.txt"
    identifier = build.read_bytes()
    for path in (stale, build):
        path.write_bytes(b"older")
    machine.prefix.set_value(_UNINSTALL_KEY, "DisplayVersion", "0.9.0")
    machine.program(installer).run("/S")
    assert not stale.exists() and build.read_bytes() == identifier
    assert all(path.is_file() for path in shipped)
    assert f'"DisplayVersion"="{__version__}"' in _uninstall_entry(machine)
    assert json.loads(command.run("analyze", "Μελέτη 2.fourfold", "--methods", "bounds", "--json"))["analyses"]
    passed("installed over an older copy, of which nothing is left")


def _prove_archive(machine, archive):
    print("The portable archive", flush=True)
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(tools := machine.home / "Desktop/my tools 試験")
    folder = tools / f"fourfold-{__version__}"
    with machine.prefix.running():
        command = machine.program(folder / "fourfold.exe")
        command.run("verify")
        check_reports(command)
        assert not machine.registry()
        passed("verify, from a folder of any name, with nothing in the registry")
    for percent in (125, 150):
        with _scaled(machine.prefix, percent):
            window = machine.program(folder / "fourfold-window.exe")
            screen.check_window(window, PICTURES / f"window-windows-{percent}.png")


@contextlib.contextmanager
def _scaled(prefix, percent):
    """Wine reads the screen's scale as it starts."""
    with prefix.running():
        prefix.set_value(r"HKCU\Control Panel\Desktop", "LogPixels", _USUAL_DPI * percent // 100)
    with prefix.running():
        yield
