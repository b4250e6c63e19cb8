"""The 2×2 table that an import arrives at."""

from collections.abc import Sequence

from core.estimation import Stratum, Trial
from core.report.blocks import Table
from core.report.numbers import share_of


def counts_table(trial: Trial, arms: Sequence[str] = ("", ""), caption: str = "") -> Table:
    """The 2×2 table, with each arm's known outcomes and risk, and its missing outcomes if there are any."""
    header = ("Arm", "Event", "No event", *(("Known", "Risk", "Missing") if any(trial.missing) else ("Total", "Risk")))
    rows = []
    for role, name, (events, others), missing in zip(
        ("Intervention", "Control"), arms, (trial.counts[:2], trial.counts[2:]), trial.missing, strict=True
    ):
        total = events + others
        arm = f"{role}: {name}" if name and name.casefold() != role.casefold() else role
        row = (arm, f"{events:,}", f"{others:,}", f"{total:,}", share_of(events, total), f"{missing:,}")
        rows.append(row[: len(header)])
    return Table(caption, header, tuple(rows))


def arm_fractions(counted: Trial | Stratum) -> tuple[str, str]:
    """Each arm as it is typed: 22/117+1 is 22 events among 117 known outcomes, and 1 missing."""
    first, second = (f"+{missing:,}" if missing else "" for missing in counted.missing)
    return (
        f"{counted.intervention_events:,}/{counted.intervention_total:,}{first}",
        f"{counted.control_events:,}/{counted.control_total:,}{second}",
    )
