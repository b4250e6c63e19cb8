"""Telling the notes and totals at the foot of a table from its last rows of data."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from core.importing.cells import fold, is_number, tidy
from core.importing.readers.header import Row, is_figure

NumberedRow = tuple[int, Row]

_MOST_NOTES = 150
_HEADING = re.compile(r"(legend|key|codes?|coding|summary|(foot)?notes?|sources?|abbreviations?):?")
SUMMARY = re.compile(
    r"((sub|grand )?-?totals?|overall|pooled|combined|sum|summe|gesamt|all( trials| studies)?)( events)?:?( \(.*\))?"
)
AVERAGE = re.compile(r"(mean|average|median):?")
_STATISTIC = re.compile(rf"{AVERAGE.pattern}|(sd|min(imum)?|max(imum)?|count):?")
_ENOUGH_IDENTIFIERS = 10
_LABELLED = re.compile(rf"{_HEADING.pattern}: ")
_MARKED = re.compile(r"[*#†‡`]|(notes?|sources?|abbreviations?|(grand )?totals?|sum)\b")
_PROSE = re.compile(r".*[^\W\d]: |.*[^\W\d]:$|\S+ \S+ \S+")


def opening(row: Row) -> str:
    return next(filter(None, map(tidy, row)), "")


def count_notes(last: Sequence[NumberedRow], earlier: Sequence[Row], width: int, length: int) -> int:
    """How many of the last rows are notes. The table has `width` columns, and its usual row has `length` cells.

    A note opens with words that no other row does, shares little with the columns above it, and is not shaped as data.
    """
    rows = [*earlier, *(row for _, row in last)]
    openings = Counter(map(opening, rows))
    gaps = [below for (above, _), (below, _) in pairwise(last) if below > above + 1]
    # Blank rows set something apart only where they are rare.
    apart_from = gaps[-1] if gaps and 2 * len(gaps) < len(last) else None
    # Whatever follows a heading such as "Legend" is no data, though it may name the arms.
    headed = (at for at, (number, row) in enumerate(last) if number in gaps and _HEADING.fullmatch(fold(" ".join(row))))
    end = next(headed, len(last))
    notes = len(last) - end
    del rows[len(earlier) + end :]
    foot = _foot_without_identifiers(last[:end], earlier)
    for number, row in reversed(last[1:end][-_MOST_NOTES:]):
        rows.pop()
        words, apart = fold(opening(row)), apart_from is not None and number >= apart_from
        sums_up = _sums_up(words)
        if (sums_up and (apart or _in_place_of_identifier(row, rows, notes))) or (apart and number in foot):
            notes += 1
            continue
        if openings[opening(row)] > 1 or (not sums_up and _continues_numbers(row, rows)):
            break
        fits = len(row) == length and _fits_columns(row, rows, width)
        if not _LABELLED.match(words) and (fits or not _shaped_as_note(row, width, length, apart)):
            break
        notes += 1
    return notes


def _sums_up(words: str) -> bool:
    return bool(SUMMARY.fullmatch(words) or _STATISTIC.fullmatch(words))


def _first_cell(row: Row) -> str:
    return fold("".join(row[:1]))


def _in_place_of_identifier(row: Row, above: Sequence[Row], notes_below: int) -> bool:
    """Whether the row's word for a summary stands in a first column that names each other row."""
    cells = list(map(_first_cell, above))
    names = [cell for cell in cells if not _sums_up(cell)]
    if not _sums_up(_first_cell(row)) or len(set(names)) < max(len(names), _ENOUGH_IDENTIFIERS):
        return False
    may_be_person = _first_cell(row) in ("min", "max") and not notes_below and len(names) == len(cells)
    return not may_be_person or all(map(is_number, names))


def _foot_without_identifiers(last: Sequence[NumberedRow], earlier: Sequence[Row]) -> set[int]:
    """The last rows, if they alone have a blank or a word in a first column of numbers, or a blank in one of names."""
    for identifies in (is_number, bool):
        marks = [identifies(_first_cell(row)) for _, row in last]
        end = marks.index(False) if False in marks else len(last)
        above = [*earlier, *(row for _, row in last[:end])]
        if len(above) >= _ENOUGH_IDENTIFIERS and not any(marks[end:]) and all(map(identifies, map(_first_cell, above))):
            return {number for number, row in last[end:] if not _continues_numbers(row, above)}
    return set()


def _continues_numbers(row: Row, above: Sequence[Row]) -> bool:
    """Whether the row has as many numbers as a trial does, each in a column of numbers."""
    figures = {at: 1 + ("/" in cell) for at, cell in enumerate(row) if is_figure(cell)}
    known = (at for at in figures if any(map(is_figure, (other[at] for other in above if at < len(other)))))
    return sum(map(figures.__getitem__, known)) >= 4


def _fits_columns(row: Row, above: Sequence[Row], width: int) -> bool:
    """Whether the row has values that its columns hold further up: a word, two numbers, or one in a full row."""
    filled = [at for at, cell in enumerate(row) if tidy(cell)]
    known = [row[at] for at in filled if any(other[at : at + 1] == [row[at]] for other in above)]
    return len(known) >= (1 if len(filled) == width else 2) or not all(map(is_number, known))


def _shaped_as_note(row: Row, width: int, length: int, stands_apart: bool) -> bool:
    words, filled = opening(row), sum(bool(tidy(cell)) for cell in row)
    if _MARKED.match(fold(words)) or _STATISTIC.fullmatch(fold(words)):
        return filled < width or len(row) != length or ":" in words
    if _PROSE.match(words) and (filled == 1 or len(row) != length or (width > 4 and filled <= 2)):
        return True
    if not any(map(str.isalpha, words)):
        return (len(row) == 1 and (stands_apart or not any(map(str.isdigit, words)))) or (
            stands_apart and filled == 1 and not tidy(row[0])
        )
    return len(row) == 1 or (stands_apart and (2 * filled <= width or len(row) < width or filled > width))
