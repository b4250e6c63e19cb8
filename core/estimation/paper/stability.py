"""How far each estimate moves when one participant is added, removed or reclassified."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from core.estimation.likelihood.maximum_likelihood import maximisers, maximum_likelihood_seconds, middle
from core.estimation.paper.least_squares import least_squares, least_squares_seconds
from core.estimation.trial import MAX_PARTICIPANTS, Counts, Trial, Types, require_known_arms
from core.progress import Progress, portion, silent

_CHANGES = 12


@dataclass(frozen=True)
class Change:
    """The two estimates after one participant is added, removed or reclassified.

    Attributes
    ----------
    action : str
        "added", "removed" or "reclassified". A reclassified participant has the other outcome in the same arm.
    group : int
        The participant's observed group, from 0 to 3 as in `Trial.counts`.
    counts : tuple of four int
        The observed groups after the change.
    least_squares, maximum_likelihood : Types
        The estimates for those groups.

    Examples
    --------
    >>> change = stability(Trial(210, 850, 259, 840)).changes[0]
    >>> change.action, change.counts
    ('added', (211, 640, 259, 581))
    """

    action: str
    group: int
    counts: Counts
    least_squares: Types
    maximum_likelihood: Types


@dataclass(frozen=True)
class Stability:
    """Both estimates for the trial as it is, and after each change of one participant.

    Attributes
    ----------
    least_squares, maximum_likelihood : Types
        The estimates for the unchanged trial.
    changes : tuple of Change
        Each of the twelve changes that leaves a valid trial.

    Examples
    --------
    >>> len(stability(Trial(210, 850, 259, 840)).changes)
    12
    """

    least_squares: Types
    maximum_likelihood: Types
    changes: tuple[Change, ...] = field(repr=False)


def stability(trial: Trial, *, require_all_types: bool = False, progress: Progress = silent) -> Stability:
    """Estimate the types again after each way to add, remove or reclassify one participant.

    Parameters
    ----------
    trial : Trial
        The counts. Only the known outcomes are used, pooled over any strata.
    require_all_types : bool, optional
        Keep least squares to the matrices with the fewest empty types that the table permits.
    progress : callable, optional
        Called with the fraction done. It may raise `Cancelled` to stop the work.

    Returns
    -------
    Stability
        Both estimates, before and after each change.

    Raises
    ------
    OutOfReach
        If the arms are too unequal for the exact search to finish.

    References
    ----------
    The check is Fourfold's own. The estimators are those of Kowalski (2019), A Model of a Randomized Experiment with an
    Application to the PROWESS Clinical Trial, arXiv:1908.05810, section 3.

    Examples
    --------
    >>> stability(Trial(210, 850, 259, 840)).changes[1].least_squares.killed
    417
    """
    require_known_arms(trial)

    def estimates(counts: Counts, step: int) -> tuple[Types, Types]:
        part = portion(progress, step / (_CHANGES + 1), (step + 1) / (_CHANGES + 1))
        changed = Trial.from_counts(counts, trial.share)
        fitted = least_squares(changed, require_all_types=require_all_types, progress=portion(part, 0, 0.5))
        return fitted.types, middle(maximisers(counts, portion(part, 0.5, 1))[0])

    before = estimates(trial.counts, 0)
    changes = enumerate(_changes(trial.counts), start=1)
    return Stability(*before, tuple(Change(*change, *estimates(change[2], step)) for step, change in changes))


def stability_seconds(trial: Trial, require_all_types: bool) -> float:
    """About how long it takes, from the counts alone."""
    tables = [trial.counts, *(counts for _, _, counts in _changes(trial.counts))]
    fitting = len(tables) * least_squares_seconds(np.array(tables), require_all_types)
    return fitting + sum(map(maximum_likelihood_seconds, tables))


def _changes(counts: Counts) -> Iterator[tuple[str, int, Counts]]:
    for action, here, other_outcome in (("added", 1, 0), ("removed", -1, 0), ("reclassified", -1, 1)):
        for group in range(4):
            changed = list(counts)
            changed[group] += here
            changed[group ^ 1] += other_outcome
            g1, g2, g3, g4 = changed
            if min(changed) >= 0 and g1 + g2 and g3 + g4 and sum(changed) <= MAX_PARTICIPANTS:
                yield action, group, (g1, g2, g3, g4)
