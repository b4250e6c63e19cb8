"""Starts the window, or hands a subcommand to the command line."""

import os
import sys
from pathlib import Path

_PROWESS = ["analyze", "--intervention", "210/850", "--control", "259/840", "--name", "PROWESS"]
_BLAS_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def main(argv: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if argv is None else argv
    _prepare_process()
    if arguments and not _names_a_file(arguments):
        return _command_line(arguments)

    from gui.support.display import has_display

    if not has_display():
        print("There is no display, so here is the analysis in the terminal.", file=sys.stderr)
        return _command_line(["analyze", *arguments] if arguments else _PROWESS)

    from gui.support.interpreter import prepare

    prepare()
    from gui.app import run

    return run(Path(arguments[0]) if arguments else None)


def _names_a_file(arguments: list[str]) -> bool:
    """No subcommand has a suffix or a folder in its name."""
    first = arguments[0]
    return len(arguments) == 1 and not first.startswith("-") and ("." in first or Path(first).name != first)


def _command_line(arguments: list[str]) -> int:
    import cli

    return cli.main(arguments)


def _prepare_process() -> None:
    """What must be settled before NumPy is imported or anything is printed."""
    if not any(name in os.environ for name in _BLAS_THREADS):
        os.environ.update(dict.fromkeys(_BLAS_THREADS, "1"))
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # A windowed build has neither.
            setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115 - open until exit


if __name__ == "__main__":
    sys.exit(main())
