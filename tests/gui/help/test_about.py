import json
from dataclasses import asdict
from importlib import metadata

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

import resources
from core import __version__
from gui.help.about import AboutDialog
from resources import notices


@pytest.fixture
def dialog(qtbot):
    dialog = AboutDialog()
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def licences_shown(qtbot, dialog):
    bar = dialog.tabs.tabBar()
    qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(1).center())
    shown = {}
    for _ in range(dialog.components.count()):
        shown[dialog.components.currentItem().text()] = dialog.licence.toPlainText()
        qtbot.keyClick(dialog.components, Qt.Key.Key_Down)
    return shown


def test_it_names_the_build_the_paper_and_its_successor(qapp, qtbot, dialog):
    words = " ".join(label.text() for label in dialog.findChildren(QLabel))
    qtbot.mouseClick(dialog.copy_button, Qt.MouseButton.LeftButton)
    for fact in (__version__, resources.build_identifier(), "Kowalski (2019)", "arXiv:1908.05810"):
        assert fact in words
        assert fact in qapp.clipboard().text()
    assert "superseded that paper with “Counting Defiers: Examples from Health Care” (arXiv:1912.06739)" in words


def test_a_checkout_shows_the_licence_of_everything_it_depends_on(qtbot, dialog):
    shown = licences_shown(qtbot, dialog)
    assert {"Python", "numpy", "scipy", "matplotlib", "pillow", "lxml", "shiboken6"} <= set(shown)
    assert not {"pytest", "pandas"} & set(shown)
    assert shown["numpy"].startswith(f"numpy {metadata.version('numpy')}\n")
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in shown["PySide6_Essentials"]
    assert "Bitstream" in shown["matplotlib"]
    assert [name for name, text in shown.items() if len(text) < 500] in ([], ["Python"])


def test_an_installer_shows_what_its_build_recorded(qtbot, dialog, tmp_path, monkeypatch):
    recorded = notices.Component("libthing", "1.2", "MIT", "Use it <b>freely</b>.", "pkg:generic/libthing@1.2")
    (tmp_path / notices.RECORD).write_text(json.dumps([asdict(recorded)]))
    monkeypatch.setattr(notices, "FOLDER", tmp_path)
    assert licences_shown(qtbot, dialog) == {"libthing": "libthing 1.2\nMIT\n\nUse it <b>freely</b>."}
