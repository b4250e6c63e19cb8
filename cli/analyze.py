"""`fourfold analyze`: the methods, run on counts or on a study."""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from cli.options import TYPES, add_method_options, filled
from cli.output import add_paper_option, save, write_document
from cli.typed_data import add_data_options, typed_data
from core import METHODS, InputError, TimedTrial
from core.estimation import CENSORINGS, STATEMENTS, check_has_statement, checked_methods, has_detailed, ratios_differ
from core.report import computing, document, wording
from core.report.json_record import study_record
from core.report.notices import with_flag
from core.report.pages import is_shown
from core.study import (
    NO_FRONT_MATTER,
    SUFFIX,
    Analysis,
    FrontMatter,
    Screen,
    Study,
    gathered,
    groups_of,
    parse_count,
    read_study_file,
    save_study,
    source_for,
    with_families,
)
from core.writers import terminal

_MOST_NAMES, _MOST_TERMS = 30, 5000


def add_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "study", metavar=f"STUDY{SUFFIX}", nargs="?", type=Path, help="a saved study, in place of counts"
    )
    add_data_options(command)
    add = command.add_argument_group("the analysis", "With a study, an option replaces what each analysis has saved.")
    add.add_argument("--name", metavar="TEXT", help="its name; in a study of several, the analysis or screen to run")
    add.add_argument("--primary", choices=STATEMENTS, help="the statement that leads (default overall)")
    add.add_argument(
        "--own-ratios", action="store_true", default=None, help="each stratum had its own allocation ratio"
    )
    add.add_argument(
        "--censoring", choices=CENSORINGS, help="the censored had no event (seen), or are missing (unknown)"
    )
    add.add_argument(
        "--rung", metavar="N", help="the cut or day for the matrix, from 1 for the worst grade or first day"
    )
    add.add_argument("--terms", metavar="K", help="how many outcomes were looked at, to allow for all of them")
    add.add_argument("--planned", choices=("yes", "no"), help="whether it was planned, or is post hoc")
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
    add_paper_option(add)
    add.add_argument(
        "--detail",
        choices=computing.DETAILS,
        help="a page for each analysis, or everything (default: brief for several)",
    )
    for name in vars(NO_FRONT_MATTER):
        add.add_argument(f"--{name}", metavar="TEXT", help=f"the {name} at the head of the report")


def run(options: argparse.Namespace) -> None:
    whole, front, warnings = _given_study(options)
    chosen = _chosen_places(whole, options.name)
    _check_options_apply([whole[place] for place in sorted(chosen)], options)
    renames = len(whole) == 1
    whole = tuple(
        _with_options(each, options, renames) if place in chosen else each for place, each in enumerate(whole)
    )
    if options.terms is not None:
        whole = gathered(_with_terms(whole, chosen, parse_count(options.terms, "--terms")))
    adjusted, front = with_families(whole), filled(front, vars(options))
    study = tuple(adjusted[place] for place in sorted(chosen))
    named = None if options.methods is None else _methods(options.methods)
    if options.report:
        from core.writers.export import check_report

        check_report(options.report, study, options.detail)
    _save(options, whole, study, front)
    with terminal.progress_line("Analysing") as progress:
        if named is not None:
            results = computing.study_results(study, progress, named, defer_slow=False)
        elif options.json:
            results = computing.study_results(study, progress, lambda each: _json_methods(each, study))
        else:
            results = computing.report_results(study, options.detail, progress)
    if options.report:
        write_document(options.report, document.report_of(study, results, options.detail, front), options.paper)
    doubts = dict.fromkeys(warning for analysis in study for warning in wording.input_warnings(analysis))
    if options.json:
        terminal.print_json(study_record(study, results, warnings, front), [*warnings, *doubts])
    else:
        # The printed page has these warnings too, but does not name the flags that resolve them.
        for warning in (*warnings, *(doubt for doubt in doubts if with_flag(doubt) != doubt)):
            terminal.tell(f"Warning: {with_flag(warning)}")
        terminal.print_blocks(document.terminal_blocks(study, results, options.detail))
        for method in () if named is None or callable(named) else named:
            if not any(is_shown(method, analysis) for analysis in study):
                terminal.tell(f"The results of {method} are not shown for these data. They are given by --json.")


def _given_study(options: argparse.Namespace) -> tuple[Study, FrontMatter, list[str]]:
    """The analyses, their front matter, and any warning about the file that held them."""
    data = typed_data(options)
    if options.study is None:
        if data is None:
            raise InputError(
                "Give both --intervention and --control, as in --intervention 210/850, or --stratum, --grade, --day or "
                "a study file."
            )
        return (Analysis("Trial", data),), NO_FRONT_MATTER, []
    if data is not None:
        raise InputError("Give either a study file or counts, not both.")
    file = read_study_file(options.study)
    return file.study, file.front, list(filter(None, [file.draws_warning]))


def _chosen_places(study: Study, name: str | None) -> set[int]:
    if name is None or len(study) == 1:
        return set(range(len(study)))
    for key in ("name", "member_of"):
        if places := {place for place, analysis in enumerate(study) if name and getattr(analysis, key) == name}:
            return places
    names = ", ".join(f"“{analysis.name}”" for analysis in study[:_MOST_NAMES])
    more = f", and {len(study) - _MOST_NAMES:,} more" if len(study) > _MOST_NAMES else ""
    raise InputError(f"The study has no analysis called “{name}”. It has {names}{more}.", option="name")


def _check_options_apply(study: Sequence[Analysis], options: argparse.Namespace) -> None:
    """Refuse an option that applies to none of the analyses. Otherwise it changes only those that it applies to."""
    if options.primary and not any(has_detailed(analysis.data) for analysis in study):
        check_has_statement(study[0].data, options.primary)
    if options.censoring and not any(isinstance(analysis.data, TimedTrial) for analysis in study):
        raise InputError("Only a time to an event has censoring.", option="censoring")
    if options.own_ratios and not any(analysis.data.stratum_names for analysis in study):
        raise InputError("Only strata can have their own allocation ratios, and there are none.", option="own-ratios")
    if options.rung is not None:
        rung = parse_count(options.rung, "rung")
        for analysis in [each for each in study if each.data.rung_count > 1] or study:
            most = analysis.data.rung_count
            if not 1 <= rung <= most:
                choices = f"rungs 1 to {most}" if most > 1 else "only one yes/no table, which is rung 1"
                raise InputError(f"There is no rung {rung:,}: “{analysis.name}” has {choices}.", option="rung")


def _with_options(analysis: Analysis, options: argparse.Namespace, renames: bool) -> Analysis:
    names = {role: getattr(options, f"{role}_name") for role in ("intervention", "control", "event")}
    own_ratios = options.own_ratios if analysis.data.stratum_names else None
    data = filled(analysis.data, {"share": options.share, "own_ratios": own_ratios, "censoring": options.censoring})
    primary = options.primary if has_detailed(data) else None
    if options.rung is not None and data.rung_count > 1:
        analysis = replace(analysis, rung=parse_count(options.rung, "rung"))
    name = options.name if renames else None
    return replace(
        filled(analysis, {"name": name, "truth": options.truth, "estimator": options.estimator}),
        data=data,
        source=analysis.source and source_for(analysis, data, analysis.source),
        labels=filled(analysis.labels, {"kind": options.kind, **names}),
        settings=filled(analysis.settings, vars(options) | {"primary": primary}),
        planned=analysis.planned if options.planned is None else options.planned == "yes",
    )


def _with_terms(study: Study, chosen: set[int], terms: int) -> Study:
    """Set the number of terms of the chosen analyses, and of the rest of any screen that they belong to."""
    screens = (group.places for group in groups_of(study).values() if group.is_screen)
    places = chosen.union(*(members for members in screens if not chosen.isdisjoint(members)))
    return tuple(replace(each, screen=_screen(each, terms)) if at in places else each for at, each in enumerate(study))


def _screen(analysis: Analysis, terms: int) -> Screen:
    """Return the analysis's screen with this number of terms.

    The number may be raised, but never lowered after the results were seen.
    """
    screen = analysis.screen or Screen("", 1)
    if not screen.terms <= terms <= _MOST_TERMS:
        cause = (
            f"Every outcome that was looked at counts, so their number must be from {screen.terms:,} to "
            f"{_MOST_TERMS:,}."
        )
        raise InputError(cause, option="terms")
    return replace(screen, terms=terms)


def _save(options: argparse.Namespace, whole: Study, chosen: Study, front: FrontMatter) -> None:
    """Save the study.

    A study saved over itself keeps the analyses that were not run. Another file gets only those that were.
    """
    if options.save is None:
        return
    if options.study is not None and options.save.exists() and options.save.samefile(options.study):
        save_study(options.save, whole, front)
        terminal.tell(f"Saved {options.save}.")
        return
    save(options.save, chosen, front)
    if len(chosen) < len(whole):
        terminal.tell(f"It holds {len(chosen):,} of the {len(whole):,} analyses in {options.study}.")
    if len(chosen) == 1 and (family := chosen[0].family) and family.known > 1:
        terminal.tell("Warning: without the other terms of its screen, its adjusted p-values may be larger.")


def _json_methods(analysis: Analysis, study: Study) -> Sequence[str]:
    """Return the methods for JSON output: all of them, but only the ranges for a term of a safety screen."""
    if computing.has_pages(analysis, study):
        return METHODS
    return "ranges", "strata" if ratios_differ(analysis.data) else "sharp-bounds", "screen-bounds"


def _methods(text: str) -> Sequence[str] | Callable[[Analysis], Sequence[str]]:
    names = [name.strip().lower() for name in text.split(",")]
    if names == ["all"]:
        return lambda analysis: list(filter(computing.request_for(analysis).applies, METHODS))
    return checked_methods(names)
