"""`fourfold tabulate`: counting a file of participants."""

import argparse
from pathlib import Path
from typing import Any

from cli.file_options import add_file_options
from cli.options import made
from cli.output import save
from core.importing.mapping import Case
from core.writers import terminal


def add_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", type=Path, help="CSV, Excel, SAS, Stata, SPSS or Dataset-JSON")
    add = command.add_argument_group("what to count", 'Give a value by its code or its label, and a blank as "".')
    arm: dict[str, Any] = {"metavar": "VALUE", "required": True, "action": "append"}
    values: dict[str, Any] = {"metavar": "VALUE", "nargs": "+", "action": "extend"}
    add.add_argument("--arm", metavar="COLUMN", required=True, help="the column of the assigned arm")
    add.add_argument("--intervention", **arm, help="the intervention arm; repeat the option to pool arms")
    add.add_argument("--control", **arm, help="the control arm")
    add.add_argument("--outcome", metavar="COLUMN", required=True, help="the column of the outcome")
    add.add_argument("--event", **values, required=True, help="the outcomes that are the event")
    add.add_argument("--non-event", **values, help="the outcomes that are not; by default, all that are not named")
    add.add_argument("--missing", **values, help="the outcomes that are unknown; their rows are left out")
    add.add_argument(
        "--where",
        metavar="COLUMN=VALUE",
        action="append",
        help="keep only these rows; also with != < <= > >=. Several = on one column keep any of their values",
    )
    add.add_argument("--weight", metavar="COLUMN", help="the number of participants that each row stands for")
    add.add_argument("--split", metavar="COLUMN", help="make one analysis for each value of this column")
    add.add_argument(
        "--id", metavar="COLUMN", dest="identifier", help="the participant identifier, to check for repeats"
    )
    cases = add.add_mutually_exclusive_group()
    cases.add_argument("--best-worst", action="store_true", help="add the best and worst case for missing outcomes")
    cases.add_argument("--case", choices=list(map(str, Case)), help="count missing outcomes as in this case alone")
    add_file_options(command)


def run(options: argparse.Namespace) -> None:
    from core.importing.participants import Tabulation, tabulate_file
    from core.importing.reading import Reading
    from core.report.imports.participants import tabulation_blocks, tabulation_record

    with terminal.progress_line(f"Reading {options.file.name}") as progress:
        result = tabulate_file(options.file, made(Reading, options), made(Tabulation, options), progress)
    save(options.save, result.analyses)
    if options.json:
        terminal.print_json(tabulation_record(result), result.warnings)
    else:
        terminal.print_blocks(tabulation_blocks(result))
