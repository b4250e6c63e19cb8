"""The table of strata while it is being typed: the text of each cell, and what that text means."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from core.errors import InputError
from core.estimation import MAX_STRATA, Stratum, Trial
from core.study.typed_numbers import parse_count

ARMS = ("intervention", "control")
ARM_FIELDS = tuple(f"{arm}_{part}" for arm in ARMS for part in ("events", "total", "missing"))

Row = tuple[str, ...]
"""A stratum's name, then the text of each of `ARM_FIELDS`."""
Cell = tuple[int, int]
"""A row and a column, from 0."""

BLANK_ROW: Row = ("",) * (1 + len(ARM_FIELDS))


@dataclass
class ReadRows:
    """`strata` are those of the rows that are complete and right. `unfinished` are the names of those with gaps."""

    strata: list[Stratum] = field(default_factory=list)
    errors: dict[Cell, str] = field(default_factory=dict)
    unfinished: list[str] = field(default_factory=list)


def count_texts(counted: Trial | Stratum) -> tuple[str, ...]:
    """The text of each of `ARM_FIELDS`. Where no outcome is missing, the box stays blank."""
    arms = (counted.intervention_events, counted.intervention_total), (counted.control_events, counted.control_total)
    return tuple(
        text
        for (events, total), missing in zip(arms, counted.missing, strict=True)
        for text in (f"{events:,}", f"{total:,}", f"{missing:,}" if missing else "")
    )


def is_blank(row: Row) -> bool:
    return not "".join(row).strip()


def name_in(row: Row, index: int) -> str:
    return row[0].strip() or f"Stratum {index + 1}"


def trimmed(rows: Sequence[Row]) -> tuple[Row, ...]:
    """Without the blank rows at the end, but with at least one row. More than the limit is an InputError."""
    length = next((at + 1 for at in reversed(range(len(rows))) if any(rows[at])), 0)
    if length > MAX_STRATA:
        raise InputError(f"That would make {length:,} strata, and the limit is {MAX_STRATA}. Merge the smallest first.")
    return tuple(rows[:length]) or (BLANK_ROW,)


def read_rows(rows: Sequence[Row]) -> ReadRows:
    """A blank row is no stratum."""
    read = ReadRows()
    taken: set[str] = set()
    for index, row in enumerate(rows):
        if is_blank(row):
            continue
        name = name_in(row, index)
        if name in taken:
            read.errors[index, 0] = f"Another stratum is called “{name}”. Give each its own name."
        taken.add(name)
        counts, errors = _read_counts(row[1:])
        read.errors.update({(index, column + 1): error for column, error in errors})
        if not errors and None in counts:
            read.unfinished.append(name)
        elif not errors:
            events, total, missing, control_events, control_total, control_missing = (count or 0 for count in counts)
            try:
                read.strata.append(
                    Stratum(name, events, total, control_events, control_total, (missing, control_missing))
                )
            except InputError as error:
                read.errors[index, 1 + ARM_FIELDS.index(error.field) if error.field in ARM_FIELDS else 0] = str(error)
    return read


def total_texts(rows: Sequence[Row]) -> tuple[str, ...]:
    """Each column's sum, or a blank where one of its cells holds no count."""
    columns = zip(*(_read_counts(row[1:])[0] for row in rows if not is_blank(row)), strict=True)
    sums = [None if None in column else sum(column) for column in columns] or [None] * len(ARM_FIELDS)
    return tuple(
        "" if total is None or (not total and name.endswith("missing")) else f"{total:,}"
        for name, total in zip(ARM_FIELDS, sums, strict=True)
    )


@lru_cache(4 * MAX_STRATA)
def _read_counts(texts: tuple[str, ...]) -> tuple[tuple[int | None, ...], tuple[tuple[int, str], ...]]:
    """Each count, or None; and each error, with its column."""
    counts: list[int | None] = []
    errors = []
    for column, (name, text) in enumerate(zip(ARM_FIELDS, texts, strict=True)):
        try:
            counts.append(parse_count(text, name) if text.strip() else 0 if name.endswith("missing") else None)
        except InputError as error:
            counts.append(None)
            errors.append((column, str(error)))
    for arm, column in zip(ARMS, (0, 3), strict=True):
        events, total = counts[column : column + 2]
        if events is not None and total is not None and events > total:
            errors.append(
                (column, f"{arm.capitalize()} events: more events ({events:,}) than participants ({total:,}).")
            )
    return tuple(counts), tuple(errors)
