"""What the user keeps: the analyses (`model`), their editing and undo, the study file, autosave and the examples.

It knows nothing of how counts arrive, which is `core.importing`.
"""

from core.study.atomic import write_atomically
from core.study.autosave import RecoveryWriter, Unsaved, load_recovery
from core.study.combining import combined, combining_doubts
from core.study.editor import StudyEditor
from core.study.entry import ALL_STRATA, COUNT_FIELDS, MISSING_FIELDS, SETTING_FIELDS, Entry
from core.study.file_names import check_name, file_name, real_path, usable_path
from core.study.model import Analysis, Companion, Labels, Omitted, OutcomeKind, Screen, Source, Study
from core.study.published_trials import examples
from core.study.strata_rows import ARM_FIELDS, ARMS, BLANK_ROW, Cell, Row, total_texts
from core.study.study_file import (
    FORMAT_VERSION,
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
    parse_arm,
    parse_count,
    parse_level,
    parse_share,
    parse_stratum,
    parse_trial,
    parse_types,
)
from core.study.version_1 import omission_warning

__all__ = [
    "ALL_STRATA",
    "ARMS",
    "ARM_FIELDS",
    "BLANK_ROW",
    "COUNT_FIELDS",
    "FORMAT_VERSION",
    "MISSING_FIELDS",
    "SETTING_FIELDS",
    "SUFFIX",
    "Analysis",
    "Cell",
    "Companion",
    "Entry",
    "Labels",
    "Omitted",
    "OutcomeKind",
    "RecoveryWriter",
    "Row",
    "Screen",
    "Source",
    "Study",
    "StudyEditor",
    "StudyFile",
    "Unsaved",
    "check_name",
    "combined",
    "combining_doubts",
    "digest_on_disk",
    "examples",
    "file_name",
    "load_recovery",
    "load_study",
    "omission_warning",
    "parse_arm",
    "parse_count",
    "parse_level",
    "parse_share",
    "parse_stratum",
    "parse_trial",
    "parse_types",
    "read_study_file",
    "real_path",
    "save_study",
    "study_bytes",
    "total_texts",
    "usable_path",
    "write_atomically",
    "write_study_file",
]
