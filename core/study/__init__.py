"""What the user keeps: the analyses (`model`), their editing and undo, the study file, autosave and the examples.

It knows nothing of how counts arrive, which is `core.importing`.
"""

from core.study.atomic import write_atomically
from core.study.autosave import load_recovery, save_recovery
from core.study.editor import StudyEditor
from core.study.entry import ARMS, COUNT_FIELDS, SETTING_FIELDS, Entry
from core.study.file_names import file_name, usable_path
from core.study.model import Analysis, Companion, Labels, OutcomeKind, Screen, Source, Study
from core.study.published_trials import examples
from core.study.study_file import SUFFIX, load_study, save_study
from core.study.typed_numbers import parse_arm, parse_count, parse_level, parse_share, parse_types

__all__ = [
    "ARMS",
    "COUNT_FIELDS",
    "SETTING_FIELDS",
    "SUFFIX",
    "Analysis",
    "Companion",
    "Entry",
    "Labels",
    "OutcomeKind",
    "Screen",
    "Source",
    "Study",
    "StudyEditor",
    "examples",
    "file_name",
    "load_recovery",
    "load_study",
    "parse_arm",
    "parse_count",
    "parse_level",
    "parse_share",
    "parse_types",
    "save_recovery",
    "save_study",
    "usable_path",
    "write_atomically",
]
