import os
import sys
from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError
from core.study import file_name, usable_path, write_atomically
from core.study.file_names import extended, windows_objection

DEEP = "\\".join(["a long folder"] * 20)


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("PROWESS", "PROWESS"),
        ("Μελέτη 2.5 mg", "Μελέτη 2.5 mg"),
        ("a:b", "a b"),
        ("../up/", "up"),
        ("CON", "Fourfold CON"),
        ("nul .old", "Fourfold nul .old"),
        ("COM¹", "Fourfold COM¹"),
        ("CONIN$", "Fourfold CONIN$"),
        ("CONTROL", "CONTROL"),
        ("dose\u202efdp", "dose fdp"),
        (" ... ", "Fourfold"),
    ],
)
def test_a_title_becomes_a_name(title, name):
    assert file_name(title) == name


@given(st.lists(st.sampled_from(["con", "LPT1", ".", " ", ":", "😀" * 30, "\ud800"]) | st.text()).map("".join))
def test_any_title_gives_one_name_that_windows_and_linux_keep(title):
    name = file_name(title)
    assert name == name.strip(". ") == file_name(name)
    assert PureWindowsPath(f"{name}.fourfold").stem == name
    assert not windows_objection(f"{name}.fourfold")
    assert len(f"{name}.fourfold".encode()) <= 255


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("C:\\short.csv", "C:\\short.csv"),
        (f"C:/x/../{DEEP}", f"\\\\?\\C:\\{DEEP}"),
        (f"\\\\server\\share\\{DEEP}", f"\\\\?\\UNC\\server\\share\\{DEEP}"),
        (f"\\\\?\\C:\\{DEEP}", f"\\\\?\\C:\\{DEEP}"),
    ],
    ids=["short", "drive", "share", "extended already"],
)
def test_only_a_long_path_is_extended(path, expected):
    assert extended(path) == expected


def test_a_file_is_written_in_a_path_of_over_260_characters(tmp_path):
    path = tmp_path.joinpath(*DEEP.split("\\"), "étude.fourfold")
    usable_path(path.parent).mkdir(parents=True)
    write_atomically(path, b"new")
    assert usable_path(path).read_bytes() == b"new"


def test_a_file_is_written_on_a_drive_that_cannot_resolve_paths(tmp_path, monkeypatch):
    def refuse(_path):
        raise OSError("Incorrect function")

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", refuse)
        write_atomically(tmp_path / "a", b"new")
    assert (tmp_path / "a").read_bytes() == b"new"


@pytest.mark.parametrize(("name", "cause"), [("dose a:b.pdf", "no “:”"), ("con.pdf", "CON for a device")])
def test_on_windows_a_name_that_it_would_not_keep_is_refused(tmp_path, monkeypatch, name, cause):
    with monkeypatch.context() as patch, pytest.raises(InputError, match=cause):
        patch.setattr(sys, "platform", "win32")
        write_atomically(tmp_path / name, b"new")
    assert not list(tmp_path.iterdir())
