"""What the user says about a data file. The dialog and the command line both fill these in, and a study keeps them."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from enum import StrEnum
from fractions import Fraction

from core import InputError
from core.data.study import OutcomeKind

Options = tuple[tuple[str, tuple[str, ...]], ...]

_OPTION_NAMES = {"identifier": "id", "share": "p", "rows": "row"}
_ONE_VALUE_AN_OPTION = ("intervention", "control", "where")
_DEEPEST_HEADER = 10_000


class Case(StrEnum):
    """The extremes, for the intervention, of what the missing outcomes could have been."""

    BEST = "best"
    WORST = "worst"


@dataclass(frozen=True)
class Reading:
    """How a file is laid out. Whatever is blank or 0 is worked out from the file."""

    sheet: str = ""
    header_row: int = 0
    encoding: str = ""
    separator: str = ""
    decimal: str = ""

    def __post_init__(self) -> None:
        if not 0 <= self.header_row <= _DEEPEST_HEADER:
            raise InputError(f"The row of column names must be from 1 to {_DEEPEST_HEADER:,}.")


@dataclass(frozen=True)
class Tabulation:
    """How to count a file of participants. Columns and values are as the user would type them; "" is a blank.

    With no `non_event`, every outcome that is not named is no event. With no `kind`, the names suggest one.
    """

    arm: str
    intervention: tuple[str, ...]
    control: tuple[str, ...]
    outcome: str
    event: tuple[str, ...]
    non_event: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    weight: str = ""
    split: str = ""
    identifier: str = ""
    best_worst: bool = False
    case: Case | None = None
    kind: OutcomeKind | None = None
    share: Fraction = Fraction(1, 2)


@dataclass(frozen=True)
class Columns:
    """How to read a table of trials. With no `columns`, they are recognised by their names.

    `columns` are the intervention's events and total, then the control's. With `non_events`, the second of each pair
    counts those without the event. `rows` picks trials by their row in the file.
    """

    columns: tuple[str, ...] = ()
    non_events: bool = False
    names: str = ""
    rows: tuple[int, ...] = ()
    kind: OutcomeKind | None = None
    share: Fraction = Fraction(1, 2)


def as_options(*choices: Reading | Tabulation | Columns) -> Options:
    """The command line's options, without their dashes, that make these choices again."""
    return tuple(option for choice in choices for option in _options(choice))


def _options(choice: Reading | Tabulation | Columns) -> Iterator[tuple[str, tuple[str, ...]]]:
    for field in fields(choice):
        value = getattr(choice, field.name)
        if value == field.default:
            continue
        name = _OPTION_NAMES.get(field.name, field.name.replace("_", "-"))
        texts = tuple(map(_argument, value if isinstance(value, tuple) else [] if value is True else [value]))
        if field.name in _ONE_VALUE_AN_OPTION:
            yield from ((name, (text,)) for text in texts)
        else:
            yield name, texts


def _argument(value: object) -> str:
    """A value that would be taken for an option goes behind a space, which every comparison ignores."""
    text = str(value)
    return f" {text}" if text.startswith(("--", "-h")) else text
