"""`fourfold analyze`: the methods, run on counts or on a study."""

import argparse
from dataclasses import replace
from pathlib import Path

from cli.options import TYPES, add_method_options, filled
from cli.output import save, write_document
from core import METHODS, InputError, Trial
from core.estimation import checked_methods
from core.study import (
    SUFFIX,
    Analysis,
    Study,
    load_study,
    parse_arm,
)
from core.writers import terminal


def add_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "study", metavar=f"STUDY{SUFFIX}", nargs="?", type=Path, help="a saved study, in place of counts"
    )
    add = command.add_argument_group("the trial", "With a study, an option replaces what every analysis has saved.")
    add.add_argument("--intervention", metavar="EVENTS/TOTAL", help="such as 210/850")
    add.add_argument("--control", metavar="EVENTS/TOTAL", help="such as 259/840")
    add.add_argument("--name", metavar="TEXT", help="the analysis's name; in a study of several, the one to run")
    for role in ("intervention", "control", "event"):
        add.add_argument(f"--{role}-name", metavar="TEXT", help=f"your name for the {role}")
    add = add_method_options(command)
    add.add_argument("--level", help="of intervals, bounds and credible sets (default 0.95)")
    add.add_argument("--within-arms", action="store_true", default=None, help="bootstrap each arm by itself")
    add.add_argument("--truth", nargs=4, metavar=TYPES, help="the Monte Carlo's (default: the least-squares estimate)")
    add.add_argument(
        "--methods",
        metavar="LIST",
        help=f"all, or some of {', '.join(METHODS)}, with commas. By default, each that takes under about 30 seconds",
    )
    add = command.add_argument_group("the result")
    add.add_argument("--json", action="store_true", help="print one JSON object")
    add.add_argument("--save", metavar=f"STUDY{SUFFIX}", type=Path, help="save the analyses as a study")
    add.add_argument("--report", metavar="FILE", type=Path, help="write a report: .pdf, .html or .docx")


def run(options: argparse.Namespace) -> None:
    from core.report import document, json_record, wording
    from core.writers.report_file import check_report_path

    study = tuple(_with_options(analysis, options) for analysis in _chosen_study(options))
    methods = METHODS if options.methods is None else _methods(options.methods)
    if options.report:
        check_report_path(options.report)
    save(options.save, study)
    with terminal.progress_line("Analysing") as progress:
        results = document.study_results(study, progress, methods, patient=options.methods is not None)
    if options.report:
        write_document(options.report, document.report_of(study, results))
    if options.json:
        warnings = filter(None, (wording.share_warning(analysis.trial) for analysis in study))
        terminal.print_json(json_record.study_record(study, results), warnings)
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
        filled(analysis, {key: getattr(options, key) for key in ("name", "truth", "estimator")}),
        trial=filled(analysis.trial, vars(options)),
        labels=filled(analysis.labels, {"kind": options.kind, **names}),
        settings=filled(analysis.settings, vars(options)),
    )


def _methods(text: str) -> tuple[str, ...]:
    names = [name.strip().lower().replace("_", "-") for name in text.split(",")]
    return METHODS if names == ["all"] else checked_methods(names)
