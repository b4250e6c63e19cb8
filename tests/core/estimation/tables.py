"""Tables for the tests: the reference answers, and strategies for random ones."""

import json

import pytest
from hypothesis import strategies

from core import Trial
from resources import FOLDER

PROWESS = Trial(210, 850, 259, 840)
REFERENCE = json.loads((FOLDER / "reference_tables.json").read_text(encoding="utf-8"))


def each_reference(key):
    tables = [table for table in REFERENCE if key in table]
    cases = [pytest.param(Trial.from_counts(table["counts"]), table[key], id=table["name"]) for table in tables]
    return pytest.mark.parametrize(("trial", "expected"), cases)


def as_lists(value):
    return json.loads(json.dumps(value))


@strategies.composite
def trials(draw, largest_arm, largest_control=None):
    m, c = draw(strategies.integers(1, largest_arm)), draw(strategies.integers(1, largest_control or largest_arm))
    return Trial(draw(strategies.integers(0, m)), m, draw(strategies.integers(0, c)), c)


def arms_swapped(trial):
    g1, g2, g3, g4 = trial.counts
    return Trial.from_counts((g3, g4, g1, g2))


def outcomes_swapped(trial):
    g1, g2, g3, g4 = trial.counts
    return Trial.from_counts((g2, g1, g4, g3))


# Each symmetry of the model, with the order in which it leaves the types.
SYMMETRIES = ((arms_swapped, (0, 2, 1, 3)), (outcomes_swapped, (3, 2, 1, 0)))


def tables_of(participants):
    for t1 in range(participants + 1):
        for t2 in range(participants + 1 - t1):
            for t3 in range(participants + 1 - t1 - t2):
                yield t1, t2, t3, participants - t1 - t2 - t3
