"""Imports from the menu bar to the saved study and back, by clicks in the main window."""

import pytest
from pypdf import PdfReader

from core.study import load_study
from gui.importing.import_dialog import ImportDialog
from gui.report_options import ReportOptions
from tests.core.importing.samples import as_text, write
from tests.gui.driver import User, choose_file, click, click_cell, dialog, open_dialogs, overtype, wait_until
from tests.gui.importing.gestures import act_on, add_filter, mark, pick, tick

HIGH, LOW = "Xanomeline High Dose", "Xanomeline Low Dose"
# Each arm's people, those who left because of an adverse event, and those who died.
PILOT = {HIGH: (84, 40, 0), LOW: (84, 44, 1), "Placebo": (86, 8, 2)}


def start_import(user, path):
    user.choose("File", "Import…")
    choose_file(user.window, path)
    return page_of(user)


def reopen(user, title):
    user.choose("Analysis", title)
    page = page_of(user)
    wait_until(dialog(user.window, ImportDialog).add_button.isEnabled)
    return page


def page_of(user):
    shown = dialog(user.window, ImportDialog)
    return wait_until(lambda: shown.page)


def finish(user):
    button = dialog(user.window, ImportDialog).add_button
    wait_until(button.isEnabled)
    click(button)
    wait_until(lambda: not open_dialogs(user.window, ImportDialog))


def saved_and_reopened(user, open_window, path):
    user.press("Ctrl+S")
    choose_file(user.window, path)
    other = User(open_window())
    other.choose("File", "Open…")
    choose_file(other.window, path)
    wait_until(lambda: other.names() == user.names())
    return other


def headline(user):
    user.settle()
    return user.window.results.summary.text


@pytest.fixture(params=["made up", "real"])
def either_file(request, tmp_path):
    """The real file of this name, or a made-up one with these rows."""

    def path(name, rows):
        if request.param == "real":
            return request.getfixturevalue("real_data") / name
        return write(tmp_path, as_text(rows))

    return path


def test_a_dose_is_duplicated_for_another_and_for_both_then_saved_and_edited(user, open_window, tmp_path, either_file):
    rows = [
        (arm, "Y" if who < left else "", "Y" if who < died else "")
        for arm, (people, left, died) in PILOT.items()
        for who in range(people)
    ]
    page = start_import(user, either_file("adsl.xpt", [("TRT01P", "DSRAEFL", "DTHFL"), *rows]))
    pick(page.people.intervention, HIGH)
    pick(page.outcome.column, "DSRAEFL")
    mark(page.outcome.values, "(blank)", "No event")
    finish(user)
    assert user.counts() == ["40", "84", "8", "86"]
    pick(reopen(user, "Duplicate with changes").people.intervention, LOW)
    finish(user)
    assert user.counts() == ["44", "84", "8", "86"]
    arms = reopen(user, "Duplicate with changes").people.arms.intervention
    click(arms.add_button)
    pick(arms.further[0], HIGH)
    finish(user)
    assert user.counts() == ["84", "168", "8", "86"]
    assert len(set(user.names())) == 3

    other = saved_and_reopened(user, open_window, path := tmp_path / "doses.fourfold")
    click_cell(other.window.sidebar.study_list.list, 1)
    page = reopen(other, "Edit import")
    pick(page.outcome.column, "DTHFL")
    mark(page.outcome.values, "(blank)", "No event")
    finish(other)
    assert other.names()[1].startswith(LOW)
    other.press("Ctrl+S")
    assert [each.trial.counts for each in load_study(path)] == [(40, 44, 8, 78), (1, 83, 2, 84), (84, 84, 8, 78)]


def test_times_show_the_same_figures_after_saving_and_reopening(user, open_window, tmp_path, either_file):
    rows = [
        (who, arm, int(who % 3 > 0), (who + 1) * spacing, kind)
        for arm, first, spacing in (("Lev+5FU", 0, 70), ("Obs", 40, 9))
        for who in range(first, first + 40)
        for kind in (1, 2)
    ]
    path = either_file("colon.csv", [("id", "rx", "status", "time", "etype"), *rows])
    page = start_import(user, path)
    pick(page.people.intervention, "Lev+5FU")
    tick(page.outcome.timed)
    add_filter(page.outcome.filters, "etype", "2")
    overtype(page.outcome.times.days, "365, 730, 1826, 2557")
    finish(user)
    before, (analysis,) = headline(user), user.window.editor.checked_study()
    if path.name == "colon.csv":
        assert "18 to 360" in before and "0 to 281" in before
    else:
        assert [each.events for each in analysis.data.counts_by_day] == [(3, 0), (6, 27), (17, 27), (24, 27)]

    other = saved_and_reopened(user, open_window, tmp_path / "times.fourfold")
    assert (headline(other), other.window.editor.checked_study()) == (before, (analysis,))
    if path.name == "colon.csv":
        first_page = exported(other, tmp_path / "colon.pdf")[0]
        assert all(text in first_page for text in ("18 to 360", "0 to 281", "42.3% v 56.5%"))
    overtype(other.window.form.counts.part.days, "730")
    assert other.window.editor.checked_study()[0].data.days == (730,)


def screen_both_doses(user, real_data):
    page = start_import(user, real_data / "adae.xpt")
    pick(page.people.intervention, HIGH)
    click(page.people.arms.intervention.add_button)
    pick(page.people.arms.intervention.further[0], LOW)
    pick(page.people.arms.each_arm, "Each against the control")
    pick(page.outcome.each, "AEDECOD")
    act_on(page.result.warnings, "Keep only rows with TRTEMFL = Y")
    finish(user)


def exported(user, path, **front):
    """The text of the first page of the whole study's PDF, and that of all its pages."""
    user.choose("File", "Export report of the whole study")
    options = dialog(user.window, ReportOptions)
    for name, text in front.items():
        overtype(options.fields[name], text)
    click(options.export_button)
    choose_file(user.window, path)
    wait_until(path.exists)
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]
    return pages[0], " ".join(pages)


def test_two_doses_become_one_pdf_by_organ_class_whose_first_page_names_the_findings(user, real_data, tmp_path):
    screen_both_doses(user, real_data)
    first, whole = exported(user, tmp_path / "pilot.pdf", title="Safety of xanomeline", protocol="CDISCPILOT01")
    assert all(
        text in first for text in ("Safety of xanomeline", "CDISCPILOT01", "PRURITUS (adjusted p = 0.0031)", LOW)
    )
    assert "CARDIAC DISORDERS" in whole and "its own terms only" in whole


def test_one_import_makes_a_screen_for_each_dose_and_one_is_edited(user, real_data):
    screen_both_doses(user, real_data)
    names = [f"{dose} v Placebo, AEDECOD" for dose in (HIGH, LOW)]
    assert user.names() == names
    click_cell(user.window.sidebar.study_list.list, 1)
    add_filter(reopen(user, "Edit import").outcome.filters, "AESEV", "SEVERE")
    finish(user)
    study = user.window.editor.checked_study()
    assert (user.names(), sum(each.member_of == names[0] for each in study)) == (names, 187)
    assert all(each.screen.group and ("where", ("AESEV=SEVERE",)) in each.source.mapping for each in study[187:])


def test_a_duplicate_with_changes_keeps_the_settings(user, tmp_path):
    rows = [(arm, died) for arm in ("Drug", "Placebo") for died in ("Yes", "No", "No")]
    start_import(user, write(tmp_path, as_text([("arm", "died"), *rows])))
    finish(user)
    user.type(level="90%", seed=7)
    reopen(user, "Duplicate with changes")
    finish(user)
    first, second = (entry.analysis.settings for entry in user.window.editor.entries)
    assert first == second and (second.level, second.seed) == (0.9, 7)
