"""The `.fourfold` file: readable JSON with a format version. `docs/study-file.md` describes it."""

import json
import re
from dataclasses import asdict, fields
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

from core.errors import InputError
from core.estimation import Settings, Trial, checked_types, whole_number
from core.study.atomic import write_atomically
from core.study.model import Analysis, Labels, OutcomeKind, Source, Study
from core.study.typed_numbers import parse_share
from core.version import __version__

SUFFIX = ".fourfold"
FORMAT_VERSION = 1
_FORMAT = "fourfold-study"
_MAX_BYTES = 50_000_000
_KIND_NAMES = {str: "text", int: "a whole number", list: "a list", dict: "an object"}

T = TypeVar("T")


def save_study(path: Path, study: Study) -> None:
    document = {
        "format": _FORMAT,
        "format_version": FORMAT_VERSION,
        "saved_by": f"Fourfold {__version__}",
        "analyses": [analysis_record(analysis) for analysis in study],
    }
    text = json.dumps(document, indent=2, ensure_ascii=False) + "\n"
    # A file name that is not valid Unicode holds lone surrogates, which this writes as JSON escapes.
    write_atomically(path, text.encode("utf-8", "backslashreplace"))


def load_study(path: Path) -> Study:
    """Read a study. A damaged file, or one of a newer format, is an InputError; the file is never changed."""
    try:
        with path.open("rb") as stream:
            content = stream.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror or error}.") from error
    if len(content) > _MAX_BYTES:
        raise InputError(f"{path.name} is too large to be a Fourfold study.")
    if not content.strip():
        raise InputError(f"{path.name} is empty.")
    try:
        document = json.loads(content, object_pairs_hook=_without_repeats, parse_float=_number)
    except InputError as error:
        raise InputError(f"{path.name} is damaged: {error}") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path.name} is damaged, or is not a Fourfold study: it is not UTF-8 text.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is damaged, or is not a Fourfold study: it is not JSON ({error}).") from error
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise InputError(f"{path.name} is not a Fourfold study.")
    version = document.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path.name} was saved by a newer Fourfold, in format version {version}. "
            f"This one reads up to version {FORMAT_VERSION}: upgrade to open it."
        )
    try:
        return _study(document)
    except InputError as error:
        raise InputError(f"{path.name} is damaged: {error}") from error


def analysis_record(analysis: Analysis) -> dict[str, Any]:
    """An analysis as the file holds it."""
    trial, source = analysis.trial, analysis.source
    return {
        "name": analysis.name,
        "intervention": {"events": trial.intervention_events, "total": trial.intervention_total},
        "control": {"events": trial.control_events, "total": trial.control_total},
        "share": str(trial.share),
        "labels": asdict(analysis.labels),
        "settings": asdict(analysis.settings),
        "monte_carlo": {"truth": analysis.truth, "estimator": analysis.estimator},
        "citation": analysis.citation,
        "source": source
        and {
            "file_name": source.file_name,
            "sha256": source.sha256,
            "command": source.command,
            "mapping": [{"option": option, "values": values} for option, values in source.mapping],
            "left_out": [{"reason": reason, "rows": rows} for reason, rows in source.left_out],
            "notes": source.notes,
        },
    }


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """JSON lets the last of two equal keys win, which would hide the count that a reader of the file sees first."""
    record: dict[str, object] = {}
    for key, value in pairs:
        if key in record:
            raise InputError(f"“{key}” stands twice in one object.")
        record[key] = value
    return record


def _number(text: str) -> int | float:
    """Some programs write a whole number as 850.0."""
    whole = re.fullmatch(r"(-?[0-9]+)\.0", text)
    return int(whole[1]) if whole else float(text)


def _get(record: object, key: str, kind: type[T]) -> T:
    if not isinstance(record, dict) or key not in record:
        raise InputError(f"“{key}” is missing.")
    value = record[key]
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise InputError(f"“{key}” must be {_KIND_NAMES[kind]}.")
    return value


def _optional(record: object, key: str, kind: type[T]) -> T | None:
    return None if _get(record, key, object) is None else _get(record, key, kind)


def _texts(record: object, key: str) -> tuple[str, ...]:
    return tuple(_get({key: item}, key, str) for item in _get(record, key, list))


def _choice(record: object, key: str, choices: tuple[str, ...]) -> str:
    value = _get(record, key, str)
    if value not in choices:
        raise InputError(f"“{key}” must be one of {', '.join(choices)}.")
    return value


def _study(document: dict[str, object]) -> Study:
    if _get(document, "format_version", int) < 1:
        raise InputError("“format_version” must be at least 1.")
    analyses = []
    for number, record in enumerate(_get(document, "analyses", list), 1):
        try:
            analyses.append(read_analysis(record))
        except InputError as error:
            raise InputError(f"in analysis {number}, {error}") from error
    if not analyses:
        raise InputError("it holds no analyses.")
    return tuple(analyses)


def _share(text: str) -> Fraction:
    """A saved fraction can have more digits than anyone may type."""
    return Fraction(text) if re.fullmatch(r"[0-9]{1,400}/[1-9][0-9]{0,399}", text) else parse_share(text)


def read_analysis(record: object) -> Analysis:
    """The inverse of `analysis_record`."""
    intervention, control, labels, settings, monte_carlo = (
        _get(record, key, dict) for key in ("intervention", "control", "labels", "settings", "monte_carlo")
    )
    truth, source = _optional(monte_carlo, "truth", list), _optional(record, "source", dict)
    options: dict[str, Any] = {option.name: _get(settings, option.name, object) for option in fields(Settings)}
    return Analysis(
        name=_get(record, "name", str),
        trial=Trial(
            _get(intervention, "events", int),
            _get(intervention, "total", int),
            _get(control, "events", int),
            _get(control, "total", int),
            _share(_get(record, "share", str)),
        ),
        labels=Labels(
            OutcomeKind(_choice(labels, "kind", tuple(OutcomeKind))),
            *(_get(labels, key, str) for key in ("intervention", "control", "event")),
        ),
        settings=Settings(**options),
        source=None if source is None else _source(source),
        citation=_get(record, "citation", str),
        truth=None if truth is None else checked_types(truth),
        estimator=_choice(monte_carlo, "estimator", ("least-squares", "maximum-likelihood")),
    )


def _source(record: object) -> Source:
    return Source(
        file_name=_get(record, "file_name", str),
        sha256=_get(record, "sha256", str),
        command=_choice(record, "command", ("tabulate", "trials")),
        mapping=tuple((_get(item, "option", str), _texts(item, "values")) for item in _get(record, "mapping", list)),
        left_out=tuple(
            (_get(item, "reason", str), whole_number(_get(item, "rows", int), "“rows”"))
            for item in _get(record, "left_out", list)
        ),
        notes=_texts(record, "notes"),
    )
