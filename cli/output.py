"""The files that commands write."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from core import InputError
from core.report.blocks import Document
from core.study import SUFFIX, Study, save_study
from core.writers import terminal

if TYPE_CHECKING:
    from core.writers.report_file import Paper


def add_paper_option(options: "argparse._ActionsContainer") -> None:
    options.add_argument(
        "--paper", type=str.lower, choices=("a4", "letter"), default="a4", help="of a PDF or Word report (default a4)"
    )


def write_document(path: Path, document: Document, paper: "Paper" = "a4") -> None:
    from core.writers.report_file import write_report

    with terminal.progress_line(f"Writing {path.name}") as progress:
        warnings = write_report(path, document, progress, paper)
    for warning in warnings:
        terminal.tell(f"Warning: {warning}")
    terminal.tell(f"Wrote {path}.")


def save(path: Path | None, study: Study) -> None:
    """The suffix is required, so that a slip cannot put a study in place of a data file."""
    if path is None:
        return
    if path.suffix.lower() != SUFFIX:
        raise InputError(f"--save: the name of a study must end in {SUFFIX}, and {path.name or path} does not.")
    save_study(path, study)
    terminal.tell(f"Saved {path}.")
