"""Analyses that are listed as one: the terms of a safety screen, and the trials that came from one table."""

import re
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from core.estimation import ScreenFamily
from core.study.model import Analysis, Study

COPY_MARK = re.compile(r" \(copy(?: \d+)?\)")
EDITED_MARK = " (edited)"


@dataclass(frozen=True)
class Group:
    """A safety screen or a table of trials. `places` are the indices of its members in the study."""

    name: str
    places: tuple[int, ...]
    is_screen: bool


def groups_of(study: Sequence[Analysis]) -> dict[str, Group]:
    """The groups by name, in the order of their first members."""
    places: dict[str, list[int]] = {}
    for place, analysis in enumerate(study):
        if analysis.member_of:
            places.setdefault(analysis.member_of, []).append(place)
    return {name: Group(name, tuple(at), all(study[each].screen for each in at)) for name, at in places.items()}


def gathered(study: Sequence[Analysis], taken: Collection[str] = ()) -> Study:
    """The study with each screen and each table of trials as a group, under a name that is not `taken`.

    This is for analyses that have just been imported, or that were saved before there were groups. Any that are in a
    group already stay in it. A copy that the user made stays outside, or it would count as another term.
    """
    members: dict[Hashable, list[int]] = {}
    for place, key in enumerate(_origins(study)):
        if key is not None and not study[place].member_of:
            members.setdefault(key, []).append(place)
    names, result = {*taken, *(analysis.member_of for analysis in study)}, list(study)
    for places in members.values():
        for part in _parts(study, places):
            name = free_name(_group_name(study[part[0]]), names)
            names.add(name)
            for place in part:
                result[place] = replace(study[place], member_of=name)
    return tuple(result)


def in_listed_order(study: Sequence[Analysis]) -> list[int]:
    """Return the indices of the analyses, with each group's members moved up to follow its first."""
    first: dict[str | int, int] = {}
    starts = [first.setdefault(analysis.member_of or place, place) for place, analysis in enumerate(study)]
    return sorted(range(len(study)), key=starts.__getitem__)


def free_name(name: str, taken: Collection[str]) -> str:
    numbered = (f"{name} ({number})" if number > 1 else name for number in count(1))
    return next(each for each in numbered if each not in taken)


def with_families(study: Sequence[Analysis]) -> Study:
    """Return the study with `family` set on each term of a screen, which its adjusted p-values need.

    Call this before picking out some of the terms. A term with no family is still right, but is adjusted as if every
    other term could have been a finding.
    """
    result = list(study)
    for group in groups_of(study).values():
        if group.is_screen and not all(study[place].family for place in group.places):
            for place, term in zip(group.places, as_family([study[place] for place in group.places]), strict=True):
                result[place] = term
    return tuple(result)


def as_family(terms: Sequence[Analysis], wanted: Sequence[Analysis] | None = None) -> Study:
    """Each of the `wanted` terms with its `family`, given all the terms of their screen that are in the study."""
    trials, wanted = [term.data for term in terms], terms if wanted is None else wanted
    # Should the terms disagree on how many were looked at, the largest number holds for all.
    family = ScreenFamily.of(trials, max([len(terms), 1, *(term.screen.terms for term in terms if term.screen)]))
    return tuple(replace(term, family=family) for term in wanted)


def _origins(study: Sequence[Analysis]) -> Iterator[Hashable]:
    """For each analysis, a key that it shares with those of the same screen or table, or else None."""
    # A term whose counts were edited has lost its source. It belongs with the nearest term that has the same arms.
    imports = {_arms_key(each): _import_key(each) for each in reversed(study) if each.screen and each.source}
    for analysis in study:
        if COPY_MARK.search(analysis.name):
            yield None
        elif screen := analysis.screen:
            if analysis.source:
                imports[_arms_key(analysis)] = _import_key(analysis)
            yield screen.column, screen.terms, imports.get(key := _arms_key(analysis), key)
        elif analysis.source and analysis.source.command == "trials" and not analysis.trial.strata:
            yield analysis.source.sha256
        else:
            yield None


def _arms_key(term: Analysis) -> Hashable:
    return term.screen and (term.screen.column, term.screen.terms, term.labels.intervention, term.labels.control)


def _import_key(term: Analysis) -> Hashable:
    return term.source and (term.source.sha256, term.source.mapping, term.source.companions)


def _parts(study: Sequence[Analysis], places: list[int]) -> list[list[int]]:
    """Split the indices of analyses with one origin into groups."""
    screen = study[places[0]].screen
    if not (screen and screen.column):
        return [places] if len(places) > 1 else []
    # A screen that was imported twice has each term twice, and is two screens.
    parts: list[dict[str, int]] = []
    for place in places:
        name = study[place].name.removesuffix(EDITED_MARK)
        if (part := next((each for each in parts if name not in each), None)) is None:
            parts.append(part := {})
        part[name] = place
    return [list(part.values()) for part in parts]


def _group_name(first: Analysis) -> str:
    if not first.screen:
        return f"Trials of {first.source.file_name}" if first.source else "Trials"
    labels = first.labels
    arms = f"{labels.intervention} v {labels.control}" if labels.intervention and labels.control else ""
    return ", ".join(filter(None, (arms, first.screen.column))) or "Safety screen"
