import threading
import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from core import InputError, verification
from core.report.blocks import Document, Heading, Paragraph
from core.verification.checks import Check
from core.writers import report_file
from gui.help.verify_dialog import VerifyDialog
from gui.support.workers import live_workers
from tests.gui.driver import answer, choose_file, click, wait_until


@pytest.fixture
def may_finish(monkeypatch):
    """Stands in for the checks, which have their own tests, and holds them half done until it is set."""
    event = threading.Event()

    def verify(progress):
        while not event.is_set():
            progress(0.5)
            time.sleep(0.002)
        blocks = Heading("Checks", 1), Heading("Answers", 1), Paragraph("Expected 205, obtained 206")
        record = Document("Record", "", "", blocks)
        return verification.Verification((Check("Killed", "205", "206", False),), "Failed: 1 of 1", record)

    monkeypatch.setattr(verification, "verify_installation", verify)
    return event


@pytest.fixture
def dialog(qtbot, may_finish):
    qtbot.addWidget(opened := VerifyDialog())
    opened.open()
    wait_until(lambda: opened.bar.value() == 500)
    return opened


def test_the_verdict_is_shown_and_the_record_saved(dialog, may_finish, tmp_path):
    assert not dialog.save_button.isEnabled()
    may_finish.set()
    wait_until(dialog.save_button.isEnabled)
    assert dialog.verdict.text() == "Failed: 1 of 1" and not dialog.cancel_button.isVisible()
    bar = dialog.tabs.tabBar()
    assert [bar.tabText(index) for index in range(bar.count())] == ["Checks", "Answers"]
    QTest.keyClick(bar, Qt.Key.Key_Right)
    assert "Expected 205, obtained 206" in [label.text() for label in dialog.tabs.currentWidget().findChildren(QLabel)]
    click(dialog.save_button)
    choose_file(dialog, tmp_path / "record.html")
    wait_until(lambda: dialog.status.text() == "Saved record.html.")
    assert "obtained 206" in (tmp_path / "record.html").read_text(encoding="utf-8")


def test_a_record_that_cannot_be_saved_is_kept(dialog, may_finish, tmp_path, monkeypatch):
    def refuse(*_arguments):
        raise InputError("The disk is full.")

    monkeypatch.setattr(report_file, "write_atomically", refuse)
    may_finish.set()
    wait_until(dialog.save_button.isEnabled)
    click(dialog.save_button)
    choose_file(dialog, tmp_path / "record.pdf")
    assert answer(dialog) == "The disk is full."
    assert dialog.save_button.isEnabled() and dialog.verdict.text() == "Failed: 1 of 1"


def test_cancel_gives_no_verdict_and_the_checks_can_run_again(dialog, may_finish):
    click(dialog.cancel_button)
    wait_until(lambda: not live_workers())
    assert dialog.verdict.text() == "Not verified" and not dialog.save_button.isEnabled()
    may_finish.set()
    click(dialog.again_button)
    wait_until(dialog.save_button.isEnabled)


def test_closing_in_mid_run_stops_the_worker(dialog):
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    wait_until(lambda: not live_workers())
    assert not dialog.isVisible() and dialog.verification is None
