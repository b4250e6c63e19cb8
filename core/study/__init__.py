"""What the user keeps: the analyses (`model`), their editing and undo, the study file, autosave and the examples.

`kinds` has a module for each kind of outcome, with its text in the form and its saved record. `groups` lists a screen's
terms, or a table's trials, as one. The study knows nothing of how counts arrive, which is `core.importing`.
"""

from core.study.atomic import write_atomically
from core.study.autosave import RecoveryWriter, Unsaved, load_recovery
from core.study.combining import combined, combining_doubts
from core.study.draft import ARMS, OWN_RATIOS, WHOLE_TABLE, Cell, Row, RowLayout, field_title, is_optional
from core.study.editor import StudyEditor
from core.study.entry import SETTING_FIELDS, Entry, source_for
from core.study.file_names import check_name, file_name, real_path, usable_path
from core.study.groups import Group, as_family, gathered, groups_of, with_families
from core.study.kinds import observations, saved_rows
from core.study.kinds.grades import GRADE_ROWS, UNGRADED_FIELDS
from core.study.kinds.times import CENSORING, DAY_ROWS, DAYS
from core.study.kinds.yes_no import ARM_FIELDS, BLANK_ROW, COUNT_FIELDS, MISSING_FIELDS, STRATA
from core.study.migrations import FORMAT_VERSION
from core.study.model import (
    NO_FRONT_MATTER,
    Analysis,
    Companion,
    FrontMatter,
    Labels,
    Omitted,
    OutcomeKind,
    Screen,
    Source,
    Study,
)
from core.study.published_trials import example_caution, examples, is_example
from core.study.repeated_import import with_choices_of
from core.study.study_file import (
    SUFFIX,
    StudyFile,
    digest_on_disk,
    load_study,
    read_study_file,
    save_study,
    study_bytes,
    write_study_file,
)
from core.study.typed_numbers import (
    day_text,
    parse_arm,
    parse_count,
    parse_level,
    parse_share,
    parse_stratum,
    parse_trial,
    parse_typed_day,
    parse_types,
)
from core.study.version_1 import omission_warning

__all__ = [
    "ARMS",
    "ARM_FIELDS",
    "BLANK_ROW",
    "CENSORING",
    "COUNT_FIELDS",
    "DAYS",
    "DAY_ROWS",
    "FORMAT_VERSION",
    "GRADE_ROWS",
    "MISSING_FIELDS",
    "NO_FRONT_MATTER",
    "OWN_RATIOS",
    "SETTING_FIELDS",
    "STRATA",
    "SUFFIX",
    "UNGRADED_FIELDS",
    "WHOLE_TABLE",
    "Analysis",
    "Cell",
    "Companion",
    "Entry",
    "FrontMatter",
    "Group",
    "Labels",
    "Omitted",
    "OutcomeKind",
    "RecoveryWriter",
    "Row",
    "RowLayout",
    "Screen",
    "Source",
    "Study",
    "StudyEditor",
    "StudyFile",
    "Unsaved",
    "as_family",
    "check_name",
    "combined",
    "combining_doubts",
    "day_text",
    "digest_on_disk",
    "example_caution",
    "examples",
    "field_title",
    "file_name",
    "gathered",
    "groups_of",
    "is_example",
    "is_optional",
    "load_recovery",
    "load_study",
    "observations",
    "omission_warning",
    "parse_arm",
    "parse_count",
    "parse_level",
    "parse_share",
    "parse_stratum",
    "parse_trial",
    "parse_typed_day",
    "parse_types",
    "read_study_file",
    "real_path",
    "save_study",
    "saved_rows",
    "source_for",
    "study_bytes",
    "usable_path",
    "with_choices_of",
    "with_families",
    "write_atomically",
    "write_study_file",
]
