"""The counts that an analysis starts from."""

from core.estimation import Stratum, Trial
from core.report.blocks import Table
from core.report.numbers import rate_text
from core.report.vocabulary import Words, one_line

_MOST_STRATA_LISTED = 5
_CHOSEN_BEFORE = "What the strata show holds only if they were chosen before the outcomes were seen."


def counts_table(trial: Trial, words: Words) -> Table:
    """A row for each arm. A few strata are listed in the note, so that the table keeps to the first page."""
    g1, g2, g3, g4 = trial.counts
    lost = any(trial.missing)
    groups = (
        (words.arm(0), g1, g2, trial.missing[0]),
        (words.arm(1), g3, g4, trial.missing[1]),
        ("Both arms", g1 + g3, g2 + g4, sum(trial.missing)),
    )
    rows = tuple(
        (
            arm,
            *(f"{people:,}" for people in (events, others, *[missing] * lost, events + others + missing)),
            rate_text(events, events + others),
        )
        for arm, events, others, missing in groups
    )
    header = ("Arm", *words.outcomes, *(("Missing", "Randomised", "Rate, of the known") if lost else ("Total", "Rate")))
    event = f"The event is “{words.event}”. " if words.event else ""
    note = f"{event}The intended share of the intervention arm is taken to be {trial.share}.{_strata(trial)}"
    return Table("The trial", header, rows, note)


def arms_as_typed(trial: Trial | Stratum) -> tuple[str, str]:
    """Such as "22/117+1": events, known outcomes, and any that are missing."""
    g1, g2, g3, g4 = trial.counts
    first, second = (f"+{missing}" * bool(missing) for missing in trial.missing)
    return f"{g1}/{g1 + g2}{first}", f"{g3}/{g3 + g4}{second}"


def _strata(trial: Trial) -> str:
    if not trial.strata:
        return ""
    if len(trial.strata) > _MOST_STRATA_LISTED:
        return f" The counts pool {len(trial.strata)} strata. {_CHOSEN_BEFORE}"
    each = "; ".join(f"{one_line(stratum.name)}, {' v '.join(arms_as_typed(stratum))}" for stratum in trial.strata)
    return f" By stratum, intervention first: {each}. {_CHOSEN_BEFORE}"
