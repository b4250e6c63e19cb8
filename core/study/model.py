"""What a study holds: named analyses, each with all that is needed to repeat it."""

from dataclasses import dataclass, field
from enum import StrEnum

from core.estimation import Settings, Trial, Types


class OutcomeKind(StrEnum):
    """What the event is. This changes the wording and never the arithmetic."""

    DEATH = "death"
    HARMFUL = "harmful"
    GOOD = "good"
    TAKE_UP = "take-up"


@dataclass(frozen=True)
class Labels:
    """The user's words for the arms and the event. A blank stands for the usual word."""

    kind: OutcomeKind = OutcomeKind.DEATH
    intervention: str = ""
    control: str = ""
    event: str = ""


@dataclass(frozen=True)
class Companion:
    """A second file that an import read. `option` is the one that names it: "participants" or "catalogue"."""

    option: str
    file_name: str
    sha256: str


@dataclass(frozen=True)
class Screen:
    """The safety screen that a term belongs to. `terms` counts all that were looked at, however many are kept."""

    column: str
    terms: int


@dataclass(frozen=True)
class Source:
    """The file that an analysis was imported from, and how it was read. It holds no participant rows.

    `command` is the subcommand that reads such a file. `mapping` pairs each of its options, without the dashes, with
    that option's values; an option may come more than once. `left_out` pairs each reason with a number of rows.
    `notes` are the warnings given at import, and say which row or subgroup of the file this analysis is.
    """

    file_name: str
    sha256: str
    command: str
    mapping: tuple[tuple[str, tuple[str, ...]], ...]
    left_out: tuple[tuple[str, int], ...] = ()
    notes: tuple[str, ...] = ()
    companions: tuple[Companion, ...] = ()


@dataclass(frozen=True)
class Analysis:
    """One table, with its names and settings. `truth` is the Monte Carlo's, where the user chose one."""

    name: str
    trial: Trial
    labels: Labels = field(default_factory=Labels)
    settings: Settings = field(default_factory=Settings)
    source: Source | None = None
    citation: str = ""
    truth: Types | None = None
    estimator: str = "least-squares"
    screen: Screen | None = None


Study = tuple[Analysis, ...]
