"""The 2×2 table that an import arrives at."""

from collections.abc import Sequence

from core.estimation import Trial
from core.report.blocks import Table
from core.report.numbers import share_of


def counts_table(trial: Trial, arms: Sequence[str] = ("", ""), caption: str = "") -> Table:
    """The 2×2 table, with each arm's total and risk."""
    rows = []
    for role, name, (events, others) in zip(
        ("Intervention", "Control"), arms, (trial.counts[:2], trial.counts[2:]), strict=True
    ):
        total = events + others
        arm = f"{role}: {name}" if name and name.casefold() != role.casefold() else role
        rows.append((arm, f"{events:,}", f"{others:,}", f"{total:,}", share_of(events, total)))
    return Table(caption, ("Arm", "Event", "No event", "Total", "Risk"), tuple(rows))


def arm_fractions(trial: Trial) -> tuple[str, str]:
    return (
        f"{trial.intervention_events:,}/{trial.intervention_total:,}",
        f"{trial.control_events:,}/{trial.control_total:,}",
    )
