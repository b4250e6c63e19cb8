"""What an analysis keeps of the user's names and choices when its import is repeated."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from core.study.entry import source_for
from core.study.groups import EDITED_MARK
from core.study.kinds import kind_of
from core.study.model import Analysis

# These options change neither who is compared nor on what outcome, so the user's names still hold after them.
_NAMELESS_OPTIONS = {"kind", "p", "strata", "own-ratios", "days", "censoring", "within"}


def with_choices_of(old: Sequence[Analysis], new: Sequence[Analysis]) -> list[Analysis]:
    """Give each new analysis the settings of the old one of its name, or else the usual ones among the old."""
    namesakes = {each.name.removesuffix(EDITED_MARK): each for each in old}
    settings, _ = Counter(each.settings for each in old).most_common(1)[0]
    planned = old[0].planned if len({each.planned for each in old}) == 1 else None
    # The import repeats an intended share only if all have the same.
    shares_differ = len({each.data.share for each in old}) > 1

    def chosen(analysis: Analysis) -> Analysis:
        if (namesake := namesakes.get(analysis.name)) is None:
            return replace(analysis, settings=settings, planned=planned)
        if shares_differ:
            data = replace(analysis.data, share=namesake.data.share)
            analysis = replace(
                analysis, data=data, source=analysis.source and source_for(analysis, data, analysis.source)
            )
        return replace(analysis, settings=namesake.settings, planned=namesake.planned)

    return list(map(chosen, new))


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
