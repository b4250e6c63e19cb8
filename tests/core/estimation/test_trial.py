import dataclasses
from fractions import Fraction

import numpy as np
import pytest

from core import InputError, Matrix, Settings, Trial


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
