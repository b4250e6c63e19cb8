"""What the data show. Only a confidence bound or an exact test ever shows that somebody was harmed or helped."""

from dataclasses import dataclass

from core.estimation import Bounds, Pending, Results, Trial
from core.report.leading import Ranged, among_terms, by_strata, leading, range_of, shows
from core.report.vocabulary import Words

_KINDS = (1, 2)


@dataclass(frozen=True)
class Findings:
    """Which of types 2 and 3 (kinds 1 and 2) are `shown` to hold somebody, and which are `ruled_out`.

    `basis` is the result that they were read from, if there is one. `subject` names the evidence: it is not "the data"
    where strata were left unread, since those might show more.
    """

    basis: Ranged | None = None
    shown: frozenset[int] = frozenset()
    only_by_strata: frozenset[int] = frozenset()
    ruled_out: frozenset[int] = frozenset()
    subject: str = "the data"


def findings(results: Results) -> Findings | None:
    """None while a range is on its way. In a safety screen, only the range for all terms together is a finding."""
    lead, strata, screened = leading(results), by_strata(results), results.outcomes > 1
    if lead.pending or isinstance(results.screen_bounds if screened else results.strata, Pending):
        return None
    if (basis := among_terms(results) if screened else lead.result or strata) is None:
        return Findings()
    pooled = frozenset(kind for kind in _KINDS if shows(basis, kind))
    added = frozenset(kind for kind in _KINDS if not screened and shows(strata, kind)) - pooled
    ruled_out = frozenset(kind for kind in _KINDS if not range_of(basis, kind).high) - added
    unread = len(results.trial.strata) > 1 and lead.basis != "strata" and not strata
    subject = "the pooled counts" if unread else "the data"
    if screened:
        subject = f"for this one term of {results.outcomes:,}, the data"
    return Findings(basis, pooled | added, added, ruled_out, subject)


def only_if_known(results: Results) -> list[int]:
    """The kinds that the known outcomes show, and that are not shown once the missing are allowed for."""
    found = findings(results)
    if found is None or found.basis is None or isinstance(found.basis, Bounds):
        return []
    strata = by_strata(results) if results.outcomes == 1 else None
    known = found.basis.known, strata.known if strata else None
    return [kind for kind in _KINDS if kind not in found.shown and any(shows(each, kind) for each in known)]


def no_events_caution(trial: Trial, words: Words) -> str:
    """A caution where everybody had the same outcome, or else nothing."""
    events = trial.intervention_events + trial.control_events
    if 0 < events < trial.participants:
        return ""
    who = "Everybody" if events else "Nobody"
    return f"{who} {words.did[0]}, so the estimates and their errors of 0 say nothing. Go by the ranges."
