"""The changes that the user can make to the open study."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.study.autosave import Unsaved
from core.study.draft import Row
from core.study.entry import Entry
from core.study.groups import COPY_MARK, free_name, gathered, in_listed_order
from core.study.history import History, State
from core.study.model import NO_FRONT_MATTER, Analysis, FrontMatter, Study
from core.study.published_trials import is_example
from core.study.repeated_import import with_choices_of, with_names_of


class StudyEditor(History):
    """Edits the open study, with undo.

    The members of a group are always adjacent. A change to a selected group is made to each of them.
    """

    def __init__(self, study: Study) -> None:
        super().__init__()
        self.load(study)

    def load(
        self, study: Study, path: Path | None = None, digest: str = "", front: FrontMatter = NO_FRONT_MATTER
    ) -> None:
        """Start afresh. A study from a file keeps its groups. An empty study starts with one blank analysis."""
        entries = _listed(study if path else gathered(study)) or [Entry.blank("Analysis 1")]
        self._start(Unsaved(entries, path, digest, front), is_saved=True)

    def recover(self, unsaved: Unsaved) -> None:
        """Start afresh from changes that were never saved."""
        order = in_listed_order([entry.analysis for entry in unsaved.entries])
        self._start(replace(unsaved, entries=[unsaved.entries[place] for place in order]), is_saved=False)

    @property
    def selected(self) -> range:
        """The indices of the selected analysis, or of all the members of the selected group."""
        return self.group_at(self.index) if self.whole_group else range(self.index, self.index + 1)

    @property
    def holds_only_examples(self) -> bool:
        """Whether the user has put nothing of their own into the study. Their first analysis then replaces it."""
        if self.path is not None or self.front != NO_FRONT_MATTER:
            return False
        return all(entry.valid and is_example(entry.analysis) for entry in self.entries)

    def group_at(self, index: int) -> range:
        """Return the indices of the members of this analysis's group, or its own index if it is in none."""
        entries, start, stop = self.entries, index, index + 1
        if name := entries[index].analysis.member_of:
            while start and entries[start - 1].analysis.member_of == name:
                start -= 1
            while stop < len(entries) and entries[stop].analysis.member_of == name:
                stop += 1
        return range(start, stop)

    def checked_study(self, rows: Sequence[int] | None = None) -> Study:
        """Return the analyses as they are on screen. An invalid form is refused, not replaced by its older numbers."""
        entries = self.entries if rows is None else [self.entries[row] for row in rows]
        for entry in entries:
            if not entry.valid:
                raise InputError(f"Correct or remove “{entry.analysis.name}” first. {entry.problem}")
        return tuple(entry.analysis for entry in entries)

    def select(self, index: int, *, whole_group: bool = False) -> None:
        if 0 <= index < len(self.entries):
            whole_group = whole_group and bool(self.entries[index].analysis.member_of)
            index = self.group_at(index).start if whole_group else index
            if (index, whole_group) != (self.index, self.whole_group):
                self.end_typing()
                self._change("", replace(self.state, index=index, whole_group=whole_group))

    def type(self, texts: Mapping[str, str]) -> None:
        """Give fields new text. Keystrokes in one field are undone together."""
        self.edit("typing", lambda entry: entry.typed(texts), tuple(texts) if len(texts) == 1 else None)

    def set_rows(self, rows: Sequence[Row], name: str, run: Hashable = None) -> None:
        """Set the table's text. `name` labels the change for Undo. Too many rows raise InputError."""
        self.edit(name, lambda entry: entry.with_rows(rows), run)

    def set_outcome_type(self, outcome_type: str) -> None:
        self.fill("change of outcome", lambda entry: entry.as_kind(outcome_type))

    def fill(self, name: str, change: Callable[[Entry], Entry]) -> None:
        """Put the user's counts into the form. With a group selected, or only examples, they make a new analysis."""
        if self.whole_group or self.holds_only_examples:
            self._append(name, [change(Entry.blank(self._new_name()))])
        else:
            self.edit(name, change)

    def toggle_strata(self) -> None:
        if self.current.has_strata:
            self.edit("remove strata", Entry.pooled)
        else:
            self.edit("add strata", Entry.stratified)

    def revise(self, change: Callable[[Analysis], Analysis], run: Hashable = None) -> None:
        """Change a setting that is not typed as a number. Consecutive changes with one `run` are undone together."""
        self.edit("typing" if run else "change", lambda entry: replace(entry, analysis=change(entry.analysis)), run)

    def edit(self, name: str, change: Callable[[Entry], Entry], run: Hashable = None) -> None:
        """Change each selected entry. `name` labels the change for Undo."""
        at = self.selected
        entries = (*self.entries[: at.start], *map(change, self.entries[at.start : at.stop]), *self.entries[at.stop :])
        self._change(name, replace(self.state, entries=entries), run)

    def set_front_matter(self, front: FrontMatter) -> None:
        self._change("front matter", replace(self.state, front=front))

    def rename(self, name: str) -> None:
        if name := " ".join(name.split()):
            key = "member_of" if self.whole_group else "name"
            if self.whole_group:
                name = free_name(name, self._group_names() - {self.current.analysis.member_of})
            self.edit("rename", lambda entry: _with(entry, **{key: name}))

    def add_blank(self) -> None:
        self._append("add", [Entry.blank(self._new_name())])

    def add(self, analysis: Analysis, name: str) -> None:
        """Add an analysis at the end. `name` labels the change for Undo."""
        self._splice(name, range(len(self.entries), len(self.entries)), [Entry.of(analysis)])

    def add_example(self, example: Analysis) -> None:
        """Go to the example, adding it if the study does not hold it."""
        there = [index for index, entry in enumerate(self.entries) if entry.valid and entry.analysis == example]
        if there:
            self.select(there[0])
        elif self._is_untouched() and not self.current.valid:
            self._splice("add", range(len(self.entries)), [Entry.of(example)])
        else:
            self.add(example, "add")

    def add_imported(self, analyses: Sequence[Analysis]) -> None:
        if analyses:
            self._append("import", _listed(gathered(analyses, self._group_names())), give_way=self._is_untouched())

    def replace_imported(self, places: range, analyses: Sequence[Analysis]) -> None:
        """Replace the analyses at `places` with those of a repeated import, keeping the user's names and settings."""
        if not analyses:
            return
        before = [self.entries[place].analysis for place in places]
        old, kept = before[0], with_choices_of(before, with_names_of(before, analyses))
        taken = self._group_names() - ({old.member_of} if places == self.group_at(places.start) else set())
        entries = _listed(gathered(kept, taken))
        if places != self.group_at(places.start):  # One member of a group is replaced, and the group stays whole.
            entries = [_with(entry, member_of=old.member_of) for entry in entries]
        self._splice("edit of the import", places, entries)

    def duplicate(self) -> None:
        """Copy the selection. A copy of one member of a group goes after the group, and is not a member."""
        entry, end = self.current, self.group_at(self.index).stop
        if self.whole_group:
            name = _copy_name(entry.analysis.member_of, self._group_names())
            copies = [_with(self.entries[place], member_of=name) for place in self.selected]
        else:
            name = _copy_name(entry.analysis.name, {each.analysis.name for each in self.entries})
            screen = entry.analysis.screen and replace(entry.analysis.screen, column="")
            copy = _with(entry, name=name, member_of="", screen=screen)
            copies = [replace(copy, origin=replace(entry.origin, name=name))]
        self._splice("duplicate", range(end, end), copies)

    def remove(self, rows: Collection[int] = ()) -> None:
        """Remove these analyses, or else the selected ones. Removing the last leaves a blank one."""
        gone = set(rows or self.selected)
        kept = tuple(entry for row, entry in enumerate(self.entries) if row not in gone) or (Entry.blank("Analysis 1"),)
        index = min(*gone, len(kept) - 1)
        group = kept[index].analysis.member_of
        # The selection goes to a group as a whole, unless what was removed was a member of it.
        whole_group = bool(group) and group != self.entries[min(gone)].analysis.member_of
        while whole_group and index and kept[index - 1].analysis.member_of == group:
            index -= 1
        self._change("remove", State(kept, self.front, index, whole_group))

    def move(self, index: int) -> None:
        """Move what is selected to where `index` is. A member stays in its group, and nothing enters a group."""
        at, is_member = self.selected, bool(self.current.analysis.member_of) and not self.whole_group
        if index in at or index not in (self.group_at(self.index) if is_member else range(len(self.entries))):
            return
        passed = range(index, index + 1) if is_member else self.group_at(index)
        start = passed.start if index < at.start else passed.stop - len(at)
        rest = (*self.entries[: at.start], *self.entries[at.stop :])
        entries = (*rest[:start], *self.entries[at.start : at.stop], *rest[start:])
        self._change("move", replace(self.state, entries=entries, index=start))

    def _is_untouched(self) -> bool:
        return self.path is None and not self.modified

    def _group_names(self) -> set[str]:
        return {entry.analysis.member_of for entry in self.entries}

    def _new_name(self) -> str:
        kept = () if self.holds_only_examples else self.entries
        taken = {entry.analysis.name for entry in kept}
        return next(name for number in count(len(kept) + 1) if (name := f"Analysis {number}") not in taken)

    def _append(self, name: str, entries: Sequence[Entry], *, give_way: bool = False) -> None:
        start = 0 if give_way or self.holds_only_examples else len(self.entries)
        self._splice(name, range(start, len(self.entries)), entries)

    def _splice(self, name: str, places: range, entries: Sequence[Entry]) -> None:
        """Put the entries in place of those at `places`, and select the first of them, or its group if that is new."""
        group, others = entries[0].analysis.member_of, (*self.entries[: places.start], *self.entries[places.stop :])
        is_new_group = bool(group) and all(entry.analysis.member_of != group for entry in others)
        spliced = (*others[: places.start], *entries, *others[places.start :])
        self._change(name, State(spliced, self.front, places.start, is_new_group))


def _listed(study: Study) -> list[Entry]:
    return [Entry.of(study[place]) for place in in_listed_order(study)]


def _with(entry: Entry, **changes: Any) -> Entry:
    return replace(entry, analysis=replace(entry.analysis, **changes))


def _copy_name(name: str, taken: Collection[str]) -> str:
    stem = COPY_MARK.sub("", name)
    names = (f"{stem} (copy {number})" if number > 1 else f"{stem} (copy)" for number in count(1))
    return next(each for each in names if each not in taken)
