"""The files that commands write."""

import argparse
import itertools
import os
import re
from collections import Counter, defaultdict
from collections.abc import Hashable
from pathlib import Path
from typing import TYPE_CHECKING

from core import InputError
from core.report.blocks import Document
from core.report.notices import with_flag
from core.study import (
    FORMAT_VERSION,
    NO_FRONT_MATTER,
    SUFFIX,
    Analysis,
    FrontMatter,
    Study,
    StudyFile,
    gathered,
    observations,
    read_study_file,
    save_study,
    write_atomically,
)
from core.writers import terminal

if TYPE_CHECKING:
    from core.writers.report_file import Paper

_FORMAT_VERSION = re.compile(rb'"format_version"\s*:\s*([0-9]{1,18})')
_MOST_NAMES = 10


def add_paper_option(options: "argparse._ActionsContainer") -> None:
    options.add_argument(
        "--paper", type=str.lower, choices=("a4", "letter"), default="a4", help="of a PDF or Word report (default a4)"
    )


def write_document(path: Path, document: Document, paper: "Paper" = "a4") -> None:
    from core.writers.report_file import write_report

    with terminal.progress_line(f"Writing {path.name}") as progress:
        warnings = write_report(path, document, progress, paper)
    for warning in warnings:
        terminal.tell(f"Warning: {with_flag(warning)}")
    terminal.tell(f"Wrote {path}.")


def check_outputs(options: argparse.Namespace) -> None:
    """Refuse to write over a file that the command reads. Only a study may be saved over itself."""
    check_save_path(getattr(options, "save", None))
    files = {name: path for name, path in vars(options).items() if isinstance(path, Path) and os.path.isfile(path)}  # noqa: PTH113 - never raises
    for output in files.keys() & {"save", "report"}:
        for name, path in files.items():
            if name != output and {name, output} != {"study", "save"} and path.samefile(files[output]):
                cause = f"{files[output]} is the same file as {path}, which this command needs, so it was not replaced."
                raise InputError(cause, remedy="Choose another name.", option=output)


def check_save_path(path: Path | None) -> None:
    """Refuse a `--save` that would overwrite a data file, or a study that only a newer Fourfold can read."""
    if path is None:
        return
    if path.suffix.lower() != SUFFIX:
        raise InputError(f"The name of a study must end in {SUFFIX}, and {path.name or path} does not.", option="save")
    # The version is searched for, not parsed, so that it is found in a damaged file, and in UTF-16, too.
    version = _FORMAT_VERSION.search(_old_content(path).replace(b"\0", b""))
    if version and int(version[1]) > FORMAT_VERSION:
        raise InputError(
            f"{path.name} was saved by a newer Fourfold, in format version {int(version[1])}, so it was not replaced.",
            remedy="Save under another name, or upgrade Fourfold.",
            option="save",
        )


def save_imported(path: Path | None, analyses: Study) -> None:
    """Save what an import gave, with each screen or table of trials as a group."""
    if path is not None:
        save(path, gathered(analyses))


def save(path: Path, study: Study, front: FrontMatter = NO_FRONT_MATTER) -> None:
    """Save the study, and say what was lost with the file that it replaces."""
    check_save_path(path)
    old = backup = None
    if (content := _old_content(path)).strip():
        try:
            old = read_study_file(path)
        except InputError:
            backup = _unused_backup_path(path)
            write_atomically(backup, content)
    try:
        save_study(path, study, front)
    except InputError:
        if backup:
            backup.unlink(missing_ok=True)
        raise
    terminal.tell(f"Saved {path}.")
    if backup:
        terminal.tell(f"Warning: the file that it replaced could not be read as a study. It is kept as {backup}.")
    if old:
        _warn_of_losses(old, study, front)


def _warn_of_losses(old: StudyFile, study: Study, front: FrontMatter) -> None:
    if lost := _lost_analyses(old.study, study):
        count = "1 analysis" if len(lost) == 1 else f"{len(lost):,} analyses"
        terminal.tell(f"Warning: the study that it replaced held {count} that the new one lacks: {_some(lost)}.")
    if changed := _lost_choices(old.study, study):
        terminal.tell(f"Warning: the study that it replaced had other settings or wording for {_some(changed)}.")
    if lost := [f"{name} “{text}”" for name, text in vars(old.front).items() if text not in ("", getattr(front, name))]:
        terminal.tell(
            f"Warning: the study that it replaced had front matter that the new one lacks: {', '.join(lost)}."
        )


def _some(names: list[str]) -> str:
    more = f", and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def _old_content(path: Path) -> bytes:
    """The bytes that saving would replace. Saving itself explains a path that cannot be a file."""
    if not os.path.isfile(path):  # noqa: PTH113 - never raises
        return b""
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror or error}), so it was not replaced.",
            remedy="If another program has it open, close it there. Otherwise save under another name.",
            option="save",
        ) from error


def _unused_backup_path(path: Path) -> Path:
    names = (f"{path.name}.bak{number if number > 1 else ''}" for number in itertools.count(1))
    return next(backup for backup in map(path.with_name, names) if not os.path.lexists(backup))


def _lost_analyses(old: Study, new: Study) -> list[str]:
    """The quoted names of the old analyses that have no new one with the same name and counts."""
    before, after = (Counter((each.name, observations(each.data)) for each in study) for study in (old, new))
    names = {each.name for each in new}
    return [
        f"“{name}” with its earlier counts" if name in names and (name, counts) not in after else f"“{name}”"
        for name, counts in (before - after).elements()
    ]


def _lost_choices(old: Study, new: Study) -> list[str]:
    """The quoted names of the old analyses whose name and counts are kept, but not all that was chosen for them."""
    kept: dict[Hashable, set[Hashable]] = defaultdict(set)
    for each in new:
        kept[each.name, observations(each.data)] |= _choices(each)
    lost = []
    for each in old:
        defaults = _choices(Analysis(each.name, each.data)) - {("data", each.data)}
        if (now := kept.get((each.name, observations(each.data)))) and _choices(each) - defaults - now:
            lost.append(f"“{each.name}”")
    return lost


def _choices(analysis: Analysis) -> set[Hashable]:
    """Each choice, with its name. The data count too, since they hold the days, the share and the grades' names."""
    parts = {name: getattr(analysis, name) for name in ("data", "truth", "estimator", "screen", "rung", "planned")}
    return {*parts.items(), *vars(analysis.labels).items(), *vars(analysis.settings).items()}
