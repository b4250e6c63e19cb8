"""The Debian package and the portable archive."""

import hashlib
import io
import os
import platform
import re
import shutil
import subprocess
import tarfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from string import Template

import deflate

from core import __version__
from resources.installer import FOLDER, ROOT, icon


def pack(application: Path, output: Path) -> Path:
    """Write both, and return the package."""
    _set_modes(application)
    with ThreadPoolExecutor() as pool:
        archive = pool.submit(portable_archive, application, output)
        package = debian_package(application, output)
        archive.result()
    return package


def portable_archive(application: Path, output: Path) -> Path:
    def without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "root", "root"
        return member

    path = output / f"fourfold_{__version__}_linux_{platform.machine()}.tar.gz"
    with tarfile.open(fileobj=(plain := io.BytesIO()), mode="w") as archive:
        archive.add(application, f"fourfold-{__version__}", filter=without_owner)
    path.write_bytes(deflate.gzip_compress(plain.getvalue(), 7))  # libdeflate is quicker than zlib, and tighter.
    return path


def debian_package(application: Path, output: Path) -> Path:
    """It has no maintainer scripts: dpkg's triggers refresh the menus, icons and file types."""
    tree = application.with_name("debian")
    shutil.copytree(application, tree / "opt/fourfold", symlinks=True)
    for source, name in (
        (FOLDER / "fourfold.desktop", "applications/fourfold.desktop"),
        (FOLDER / "fourfold-mime.xml", "mime/packages/fourfold.xml"),
        (ROOT / "LICENSE", "doc/fourfold/copyright"),
    ):
        shutil.copyfile(source, _place(tree / "usr/share" / name))
    for size in icon.SIZES:
        icon.draw(size).save(_place(tree / f"usr/share/icons/hicolor/{size}x{size}/apps/fourfold.png"))
    _place(tree / "usr/bin/fourfold").symlink_to("/opt/fourfold/fourfold")

    files = [path for path in sorted(tree.rglob("*")) if not path.is_symlink() and path.is_file()]
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    control = Template((FOLDER / "control").read_text(encoding="utf-8")).substitute(
        version=__version__,
        architecture=architecture,
        kilobytes=sum(path.stat().st_size for path in files) // 1024,
        glibc=_glibc_needed(files),
    )
    _place(tree / "DEBIAN/control").write_text(control, encoding="utf-8")
    sums = (f"{hashlib.md5(path.read_bytes()).hexdigest()}  {path.relative_to(tree)}\n" for path in files)
    (tree / "DEBIAN/md5sums").write_text("".join(sums), encoding="utf-8")  # What `dpkg --verify` reads.
    _set_modes(tree)
    path = output / f"fourfold_{__version__}_{architecture}.deb"
    subprocess.run(
        ["dpkg-deb", "--root-owner-group", "-Zxz", "--build", tree, path], check=True, stdout=subprocess.PIPE
    )
    return path


def _place(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _set_modes(folder: Path) -> None:
    """Everyone can read the files, whatever the builder's umask."""
    for path in (folder, *folder.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o755 if path.is_dir() or os.access(path, os.X_OK) else 0o644)


def _glibc_needed(files: list[Path]) -> str:
    """The newest version of the C library that any of the binaries asks for."""
    binaries = [path for path in files if ".so" in path.suffixes or os.access(path, os.X_OK)]
    headers = subprocess.run(["objdump", "-p", *binaries], capture_output=True, text=True).stdout
    return f"2.{max(map(int, re.findall(r'GLIBC_2[.]([0-9]+)', headers)))}"
