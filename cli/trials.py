"""`fourfold trials`: reading a table of trials."""

import argparse
from pathlib import Path

from cli.file_options import add_file_options
from cli.options import made
from cli.output import save
from core.writers import terminal


def add_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", type=Path, help="a table with one trial a row")
    add = command.add_argument_group("what to read", "The usual names of metafor, meta and RevMan need no options.")
    add.add_argument(
        "--columns", nargs=4, metavar=("EVENTS", "TOTAL") * 2, help="the intervention's, then the control's"
    )
    add.add_argument("--non-events", action="store_true", help="each TOTAL column holds those without the event")
    add.add_argument("--names", metavar="COLUMN", help="the column of the trials' names")
    add.add_argument("--row", metavar="N", type=int, nargs="+", action="extend", dest="rows", help="only these rows")
    add_file_options(command)


def run(options: argparse.Namespace) -> None:
    from core.importing.reading import Reading
    from core.importing.trials import Columns, read_trials
    from core.report.imports.trials import trials_blocks, trials_record

    with terminal.progress_line(f"Reading {options.file.name}") as progress:
        result = read_trials(options.file, made(Reading, options), made(Columns, options), progress)
    save(options.save, result.analyses)
    if options.json:
        terminal.print_json(trials_record(result), result.warnings)
    else:
        terminal.print_blocks(trials_blocks(result))
