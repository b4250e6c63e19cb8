import errno
import os
import sys
import time
from pathlib import Path

import pytest

from core import InputError
from core.study import write_atomically

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX links and permissions")


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "study.fourfold").write_bytes(b"old")
    return path


def test_a_full_disk_leaves_the_old_file_and_no_draft(old, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="the disk is full"):
        write_atomically(old, b"new")
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


def test_the_old_file_is_whole_until_the_new_one_is_on_the_disk(old, monkeypatch):
    seen = []
    monkeypatch.setattr(os, "fsync", lambda _descriptor: seen.append(old.read_bytes()))
    write_atomically(old, b"new")
    assert (seen, old.read_bytes()) == ([b"old"], b"new")


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_atomically(tmp_path / "absent" / "a", b"")
    with pytest.raises(InputError, match="it is a folder"):
        write_atomically(tmp_path, b"")


@posix
def test_a_link_and_the_permissions_survive(old):
    old.chmod(0o640)
    (link := old.with_name("link")).symlink_to(old)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), old.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_file_that_another_program_holds_open_is_left_whole(old, monkeypatch):
    def refuse(_draft, _target):
        raise PermissionError

    if sys.platform != "win32":  # Only Windows refuses by itself.
        monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr(time, "sleep", lambda _seconds: None)
    with old.open("rb"), pytest.raises(InputError, match="another program has it open"):
        write_atomically(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


def test_a_file_that_is_held_for_a_moment_is_still_written(tmp_path, monkeypatch):
    replace, refusals = Path.replace, [PermissionError(), PermissionError()]

    def held(draft, target):
        if refusals:
            raise refusals.pop()
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", held)
    write_atomically(tmp_path / "a", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]
