"""The command line: the same program without a window."""

import argparse
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from core import METHODS, InputError, OutOfReach, Settings, Trial, __version__, monte_carlo
from core._analysis import checked_methods
from core._monte_carlo import nearest_arm_size
from core._resampling import ESTIMATORS
from core.data.mapping import Case, Columns, Reading, Tabulation
from core.data.study import Analysis, Labels, OutcomeKind, Study
from core.data.study_file import SUFFIX, load_study, save_study
from core.data.typed import parse_arm, parse_count, parse_level, parse_share, parse_types
from core.report import terminal
from core.report.blocks import Document

T = TypeVar("T")

FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141
_TYPES = ("T1", "T2", "T3", "T4")


def main(argv: Sequence[str]) -> int:
    """Run a subcommand, and return the exit status."""
    terminal.prepare_streams()
    try:
        status = _run(argv)
        sys.stdout.flush()
    except (InputError, OutOfReach) as error:
        terminal.tell(f"fourfold: {error}")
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
    for name, summary, add_options, run in _COMMANDS:
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        command.set_defaults(run=run)
        add_options(command)
    try:
        options = parser.parse_args(argv)
    except SystemExit:  # --help and --version have printed their answer.
        terminal.write("")
        return 0
    return int(options.run(options) or 0)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # Options have two dashes, so -1, -0,5 and -ve are values.
        self._negative_number_matcher = re.compile("-[^-]")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _analyze_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "study", metavar=f"STUDY{SUFFIX}", nargs="?", type=Path, help="a saved study, in place of counts"
    )
    add = command.add_argument_group("the trial", "With a study, an option replaces what every analysis has saved.")
    add.add_argument("--intervention", metavar="EVENTS/TOTAL", help="such as 210/850")
    add.add_argument("--control", metavar="EVENTS/TOTAL", help="such as 259/840")
    add.add_argument("--name", metavar="TEXT", help="the analysis's name; in a study of several, the one to run")
    for role in ("intervention", "control", "event"):
        add.add_argument(f"--{role}-name", metavar="TEXT", help=f"your name for the {role}")
    add = _simulation_options(command)
    add.add_argument("--level", help="of intervals, bounds and credible sets (default 0.95)")
    add.add_argument("--within-arms", action="store_true", default=None, help="bootstrap each arm by itself")
    add.add_argument("--truth", nargs=4, metavar=_TYPES, help="the Monte Carlo's (default: the least-squares estimate)")
    add.add_argument(
        "--methods",
        metavar="LIST",
        help=f"all, or some of {', '.join(METHODS)}, with commas. By default, each that takes under about 30 seconds",
    )
    add = command.add_argument_group("the result")
    add.add_argument("--json", action="store_true", help="print one JSON object")
    add.add_argument("--save", metavar=f"STUDY{SUFFIX}", type=Path, help="save the analyses as a study")
    add.add_argument("--report", metavar="FILE", type=Path, help="write a report: .pdf, .html or .docx")


def _simulation_options(command: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    add = command.add_argument_group("the methods")
    add.add_argument("--p", metavar="SHARE", dest="share", help="the intervention's intended share (default 1/2)")
    add.add_argument("--kind", choices=list(map(str, OutcomeKind)), help="what the event is, for the wording")
    add.add_argument("--runs", metavar="N", help=f"how many trials to draw (default {Settings.runs})")
    add.add_argument("--seed", metavar="N", help=f"of the random draws (default {Settings.seed})")
    add.add_argument("--estimator", choices=ESTIMATORS, help="the Monte Carlo's (default least-squares)")
    switch: dict[str, Any] = {"action": "store_true", "default": None}
    add.add_argument("--require-all-types", **switch, help="keep least squares from leaving a type empty")
    add.add_argument("--fixed-arms", **switch, help="simulate trials with fixed arm sizes")
    return add


def _analyze(options: argparse.Namespace) -> None:
    from core.report import document, record, wording
    from core.report.export import check_report_path

    study = tuple(_with_options(analysis, options) for analysis in _chosen_study(options))
    methods = METHODS if options.methods is None else _methods(options.methods)
    if options.report:
        check_report_path(options.report)
    _save(options.save, study)
    with terminal.progress_line("Analysing") as progress:
        results = document.study_results(study, progress, methods, patient=options.methods is not None)
    if options.report:
        _write_report(options.report, document.report_of(study, results))
    if options.json:
        warnings = filter(None, (wording.share_warning(analysis.trial) for analysis in study))
        terminal.print_json(record.study_record(study, results), warnings)
    else:
        terminal.print_blocks(document.terminal_blocks(study, results))


def _chosen_study(options: argparse.Namespace) -> Study:
    if options.study is None:
        if options.intervention is None or options.control is None:
            raise InputError("Give both --intervention and --control, as in --intervention 210/850, or a study file.")
        trial = Trial(*parse_arm(options.intervention, "intervention"), *parse_arm(options.control, "control"))
        return (Analysis("Trial", trial),)
    if options.intervention is not None or options.control is not None:
        raise InputError("Give either a study file or --intervention and --control, not both.")
    study = load_study(options.study)
    if options.name is None or len(study) == 1:
        return study
    if named := tuple(analysis for analysis in study if analysis.name == options.name):
        return named
    names = ", ".join(f"“{analysis.name}”" for analysis in study)
    raise InputError(f"--name: the study has no analysis called “{options.name}”. It has {names}.")


def _with_options(analysis: Analysis, options: argparse.Namespace) -> Analysis:
    names = {role: getattr(options, f"{role}_name") for role in ("intervention", "control", "event")}
    return replace(
        _filled(analysis, {key: getattr(options, key) for key in ("name", "truth", "estimator")}),
        trial=_filled(analysis.trial, vars(options)),
        labels=_filled(analysis.labels, {"kind": options.kind, **names}),
        settings=_filled(analysis.settings, vars(options)),
    )


def _methods(text: str) -> tuple[str, ...]:
    names = [name.strip().lower().replace("_", "-") for name in text.split(",")]
    return METHODS if names == ["all"] else checked_methods(names)


def _simulate_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--types", nargs=4, metavar=_TYPES, required=True, help="the true number of each type")
    _simulation_options(command)
    command.add_argument("--json", action="store_true", help="print one JSON object")


def _simulate(options: argparse.Namespace) -> None:
    from core.report import record, sections, vocabulary

    truth, settings = parse_types(options.types, "types"), _filled(Settings(), vars(options))
    share = Trial.share if options.share is None else parse_share(options.share)
    with terminal.progress_line("Simulating") as progress:
        result = monte_carlo(
            truth,
            share=share,
            intervention_total=nearest_arm_size(sum(truth), share) if settings.fixed_arms else None,
            estimator=options.estimator or Analysis.estimator,
            runs=settings.runs,
            seed=settings.seed,
            require_all_types=settings.require_all_types,
            progress=progress,
        )
    if options.json:
        terminal.print_json(record.monte_carlo_record(result) | {"require_all_types": settings.require_all_types})
    else:
        words = vocabulary.words_for(_filled(Labels(), {"kind": options.kind}))
        terminal.print_blocks(sections.simulation_blocks(result, words, settings.require_all_types))


def _verify_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--report", metavar="FILE", type=Path, help="save the record: .pdf, .html or .docx")


def _verify(options: argparse.Namespace) -> int:
    from core.report.export import check_report_path
    from core.report.verification import verify_installation

    if options.report:
        check_report_path(options.report)
    with terminal.progress_line("Verifying") as progress:
        verification = verify_installation(progress)
    terminal.print_blocks(verification.document.blocks)
    if options.report:
        _write_report(options.report, verification.document)
    return 0 if verification.passed else FAILED


def _write_report(path: Path, document: Document) -> None:
    from core.report.export import write_report

    with terminal.progress_line(f"Writing {path.name}") as progress:
        warnings = write_report(path, document, progress)
    for warning in warnings:
        terminal.tell(f"Warning: {warning}")
    terminal.tell(f"Wrote {path}.")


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

    with terminal.progress_line(f"Reading {options.file.name}") as progress:
        result = tabulate_file(options.file, _made(Reading, options), _made(Tabulation, options), progress)
    _save(options.save, result.analyses)
    if options.json:
        terminal.print_json(imports.tabulation_record(result), result.warnings)
    else:
        terminal.print_blocks(imports.tabulation_blocks(result))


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

    with terminal.progress_line(f"Reading {options.file.name}") as progress:
        result = read_trials(options.file, _made(Reading, options), _made(Columns, options), progress)
    _save(options.save, result.analyses)
    if options.json:
        terminal.print_json(imports.trials_record(result), result.warnings)
    else:
        terminal.print_blocks(imports.trials_blocks(result))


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


_READERS: dict[str, Callable[[Any], object]] = {
    "share": parse_share,
    "level": parse_level,
    "runs": partial(parse_count, field="runs"),
    "seed": partial(parse_count, field="seed"),
    "truth": parse_types,
    "kind": OutcomeKind,
    "case": Case,
}


def _given(kind: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given and have the names of this dataclass's fields, each read as its field needs."""
    given = {field.name: options.get(field.name) for field in fields(kind)}
    return {
        name: _READERS[name](value) if name in _READERS else tuple(value) if isinstance(value, list) else value
        for name, value in given.items()
        if value is not None
    }


def _made(kind: type[T], options: argparse.Namespace) -> T:
    return kind(**_given(kind, vars(options)))


def _filled(original: T, options: Mapping[str, Any]) -> T:
    return replace(original, **_given(original, options))  # type: ignore[type-var]


_Options = Callable[[argparse.ArgumentParser], None]
_COMMANDS: tuple[tuple[str, str, _Options, Callable[[argparse.Namespace], int | None]], ...] = (
    ("analyze", "estimate the four types, and how far the data support them", _analyze_options, _analyze),
    ("simulate", "try an estimator on trials drawn from known types", _simulate_options, _simulate),
    ("tabulate", "count the 2×2 table in a file of participants", _tabulate_options, _tabulate),
    ("trials", "read a table of trials, one a row", _trials_options, _trials),
    ("verify", "check this installation against reference answers and brute force", _verify_options, _verify),
)


def _save(path: Path | None, study: Study) -> None:
    """The suffix is required, so that a slip cannot put a study in place of a data file."""
    if path is None:
        return
    if path.suffix.lower() != SUFFIX:
        raise InputError(f"--save: the name of a study must end in {SUFFIX}, and {path.name or path} does not.")
    save_study(path, study)
    terminal.tell(f"Saved {path}.")
