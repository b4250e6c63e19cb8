"""A seeded, random user. For a long drive: `FOURFOLD_DRIVE_STEPS=5000 pytest tests/gui/test_random_drive.py`.

What should be on screen is worked out from the form's own text, by `core`, with none of the window's bookkeeping.
"""

import os
import random
import re
from fractions import Fraction
from functools import cache

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from core import InputError, Settings, Trial, analyze, least_squares
from core.estimation import Pending, Unavailable, result_of
from core.report.blocks import Table
from core.report.sections.evidence import evidence_blocks
from core.report.sections.overview import OVERVIEW_METHODS, overview_blocks
from core.report.sections.simulations import bootstrap_blocks, monte_carlo_blocks
from core.report.vocabulary import words_for
from core.report.wording import summary
from core.study import COUNT_FIELDS, Analysis, Labels, OutcomeKind, load_study, save_study
from gui.blocks.page import Page
from gui.blocks.table_view import TableView
from gui.support.workers import live_workers
from tests.gui.driver import answer, click, click_cell, open_dialogs, overtype, wait, wait_until

STEPS = int(os.environ.get("FOURFOLD_DRIVE_STEPS", "60"))
SEED = int(os.environ.get("FOURFOLD_DRIVE_SEED", "1"))
STEPS_BETWEEN_FULL_CHECKS = 30
START = Analysis("Small", Trial(3, 14, 7, 12), settings=Settings(runs=30))
SHARES = {"1:1": Fraction(1, 2), "2:1": Fraction(2, 3), "1/3": Fraction(1, 3), "0,4": Fraction(2, 5)}
LEVELS = {"95%": 0.95, "0.9": 0.9}
QUICK = ("least_squares", "bootstrap")
PAGES = {1: evidence_blocks, 2: bootstrap_blocks, 3: monte_carlo_blocks}


@cache
def cores_results(trial, settings, truth=None, estimator="least-squares", methods=None):
    return analyze(trial, settings, truth=truth, estimator=estimator, methods=methods)


class Drive:
    def __init__(self, user, path):
        self.user, self.path, self.random = user, path, random.Random(SEED)
        self.window, self.form, self.panel = user.window, user.window.form, user.window.results
        self.matrices_seen = 0

    def step(self):
        acts = {
            self.type_count: 8,
            self.type_setting: 3,
            self.mistype: 1,
            self.reword: 2,
            self.change_tab: 4,
            self.edit_list: 3,
            self.undo_or_redo: 3,
            self.cancel_or_run: 3,
            self.simulate_otherwise: 1,
            self.save: 1,
            self.correct: 3,
            self.pause: 3,
        }
        self.random.choices(list(acts), list(acts.values()))[0]()
        self.check_matrix()
        wait(self.random.choice([0, 0, 5, 20, 60]))
        self.check_matrix()

    def pause(self):
        """A setting changes under finished results, where a result kept by mistake would show."""
        self.user.press("Ctrl+1")
        click(self.panel.matrix_tab.choices.button(0))
        for act in (self.type_setting, self.check_matrix):
            wait_until(lambda: not any(isinstance(getattr(self.panel.results, name, 0), Pending) for name in QUICK))
            act()

    def type_count(self):
        name = self.random.choice(COUNT_FIELDS)
        self.user.type(**{name: self.random.randint(*((9, 25) if name.endswith("total") else (0, 10)))})

    def type_setting(self):
        texts = {"share": list(SHARES), "level": list(LEVELS), "runs": ["20", "45"], "seed": ["1", "77"]}
        name = self.random.choice(list(texts))
        self.user.type(**{name: self.random.choice(texts[name])})
        if self.form.settings.isChecked() and self.random.random() < 0.4:
            QTest.keyClick(self.random.choice(list(self.form.options.values())), Qt.Key.Key_Space)

    def mistype(self):
        self.user.type(**{self.random.choice(list(self.form.fields)): self.random.choice(["", "x", "-1"])})

    def correct(self):
        if self.inputs() is None:
            self.user.type_counts(*(self.random.randint(*ends) for ends in [(0, 9), (9, 25)] * 2))
            self.user.type(share="1:1", runs=30, seed=1, level="95%")

    def reword(self):
        QTest.keyClick(self.form.kind, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))
        overtype(self.random.choice(list(self.form.names.values())), self.random.choice(["", "<b>é", "$x^$"]))

    def change_tab(self):
        self.user.press(f"Ctrl+{self.random.choice('111112345')}")
        click(self.panel.matrix_tab.choices.button(self.random.choice([0, 0, 0, 1, 2])))

    def edit_list(self):
        view = self.window.sidebar.study_list.list
        if view.model().rowCount() > 4:
            view.scrollTo(view.currentIndex())
            click_cell(view, view.currentIndex().row())
            self.user.press("Del")
            self.user.type(runs=30)
        else:
            self.user.press(self.random.choice(["Ctrl+D", "Ctrl+D", "Ctrl+Up", "Ctrl+Down", "Alt+Up", "Ctrl+T"]))

    def undo_or_redo(self):
        for keys in self.random.choices(["Ctrl+Z", "Ctrl+Z", "Ctrl+Shift+Z"], k=self.random.randint(1, 3)):
            self.user.press(keys)

    def cancel_or_run(self):
        self.user.press(self.random.choice(["Esc", "Ctrl+R"]))

    def simulate_otherwise(self):
        self.user.press("Ctrl+4")
        tab = self.panel.monte_carlo_tab
        if all(field.isEnabled() and field.text() for field in tab.fields):
            overtype(self.random.choice(tab.fields), str(self.random.randint(1, 9)))
            QTest.keyClick(tab.estimator, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))

    def save(self):
        before = self.path.read_bytes()
        self.user.press("Ctrl+S")
        if open_dialogs(self.window, QMessageBox):
            assert "not saved" in answer(self.window)
            assert self.path.read_bytes() == before
        else:
            study = load_study(self.path)
            assert [analysis.name for analysis in study] == self.user.names()
            saved = study[self.window.sidebar.study_list.list.currentIndex().row()]
            assert (saved.trial, saved.settings) == self.inputs()

    def inputs(self):
        """The trial and the settings that the form's text stands for, or None."""
        texts = {name: field.text() for name, field in self.form.fields.items()}
        options = {name: box.isChecked() for name, box in self.form.options.items()}
        try:
            share = {**SHARES, "1:2": Fraction(1, 3)}[texts["share"]]
            runs, seed = int(texts["runs"].replace(",", "")), int(texts["seed"])
            settings = Settings(level=LEVELS[texts["level"]], runs=runs, seed=seed, **options)
            return Trial(*(int(texts[name]) for name in COUNT_FIELDS), share), settings
        except (InputError, KeyError, ValueError):
            return None

    def words(self):
        names = {name: field.text() for name, field in self.form.names.items()}
        return words_for(Labels(list(OutcomeKind)[self.form.kind.currentIndex()], **names))

    def check_matrix(self):
        """At any moment the matrix shows nothing, or what belongs to the form."""
        inputs, shown, choice = self.inputs(), self.user.types(), self.panel.matrix_tab.choices.checkedId()
        if inputs is None:
            assert shown is None and not self.panel.summary_text() and self.panel.results is None
        elif shown:
            trial, settings = inputs
            self.matrices_seen += 1
            assert tuple(self.user.figure(6, column) for column in range(1, 5)) == trial.counts
            assert sum(shown) == trial.participants
            if choice == 0:
                assert shown == least_squares(trial, require_all_types=settings.require_all_types).types
                errors = [re.search(r"\((.*)\)", self.user.matrix.item(row, 5).text()) for row in range(2, 6)]
                if any(errors):
                    expected = cores_results(*inputs, methods=("bootstrap",)).bootstrap.standard_errors
                    assert [float(error[1]) for error in errors] == pytest.approx(expected, abs=0.0501)
            elif choice == 1:
                assert shown in cores_results(*inputs, methods=("maximum-likelihood",)).maximum_likelihood.maximisers

    def check_everything(self):
        """Once the work has ended, the summary and every table of every tab are core's."""
        self.correct()
        analysis, words = self.window.editor.current.analysis, self.words()
        results = cores_results(*self.inputs(), analysis.truth, analysis.estimator)
        assert not any(isinstance(result_of(results, method), Unavailable) for method in OVERVIEW_METHODS)
        study = [entry.analysis for entry in self.window.editor.entries if entry.valid]
        overview = [cores_results(each.trial, each.settings, methods=OVERVIEW_METHODS) for each in study]
        pages = {tab: blocks(results, words) for tab, blocks in PAGES.items()} | {4: overview_blocks(study, overview)}
        for tab, blocks in pages.items():
            self.finish_tab(tab)
            assert self.tables_on_screen() == [table.rows for table in blocks if isinstance(table, Table)]
        self.finish_tab(0)
        assert self.panel.summary.lead.text() == summary(results, words)
        wait_until(self.user.types)
        self.check_matrix()

    def finish_tab(self, tab):
        self.user.press(f"Ctrl+{tab + 1}")
        self.user.press("Ctrl+R")
        wait_until(lambda: not self.panel.busy)
        wait_until(lambda: not any(page.building for page in self.panel.findChildren(Page)))
        wait(5)

    def tables_on_screen(self):
        tab = self.panel.tabs.currentWidget()
        views = sorted((v for v in tab.findChildren(TableView) if v.isVisible()), key=lambda v: v.parentWidget().y())
        return [
            tuple(tuple(v.item(r, c).text() for c in range(v.columnCount())) for r in range(1, v.rowCount()))
            for v in views
        ]


def test_a_random_user_never_sees_a_result_that_is_not_cores(user, tmp_path):
    save_study(path := tmp_path / "drive.fourfold", (START,))
    user.window.open_path(path)
    drive = Drive(user, path)
    for step in range(1, STEPS + 1):
        drive.step()
        if step % STEPS_BETWEEN_FULL_CHECKS == 0:
            drive.check_everything()
    assert drive.matrices_seen > STEPS / 10
    user.window.close_without_asking()
    wait_until(lambda: not live_workers())
