"""The study that is open: its analyses, the one on screen, and the history for undo and redo."""

import re
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from core.errors import InputError
from core.study.autosave import Unsaved
from core.study.entry import Entry
from core.study.model import Analysis, Study
from core.study.strata_rows import Row

_LONGEST_HISTORY = 500


@dataclass(frozen=True)
class _Step:
    """The state on the other side of a change, and the change's name."""

    name: str
    entries: tuple[Entry, ...]
    index: int


class StudyEditor:
    """Every change goes through here, and then each of `listeners` is called."""

    entries: tuple[Entry, ...]
    index: int
    path: Path | None
    digest: str
    """Of the file at `path`, as it was when it was last opened or saved."""
    modified: bool
    _saved: tuple[Entry, ...] | None

    def __init__(self, study: Study) -> None:
        self.listeners: list[Callable[[], None]] = []
        self.load(study)

    def load(self, study: Study, path: Path | None = None, digest: str = "") -> None:
        """Start afresh. An empty study starts with one blank analysis."""
        self._start(Unsaved(tuple(map(Entry.of, study)) or (Entry.blank("Analysis 1"),), path, digest), saved=True)

    def recover(self, unsaved: Unsaved) -> None:
        """Start afresh from changes that were never saved."""
        self._start(unsaved, saved=False)

    def mark_saved(self, path: Path, digest: str) -> None:
        self.path, self.digest, self._saved = path, digest, self.entries
        self.end_typing()
        self._notify()

    @property
    def current(self) -> Entry:
        return self.entries[self.index]

    @property
    def undo_name(self) -> str:
        return self._past[-1].name if self._past else ""

    @property
    def redo_name(self) -> str:
        return self._future[-1].name if self._future else ""

    def checked_study(self, *, only_current: bool = False, rows: Sequence[int] | None = None) -> Study:
        """The analyses as they stand on screen. Older numbers never stand in for a form that is not valid."""
        rows = [self.index] if only_current else rows
        entries = self.entries if rows is None else [self.entries[row] for row in rows]
        for entry in entries:
            if not entry.valid:
                raise InputError(f"Correct or remove “{entry.analysis.name}” first. {entry.problem}")
        return tuple(entry.analysis for entry in entries)

    def select(self, index: int) -> None:
        if index != self.index and 0 <= index < len(self.entries):
            self.index = index
            self.end_typing()
            self._notify()

    def type(self, texts: Mapping[str, str]) -> None:
        """Give fields new text. Keystrokes in one field are undone together."""
        self._put("typing", self.current.typed(texts), run=tuple(texts) if len(texts) == 1 else None)

    def set_strata(self, rows: Sequence[Row], name: str, run: Hashable = None) -> None:
        """Give the table of strata new text. `name` is the change's. Too many rows are an InputError."""
        self._put(name, self.current.with_rows(rows), run)

    def toggle_strata(self) -> None:
        if self.current.rows:
            self._put("remove strata", self.current.pooled())
        else:
            self._put("add strata", self.current.stratified())

    def revise(self, analysis: Analysis, run: Hashable = None) -> None:
        """Change what is not typed as a number. Revisions in a row with the same `run` are undone together."""
        self._put("typing" if run else "change", replace(self.current, analysis=analysis), run)

    def end_typing(self) -> None:
        self._run: Hashable = None

    def rename(self, name: str) -> None:
        name = " ".join(name.split()) or self.current.analysis.name
        self._put("rename", replace(self.current, analysis=replace(self.current.analysis, name=name)))

    def add_blank(self) -> None:
        name = self._free_name(lambda number: f"Analysis {len(self.entries) + number}")
        self._change("add", (*self.entries, Entry.blank(name)), len(self.entries))

    def add(self, analysis: Analysis, name: str) -> None:
        """Add an analysis at the end. `name` is the change's."""
        self._change(name, (*self.entries, Entry.of(analysis)), len(self.entries))

    def add_example(self, example: Analysis) -> None:
        """Go to the example, adding it if the study does not hold it."""
        there = [index for index, entry in enumerate(self.entries) if entry.valid and entry.analysis == example]
        if there:
            self.select(there[0])
        else:
            kept = () if self._untouched() and not self.current.valid else self.entries
            self._change("add", (*kept, Entry.of(example)), len(kept))

    def add_imported(self, analyses: Sequence[Analysis]) -> None:
        """Add analyses. They take the place of the one that the window opened on, if nobody has touched it."""
        if analyses:
            kept = () if self._untouched() else self.entries
            self._change("import", (*kept, *map(Entry.of, analyses)), len(kept))

    def duplicate(self) -> None:
        entry, after = self.current, self.index + 1
        stem = re.sub(r" \(copy( \d+)?\)$", "", entry.analysis.name)
        name = self._free_name(lambda number: f"{stem} (copy{f' {number}' if number > 1 else ''})")
        copy = replace(entry, analysis=replace(entry.analysis, name=name), origin=replace(entry.origin, name=name))
        self._change("duplicate", (*self.entries[:after], copy, *self.entries[after:]), after)

    def remove(self, rows: Collection[int] = ()) -> None:
        """Remove these analyses, or else the current one. A study is never empty: the last gives way to a blank one."""
        gone = set(rows) or {self.index}
        entries = tuple(entry for row, entry in enumerate(self.entries) if row not in gone)
        self._change("remove", entries or (Entry.blank("Analysis 1"),), max(0, min(*gone, len(entries) - 1)))

    def move(self, index: int) -> None:
        """Move the current analysis to `index`."""
        if 0 <= index < len(self.entries):
            entries = list(self.entries)
            entries.insert(index, entries.pop(self.index))
            self._change("move", tuple(entries), index)

    def undo(self) -> None:
        self._travel(self._past, self._future)

    def redo(self) -> None:
        self._travel(self._future, self._past)

    def _start(self, state: Unsaved, saved: bool) -> None:
        self.entries, self.index, self.path, self.digest = tuple(state.entries), 0, state.path, state.digest
        self._saved = self.entries if saved else None
        self._past: list[_Step] = []
        self._future: list[_Step] = []
        self.end_typing()
        self._notify()

    def _untouched(self) -> bool:
        return self.path is None and not self.modified

    def _free_name(self, candidate: Callable[[int], str]) -> str:
        taken = {entry.analysis.name for entry in self.entries}
        return next(name for name in map(candidate, count(1)) if name not in taken)

    def _put(self, name: str, entry: Entry, run: Hashable = None) -> None:
        self._change(name, (*self.entries[: self.index], entry, *self.entries[self.index + 1 :]), self.index, run)

    def _change(self, name: str, entries: tuple[Entry, ...], index: int, run: Hashable = None) -> None:
        if entries != self.entries:
            if run is None or run != self._run:
                self._past.append(_Step(name, self.entries, self.index))
                del self._past[:-_LONGEST_HISTORY]
            self._future.clear()
            self.entries, self._run = entries, run
        self.index = index
        self._notify()

    def _travel(self, source: list[_Step], destination: list[_Step]) -> None:
        if source:
            step = source.pop()
            destination.append(_Step(step.name, self.entries, self.index))
            self.entries, self.index = step.entries, step.index
            self.end_typing()
            self._notify()

    def _notify(self) -> None:
        saved = self._saved
        self.modified = saved is None or len(saved) != len(self.entries) or any(map(_differ, saved, self.entries))
        for listener in self.listeners:
            listener()


def _differ(one: Entry, other: Entry) -> bool:
    """Text matters only while it is not valid: 1,690 and 1690 save alike."""
    if one is other:
        return False
    return one.analysis != other.analysis or (not (one.valid and other.valid) and one.draft != other.draft)
