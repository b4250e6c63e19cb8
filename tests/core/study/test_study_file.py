import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, Settings, Trial, Types
from core.study import Analysis, Labels, OutcomeKind, Source, load_study, save_study

# Every later release must open this file, so it is never edited.
VERSION_1 = Path(__file__).with_name("version-1.fourfold")
STUDY = (
    Analysis("PROWESS", Trial(210, 850, 259, 840), citation="Bernard et al. 2001"),
    Analysis(
        "Größe ≥ 2, 试验",
        Trial(12, 80, 9, 41, Fraction(2, 3)),
        Labels(OutcomeKind.HARMFUL, "High dose", "Placebo", "rash"),
        Settings(level=0.9, runs=500, seed=7, require_all_types=True, within_arms=True, fixed_arms=True),
        Source(
            "rash.csv",
            "5e" * 32,
            "tabulate",
            (("arm", ("ARM",)), ("event", ("Y", "YES"))),
            (("another arm", 40),),
            ("A participant identifier repeats.",),
        ),
        truth=Types(90, 10, 5, 16),
        estimator="maximum-likelihood",
    ),
)
TEXT = st.text(st.characters(exclude_categories=["Cs"]) | st.just("\udcff"))
ANALYSES = st.builds(
    Analysis,
    name=TEXT,
    trial=st.builds(
        Trial.from_counts, st.tuples(*[st.integers(1, 10**6)] * 4), st.fractions(Fraction(1, 99), Fraction(98, 99))
    ),
    labels=st.builds(Labels, st.sampled_from(OutcomeKind), TEXT, TEXT, TEXT),
    settings=st.builds(Settings, level=st.floats(0.01, 0.99), seed=st.integers(0, 2**64 - 1)),
    citation=TEXT,
)


def test_a_version_1_file_opens():
    assert load_study(VERSION_1) == STUDY


@given(st.lists(ANALYSES, min_size=1, max_size=3).map(tuple))
def test_what_is_saved_is_what_opens(tmp_path_factory, study):
    save_study(path := tmp_path_factory.getbasetemp() / "any.fourfold", study + STUDY)
    assert load_study(path) == study + STUDY


def test_a_share_with_many_digits_opens_again(tmp_path):
    study = (Analysis("A", Trial(1, 2, 1, 2, Fraction("0." + "3" * 37))),)
    save_study(tmp_path / "a", study)
    assert load_study(tmp_path / "a") == study


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_an_editor_opens(tmp_path, encoding):
    (tmp_path / "a").write_text(VERSION_1.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert load_study(tmp_path / "a") == STUDY


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: "", "is empty"),
        (lambda text: text[:300], "not JSON"),
        (lambda text: "[1, 2]", "not a Fourfold study"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2'), "newer Fourfold"),
        (lambda text: text.replace('"events": 12', '"events": 81'), "in analysis 2, Intervention events: more events"),
        (lambda text: text.replace('"harmful"', '"bad"'), "“kind” must be one of"),
        (lambda text: text.replace('"tabulate"', '"Tabulate."'), "“command” must be one of"),
        (lambda text: text.replace('"events": 12', '"events": 12, "events": 13'), "“events” stands twice"),
        (lambda text: text.replace('"total": 850', '"total": 1.000'), "“total” must be a whole number"),
        (lambda text: text.replace('"rows": 40', '"rows": -40'), "cannot be negative"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_and_left_alone(tmp_path, damage, words):
    text = damage(VERSION_1.read_text(encoding="utf-8"))
    (path := tmp_path / "a.fourfold").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        load_study(path)
    assert path.read_text(encoding="utf-8") == text


def test_a_whole_number_written_with_a_point_opens(tmp_path):
    (tmp_path / "a").write_bytes(VERSION_1.read_bytes().replace(b'"total": 850', b'"total": 850.0'))
    assert load_study(tmp_path / "a") == STUDY


def test_a_file_in_a_legacy_code_page_is_refused_by_name(tmp_path):
    (tmp_path / "a").write_text(VERSION_1.read_text(encoding="utf-8"), encoding="cp1252", errors="replace")
    with pytest.raises(InputError, match="not UTF-8"):
        load_study(tmp_path / "a")


def places(node):
    for key in range(len(node)) if isinstance(node, list) else list(node) if isinstance(node, dict) else ():
        yield node, key
        yield from places(node[key])


def test_no_wrong_value_anywhere_gets_past_as_another_kind_of_error(tmp_path):
    document, refused = json.loads(VERSION_1.read_bytes()), 0
    for node, key in places(document):
        right = node[key]
        for node[key] in (None, True, -1, 1.5, float("nan"), "x", [], [[]], {}):
            (tmp_path / "a").write_text(json.dumps(document))
            try:
                load_study(tmp_path / "a")
            except InputError:
                refused += 1
        node[key] = right
    assert refused > 500


def test_the_example_in_the_manual_opens(tmp_path, pytestconfig):
    manual = (pytestconfig.rootpath / "docs" / "study-file.md").read_text(encoding="utf-8")
    (tmp_path / "a").write_text(manual.split("```json")[1].split("```")[0], encoding="utf-8")
    assert load_study(tmp_path / "a") == (Analysis("PROWESS", Trial(210, 850, 259, 840)),)
