"""The record that each kind of outcome fills in for `core.study`."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from core.estimation import TrialData
from core.study.draft import Draft, Parsed, RowLayout


@dataclass(frozen=True, kw_only=True)
class StudyKind:
    """How one kind of outcome is typed and saved. Its functions receive data of that kind only."""

    outcome_type: str
    layout: RowLayout
    """The table in its form."""
    blank: Draft
    """Its form before anything is typed."""
    to_draft: Callable[[Any], Draft]
    from_draft: Callable[[Draft, Fraction], Parsed]
    """The data in a draft, given the intended share."""
    without_strata: Callable[[Draft], Draft]
    observations: Callable[[Any], tuple[Hashable, Hashable]]
    """The known outcomes, and the missing ones. An analysis keeps its source for as long as these stay the same."""
    import_options: Callable[[Any], Mapping[str, tuple[str, ...] | None]]
    """The options of `tabulate` that the form can change after the import. None stands for one that is not given."""
    named_as: Callable[[Any, Any], TrialData]
    """The second data, from a repeated import of the same outcome, with any names that the user gave the first."""
    saved_rows: Callable[[Any], int]
    """How many strata, days or times its record holds, as a measure of how long it takes to save."""
    to_record: Callable[[Any], dict[str, Any]]
    from_record: Callable[[object], TrialData]
