from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import GradedTrial, InputError, Settings, Stratum, Trial, Types, exact_ranges
from core.study import (
    WHOLE_TABLE,
    Analysis,
    Entry,
    FrontMatter,
    Screen,
    Source,
    StudyEditor,
    example_caution,
    examples,
)

IMPORTED = Analysis("ADSL", Trial(40, 84, 8, 86), source=Source("a.xpt", "00", "tabulate", ()), truth=Types(1, 2, 3, 4))


def test_the_examples_are_the_published_counts():
    assert examples()[0].name == "PROWESS"
    assert [example.trial for example in examples()[:6]] == [
        Trial(210, 850, 259, 840),
        Trial(30, 850, 17, 840),
        Trial(223, 846, 202, 834),
        Trial(482, 2104, 1110, 4321, Fraction(1, 3)),
        Trial(50, 61, 23, 54),
        Trial(69, 306, 26, 306),
    ]
    prowess, recovery, crash = (example.trial for example in examples()[6:9])
    assert (prowess.counts, recovery.counts) == (examples()[0].trial.counts, examples()[3].trial.counts)
    assert (crash.intervention_total, crash.control_total) == (10_060, 10_067)
    assert crash.intervention_events + crash.control_events == 1063
    assert all(example.citation for example in examples())


@pytest.mark.parametrize(
    ("name", "primary", "which", "low"),
    [
        ("CRASH-2", "detailed", "killed", 8),
        ("Rosiglitazone", "overall", "killed", 1),
        ("IST-3", "detailed", "killed", 44),
        ("MR CLEAN", "overall", "saved", 20),
        ("Streptomycin", "overall", "saved", 26),
    ],
)
def test_each_example_leads_with_its_finding(name, primary, which, low):
    (example,) = (each for each in examples() if each.name.startswith(name))
    assert example.settings.primary == primary
    assert getattr(exact_ranges(example.data, primary=primary).leading, which).low == low


def test_those_left_out_of_crash_2_could_undo_its_finding_of_harm_as_its_caution_says():
    crash = examples()[8]
    early, middle, late = crash.trial.strata
    assert "84" in example_caution(crash) and crash.trial.randomised + 84 == 20_211
    # 10,096 and 10,115 were randomised to the arms.
    trial = Trial.from_strata([early, middle, replace(late, missing=(10_096 - 10_060, 10_115 - 10_067))])
    assert exact_ranges(trial, primary="detailed").leading.killed.low == 0


@pytest.mark.parametrize(
    "first",
    [
        StudyEditor.add_blank,
        lambda editor: editor.set_outcome_type("times"),
        lambda editor: editor.add_imported([IMPORTED]),
    ],
)
def test_examples_give_way_to_the_first_analysis_unless_the_user_has_made_them_their_own(first):
    def kept(change):
        editor = StudyEditor(examples()[:1])
        change(editor)
        before = editor.entries
        first(editor)
        names = [entry.analysis.name for entry in editor.entries]
        editor.undo()
        assert editor.entries == before
        return before[0].analysis.name in names

    assert not kept(lambda editor: editor.add_example(examples()[-1]))
    assert kept(lambda editor: editor.type({"level": "90%"}))
    assert kept(lambda editor: editor.set_front_matter(FrontMatter("Mine")))
    assert kept(lambda editor: editor.mark_saved(Path("a.fourfold"), "5e"))


def test_front_matter_is_a_change_that_can_be_undone():
    editor = StudyEditor((IMPORTED,))
    editor.set_front_matter(FrontMatter(date="1 May"))
    assert editor.modified and editor.unsaved().front.date == "1 May"
    editor.undo()
    assert not editor.modified and editor.front == FrontMatter()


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


def test_copies_are_numbered():
    editor = StudyEditor((IMPORTED,))
    for _ in range(3):
        editor.duplicate()
    assert [each.name for each in editor.checked_study()] == ["ADSL", "ADSL (copy)", "ADSL (copy 2)", "ADSL (copy 3)"]


def rows(*lines):
    return [tuple(line.split("|")) for line in lines]


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.name)
def test_an_example_typed_again_is_the_same_trial(example):
    entry = Entry.of(example)
    assert Entry.blank("A").drafted(entry.form).analysis.data == example.data


def test_other_missing_outcomes_lose_the_source_too():
    edited = Entry.of(IMPORTED).typed({"control_missing": "3"}).analysis
    assert (edited.name, edited.source, edited.trial.missing) == ("ADSL (edited)", None, (0, 3))


def test_renaming_a_stratum_keeps_the_citation_and_moving_a_participant_does_not():
    entry = Entry.of(examples()[8])
    first, second, third = entry.rows
    assert entry.with_rows([("Early", *first[1:]), second, third]).analysis.citation
    moved = entry.with_rows([(first[0], "199", *first[2:]), (second[0], "146", *second[2:]), third]).analysis
    assert moved.trial.counts == entry.analysis.trial.counts and not moved.citation


def test_blank_rows_are_no_strata_and_an_arm_may_be_empty():
    entry = Entry.blank("A").with_rows(rows("|3|60|2|21|58|", "||||||", " B |1|3||0|0|4", "||||||"))
    assert len(entry.rows) == 3
    assert entry.analysis.trial.strata == (
        Stratum("Stratum 1", 3, 60, 21, 58, (2, 0)),
        Stratum("B", 1, 3, 0, 0, (0, 4)),
    )
    assert entry.pooled().analysis.trial == Trial(4, 63, 21, 58, missing=(2, 4))


def test_each_wrong_cell_is_named_and_no_row_is_passed_over():
    entry = Entry.blank("A").with_rows(rows("A|9|5||1|2.5|-1", "A|1|2||1|2|"))
    assert set(entry.errors) == {(0, 1), (0, 5), (0, 6), (1, 0)}
    assert entry.problem.startswith("“A”: Control total")
    for table in (rows("A|1|2||1|2|", "B|1|2||1||"), rows("A|1|2||1|2|", "B||||||"), rows("A|1|2|x|1|2|")):
        entry = Entry.blank("A").with_rows(table)
        assert not entry.valid and not entry.pooled().valid


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (rows("A|1|2||0|0|", "B|1|2||0|0|"), "the arm is empty"),
        (rows("A|1|2||0|0|5"), "every outcome in the arm is missing"),
        (rows("A|1|3,000,000||1|2|", "B|1|3,000,000||1|2|"), "the limit is 5,000,000"),
    ],
)
def test_strata_that_make_no_trial_together_say_why(table, words):
    assert words in Entry.blank("A").with_rows(table).errors[WHOLE_TABLE]


def test_a_51st_stratum_is_refused_and_changes_nothing():
    editor = StudyEditor(())
    editor.set_rows(rows("|1|2||1|2|") * 50, "paste")
    with pytest.raises(InputError, match="51 strata, and the limit is 50"):
        editor.set_rows(rows("|1|2||1|2|") * 51, "paste")
    assert len(editor.checked_study()[0].trial.strata) == 50


def test_a_term_keeps_the_size_of_its_screen_whatever_is_removed_or_edited():
    editor = StudyEditor(tuple(replace(IMPORTED, name=f"T{k}", screen=Screen("AEDECOD", 187)) for k in range(187)))
    editor.remove(range(1, 186))
    editor.type({"control_events": "9"})
    assert [(each.name, each.screen.terms) for each in editor.checked_study()] == [("T0", 187), ("T186 (edited)", 187)]


@pytest.mark.parametrize(("order", "names"), [(("0", "1"), ("Well", "Ill")), (("1", "0"), ("1", "0"))])
def test_a_repeated_import_keeps_the_names_of_the_same_grades(order, names):
    def imported(grades, names, people):
        source = Source("a.csv", "00", "tabulate", (("grades", grades),))
        return Analysis("Score", GradedTrial(names, (people, 2), (3, 4)), source=source)

    editor = StudyEditor((imported(("0", "1"), ("Well", "Ill"), 1),))
    editor.replace_imported(range(1), [imported(order, order, 9)])
    assert editor.current.analysis.data == GradedTrial(names, (9, 2), (3, 4))


def test_an_example_s_caution_goes_with_its_counts():
    (crash,) = (each for each in examples() if example_caution(each))
    assert example_caution(replace(crash, name="Mine", settings=Settings(level=0.9))) == example_caution(crash)
    assert not example_caution(replace(crash, data=Trial.from_strata(crash.data.strata[:2])))


def test_each_trial_of_a_table_keeps_its_own_choices_through_a_repeated_import():
    source = Source("a.csv", "00", "trials", ())
    first, second, third = (Analysis(name, Trial(1, 9, 2, 9), source=source, member_of="All") for name in "ABC")
    chosen = (
        replace(first, settings=Settings(level=0.9), planned=True),
        replace(second, data=Trial(1, 9, 2, 9, Fraction(2, 3)), planned=False),
        third,
    )
    editor = StudyEditor(chosen)
    editor.replace_imported(range(3), [first, second, third, added := replace(first, name="D")])
    assert [entry.analysis for entry in editor.entries] == [*chosen, added]
