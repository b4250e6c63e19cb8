"""Which range leads, and what it is said to show. Everything that prints a range asks here."""

from dataclasses import dataclass
from typing import Literal

from core.estimation import (
    Bounds,
    Effect,
    ExactTest,
    Pending,
    Range,
    Results,
    SharpBounds,
    StrataBounds,
    ratios_differ,
    risk_difference,
)
from core.report.numbers import level_text, plural, span
from core.report.vocabulary import Words

RANGE_METHODS = ("sharp-bounds", "strata", "screen-bounds")
NOT_DETERMINED = "not determined"
POOLING_MISLEADS = (
    "The allocation ratios differ between the strata, so pooled figures mislead: they can show an effect that no "
    "stratum has. Go by the strata."
)

Ranged = SharpBounds | StrataBounds | Bounds


@dataclass(frozen=True)
class Leading:
    """A range for each type, among everybody randomised, or None where none was computed.

    `basis` is "strata" where the allocation ratios differ, and otherwise "sharp", or "joint" past the sharp bounds'
    reach or without them. It is empty if there is no range. `result` is what the ranges were read from.
    """

    basis: Literal["sharp", "strata", "joint", ""] = ""
    ranges: tuple[Range | None, ...] = (None,) * 4
    result: Ranged | None = None
    pending: bool = False

    def text(self, kind: int) -> str:
        ends = self.ranges[kind]
        return span(ends) if ends else "…" if self.pending else NOT_DETERMINED


def leading(results: Results) -> Leading:
    """The pooled sharp ranges, unless the allocation ratios differ. Never the narrower of the two."""
    trial = results.trial
    if ratios_differ(trial):
        if isinstance(strata := results.strata, StrataBounds):
            return Leading("strata", (None, strata.saved, strata.killed, None), strata)
        return Leading(pending=isinstance(strata, Pending))
    if isinstance(sharp := results.sharp_bounds, SharpBounds):
        return Leading("sharp" if sharp.sharp else "joint", sharp.ranges, sharp)
    if isinstance(sharp, Pending):
        return Leading(pending=True)
    # The joint bounds leave out the missing, so they can stand in only where there are none.
    if isinstance(results.bounds, Bounds) and not any(trial.missing):
        return Leading("joint", results.bounds.exact, results.bounds)
    return Leading()


def leading_difference(results: Results) -> Effect | None:
    """The net effect on the known outcomes: pooled, or Mantel and Haenszel's where the allocation ratios differ."""
    if not ratios_differ(results.trial):
        return risk_difference(results.trial, results.settings.level)
    return results.strata.effects.risk_difference if isinstance(results.strata, StrataBounds) else None


def by_strata(results: Results) -> StrataBounds | None:
    """The strata's own statement, where it stands beside the pooled ranges."""
    strata = results.strata
    return (
        strata
        if isinstance(strata, StrataBounds) and len(results.trial.strata) > 1 and not strata.ratios_differ
        else None
    )


def among_terms(results: Results) -> SharpBounds | StrataBounds | None:
    """The ranges that hold for all the terms of a safety screen together."""
    together = results.screen_bounds
    return together if results.outcomes > 1 and isinstance(together, SharpBounds | StrataBounds) else None


def range_of(result: Ranged, kind: int) -> Range:
    """Of type 2 (`kind` 1) or type 3."""
    return result.exact[kind] if isinstance(result, Bounds) else (result.saved, result.killed)[kind - 1]


def empty_test(result: Ranged, kind: int) -> ExactTest:
    """The test that nobody is of type 2 (`kind` 1) or of type 3."""
    return result.nobody_saved if kind == 1 else result.nobody_killed


def shows(result: Ranged | None, kind: int) -> bool:
    """Whether somebody is shown to be of type 2 (`kind` 1) or type 3."""
    return result is not None and (range_of(result, kind).low > 0 or empty_test(result, kind).rejected)


def both_ranges(result: Ranged, words: Words) -> str:
    """Such as "saved 32 to 565; killed 0 to 459"."""
    return "; ".join(f"{words.unit(kind)} {span(range_of(result, kind))}" for kind in (words.helped, words.harmed))


def scope_note(results: Results) -> str:
    """Whom a figure from the pooled, known outcomes leaves out, and whether it can be trusted. It may be empty."""
    trial, notes = results.trial, [POOLING_MISLEADS] * ratios_differ(results.trial)
    if missing := sum(trial.missing):
        notes.append(
            f"This is of the {trial.participants:,} known outcomes. Only a range marked “all randomised” allows for "
            f"the {missing:,} missing."
        )
    return " ".join(notes)


def range_title(results: Results) -> str:
    """The heading of a column of the ranges that lead."""
    basis = {"strata": ", by the strata", "joint": ", joint"}.get(leading(results).basis, "")
    return f"{level_text(results.settings.level)} range{basis}{', all randomised' * any(results.trial.missing)}"


def beside_note(results: Results, words: Words) -> str:
    """The ranges by the strata and for a whole screen, where there are any."""
    strata, together = by_strata(results), among_terms(results)
    notes = [f"By the strata: {both_ranges(strata, words)}."] if strata else []
    if together:
        notes.append(f"For all {results.outcomes:,} terms together: {both_ranges(together, words)}.")
    return " ".join(notes)


def range_note(results: Results, words: Words) -> str:
    """What goes with any picture or table that holds an estimate, so that it can be passed on by itself."""
    lead, trial = leading(results), results.trial
    notes = [POOLING_MISLEADS] * ratios_differ(trial) + ["The data do not determine the number of any type."]
    if lead.result:
        ranges = "; ".join(f"{name.lower()} {lead.text(kind)}" for kind, name in enumerate(words.names))
        whom = f" of all {trial.randomised:,} randomised" * any(trial.missing)
        notes += [f"The {level_text(results.settings.level)} ranges{whom}: {ranges}.", beside_note(results, words)]
    elif not lead.pending:
        notes.append(beside_note(results, words) or "No range was computed.")
    if missing := sum(trial.missing):
        notes.append(f"The estimates leave out the {plural(missing, 'missing outcome')}.")
    return " ".join(filter(None, notes))
