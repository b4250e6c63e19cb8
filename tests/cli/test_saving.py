"""What `--save` does to a file that is already there."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from cli import output
from core import InputError, Trial
from core.study import FORMAT_VERSION, Analysis, FrontMatter, Screen, load_study, read_study_file, save_study

COUNTS = ("analyze", "--intervention", "1/8", "--control", "2/8", "--methods", "bounds")
SAMPLES = Path(__file__).parents[1] / "core" / "study"
QUICK = ("--methods", "ranges", "--json")
NEWER = json.dumps({"analyses": [], "format": "fourfold-study", "format_version": FORMAT_VERSION + 1})


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.fourfold"


@pytest.mark.parametrize("content", [NEWER, NEWER[:-1]], ids=["whole", "damaged"])
@pytest.mark.parametrize(
    "command",
    [
        COUNTS,
        ("trials", "absent.csv"),
        ("tabulate", "absent.csv", "--arm", "a", "--intervention", "1", "--control", "0"),
    ],
    ids=lambda command: command[0],
)
def test_a_newer_study_is_refused_before_any_work(run, path, command, content):
    path.write_text(content)
    status, out, err = run(*command, "--save", path)
    assert (status, out) == (2, "") and "newer Fourfold" in err and "absent.csv" not in err
    assert path.read_text() == content and list(path.parent.iterdir()) == [path]


def test_a_newer_study_that_appears_during_the_work_is_refused_too(path):
    path.write_text(NEWER)
    with pytest.raises(InputError, match="newer Fourfold"):
        output.save(path, (Analysis("Trial", Trial(1, 8, 2, 8)),))


def test_the_analyses_that_are_replaced_are_named(run, path):
    save_study(path, tuple(Analysis(name, Trial(3, 9, 4, 9)) for name in ("Trial", *"BCDEFGHIJKL")))
    status, _, err = run(*COUNTS, "--save", path)
    assert status == 0 and [each.trial.counts for each in load_study(path)] == [(1, 7, 2, 6)]
    assert "12 analyses that the new one lacks: “Trial” with its earlier counts, “B”, " in err
    assert "“J”, and 2 more." in err


def test_one_of_two_equal_analyses_counts_as_lost(run, path):
    save_study(path, (Analysis("Trial", Trial(1, 8, 2, 8)),) * 2)
    assert "1 analysis that the new one lacks: “Trial”." in run(*COUNTS, "--save", path)[2]


def test_an_empty_file_or_the_same_analysis_is_replaced_without_a_warning(run, path):
    path.touch()
    for level in ("0.95", "0.9"):
        status, _, err = run(*COUNTS, "--level", level, "--save", path)
        assert status == 0 and "replaced" not in err
    assert list(path.parent.iterdir()) == [path]


def test_a_file_that_is_not_a_readable_study_is_kept_beside_the_new_one(run, path):
    old = {"a.fourfold.bak": b'{"format": "fourfold-study", "anal', "a.fourfold.bak2": b"\xff\x00 other"}
    for name, content in old.items():
        path.write_bytes(content)
        status, _, err = run(*COUNTS, "--save", path)
        assert status == 0 and f"kept as {path.with_name(name)}." in err and len(load_study(path)) == 1
    assert {name: path.with_name(name).read_bytes() for name in old} == old


def test_a_failed_save_leaves_the_old_file_and_no_copy(run, path, monkeypatch):
    def fail(*_arguments):
        raise InputError("The disk is full.")

    monkeypatch.setattr(output, "save_study", fail)
    path.write_bytes(b"old")
    assert run(*COUNTS, "--save", path)[0] == 2
    assert path.read_bytes() == b"old" and list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("sample", ["version-1-trials", "version-2-imports", "version-3"])
def test_a_study_saved_over_itself_keeps_all_that_was_not_named(run, path, sample):
    path.write_bytes((SAMPLES / f"{sample}.fourfold").read_bytes())
    before = read_study_file(path)
    name = before.study[1].name
    status, out, err = run("analyze", path, "--name", name, "--level", "0.8", *QUICK, "--save", path)
    assert status == 0 and "replaced" not in err and {each["name"] for each in json.loads(out)["analyses"]} == {name}
    after = read_study_file(path)
    assert after.front == before.front
    assert after.study == tuple(
        replace(each, settings=replace(each.settings, level=0.8)) if each.name == name else each
        for each in before.study
    )


def test_another_file_gets_the_named_analysis_and_the_front_matter_and_says_so(run, path):
    whole = read_study_file(SAMPLES / "version-3.fourfold")
    _, _, err = run(
        "analyze", SAMPLES / "version-3.fourfold", "--name", "Rash", "--date", "1 May", *QUICK, "--save", path
    )
    saved = read_study_file(path)
    assert ([each.name for each in saved.study], saved.front) == (["Rash"], replace(whole.front, date="1 May"))
    assert f"It holds 1 of the {len(whole.study)} analyses" in err


def test_front_matter_that_is_replaced_is_named(run, path):
    save_study(path, (Analysis("Trial", Trial(1, 8, 2, 8)),), FrontMatter("Final", "P-1", "", "May"))
    assert "the new one lacks: title “Final”, date “May”." in run(*COUNTS, "--protocol", "P-1", "--save", path)[2]


def test_grades_count_as_lost_when_any_of_them_differs_and_not_when_the_rung_does(run, path):
    def saved(best, middle, *more):
        grades = f"--grade A {best} 3 --grade B {middle} 9 --grade C 1 6"
        return run("analyze", *grades.split(), *more, *QUICK, "--save", path)[2]

    saved(12, 5)
    assert "replaced" not in saved(12, 5, "--rung", "2")
    assert "“Trial” with its earlier counts" in saved(11, 6)


def test_copies_outside_a_group_stay_outside(run, path):
    first, *_ = study = load_study(SAMPLES / "version-1-trials.fourfold")
    save_study(path, study := (*study, *(replace(first, name=name, member_of="") for name in "AB")))
    run("analyze", path, *QUICK, "--save", other := path.with_name("b.fourfold"))
    assert load_study(other) == study


def test_a_newer_study_in_utf_16_is_refused_too(run, path):
    path.write_text(NEWER, encoding="utf-16")
    assert "newer Fourfold" in run(*COUNTS, "--save", path)[2]
    assert path.read_text(encoding="utf-16") == NEWER


def test_settings_that_are_replaced_are_warned_of(run, path):
    run(*COUNTS, "--level", "0.9", "--save", path)
    assert "Warning" not in run(*COUNTS, "--level", "0.9", "--save", path)[2]
    assert "had other settings or wording for “Trial”." in run(*COUNTS, "--save", path)[2]


def test_a_report_never_replaces_its_study(run, tmp_path):
    save_study(path := tmp_path / "study.html", study := (Analysis("Trial", Trial(1, 8, 2, 8)),))
    status, _, err = run("analyze", path, "--report", path)
    assert status == 2 and "is the same file" in err and load_study(path) == study


def test_a_study_never_replaces_its_data_file(run, path):
    path.write_text(table := "study,ai,n1i,ci,n2i\nA,1,8,2,8\n")
    assert "is the same file" in run("trials", path, "--save", path)[2]
    assert path.read_text() == table


@pytest.fixture
def screen(path):
    counts = {"Rash": Trial(26, 84, 8, 86), "Cough": Trial(1, 84, 0, 86), "Fever": Trial(0, 84, 1, 86)}
    save_study(path, tuple(Analysis(*each, screen=Screen("term", 3), member_of="All") for each in counts.items()))
    return path


def test_more_terms_for_one_term_are_more_for_its_whole_screen(run, screen):
    run("analyze", screen, "--name", "Rash", "--terms", "300", "--save", screen, *QUICK)
    assert [term.screen.terms for term in load_study(screen)] == [300] * 3


def test_a_screen_says_when_its_terms_have_different_levels(run, screen):
    run("analyze", screen, "--name", "Rash", "--level", "0.9", "--save", screen, *QUICK)
    assert "The terms have different levels" in run("analyze", screen)[1]


def test_a_term_saved_without_its_screen_is_warned_of_then_and_later(run, screen, tmp_path):
    alone = tmp_path / "alone.fourfold"
    _, out, err = run("analyze", screen, "--name", "Rash", "--save", alone, "--methods", "ranges")
    assert "without the other terms" in err and "are not here" not in out
    assert "The other terms of its screen are not here" in run("analyze", alone, "--methods", "ranges")[1]
