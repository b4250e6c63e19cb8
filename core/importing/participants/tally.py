"""Counting people by stratum, arm and outcome."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.importing.cells import counted, quoted
from core.importing.levels import Level, Levels
from core.importing.participants.choices import Tabulation
from core.importing.participants.input_files import weight_column
from core.importing.participants.outcomes import Meaning
from core.importing.participants.people import Mask
from core.importing.participants.roster import Roster
from core.importing.participants.row_outcomes import RowOutcomes
from core.importing.participants.weights import read_weights

MAX_TERMS = 5000

# People, by stratum (one, if there are none), by arm (the intervention first) and by the meaning of their outcome.
Cells = NDArray[np.int64]

_MEANINGS = len(Meaning)


class Tally:
    """Each person's place and outcome, from which any set of people can be counted.

    A person had the event if any row says so, and is missing only if every row is: the least of their meanings.
    But no other row can show that an undated event came after the fixed time.
    """

    def __init__(self, roster: Roster, rows: RowOutcomes, choices: Tabulation) -> None:
        self._roster, self._rows, self._choices = roster, rows, choices
        at = weight_column(roster.table.columns, choices)
        self.weights = None if at is None else read_weights(roster.table, at, roster.counted)
        self.strata, strata = roster.strata()
        self._places = 2 * strata + roster.in_control
        self._place_count = 2 * max(1, len(self.strata))
        self._absent = Meaning.MISSING if choices.absent == "missing" else Meaning.NO_EVENT
        if absent := np.count_nonzero(roster.eligible & ~roster.has_row):
            self._require_absent(f"{counted(int(absent), 'participant')} in the two arms", "no row to count")
        self._meanings = np.where(roster.has_row, np.int8(Meaning.MISSING), np.int8(self._absent))
        np.minimum.at(self._meanings, roster.person[roster.counted], rows.meanings[roster.counted])
        _unsettle(self._meanings, roster.person[roster.counted & rows.undated])

    def cells(self, people: Mask) -> Cells:
        people = people & self._roster.eligible
        cells = self._places[people] * _MEANINGS + self._meanings[people]
        weights = None if self.weights is None else self.weights[people]
        return np.bincount(cells, weights, self._place_count * _MEANINGS).astype(np.int64).reshape(-1, 2, _MEANINGS)

    def by_term(self, terms: Levels) -> Iterator[tuple[Level, Cells]]:
        """For each term in the counted rows, everybody's outcome by the rows of that term alone."""
        roster, rows = self._roster, self._roster.counted
        present, term = np.unique(terms.codes[rows], return_inverse=True)
        _check_terms(quoted(terms.column.name), len(present))
        pairs, pair = np.unique(term.astype(np.int64) * roster.people.count + roster.person[rows], return_inverse=True)
        meanings = np.full(len(pairs), Meaning.MISSING, np.int8)
        np.minimum.at(meanings, pair, self._rows.meanings[rows])
        _unsettle(meanings, pair[self._rows.undated[rows]])
        term, person = np.divmod(pairs, roster.people.count)
        keys = (term * self._place_count + self._places[person]) * _MEANINGS + meanings
        shape = (len(present), self._place_count // 2, 2, _MEANINGS)
        cells = np.bincount(keys, minlength=np.prod(shape)).reshape(shape)
        absent = self.cells(roster.eligible).sum(-1) - cells.sum(-1)
        if absent.any():
            self._require_absent("Some participants", f"no row for some values of {quoted(terms.column.name)}")
        cells[..., self._absent] += absent
        return zip((terms.all[at] for at in present.tolist()), cells, strict=True)

    def _require_absent(self, who: str, lack: str) -> None:
        if self._choices.outcome and not self._choices.absent:
            raise InputError(
                f"{who} {'has' if who.startswith('1 ') else 'have'} {lack} in {self._roster.table.file_name}. Say "
                "what that means: no event (--absent non-event), as in a file of adverse events, or an unknown "
                "outcome (--absent missing), as in a file of visits."
            )


def _unsettle(meanings: NDArray[np.int8], undated: NDArray[np.integer]) -> None:
    meanings[undated[meanings[undated] == Meaning.NO_EVENT]] = Meaning.MISSING


def _check_terms(name: str, terms: int) -> None:
    if not terms:
        raise InputError(f"Nobody in the two arms has a row that passes the filters, so {name} has no term to analyse.")
    if terms > MAX_TERMS:
        raise InputError(
            f"{name} has {terms:,} terms, and the limit is {MAX_TERMS:,}. Choose a column of coded or broader terms, "
            "or filter the rows."
        )
