"""The Linux installers in a bare Debian, with no Python and no network, used by an ordinary user."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from core import __version__
from resources.installer import ROOT
from resources.installer.environment import cache
from tests.installed import gestures, screen
from tests.installed.downloads import DIST, PICTURES, checked_downloads
from tests.installed.program import (
    Program,
    check_command_line,
    check_reports,
    check_same_as_checkout,
    check_verify,
    passed,
)

_USER = "1000"


def prove():
    """Lay out a new root, and go on in namespaces of our own. What is mounted or started there ends with them."""
    if not (DIST / "SHA256SUMS").is_file():
        sys.exit("There are no installers in dist/. Build them with ./run package.")
    if os.geteuid():
        sys.exit("Making a clean Debian root takes root: run this with sudo.")
    with tempfile.TemporaryDirectory(prefix="fourfold-root-", dir="/var/tmp") as root:
        subprocess.run(["tar", "--extract", "--numeric-owner", "--file", _bare_debian(), "-C", root], check=True)
        apart = ["unshare", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]
        if subprocess.run([*apart, sys.executable, "-m", __name__, root], cwd=ROOT).returncode:
            sys.exit("The proof failed.")


def _bare_debian():
    """debootstrap's smallest system, of this machine's own release. It is fetched once."""
    release = platform.freedesktop_os_release()["VERSION_CODENAME"]
    archive = cache() / f"{release}.tar"
    if not archive.is_file():
        print(f"Fetching a bare {release} with debootstrap…", flush=True)
        with tempfile.TemporaryDirectory(prefix="fourfold-root-", dir="/var/tmp") as folder:
            bootstrap = ["unshare", "--mount", "debootstrap", "--variant=minbase", release, f"{folder}/root"]
            subprocess.run(bootstrap, check=True, stdout=subprocess.DEVNULL)
            draft = archive.with_suffix(".draft")
            subprocess.run(["tar", "--create", "--exclude=*.deb", "-f", draft, "-C", f"{folder}/root", "."], check=True)
            draft.replace(archive)
    return archive


def _prove_in(root):
    def as_root(*command):
        clean = ["env", "-i", "PATH=/usr/sbin:/usr/bin"]
        return subprocess.check_output(["chroot", root, *clean, *command], text=True)

    def as_user(*command):
        """Nothing of this machine's environment goes in but the name of the screen."""
        clean = ["env", "-i", "-C", "/home/user/work", "HOME=/home/user", "PATH=/usr/bin"]
        return ["chroot", f"--userspec={_USER}:{_USER}", root, *clean, f"DISPLAY={os.environ['DISPLAY']}", *command]

    def system_files():
        return {path for top in ("usr", "opt", "etc") for path in (root / top).rglob("*")}

    print("A bare Debian", flush=True)
    as_root("useradd", "--create-home", "--uid", _USER, "user")
    as_root("install", "--directory", "--owner=user", "/home/user/work")
    work = root / "home/user/work"
    before = system_files()
    assert not [path for path in before if path.name.startswith(("python3.", "libpython"))]
    assert not _has_route()
    subprocess.run(["mount", "-t", "proc", "proc", root / "proc"], check=True)
    passed(f"no Python and no network; {len(as_root('dpkg-query', '--show').splitlines())} packages")

    package, archive = checked_downloads(".deb", ".tar.gz")
    for path in (package, archive):
        shutil.copy(path, root / "tmp")

    print("The Debian package", flush=True)
    as_root("dpkg", "--install", f"/tmp/{package.name}")
    assert not as_root("dpkg", "--verify", "fourfold")
    subprocess.run(["desktop-file-validate", root / "usr/share/applications/fourfold.desktop"], check=True)
    assert 'pattern="*.fourfold"' in (root / "usr/share/mime/packages/fourfold.xml").read_text()
    _check_libraries(root, as_root)
    passed("installed with dpkg alone, with its menu entry and file type, and every library that it loads")
    installed = Program(as_user("fourfold"), work)
    check_command_line(installed)
    check_same_as_checkout(installed)
    screen.check_window(installed, PICTURES / "window-deb.png")
    gestures.check_window_in_use(installed, "deb")
    screen.report_start_time(installed)
    as_root("dpkg", "--remove", "fourfold")
    left = system_files() - before
    assert not left, f"Left behind: {left}"
    passed("removed, leaving nothing outside the user's home")

    print("The portable archive", flush=True)
    subprocess.run(as_user("tar", "-xzf", f"/tmp/{archive.name}", "--one-top-level=my tools"), check=True)
    portable = Program(as_user(f"my tools/fourfold-{__version__}/fourfold"), work)
    check_verify(portable)
    check_reports(portable)
    screen.check_window(portable, PICTURES / "window-portable.png")


def _has_route():
    return len(Path("/proc/net/route").read_text().splitlines()) > 1


def _check_libraries(root, as_root):
    """Every binary finds what it links to, even one that no check happens to load, such as Qt's for Wayland."""
    folder = "/opt/fourfold/_internal"
    binaries = [f"/{path.relative_to(root)}" for path in (root / folder[1:]).rglob("*.so*")]
    listing = as_root("env", f"LD_LIBRARY_PATH={folder}", "ldd", *binaries)
    missing = {line.strip() for line in listing.splitlines() if "not found" in line}
    assert not missing, missing


if __name__ == "__main__":
    with screen.virtual_screen():
        _prove_in(Path(sys.argv[1]))
