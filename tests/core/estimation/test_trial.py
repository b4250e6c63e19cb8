import dataclasses
from fractions import Fraction

import numpy as np
import pytest

from core import InputError, Matrix, Settings, Stratum, Trial


@pytest.mark.parametrize(
    ("arguments", "field", "cause"),
    [
        ((11, 10, 1, 2), "intervention_events", "more events"),
        ((1, 2, -1, 2), "control_events", "negative"),
        ((1.5, 2, 1, 2), "intervention_events", "whole number"),
        ((True, 2, 1, 2), "intervention_events", "whole number"),
        ((0, 5, 0, 0), "control_total", "empty"),
        ((0, 5, 0, 5_000_000), "control_total", "5,000,000"),
        ((1, 2, 1, 2, 1), "share", "between 0 and 1"),
        ((1, 2, 1, 2, float("nan")), "share", "not a number"),
    ],
)
def test_a_bad_trial_names_its_field_and_cause(arguments, field, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        Trial(*arguments)
    assert refusal.value.field == field


@pytest.mark.parametrize("options", [{"runs": 1}, {"runs": 1_000_001}, {"seed": -1}, {"level": 1}, {"level": 95}])
def test_bad_settings_are_refused(options):
    with pytest.raises(InputError) as refusal:
        Settings(**options)
    assert refusal.value.field in options


def test_a_trial_is_frozen_and_holds_plain_exact_numbers():
    trial = Trial(np.int32(1), 2, 0, 1, 0.1)
    assert type(trial.intervention_events) is int
    assert trial.share == Fraction(1, 10)
    with pytest.raises(dataclasses.FrozenInstanceError):
        trial.control_total = 3


def test_a_matrix_sums_to_its_types_and_groups():
    matrix = Matrix((485, 155, 103, 107), (479, 153, 102, 106))
    assert matrix.types == (964, 308, 205, 213)
    assert matrix.counts == (210, 640, 259, 581)
    assert tuple(sum(filter(None, column)) for column in zip(*matrix.cells, strict=True)) == matrix.counts


def test_strata_pool_into_the_trial_and_may_have_empty_arms():
    strata = [Stratum("a", 3, 60, 21, 58, [2, 1]), Stratum("b", 1, 3, 0, 0), Stratum("c", 0, 0, 0, 0, (4, 5))]
    trial = Trial.from_strata(iter(strata), 0.25)
    assert (trial.counts, trial.missing, trial.participants, trial.randomised) == ((4, 59, 21, 37), (6, 6), 121, 133)
    assert trial in {Trial(4, 63, 21, 58, Fraction(1, 4), missing=[6, 6], strata=strata)}


@pytest.mark.parametrize(
    ("make", "field", "cause"),
    [
        (lambda: Trial(1, 2, 1, 2, missing=(0, -1)), "control_missing", "negative"),
        (lambda: Trial(1, 2, 1, 2, missing=(0.5, 0)), "intervention_missing", "whole number"),
        (lambda: Trial(1, 2, 1, 2, missing=3), "missing", "two counts"),
        (lambda: Trial(1, 2, 1, 2, missing=(0, 4_999_997)), "control_missing", "5,000,000"),
        (lambda: Trial(0, 0, 1, 2, missing=(9, 0)), "intervention_total", "every outcome in the arm is missing"),
        (lambda: Trial(1, 2, 1, 2, strata=[Stratum("a", 1, 2, 0, 2)]), "strata", "do not add up"),
        (lambda: Stratum("Leeds", 1, 2, 3, 2), "control_events", "“Leeds”.*more events"),
        (lambda: Stratum(" ", 1, 2, 1, 2), "strata", "needs a name"),
        (lambda: Trial.from_strata([]), "strata", "at least one"),
        (lambda: Trial.from_strata([(1, 2, 1, 2)]), "strata", "not a Stratum"),
        (lambda: Trial.from_strata([Stratum("a", 1, 2, 0, 0)]), "control_total", "empty"),
        (lambda: Trial.from_strata([Stratum("a", 1, 2, 1, 2)] * 2), "strata", "two are named “a”"),
        (lambda: Trial.from_strata(Stratum(f"{k}", 1, 2, 1, 2) for k in range(51)), "strata", "51; the limit is 50"),
    ],
)
def test_bad_missing_counts_and_strata_name_their_field_and_cause(make, field, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        make()
    assert refusal.value.field == field
