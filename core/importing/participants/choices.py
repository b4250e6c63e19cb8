"""What the user says about how to count a file of participants."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from core.errors import InputError
from core.importing.mapping import ABSENT, Case
from core.study import OutcomeKind


@dataclass(frozen=True)
class Tabulation:
    """How to count a file of participants. Columns and values are as the user would type them; "" is a blank.

    With no `non_event`, every outcome that is not named is no event. With no `kind`, the names suggest one. With
    `weight` None, it is the one that the file declares, if any. `participants` is the path of the file of everybody,
    and `participants_layout` says how to read that, each as OPTION=VALUE.
    """

    arm: str
    intervention: tuple[str, ...]
    control: tuple[str, ...]
    outcome: str = ""
    event: tuple[str, ...] = ()
    non_event: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    event_if: str = ""
    time: str = ""
    by: str = ""
    where: tuple[str, ...] = ()
    weight: str | None = None
    strata: tuple[str, ...] = ()
    split: str = ""
    each: str = ""
    identifier: str = ""
    any_row: bool = False
    participants: str = ""
    participants_id: str = ""
    participants_layout: tuple[str, ...] = ()
    population: tuple[str, ...] = ()
    absent: str = ""
    best_worst: bool = False
    case: Case | None = None
    kind: OutcomeKind | None = None
    share: Fraction = Fraction(1, 2)

    def __post_init__(self) -> None:
        for is_wrong, cause in (*self._outcome_faults(), *self._people_faults()):
            if is_wrong:
                raise InputError(cause)

    @property
    def by_person(self) -> bool:
        """Whether a participant may have several rows."""
        return self.any_row or bool(self.participants)

    def _outcome_faults(self) -> Iterator[tuple[object, str]]:
        yield (
            not self.outcome and (self.event or self.event_if or self.non_event or self.missing),
            "Name the column whose values say who had the event (--outcome).",
        )
        yield (
            not self.outcome and not self.participants,
            "Name the column of the outcome (--outcome). If every row is an event, as in a file of adverse events, "
            "give the file of all participants instead (--participants).",
        )
        yield (
            self.outcome and not (self.event or self.event_if),
            "Say which outcomes are the event (--event), or what comparison they pass (--event-if).",
        )
        yield self.event and self.event_if, "Give either --event or --event-if, not both."
        yield self.time and not self.by, "Say by what time an event counts (--by)."
        yield self.by and not self.time, "Name the column of the time to the event or to censoring (--time)."

    def _people_faults(self) -> Iterator[tuple[object, str]]:
        yield self.absent not in ("", *ABSENT), f"--absent must be {' or '.join(ABSENT)}."
        yield self.each and not self.participants, "One analysis a term needs the file of everybody (--participants)."
        yield (
            (self.participants_id or self.participants_layout) and not self.participants,
            "--participants-id and --participants-layout describe a file that was not given (--participants).",
        )
        yield (
            self.population and not self.by_person,
            "--population goes with --participants or --any-row. With one row a participant, use --where.",
        )
        yield (
            self.absent and not self.by_person,
            "--absent goes with --participants or --any-row. Otherwise everybody has a row.",
        )
        yield (
            self.absent == "missing" and not self.outcome,
            "--absent missing needs --outcome. Without it, a row is an event and a person with no row had none.",
        )
        yield (
            self.weight and self.by_person,
            "A frequency (--weight) makes one row stand for several people, so it cannot go with several rows a "
            "person (--any-row) or with a second file (--participants).",
        )
        yield (
            self.each and self.split,
            "One analysis a term (--each) cannot also be split (--split). Use strata, or filter the population.",
        )
        yield (
            self.each and self.best_worst,
            "One analysis a term (--each) cannot add the best and worst cases (--best-worst). Its ranges already "
            "allow for the missing outcomes.",
        )
