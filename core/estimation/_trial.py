"""A trial's observed table, and the matrix that divides its participants among the four types."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from core.errors import InputError

MAX_PARTICIPANTS = 5_000_000
_SMALLEST_SHARE = Fraction(1, 10**9)

FIELD_NAMES = {
    "intervention_events": "Intervention events",
    "intervention_total": "Intervention total",
    "control_events": "Control events",
    "control_total": "Control total",
    "share": "Intended share p",
    "types": "Types",
    "truth": "Truth",
    "methods": "Methods",
    "estimator": "Estimator",
    "runs": "Runs",
    "seed": "Seed",
    "level": "Level",
}

Counts = tuple[int, int, int, int]


class Types(NamedTuple):
    """People of each type, in the paper's order (t1, t2, t3, t4). The names read the event as death."""

    live_regardless: int
    saved: int
    killed: int
    die_regardless: int


class Range(NamedTuple):
    """The whole numbers from `low` to `high`, both included."""

    low: int
    high: int


def possible_most(counts: Counts) -> Types:
    """The most people of each type that the groups can hold."""
    g1, g2, g3, g4 = counts
    return Types(g2 + g4, g2 + g3, g1 + g4, g1 + g3)


def refuse(field: str, cause: str) -> InputError:
    """An error whose message names the field, then the cause."""
    return InputError(f"{FIELD_NAMES.get(field, field)}: {cause}.", field)


def whole_number(value: object, field: str) -> int:
    """`value` as a plain non-negative int."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise refuse(field, f"{value!r} is not a whole number")
    number = operator.index(value)
    if number < 0:
        raise refuse(field, f"cannot be negative ({number:,})")
    return number


def exact_share(share: Fraction | float) -> Fraction:
    """The intended share as a fraction. A float is read as the decimal that it prints as."""
    try:
        exact = Fraction(str(share))
    except (ValueError, ZeroDivisionError):
        raise refuse("share", f"{share!r} is not a number") from None
    if not 0 < exact < 1:
        raise refuse("share", "must lie between 0 and 1, both excluded")
    if min(exact, 1 - exact) < _SMALLEST_SHARE:
        raise refuse("share", "is too close to 0 or 1: each arm needs a share of at least one in a billion")
    return exact


def checked_types(values: Iterable[int], field: str = "types") -> Types:
    """Four validated counts of people."""
    counts = [whole_number(value, field) for value in values]
    if len(counts) != 4:
        raise refuse(field, f"need four counts, not {len(counts)}")
    _check_size(sum(counts), field)
    return Types(*counts)


def _check_size(participants: int, field: str) -> None:
    if participants > MAX_PARTICIPANTS:
        raise refuse(field, f"makes {participants:,} participants in all; the limit is {MAX_PARTICIPANTS:,}")


def check_arm(arm: str, events: int, total: int) -> None:
    """Refuse an arm that is empty or has more events than participants."""
    if total == 0:
        raise refuse(f"{arm}_total", "the arm is empty; it needs at least one participant")
    if events > total:
        raise refuse(f"{arm}_events", f"more events ({events:,}) than participants ({total:,})")


@dataclass(frozen=True)
class Trial:
    """Events and participants in each arm, and the share that the design meant to give the intervention.

    >>> Trial(210, 850, 259, 840).counts
    (210, 640, 259, 581)
    """

    intervention_events: int
    intervention_total: int
    control_events: int
    control_total: int
    share: Fraction = Fraction(1, 2)

    def __post_init__(self) -> None:
        for field in ("intervention_events", "intervention_total", "control_events", "control_total"):
            object.__setattr__(self, field, whole_number(getattr(self, field), field))
        object.__setattr__(self, "share", exact_share(self.share))
        check_arm("intervention", self.intervention_events, self.intervention_total)
        check_arm("control", self.control_events, self.control_total)
        larger = "control" if self.control_total > self.intervention_total else "intervention"
        _check_size(self.participants, f"{larger}_total")

    @classmethod
    def from_counts(cls, counts: Iterable[int], share: Fraction = Fraction(1, 2)) -> "Trial":
        """The trial with these four observed groups; see `counts`."""
        g1, g2, g3, g4 = counts
        return cls(g1, g1 + g2, g3, g3 + g4, share)

    @property
    def counts(self) -> Counts:
        """The groups (g1, g2, g3, g4): intervention with and without the event, then control with and without."""
        return (
            self.intervention_events,
            self.intervention_total - self.intervention_events,
            self.control_events,
            self.control_total - self.control_events,
        )

    @property
    def participants(self) -> int:
        return self.intervention_total + self.control_total


@dataclass(frozen=True)
class Matrix:
    """The type-by-group matrix, given by its eight open cells: the people of each type in each arm."""

    intervention: Types
    control: Types

    def __post_init__(self) -> None:
        object.__setattr__(self, "intervention", checked_types(self.intervention))
        object.__setattr__(self, "control", checked_types(self.control))

    @property
    def types(self) -> Types:
        return Types(*map(operator.add, self.intervention, self.control))

    @property
    def cells(self) -> tuple[tuple[int | None, ...], ...]:
        """A row for each type and a column for each group, with None where nobody can be."""
        (x1, x2, x3, x4), (y1, y2, y3, y4) = self.intervention, self.control
        return ((None, x1, None, y1), (None, x2, y2, None), (x3, None, None, y3), (x4, None, y4, None))

    @property
    def counts(self) -> Counts:
        """The observed groups that this matrix gives."""
        (x1, x2, x3, x4), (y1, y2, y3, y4) = self.intervention, self.control
        return (x3 + x4, x1 + x2, y2 + y4, y1 + y3)
