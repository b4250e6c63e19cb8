"""Release 1 wrote these files, from a trial in which 4 and 3 outcomes are missing: 3 and 1 in the north."""

import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

from core import InputError, Trial
from core.study import Entry, Omitted, combined, digest_on_disk, load_recovery, load_study, omission_warning, save_study

STUDY = Path(__file__).with_name("version-1-missing.fourfold")
AUTOSAVE = Path(__file__).with_name("version-1-autosave.json")


def test_the_counts_stay_and_each_arms_missing_are_found_where_the_study_shows_them():
    study = load_study(STUDY)
    assert study[0].trial == Trial(6, 27, 15, 28)
    assert [analysis.source.omitted for analysis in study] == [
        Omitted(7, (4, 3)),  # From its best case.
        None,
        Omitted(4),
        Omitted(3, (1, 2)),  # From another outcome of the same participants.
        None,
        Omitted(7),  # With weights, it counts other participants than the best case does.
    ]
    assert [bool(omission_warning(analysis)) for analysis in study] == [True, False, True, True, False, True]
    assert "4 in the intervention arm and 3 in the control arm" in omission_warning(study[0])


def test_the_warning_outlives_saving(tmp_path):
    save_study(tmp_path / "a", load_study(STUDY))
    assert load_study(tmp_path / "a") == load_study(STUDY)


@pytest.mark.parametrize(
    ("index", "missing", "warned"),
    [(0, "43", False), (0, "34", True), (2, "31", False), (2, "30", True), (5, "86", False)],
)
def test_the_warning_stays_until_all_are_added_and_the_source_stays_too(index, missing, warned):
    before = load_study(STUDY)[index]
    after = Entry.of(before).typed({"intervention_missing": missing[0], "control_missing": missing[1]}).analysis
    assert bool(omission_warning(after)) == warned
    assert after.name == before.name and replace(after.source, notes=before.source.notes) == before.source
    assert "added after the import" in after.source.notes[-1]


def test_combining_cannot_lose_the_warning():
    with pytest.raises(InputError, match="left out 4 rows"):
        combined(load_study(STUDY)[2:4])


def test_a_filter_or_an_arm_that_ends_in_missing_is_no_missing_outcome(tmp_path):
    text = STUDY.read_text(encoding="utf-8").replace('"pain is missing"', '"In another arm, dose is missing"')
    (tmp_path / "a").write_text(text, encoding="utf-8")
    assert not any(map(omission_warning, load_study(tmp_path / "a")))


def test_an_autosave_of_release_1_is_recovered():
    first, second = load_recovery(AUTOSAVE).entries
    assert first.analysis == load_study(STUDY)[2]
    assert (first.texts["runs"], list(first.errors)) == ("4x", ["runs"])
    assert second.texts["intervention_events"] == "7" and not second.valid
    assert first.typed({"runs": "1000"}).analysis == first.analysis


@pytest.mark.parametrize(("age", "trusted"), [(100, True), (-100, False)])
def test_a_study_file_newer_than_its_old_autosave_counts_as_changed(tmp_path, age, trusted):
    save_study(study := tmp_path / "a.fourfold", load_study(STUDY))
    document = json.loads(AUTOSAVE.read_bytes()) | {"study_path": str(study)}
    (copy := tmp_path / "copy.json").write_text(json.dumps(document), encoding="utf-8")
    os.utime(study, (copy.stat().st_mtime - age,) * 2)
    assert (load_recovery(copy).digest == digest_on_disk(study)) == trusted
