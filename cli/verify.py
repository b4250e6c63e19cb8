"""`fourfold verify`: the self-check."""

import argparse
from pathlib import Path

from cli.output import add_paper_option, write_document
from core.writers import terminal

FAILED = 1


def add_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--report", metavar="FILE", type=Path, help="save the record: .pdf, .html or .docx")
    add_paper_option(command)


def run(options: argparse.Namespace) -> int:
    from core.verification import verify_installation
    from core.writers.report_file import check_report_path

    if options.report:
        check_report_path(options.report)
    with terminal.progress_line("Verifying") as progress:
        verification = verify_installation(progress)
    terminal.print_blocks(verification.document.blocks)
    if options.report:
        write_document(options.report, verification.document, options.paper)
    return 0 if verification.passed else FAILED
