"""What the user says about how to count a file of participants."""

from dataclasses import dataclass
from fractions import Fraction

from core.importing.mapping import Case
from core.study import OutcomeKind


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
