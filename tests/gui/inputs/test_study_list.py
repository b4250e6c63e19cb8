from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.study import examples
from gui.inputs.combine_dialog import CombineDialog
from tests.gui.driver import click, click_cell, dialog, overtype, wait_until


def rename(user, name):
    user.press("F2")
    editor = QApplication.focusWidget()
    overtype(editor, name)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    wait_until(lambda: QApplication.focusWidget() is not editor)


def test_each_change_to_the_list_can_be_undone_and_redone(user):
    seen = [user.names()]
    for act in (
        lambda: user.choose("Examples", "RECOVERY"),
        lambda: user.press("Ctrl+D"),
        lambda: rename(user, "  Δ <b>dose</b> "),
        lambda: user.press("Alt+Up"),
        lambda: (click_cell(user.window.sidebar.study_list.list, 0), user.press("Del")),
        lambda: user.choose("Analysis", "Add analysis"),
    ):
        act()
        assert user.names() != seen[-1]
        seen.append(user.names())
    assert seen[-1] == ["Δ <b>dose</b>", "RECOVERY, dexamethasone", "Analysis 3"]
    for names in reversed(seen[:-1]):
        user.press("Ctrl+Z")
        assert user.names() == names
    assert not user.window.isWindowModified()
    for names in seen[1:]:
        user.press("Ctrl+Shift+Z")
        assert user.names() == names


def test_undo_takes_back_one_field_at_a_time(user):
    user.type(intervention_events=123, control_events=456)
    user.press("Ctrl+Z")
    assert user.counts() == ["123", "850", "259", "840"]
    user.press("Ctrl+Z")
    assert user.counts() == ["210", "850", "259", "840"]


def test_delete_in_a_field_does_not_remove_the_analysis(user):
    user.choose("Examples", "PROWESS-SHOCK")
    user.window.form.fields["share"].setFocus()
    user.press("Del")
    assert len(user.names()) == 2


def test_a_blank_name_keeps_the_old_one(user):
    rename(user, " ")
    assert user.names() == ["PROWESS"]


def test_dragging_a_row_reorders_the_study(user):
    user.choose("Examples", "PROWESS-SHOCK")
    user.window.sidebar.study_list.list.model().moveRow(QModelIndex(), 1, QModelIndex(), 0)
    wait_until(lambda: user.window.editor.index == 0)
    assert user.window.editor.checked_study() == (examples()[2], examples()[0])
    assert user.names() == ["PROWESS-SHOCK", "PROWESS"]


def test_analyses_are_combined_as_strata_in_one_step(user):
    user.window.editor.load(examples()[:3])
    user.choose("Analysis", "Combine as strata")
    box = dialog(user.window, CombineDialog)
    assert "“PROWESS” and “PROWESS, serious bleeding” have arms of the same sizes" in box.doubts.text()
    for row, problem in ((1, ""), (2, "Choose at least two analyses."), (2, "")):
        box.list.setCurrentRow(row)
        QTest.keyClick(box.list, Qt.Key.Key_Space)
        assert (box.problem.text(), box.combine_button.isEnabled()) == (problem, not problem)
    click(box.combine_button)
    assert [row[:3] for row in user.strata()] == [["PROWESS", "210", "850"], ["PROWESS-SHOCK", "223", "846"]]
    assert len(user.names()) == 4
    user.press("Ctrl+Z")
    assert not user.window.isWindowModified()


def test_the_selected_analyses_are_removed_together(user):
    user.window.editor.load(examples()[:4])
    click_cell(user.window.sidebar.study_list.list, 1)
    user.press("Shift+Down")
    user.press("Del")
    assert user.names() == ["PROWESS", "RECOVERY, dexamethasone"] and user.counts()[0] == "482"
    assert user.window.sidebar.study_list.chosen_rows() == [1]
    user.press("Ctrl+Z")
    assert user.window.editor.checked_study() == examples()[:4]


def test_a_row_can_be_dropped_between_others_and_never_on_one(user):
    model = user.window.sidebar.study_list.list.model()
    takes_drops = [bool(model.flags(at) & Qt.ItemFlag.ItemIsDropEnabled) for at in (QModelIndex(), model.index(0))]
    assert takes_drops == [True, False]
