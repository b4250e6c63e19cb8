"""What the user says about how to read a table of trials."""

from dataclasses import dataclass
from fractions import Fraction

from core.study import OutcomeKind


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
