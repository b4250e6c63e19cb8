"""A copy of unsaved work. Unlike a study file, it also holds text that is not valid yet."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from core.errors import InputError
from core.study.atomic import write_atomically
from core.study.entry import Entry
from core.study.study_file import analysis_record, read_analysis


def save_recovery(path: Path, entries: Sequence[Entry], study_path: Path | None) -> None:
    document = {
        "study_path": study_path and str(study_path),
        "entries": [{"analysis": analysis_record(entry.analysis), "texts": entry.texts} for entry in entries],
    }
    write_atomically(path, json.dumps(document).encode())


def load_recovery(path: Path) -> tuple[list[Entry], Path | None]:
    """The entries, and the study file that they belong to."""
    try:
        document = json.loads(path.read_bytes())
        first, *others = (
            replace(Entry.of(read_analysis(record["analysis"])), texts={}).typed(record["texts"])
            for record in document["entries"]
        )
        return [first, *others], Path(document["study_path"]) if document["study_path"] else None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} cannot be recovered: {error}") from error
