"""The command line: the same program without a window. It offers `main`, and holds no statistics.

Each command is a module with `add_options` and `run`, named in `commands`. `options`, `file_options` and `output` hold
what commands share.
"""

import argparse
import atexit
import gc
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from cli.commands import COMMANDS
from cli.output import check_outputs
from core import InputError, OutOfReach, __version__
from core.importing.leftovers import clear_leftovers
from core.report.notices import with_flag
from core.study import SUFFIX, usable_path
from core.writers import terminal

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141
# Python turns each byte of an argument that it cannot decode into a lone surrogate.
_UNDECODED = re.compile("[\ud800-\udfff]")


def main(argv: Sequence[str]) -> int:
    """Run a subcommand, and return the exit status."""
    terminal.prepare_streams()
    atexit.register(gc.freeze)  # This skips Python's last search for cycles, which only delays the exit.
    try:
        clear_leftovers()
        status = _run(argv)
        terminal.write("")
    except (InputError, OutOfReach) as error:
        terminal.tell(f"fourfold: {with_flag(error.notice) if isinstance(error, InputError) else error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        terminal.tell("fourfold: interrupted.")
        return INTERRUPTED
    except terminal.OutputClosed:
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
    for name, summary, module in COMMANDS:
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        command.set_defaults(run=module.run)
        module.add_options(command)
    try:
        options = parser.parse_args(argv)
    except SystemExit:  # --help and --version have printed their answer.
        return 0
    check_outputs(options)
    return int(options.run(options) or 0)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # Options have two dashes, so -1, -0,5 and -ve are values.
        self._negative_number_matcher = re.compile("-[^-]")
        self.register("type", Path, usable_path)

    def _get_value(self, action: argparse.Action, text: str) -> Any:
        """Refuse bytes that are not text. Only a file's name may hold them, since the file may really be so named."""
        if _UNDECODED.search(text) and action.nargs != argparse.PARSER and not _takes_a_file(action):
            shown = _UNDECODED.sub("?", text)
            raise argparse.ArgumentError(action, f"“{shown}” is not valid UTF-8 text")
        return super()._get_value(action, text)

    def _print_message(self, message: str, file: object = None) -> None:
        """Print the help or the version. argparse itself would ignore a failure to write them."""
        terminal.write(message)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _takes_a_file(action: argparse.Action) -> bool:
    return action.type is Path or action.metavar == "FILE"
