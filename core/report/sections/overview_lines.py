"""What the two kinds of overview share: an analysis's line, and the words for what the lines have in common."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from core.estimation import Bounds, Pending, Results, SharpBounds, StrataBounds, Trial, Unavailable, ratios_differ
from core.report.leading import Ranged, leading, range_of
from core.report.numbers import level_text, listed
from core.report.sections.forest import (
    Column,
    Entry,
    Row,
    arm_entries,
    lacking,
    net_effect_entry,
    range_entry,
    strata_effect,
)
from core.report.theme import GREEN, VERMILION
from core.report.vocabulary import Words, one_line, words_for
from core.study import Analysis, Labels, OutcomeKind

JOINT, BY_STRATA = "†", "‡"

ARMS_REMARK = "An arm is events/known outcomes+missing."
_MISSING = (
    "Ranges count everybody randomised and assume nothing about the missing; other figures are of known outcomes."
)
_JOINT = f"{JOINT}\xa0The wider joint bounds, in place of the sharp range."
_BY_STRATA = (
    f"{BY_STRATA}\xa0The allocation ratios differ between strata, so the pooled counts mislead: the net effect "
    "(Mantel–Haenszel) and the ranges are by strata."
)
_MIXED = "The helped are the saved, prevented or compliers; the harmed are the killed, caused, hindered or defiers."


class OverviewLine(NamedTuple):
    """An analysis's row, and the `remarks` that its table's note must make.

    Terms of one screen have one `screen` and one `source`, which a term loses when it is edited. They stand by `rank`.
    Their `brief` entries leave out the arms' sizes.
    """

    analysis: Analysis
    row: Row
    remarks: frozenset[str]
    screen: str = ""
    source: str = ""
    rank: tuple[float, ...] = ()
    brief: tuple[Entry, ...] = ()


def plain_words(kind: OutcomeKind) -> Words:
    return words_for(Labels(kind))


def leading_ranges(results: Results) -> Ranged | Unavailable:
    lead = leading(results)
    return lead.result or (Pending() if lead.pending else Unavailable("No range was computed."))


def name_of(analysis: Analysis) -> str:
    return one_line(analysis.name) + f"\xa0{BY_STRATA}" * ratios_differ(analysis.trial)


def opening(
    trial: Trial, level: float, words: Words, strata: StrataBounds | Unavailable | None, ranges: Iterable[object]
) -> tuple[list[Entry], set[str]]:
    """A row's arms and net effect, and the remarks that these and its `ranges` call for."""
    remarks = set[str]()
    if ratios_differ(trial):
        effect = strata_effect(strata, words.helped == 1)
        remarks.add(_BY_STRATA)
    else:
        effect = net_effect_entry(trial.counts, level, words.helped == 1)
    if any(trial.missing):
        remarks |= {ARMS_REMARK, _MISSING}
    if any(map(_is_joint, ranges)):
        remarks.add(_JOINT)
    return [*arm_entries(trial.counts, trial.missing), effect], remarks


def people_entry(ranges: Ranged | Unavailable | None, kind: int, among: int | None = None, sign: str = "") -> Entry:
    if ranges is None or isinstance(ranges, Unavailable):
        return lacking(ranges)
    return range_entry(range_of(ranges, kind), among, sign + JOINT * _is_joint(ranges))


def _is_joint(ranges: object) -> bool:
    return isinstance(ranges, Bounds) or (isinstance(ranges, SharpBounds | StrataBounds) and not ranges.sharp)


def wordings_of(lines: Iterable[OverviewLine]) -> list[Words]:
    return [plain_words(kind) for kind in {line.analysis.labels.kind for line in lines}]


def type_column(wordings: Collection[Words], *, harmed: bool) -> Column:
    """The column of the helped or the harmed, in the study's own word and colour where all its outcomes share them."""
    kinds = [(words, words.harmed if harmed else words.helped) for words in wordings]
    names, colours = {words.names[kind] for words, kind in kinds}, {words.colours[kind] for words, kind in kinds}
    name, colour = ("Harmed", VERMILION) if harmed else ("Helped", GREEN)
    shared = len({words.names for words in wordings}) == 1
    return Column(names.pop() if shared else name, colour=colours.pop() if len(colours) == 1 else colour)


def rows_of(lines: Mapping[int, OverviewLine], *, numbered: bool = False, brief: bool = False) -> tuple[list[Row], str]:
    """The rows, and their levels in words. Where the levels differ, each name gives its own."""
    levels = {line.analysis.settings.level for line in lines.values()}
    rows = [
        Row(line.row.name, line.brief if brief else line.row.entries, place, line.row.beneath, number * numbered)
        for number, (place, line) in enumerate(lines.items(), start=1)
    ]
    if len(levels) > 1:
        rows = [
            row._replace(name=f"{row.name} (at {level_text(lines[row.place].analysis.settings.level)})") for row in rows
        ]
    return rows, listed(map(level_text, sorted(levels)))


def remarks_on(lines: Iterable[OverviewLine], wordings: Collection[Words]) -> list[str]:
    """Sentences first, and then what the signs mean."""
    remarks = set[str]().union(*{line.remarks for line in lines})
    if len({words.names for words in wordings}) > 1:
        remarks.add(_MIXED)
    return sorted(remarks, key=lambda remark: (not remark[0].isalpha(), remark))
