"""The quick way through a long text file: a block whose lines are all alike is split whole, without a list a row."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter

from core.importing.readers.header import Row

_CELL_END, _QUOTATION = "\0", "\1"


@dataclass(frozen=True)
class EvenRows:
    """Rows of `length` cells each, in one list, with a line feed after each row."""

    cells: list[str]
    length: int

    def __len__(self) -> int:
        return len(self.cells) // (self.length + 1)

    def __iter__(self) -> Iterator[Row]:
        return (self.cells[at : at + self.length] for at in range(0, len(self.cells), self.length + 1))


Batch = list[Row] | EvenRows


def column_of(rows: Batch, at: int) -> list[str]:
    return rows.cells[at :: rows.length + 1] if isinstance(rows, EvenRows) else list(map(itemgetter(at), rows))


def lengths_of(rows: Batch) -> set[int]:
    return {rows.length} if isinstance(rows, EvenRows) else set(map(len, rows))


def split_evenly(block: str, separator: str) -> EvenRows | None:
    """The block's rows, if each is one line, all are as long, and quotation marks only enclose whole values."""
    if separator == " " or not block.endswith("\n") or _CELL_END in block or _QUOTATION in block:
        return None
    parts = block.split('"')
    outside = _QUOTATION.join(parts[::2])
    rows, quotations = outside.count("\n"), len(parts) // 2
    if len(parts) % 2 == 0 or rows != block.count("\n"):
        return None
    if outside.startswith(" ") or f"{separator} " in outside or "\n " in outside:  # The csv module drops these spaces.
        return None
    text = outside.replace(separator, _CELL_END).replace("\n", f"{_CELL_END}\n{_CELL_END}")
    if quotations:
        opening = text.count(_CELL_END + _QUOTATION) + text.startswith(_QUOTATION)
        if not opening == text.count(_QUOTATION + _CELL_END) == quotations:
            return None
        parts[::2] = text.split(_QUOTATION)
        text = "".join(parts)
    cells = text.split(_CELL_END)
    cells.pop()
    length = cells.index("\n")
    if len(cells) != rows * (length + 1) or cells[length :: length + 1].count("\n") != rows:
        return None
    return EvenRows(cells, length)
