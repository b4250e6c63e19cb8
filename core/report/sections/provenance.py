"""Where a report's numbers came from, and the commands that give them again."""

import platform
import re
import shlex
from collections.abc import Iterable

from core.estimation import METHODS, Deferred, Results, result_of
from core.report.blocks import Block, Paragraph, Table
from core.report.numbers import level_text
from core.study import Analysis, OutcomeKind, Source
from core.version import __version__
from resources import build_identifier

_Option = tuple[str, tuple[str, ...]]


def software_table() -> Table:
    import matplotlib
    import numpy
    import scipy

    rows = (
        ("Fourfold", f"{__version__}, build {build_identifier()}"),
        ("Libraries", f"NumPy {numpy.__version__}, SciPy {scipy.__version__}, Matplotlib {matplotlib.__version__}"),
        ("Platform", f"Python {platform.python_version()}, {platform.system()}, {platform.machine()}"),
    )
    return Table("Software", (), rows, text_columns=(0, 1))


def provenance_blocks(analysis: Analysis, results: Results) -> list[Block]:
    settings, source = analysis.settings, analysis.source
    rows = [
        ("Level", level_text(settings.level)),
        ("Runs and seed", f"{settings.runs:,} runs, seed {settings.seed}"),
        ("Least squares", "all types required" if settings.require_all_types else "a type may be empty"),
        ("Bootstrap", "within each arm" if settings.within_arms else "from the whole trial"),
        ("Simulated arms", "of fixed size" if settings.fixed_arms else f"by chance, with p = {analysis.trial.share}"),
    ]
    if analysis.citation:
        rows.append(("Source of the counts", analysis.citation))
    if source:
        left_out = "; ".join(f"{reason}: {number:,}" for reason, number in source.left_out)
        rows += [
            ("Data file", source.file_name),
            ("SHA-256", source.sha256),
            ("Mapping", _command_line([], source.mapping)),
            ("Rows left out", left_out or "none"),
            *(("Note at import", note) for note in source.notes),
        ]
    blocks: list[Block] = [Table(f"Settings and source: {analysis.name}", (), tuple(rows), text_columns=(0, 1))]
    if source:
        blocks += _command_blocks("gives the counts from the file", import_command(source))
    return [*blocks, *_command_blocks("reproduces the numbers", analysis_command(analysis, results))]


def _command_blocks(purpose: str, command: str) -> list[Block]:
    shell = ", quoted for a POSIX shell," if re.search("[ =]'", command) else ""
    return [Paragraph(f"This command{shell} {purpose}:"), Paragraph(command, "code")]


def import_command(source: Source) -> str:
    name = f"./{source.file_name}" if source.file_name.startswith("-") else source.file_name
    return _command_line(["fourfold", source.command, _quoted(name)], source.mapping)


def analysis_command(analysis: Analysis, results: Results) -> str:
    trial, settings, labels = analysis.trial, analysis.settings, analysis.labels
    ran = [method for method in METHODS if not isinstance(result_of(results, method), Deferred | None)]
    single = {
        "intervention": f"{trial.intervention_events}/{trial.intervention_total}",
        "control": f"{trial.control_events}/{trial.control_total}",
        "p": str(trial.share),
        "level": str(settings.level),
        "runs": str(settings.runs),
        "seed": str(settings.seed),
        "methods": "all" if len(ran) == len(METHODS) else ",".join(ran),
        "estimator": "" if analysis.estimator == Analysis.estimator else analysis.estimator,
        "name": analysis.name,
        "kind": "" if labels.kind == OutcomeKind.DEATH else str(labels.kind),
        "intervention-name": labels.intervention,
        "control-name": labels.control,
        "event-name": labels.event,
    }
    options: list[_Option] = [(option, (value,)) for option, value in single.items() if value]
    if analysis.truth:
        options.append(("truth", tuple(map(str, analysis.truth))))
    switches = ("require_all_types", "within_arms", "fixed_arms")
    options += [(switch.replace("_", "-"), ()) for switch in switches if getattr(settings, switch)]
    return _command_line(["fourfold", "analyze"], options)


def _command_line(start: list[str], options: Iterable[_Option]) -> str:
    words = list(start)
    for option, values in options:
        if any(value.startswith("-") for value in values) and option != "columns":
            words += [f"--{option}={_quoted(value)}" for value in values]
        else:
            words += [f"--{option}", *map(_quoted, values)]
    return " ".join(words)


def _quoted(text: str) -> str:
    """Double quotes where every shell reads them alike, and otherwise the quoting of a POSIX shell."""
    if re.fullmatch(r"[A-Za-z0-9_./,:-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!%]', text) else f'"{text}"'
