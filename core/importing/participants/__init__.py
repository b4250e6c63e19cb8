"""A table with a row for each participant → analyses: suggesting columns, filtering, and tabulating."""

from core.importing.participants.choices import Tabulation
from core.importing.participants.filters import COMPARISONS, SIGNS
from core.importing.participants.outcomes import Meaning, suggested_meanings, to_name
from core.importing.participants.suggestions import (
    arm_column,
    arm_leaning,
    arm_values,
    column_kind,
    is_plain_role,
    outcome_column,
    outcome_kind,
)
from core.importing.participants.tabulation import WANTED_EVENTS, Tabulated, tabulate, tabulate_file

__all__ = [
    "COMPARISONS",
    "SIGNS",
    "WANTED_EVENTS",
    "Meaning",
    "Tabulated",
    "Tabulation",
    "arm_column",
    "arm_leaning",
    "arm_values",
    "column_kind",
    "is_plain_role",
    "outcome_column",
    "outcome_kind",
    "suggested_meanings",
    "tabulate",
    "tabulate_file",
    "to_name",
]
