"""What an analysis keeps of the user's names when its import is repeated."""

from collections.abc import Sequence
from dataclasses import replace

from core.study.kinds import kind_of
from core.study.model import Analysis

# These options change neither who is compared nor on what outcome, so the user's names still hold after them.
_NAMELESS_OPTIONS = {"kind", "p", "strata", "own-ratios", "days", "censoring", "within"}


def with_names_of(old: Sequence[Analysis], new: Sequence[Analysis]) -> Sequence[Analysis]:
    """Keep the names that the user gave, if the same arms are still compared on the same outcome."""
    first = old[0]
    ignored = _NAMELESS_OPTIONS | {"row"} if first.member_of else _NAMELESS_OPTIONS
    sources = (each.source for each in (*old, *new) if each.source)
    if len({frozenset(pair for pair in source.mapping if pair[0] not in ignored) for source in sources}) > 1:
        return new
    if not first.member_of:
        if len(new) > 1:
            return new
        return [_named_as(first, each) for each in new]
    shared = {
        name: getattr(first.labels, name)
        for name in ("intervention", "control", "event")
        if len({getattr(each.labels, name) for each in old}) == 1 and not (name == "event" and first.screen)
    }
    return [replace(each, member_of=first.member_of, labels=replace(each.labels, **shared)) for each in new]


def _named_as(old: Analysis, new: Analysis) -> Analysis:
    is_same_ladder = (old.data.outcome_type, old.data.rung_count) == (new.data.outcome_type, new.data.rung_count)
    data = kind_of(new.data).named_as(old.data, new.data) if is_same_ladder else new.data
    return replace(new, name=old.name, data=data, labels=replace(old.labels, kind=new.labels.kind))
