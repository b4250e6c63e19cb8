"""The command line: the same program without a window."""

import argparse
import codecs
import contextlib
import io
import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from core import InputError, OutOfReach, Progress, __version__
from core._progress import silent
from core.data.mapping import Case, Columns, Reading, Tabulation
from core.data.study import OutcomeKind, Study
from core.data.study_file import SUFFIX, save_study
from core.data.typed import parse_share
from core.report.blocks import Block
from core.report.text import as_text

T = TypeVar("T")

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141
_QUIET_SECONDS = 0.5
_SECONDS_BETWEEN_REPORTS = 0.1
_PLAIN_SIGNS = dict(zip("“”‘’–—−×·≤≥…", [*"\"\"''---x.", "<=", ">=", "..."], strict=True))


def main(argv: Sequence[str]) -> int:
    """Run a subcommand, and return the exit status."""
    _prepare_streams()
    try:
        status = _run(argv)
        sys.stdout.flush()
    except (InputError, OutOfReach) as error:
        _tell(f"fourfold: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        _tell("fourfold: interrupted.")
        return INTERRUPTED
    except _OutputClosed:
        return PIPE_CLOSED
    return status


def _run(argv: Sequence[str]) -> int:
    parser = _Parser(
        prog="fourfold",
        description="How many participants of a two-arm trial were saved or killed, and how far the data can say. "
        f"With no command, or with the name of a {SUFFIX} study, it opens the window.",
        epilog="`fourfold COMMAND --help` lists a command's options.",
    )
    parser.add_argument("--version", action="version", version=f"Fourfold {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary, add_options, run in _COMMANDS:
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        command.set_defaults(run=run)
        add_options(command)
    try:
        options = parser.parse_args(argv)
    except SystemExit:  # --help and --version have printed their answer.
        _write("")
        return 0
    return int(options.run(options) or 0)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # Options have two dashes, so -1, -0,5 and -ve are values.
        self._negative_number_matcher = re.compile("-[^-]")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _tabulate_options(command: argparse.ArgumentParser) -> None:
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
    _import_options(command)


def _tabulate(options: argparse.Namespace) -> None:
    from core.data.tabulation import tabulate_file
    from core.report import imports

    with _progress(f"Reading {options.file.name}") as progress:
        result = tabulate_file(options.file, _filled(Reading, options), _filled(Tabulation, options), progress)
    _save(options.save, result.analyses)
    if options.json:
        _print_json(imports.tabulation_record(result), result.warnings)
    else:
        _print_blocks(imports.tabulation_blocks(result))


def _trials_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", type=Path, help="a table with one trial a row")
    add = command.add_argument_group("what to read", "The usual names of metafor, meta and RevMan need no options.")
    add.add_argument(
        "--columns", nargs=4, metavar=("EVENTS", "TOTAL") * 2, help="the intervention's, then the control's"
    )
    add.add_argument("--non-events", action="store_true", help="each TOTAL column holds those without the event")
    add.add_argument("--names", metavar="COLUMN", help="the column of the trials' names")
    add.add_argument("--row", metavar="N", type=int, nargs="+", action="extend", dest="rows", help="only these rows")
    _import_options(command)


def _trials(options: argparse.Namespace) -> None:
    from core.data.trial_table import read_trials
    from core.report import imports

    with _progress(f"Reading {options.file.name}") as progress:
        result = read_trials(options.file, _filled(Reading, options), _filled(Columns, options), progress)
    _save(options.save, result.analyses)
    if options.json:
        _print_json(imports.trials_record(result), result.warnings)
    else:
        _print_blocks(imports.trials_blocks(result))


def _import_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("how the file is laid out", "Each is worked out from the file unless given.")
    add.add_argument("--sheet", metavar="NAME", help="a workbook's sheet")
    add.add_argument("--header-row", metavar="N", type=int, help="the row of column names, counting from 1")
    add.add_argument("--encoding", metavar="NAME", help="such as utf-8, cp1252 or cp1251")
    add.add_argument("--separator", metavar="SIGN", help="comma, semicolon, tab, bar, space, or one character")
    add.add_argument("--decimal", metavar="MARK", choices=[".", ","], help="a point or a comma")
    add = command.add_argument_group("the result")
    add.add_argument("--kind", choices=list(map(str, OutcomeKind)), help="what the event is, for the wording")
    add.add_argument("--p", metavar="SHARE", dest="share", help="the intervention's intended share (default 1/2)")
    add.add_argument("--json", action="store_true", help="print one JSON object")
    add.add_argument("--save", metavar=f"STUDY{SUFFIX}", type=Path, help="save the analyses as a study")


def _filled(kind: type[T], options: argparse.Namespace) -> T:
    """A dataclass from the options that have its fields' names. One that was not given keeps its default."""
    readers: dict[str, Callable[[str], object]] = {"share": parse_share, "kind": OutcomeKind, "case": Case}
    given = {field.name: getattr(options, field.name) for field in fields(kind)}  # type: ignore[arg-type]
    return kind(
        **{
            name: readers[name](value) if name in readers else tuple(value) if isinstance(value, list) else value
            for name, value in given.items()
            if value is not None
        }
    )


_Options = Callable[[argparse.ArgumentParser], None]
_COMMANDS: tuple[tuple[str, str, _Options, Callable[[argparse.Namespace], int | None]], ...] = (
    ("tabulate", "count the 2×2 table in a file of participants", _tabulate_options, _tabulate),
    ("trials", "read a table of trials, one a row", _trials_options, _trials),
)


def _save(path: Path | None, study: Study) -> None:
    """The suffix is required, so that a slip cannot put a study in place of a data file."""
    if path is None:
        return
    if path.suffix.lower() != SUFFIX:
        raise InputError(f"--save: the name of a study must end in {SUFFIX}, and {path.name or path} does not.")
    save_study(path, study)
    _tell(f"Saved {path}.")


def _print_blocks(blocks: Iterable[Block]) -> None:
    _write(as_text(blocks))


def _print_json(record: object, warnings: Iterable[str] = ()) -> None:
    """ASCII, so that the bytes are the same under every encoding. Warnings also go where a person will see them."""
    for warning in warnings:
        _tell(f"Warning: {warning}")
    _write(json.dumps(record, indent=2, allow_nan=False) + "\n")


class _OutputClosed(Exception):
    """Whoever was reading has stopped, as `head` does."""


def _write(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        with contextlib.suppress(OSError):  # Python would flush, and complain, once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # Windows reports a closed pipe as an invalid argument.
        if isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == 22):
            raise _OutputClosed from error
        raise InputError(f"Cannot write the output: {error.strerror or error}.") from error


def _tell(text: str, end: str = "\n") -> None:
    with contextlib.suppress(OSError):
        print(text, end=end, file=sys.stderr, flush=True)


@contextlib.contextmanager
def _progress(name: str) -> Iterator[Progress]:
    """A line on a terminal that counts up once the work has taken a moment, and is wiped at the end."""
    due, line = time.monotonic() + _QUIET_SECONDS, ""

    def report(fraction: float) -> None:
        nonlocal due, line
        if time.monotonic() >= due:
            due, line = time.monotonic() + _SECONDS_BETWEEN_REPORTS, f"{name[:60]}: {fraction:4.0%}"
            _tell(f"\r{line}", end="")

    try:
        yield report if sys.stderr.isatty() else silent
    finally:
        if line:
            _tell(f"\r{' ' * len(line)}\r", end="")


def _prepare_streams() -> None:
    """A sign that the console's encoding lacks is written plainly, or as an escape, and never stops the program."""
    codecs.register_error("fourfold-plain", _plain_sign)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fourfold-plain")


def _plain_sign(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    return _PLAIN_SIGNS.get(sign) or ascii(sign)[1:-1], error.start + 1
