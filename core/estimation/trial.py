"""A trial's observed table, and the matrix that divides its participants among the four types."""

import numbers
import operator
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from typing import ClassVar, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from core.errors import InputError, OutOfReach

MAX_PARTICIPANTS = 5_000_000
MAX_STRATA = 50
ARMS = ("intervention", "control")
_SMALLEST_SHARE = Fraction(1, 10**9)

FIELD_NAMES = {
    "intervention_events": "Intervention events",
    "intervention_total": "Intervention total",
    "control_events": "Control events",
    "control_total": "Control total",
    "intervention_missing": "Intervention missing",
    "control_missing": "Control missing",
    "missing": "Missing",
    "strata": "Strata",
    "outcomes": "Outcomes",
    "share": "Intended share p",
    "types": "Types",
    "truth": "Truth",
    "methods": "Methods",
    "estimator": "Estimator",
    "runs": "Runs",
    "seed": "Seed",
    "level": "Level",
    "primary": "Primary statement",
    "table": "Table",
    "grades": "Grades",
    "days": "Days",
    "times": "Times",
    "censoring": "Censoring",
    "rung": "Rung",
    "trials": "Trials",
    "trial": "Trial",
}
_ARM_FIELDS = ("intervention_events", "intervention_total", "control_events", "control_total")


class _Named(Protocol):
    @property
    def name(self) -> str: ...


T = TypeVar("T")
S = TypeVar("S", bound=_Named)
Counts = tuple[int, int, int, int]
Missing = tuple[int, int]
"""How many have no known outcome in the intervention arm, and in the control arm."""


class Types(NamedTuple):
    """People of each type, in the paper's order (t1, t2, t3, t4). The names read the event as death.

    Attributes
    ----------
    live_regardless, die_regardless : int
        Those who would have the event in neither arm, and in both.
    saved, killed : int
        Those who would have it under control only, and under intervention only.

    Examples
    --------
    >>> least_squares(Trial(210, 850, 259, 840)).types
    Types(live_regardless=964, saved=308, killed=205, die_regardless=213)
    """

    live_regardless: int
    saved: int
    killed: int
    die_regardless: int


class ByType(NamedTuple, Generic[T]):
    """One value for each type, such as a range. It can be read by name, or by position in the order of `Types`.

    Attributes
    ----------
    live_regardless, saved, killed, die_regardless : any

    Examples
    --------
    >>> ranges = ByType(Range(666, 1211), Range(20, 565), Range(0, 459), Range(0, 459))
    >>> ranges.killed == ranges[2]
    True
    """

    live_regardless: T
    saved: T
    killed: T
    die_regardless: T


class SavedAndKilled(NamedTuple, Generic[T]):
    """One value for those whom the intervention would help, and one for those whom it would harm.

    Attributes
    ----------
    saved, killed : any

    Examples
    --------
    >>> needed_size(Design(0.24, 0.30)).overall
    SavedAndKilled(saved=1780, killed=None)
    """

    saved: T
    killed: T


class Range(NamedTuple):
    """The whole numbers from `low` to `high`, both included.

    Attributes
    ----------
    low, high : int

    Examples
    --------
    >>> low, high = Range(32, 565)
    """

    low: int
    high: int


def possible_most(counts: Counts) -> Types:
    """The most people of each type that the groups can hold."""
    g1, g2, g3, g4 = counts
    return Types(g2 + g4, g2 + g3, g1 + g4, g1 + g3)


def input_error(field: str, cause: str) -> InputError:
    """An error whose message names the field, then the cause."""
    return InputError(f"{FIELD_NAMES.get(field, field)}: {cause}.", field)


def whole_number(value: object, field: str) -> int:
    """Return `value` as a plain non-negative int. NumPy integers and whole floats, such as 210.0, are accepted."""
    if type(value) is int and value >= 0:  # The usual case, which the checks below would slow tenfold.
        return value
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral) and float(value).is_integer():
        value = int(float(value))
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise input_error(field, f"{value!r} is not a whole number")
    number = operator.index(value)
    if number < 0:
        raise input_error(field, f"cannot be negative ({number:,})")
    return number


def arm_pair(values: Iterable[int], field: str = "missing") -> Missing:
    """Return a validated count for each arm, such as the numbers missing."""
    try:
        first, second = values
    except (TypeError, ValueError):
        raise input_error(field, "needs two counts, one for each arm") from None
    fields = [f"{arm}_missing" if field == "missing" else field for arm in ARMS]
    return whole_number(first, fields[0]), whole_number(second, fields[1])


def checked_flag(value: object, field: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise input_error(field, "must be true or false")
    return bool(value)


def checked_rung(number: int, rung_count: int) -> int:
    number = whole_number(number, "rung")
    if not 1 <= number <= rung_count:
        cause = f"must lie between 1 and {rung_count}" if rung_count > 1 else "this outcome has only rung 1"
        raise input_error("rung", cause)
    return number


def exact_share(share: Fraction | float) -> Fraction:
    """The intended share as a fraction. A float is read as the decimal that it prints as."""
    try:
        exact = Fraction(str(share))
    except (ValueError, ZeroDivisionError):
        raise input_error("share", f"{share!r} is not a number") from None
    if not 0 < exact < 1:
        raise input_error("share", "must lie between 0 and 1, both excluded")
    if min(exact, 1 - exact) < _SMALLEST_SHARE:
        raise input_error("share", "is too close to 0 or 1: each arm needs a share of at least one in a billion")
    return exact


def checked_types(values: Iterable[int], field: str = "types") -> Types:
    """Four validated counts of people."""
    counts = [whole_number(value, field) for value in values]
    if len(counts) != 4:
        raise input_error(field, f"need four counts, not {len(counts)}")
    check_size(sum(counts), field)
    return Types(*counts)


def check_size(participants: int, field: str) -> None:
    if participants > MAX_PARTICIPANTS:
        raise input_error(field, f"makes {participants:,} participants in all; the limit is {MAX_PARTICIPANTS:,}")


def check_arm(arm: str, events: int, total: int) -> None:
    """Refuse an arm that is empty or has more events than participants."""
    if total == 0:
        raise input_error(f"{arm}_total", "the arm is empty; it needs at least one participant")
    _check_events(arm, events, total)


def _check_events(arm: str, events: int, total: int) -> None:
    if events > total:
        raise input_error(f"{arm}_events", f"more events ({events:,}) than participants ({total:,})")


class _Arms:
    """What a trial and a stratum share. The totals count the known outcomes."""

    intervention_events: int
    intervention_total: int
    control_events: int
    control_total: int
    missing: Missing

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
        """Those with a known outcome."""
        return self.intervention_total + self.control_total

    @property
    def randomised(self) -> int:
        """Everybody, whether or not their outcome is known."""
        return self.participants + sum(self.missing)

    @property
    def has_known_arms(self) -> bool:
        """Whether each arm has at least one known outcome."""
        return self.intervention_total > 0 and self.control_total > 0

    def _validate_counts(self) -> None:
        for name in _ARM_FIELDS:
            object.__setattr__(self, name, whole_number(getattr(self, name), name))
        object.__setattr__(self, "missing", arm_pair(self.missing))

    def _check_size(self) -> None:
        larger = "control" if self.control_total > self.intervention_total else "intervention"
        check_size(self.participants, f"{larger}_total")
        check_size(self.randomised, "control_missing" if self.missing[1] > self.missing[0] else "intervention_missing")


@dataclass(frozen=True)
class Stratum(_Arms):
    """A group that was fixed before randomisation: events and known outcomes in each arm, which may be empty.

    Parameters
    ----------
    name : str
        A name that no other stratum of the trial has.
    intervention_events, intervention_total, control_events, control_total : int
        The events, and the participants with a known outcome, in each arm.
    missing : pair of int, optional
        The participants with no known outcome in the intervention arm, and in the control arm.

    Examples
    --------
    >>> Stratum("Site 1", 22, 117, 42, 116, missing=(1, 1)).randomised
    235
    """

    name: str
    intervention_events: int
    intervention_total: int
    control_events: int
    control_total: int
    missing: Missing = (0, 0)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise input_error("strata", "each stratum needs a name")
        try:
            self._validate_counts()
            _check_events("intervention", self.intervention_events, self.intervention_total)
            _check_events("control", self.control_events, self.control_total)
            self._check_size()
        except InputError as error:
            raise InputError(f"Stratum “{self.name}”. {error}", error.field) from None


@dataclass(frozen=True)
class Trial(_Arms):
    """A trial with a yes/no outcome.

    Parameters
    ----------
    intervention_events, intervention_total, control_events, control_total : int
        The events, and the participants with a known outcome, in each arm.
    share : Fraction or float, optional
        The share of the participants that the design meant to give the intervention.
    missing : pair of int, optional
        The participants in each arm who were randomised and have no known outcome.
    strata : tuple of Stratum, optional
        Groups whose counts add up to the trial's. `from_strata` does the adding.
    own_ratios : bool, optional
        Each stratum had its own allocation ratio, as separate trials have, so the strata are never pooled.
    allow_unknown_arm : bool, optional
        Accept an arm in which every outcome is missing, as on a late day of a `TimedTrial`. Such a trial has ranges,
        but no estimates.

    Examples
    --------
    >>> Trial(210, 850, 259, 840).counts
    (210, 640, 259, 581)
    """

    intervention_events: int
    intervention_total: int
    control_events: int
    control_total: int
    share: Fraction = Fraction(1, 2)
    _: KW_ONLY
    missing: Missing = (0, 0)
    strata: tuple[Stratum, ...] = ()
    own_ratios: bool = False
    allow_unknown_arm: bool = field(default=False, repr=False, compare=False)

    outcome_type: ClassVar[str] = "yes-no"
    rung_count: ClassVar[int] = 1
    default_rung: ClassVar[int] = 1

    def __post_init__(self) -> None:
        self._validate_counts()
        object.__setattr__(self, "share", exact_share(self.share))
        object.__setattr__(self, "strata", checked_strata(self.strata, Stratum))
        object.__setattr__(self, "own_ratios", checked_flag(self.own_ratios, "own_ratios"))
        totals = self.intervention_total, self.control_total
        for arm, events, total, missing in zip(ARMS, self.counts[::2], totals, self.missing, strict=True):
            if total or not missing:
                check_arm(arm, events, total)
            elif self.allow_unknown_arm:
                _check_events(arm, events, total)
            else:
                raise input_error(
                    f"{arm}_total", "every outcome in the arm is missing; it needs at least one that is known"
                )
        self._check_size()
        if self.strata and _pooled(self.strata) != _pooled([self]):
            raise input_error("strata", "do not add up to the trial's counts")

    @classmethod
    def from_counts(cls, counts: Iterable[int], share: Fraction = Fraction(1, 2)) -> "Trial":
        """The trial with these four observed groups.

        Parameters
        ----------
        counts : four ints
            Intervention with and without the event, then control with and without.
        share : Fraction or float, optional
            The share of the participants that the design meant to give the intervention.

        Returns
        -------
        Trial
        """
        # Small NumPy integers could overflow when they are added.
        g1, g2, g3, g4 = (int(count) if isinstance(count, np.integer) else count for count in counts)
        return cls(g1, g1 + g2, g3, g3 + g4, share)

    @classmethod
    def from_table(cls, table: Iterable[Iterable[int]], share: Fraction = Fraction(1, 2)) -> "Trial":
        """The trial of a 2×2 array. Its rows are intervention and control, and its columns event and no event.

        Parameters
        ----------
        table : array_like of shape (2, 2)
        share : Fraction or float, optional
            The share of the participants that the design meant to give the intervention.

        Returns
        -------
        Trial

        Examples
        --------
        >>> Trial.from_table([[210, 640], [259, 581]]) == Trial(210, 850, 259, 840)
        True
        """
        try:
            (g1, g2), (g3, g4) = np.asarray(table) if hasattr(table, "__array__") else table
        except (TypeError, ValueError):
            raise input_error("table", "needs a row for each arm, with the events and then the non-events") from None
        return cls.from_counts([whole_number(count, "table") for count in (g1, g2, g3, g4)], share)

    @classmethod
    def from_strata(
        cls,
        strata: Iterable[Stratum],
        share: Fraction = Fraction(1, 2),
        *,
        own_ratios: bool = False,
        allow_unknown_arm: bool = False,
    ) -> "Trial":
        """The trial that these strata make up. There can be at most 50, each with a name of its own.

        Parameters
        ----------
        strata : sequence of Stratum
        share : Fraction or float, optional
            The share of the participants that the design meant to give the intervention.
        own_ratios, allow_unknown_arm : bool, optional
            As in `Trial`.

        Returns
        -------
        Trial
        """
        strata = checked_strata(strata, Stratum)
        if not strata:
            raise input_error("strata", "need at least one")
        g1, m, g3, c, first, second = _pooled(strata)
        options = {"own_ratios": own_ratios, "allow_unknown_arm": allow_unknown_arm}
        return cls(g1, m, g3, c, share, missing=(first, second), strata=strata, **options)

    @property
    def stratum_names(self) -> tuple[str, ...]:
        return tuple(stratum.name for stratum in self.strata)

    def rung(self, number: int) -> "Trial":
        """The trial itself: a yes/no outcome is a ladder with one rung."""
        checked_rung(number, 1)
        return self


def require_yes_no(trial: object) -> None:
    """Refuse anything but the counts of a yes/no outcome."""
    if not isinstance(trial, _Arms):
        advice = "; choose one cut or day with its method rung" if hasattr(trial, "rung") else ""
        raise input_error("trial", f"needs a Trial, not a {type(trial).__name__}{advice}")


def require_known_arms(trial: Trial) -> None:
    """Refuse anything but a yes/no trial, and raise `OutOfReach` if one of its arms has no known outcome."""
    require_yes_no(trial)
    if not trial.has_known_arms:
        raise OutOfReach("It needs a known outcome in each arm, and here an arm has none.")


def checked_strata(values: Iterable[S], kind: type[S]) -> tuple[S, ...]:
    """Return the strata as a tuple, having checked their number, their class and that their names differ."""
    strata, names = tuple(values), set[str]()
    if len(strata) > MAX_STRATA:
        raise input_error("strata", f"there are {len(strata):,}; the limit is {MAX_STRATA}")
    for stratum in strata:
        if not isinstance(stratum, kind):
            raise input_error("strata", f"{stratum!r} is not a {kind.__name__}")
        if stratum.name in names:
            raise input_error("strata", f"two are named “{stratum.name}”; give each a name of its own")
        names.add(stratum.name)
    return strata


def _pooled(parts: Iterable[_Arms]) -> list[int]:
    rows = [(*(getattr(part, name) for name in _ARM_FIELDS), *part.missing) for part in parts]
    return [sum(column) for column in zip(*rows, strict=True)]


@dataclass(frozen=True)
class Matrix:
    """The type-by-group matrix, given by its eight open cells: the people of each type in each arm.

    Parameters
    ----------
    intervention, control : Types, or four ints

    Examples
    --------
    >>> Matrix((485, 155, 103, 107), (479, 153, 102, 106)).counts
    (210, 640, 259, 581)
    """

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
