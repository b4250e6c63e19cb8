"""A copy of unsaved work. Unlike a study file, it also holds text that is not valid yet."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.progress import Progress, portions, reported, silent
from core.study.atomic import write_atomically
from core.study.entry import SETTING_FIELDS, Draft, Entry
from core.study.records import analysis_record, read_analysis
from core.study.strata_rows import BLANK_ROW, trimmed
from core.study.study_file import FORMAT_VERSION, digest_on_disk
from core.study.version_1 import upgraded_record, with_omissions


@dataclass(frozen=True)
class Unsaved:
    """The entries, the study file that they belong to, and that file's digest when it was last opened or saved."""

    entries: Sequence[Entry]
    path: Path | None = None
    digest: str = ""


class RecoveryWriter:
    """Keeps each entry's text from one copy to the next, so that a keystroke among thousands encodes only one."""

    def __init__(self) -> None:
        self._encoded: dict[int, tuple[Entry, str]] = {}  # Holding the entry keeps its id from being used again.

    def save(self, path: Path, unsaved: Unsaved) -> None:
        self._encoded = {id(each): self._encoded.get(id(each)) or (each, _encoded(each)) for each in unsaved.entries}
        entries = ",\n".join(self._encoded[id(entry)][1] for entry in unsaved.entries)
        study_path = unsaved.path and str(unsaved.path)
        heading = json.dumps({"format_version": FORMAT_VERSION, "study_path": study_path, "digest": unsaved.digest})
        write_atomically(path, f'{heading[:-1]}, "entries": [{entries}]}}'.encode())


def load_recovery(path: Path, progress: Progress = silent) -> Unsaved:
    _parsing, reading, retyping = portions(progress, (1, 3, 1))
    try:
        document = json.loads(path.read_bytes())
        records, study_path = document["entries"], Path(document["study_path"]) if document["study_path"] else None
        version = document.get("format_version", 1)
        if not records or version > FORMAT_VERSION:
            raise ValueError("it is empty, or a newer Fourfold made it")
        if version == 1:
            study = with_omissions([read_analysis(upgraded_record(record["analysis"])) for record in records])
            digest = _digest_before(path, study_path)
        else:
            study = tuple(read_analysis(record["analysis"]) for record in reported(records, reading))
            digest = str(document["digest"])
        return Unsaved(list(map(_retyped, map(Entry.of, study), reported(records, retyping))), study_path, digest)
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path} cannot be recovered: {error}") from error


def _encoded(entry: Entry) -> str:
    return json.dumps({"analysis": analysis_record(entry.analysis), **(vars(entry.draft) if entry.draft else {})})


def _retyped(entry: Entry, record: dict[str, Any]) -> Entry:
    if "texts" not in record:
        return entry
    texts, rows = record["texts"], [tuple(row) for row in record.get("rows", ())]
    cells = [*texts.values(), *(cell for row in rows for cell in row)]
    whole = {"share", *SETTING_FIELDS} <= texts.keys() and all(len(row) == len(BLANK_ROW) for row in rows)
    if not whole or not all(isinstance(cell, str) for cell in cells):
        raise ValueError("the text of a form is damaged")
    return entry.drafted(Draft(texts, trimmed(rows) if rows else ()))


def _digest_before(copy: Path, study_path: Path | None) -> str:
    """Version 1 kept no digest. A study file that is older than the copy is taken for the one that was open."""
    try:
        return digest_on_disk(study_path) if study_path and study_path.stat().st_mtime <= copy.stat().st_mtime else ""
    except OSError:
        return ""
