from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, Settings, Trial, Types
from core.study import COUNT_FIELDS, Analysis, Entry, Source, StudyEditor, examples, load_recovery, save_recovery

IMPORTED = Analysis("ADSL", Trial(40, 84, 8, 86), source=Source("a.xpt", "00", "tabulate", ()), truth=Types(1, 2, 3, 4))
ACTS = st.one_of(
    st.tuples(st.sampled_from(["add_blank", "duplicate", "remove", "end_typing"])),
    st.tuples(st.sampled_from(["select", "move"]), st.integers(-1, 4)),
    st.tuples(st.just("rename"), st.text(max_size=3)),
    st.tuples(st.just("add_example"), st.sampled_from(examples())),
    st.tuples(st.just("type"), st.dictionaries(st.sampled_from(COUNT_FIELDS), st.text("019,-x", max_size=3))),
)


def test_the_examples_are_the_published_counts():
    assert examples()[0].name == "PROWESS"
    assert [example.trial for example in examples()] == [
        Trial(210, 850, 259, 840),
        Trial(30, 850, 17, 840),
        Trial(223, 846, 202, 834),
        Trial(482, 2104, 1110, 4321, Fraction(1, 3)),
        Trial(50, 61, 23, 54),
        Trial(69, 306, 26, 306),
    ]
    assert all(example.citation for example in examples())


@given(st.fractions(Fraction(1, 1000), Fraction(999, 1000), max_denominator=10**9), st.floats(0.001, 0.999999))
def test_the_text_in_the_form_means_the_numbers_that_it_came_from(share, level):
    analysis = Analysis("A", Trial(1234, 2_345_678, 0, 1, share), settings=Settings(level=level, seed=2**64 - 1))
    retyped = Entry.blank("A").typed(Entry.of(analysis).texts)
    assert retyped.valid and retyped.analysis == analysis


def test_every_wrong_field_is_named_at_once():
    entry = Entry.of(IMPORTED).typed({"intervention_events": "85", "control_total": "", "share": "2", "runs": "1"})
    assert set(entry.errors) == {"intervention_events", "control_total", "share", "runs"}


def test_other_counts_lose_the_source_and_the_truth():
    edited = Entry.of(IMPORTED).typed({"control_events": "9"})
    assert edited.analysis == Analysis("ADSL (edited)", Trial(40, 84, 9, 86))
    assert edited.typed({"control_events": "8"}).analysis == replace(IMPORTED, truth=None)
    assert Entry.of(IMPORTED).typed({"seed": "9"}).analysis == replace(IMPORTED, settings=Settings(seed=9))


def test_an_import_replaces_only_an_untouched_start():
    editor = StudyEditor(examples()[:1])
    editor.add_imported([IMPORTED])
    assert editor.checked_study() == (IMPORTED,)
    editor.add_imported([IMPORTED])
    assert len(editor.entries) == 2
    editor.load(examples()[:1], Path("mine.fourfold"))
    editor.add_imported([IMPORTED])
    assert editor.checked_study() == (examples()[0], IMPORTED)


def test_an_unfinished_analysis_never_passes_for_numbers():
    editor = StudyEditor(())
    editor.type({"intervention_events": "0", "intervention_total": "1"})
    with pytest.raises(InputError, match="not all filled in"):
        editor.checked_study()


def edited(acts):
    editor = StudyEditor((IMPORTED,))
    for name, *arguments in acts:
        getattr(editor, name)(*arguments)
        assert 0 <= editor.index < len(editor.entries)
    return editor


@given(st.lists(ACTS, max_size=25))
def test_undoing_all_gives_the_start_and_redoing_all_the_end(acts):
    editor = edited(acts)
    end = editor.entries
    while editor.undo_name:
        editor.undo()
    assert editor.checked_study() == (IMPORTED,) and not editor.modified
    while editor.redo_name:
        editor.redo()
    assert editor.entries == end


@given(st.lists(ACTS, max_size=25))
def test_the_recovery_file_keeps_all_that_was_typed(tmp_path_factory, acts):
    entries, path = edited(acts).entries, tmp_path_factory.getbasetemp() / "recovery.json"
    save_recovery(path, entries, Path("a.fourfold"))
    recovered, study_path = load_recovery(path)
    assert study_path == Path("a.fourfold")
    assert [(e.analysis, e.texts, e.errors) for e in recovered] == [(e.analysis, e.texts, e.errors) for e in entries]


def test_copies_are_numbered():
    editor = edited([("duplicate",)] * 3)
    assert [each.name for each in editor.checked_study()] == ["ADSL", "ADSL (copy)", "ADSL (copy 2)", "ADSL (copy 3)"]
