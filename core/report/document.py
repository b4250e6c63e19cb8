"""The report of a study, in the order in which it is read."""

from collections.abc import Hashable, Mapping, Sequence

from core import METHODS, Progress, Results, __version__
from core._analysis import Deferred, Request, answer
from core._progress import portion, silent
from core.data.study import Analysis, Study
from core.report import sections
from core.report.blocks import Block, Document, Heading, PageBreak, Paragraph
from core.report.evidence_tables import input_table
from core.report.matrix_grid import least_squares_shown, matrix_grid, maximum_likelihood_shown
from core.report.method_text import REFERENCES, methods_paragraph
from core.report.numbers import plural
from core.report.overview import overview_blocks
from core.report.provenance import provenance_blocks, software_table
from core.report.sections import headed
from core.report.vocabulary import words_for
from core.report.wording import details, share_warning, summary

Known = Mapping[Hashable, object]
"""Results that need not be computed again, by `Request.key`."""


def request_for(analysis: Analysis) -> Request:
    return Request(analysis.trial, analysis.settings, analysis.truth, analysis.estimator)


def study_results(
    study: Study,
    progress: Progress,
    methods: Sequence[str] = METHODS,
    known: Known | None = None,
    *,
    patient: bool = False,
) -> list[Results]:
    shares = (portion(progress, done / len(study), (done + 1) / len(study)) for done in range(len(study)))
    return [
        answer(request_for(analysis), methods, share, known or {}, patient=patient)
        for analysis, share in zip(study, shares, strict=True)
    ]


def build_report(study: Study, progress: Progress = silent) -> Document:
    return report_of(study, study_results(study, progress))


def report_of(study: Study, results: Sequence[Results]) -> Document:
    pairs = list(zip(study, results, strict=True))
    blocks: list[Block] = []
    if len(study) == 1:
        title, blocks = study[0].name, _analysis_blocks(*pairs[0])
    else:
        title, blocks = (
            f"A study of {len(study):,} analyses",
            [Heading("Overview", 1), *overview_blocks(study, results)],
        )
        for number, pair in enumerate(pairs, start=1):
            blocks += [PageBreak(), Heading(f"{number}. {pair[0].name}", 1), *_analysis_blocks(*pair)]
    level = 2 if len(study) == 1 else 1
    blocks += [Heading("Assumptions and limits", level), *sections.assumption_blocks(results[0])]
    if len(study) == 1:
        blocks += _methods_blocks(*pairs[0])
    else:
        blocks.append(Heading("Methods", 1))
        for pair in pairs:
            blocks += _methods_blocks(*pair, pair[0].name)
    blocks += [Heading("References", level), *(Paragraph(reference, "note") for reference in REFERENCES)]
    blocks += [Heading("Provenance", level), software_table()]
    blocks += [block for pair in pairs for block in provenance_blocks(*pair)]
    subtitle = "The four types of participant, and how far the data support them"
    if len(study) == 1:
        subtitle = f"The four types among {plural(study[0].trial.participants, 'participant')}, and what the data allow"
    return Document(title, subtitle, f"Fourfold {__version__}", tuple(blocks))


def terminal_blocks(study: Study, results: Sequence[Results]) -> list[Block]:
    """The report without its closing matter."""
    blocks: list[Block] = [Heading("Overview", 1), *overview_blocks(study, results)] if len(study) > 1 else []
    for analysis, found in zip(study, results, strict=True):
        blocks += [Heading(analysis.name, 1), *_analysis_blocks(analysis, found)]
    blocks += [Heading("Assumptions and limits"), *sections.assumption_blocks(results[0])]
    if any(isinstance(result, Deferred) for found in results for result in vars(found).values()):
        blocks.append(Paragraph("--methods all runs the methods that would take long, too."))
    return blocks


def _analysis_blocks(analysis: Analysis, results: Results) -> list[Block]:
    words, trial = words_for(analysis.labels), analysis.trial
    first_page: list[Block] = [Paragraph(summary(results, words), "lead")]
    if more := details(results, words):
        first_page.append(Paragraph(more))
    if warning := share_warning(trial):
        first_page.append(Paragraph(warning, "warning"))
    candidates = least_squares_shown(results), maximum_likelihood_shown(results)
    first_page += [matrix_grid(trial, words, shown) for shown in candidates if shown.matrix][:1]
    estimates = [*sections.estimate_blocks(results, words), *sections.other_range_blocks(results, words)]
    return [
        *first_page,
        *sections.picture_blocks(results, words),
        PageBreak(),
        *headed("Input", [input_table(trial, words)]),
        *headed("Estimates and bounds", estimates),
        *headed("Net effect", sections.effects_blocks(results, words)),
        *headed("Bootstrap", sections.bootstrap_blocks(results, words)),
        *headed("Monte Carlo study", sections.monte_carlo_blocks(results, words)),
        *sections.check_blocks(results, words),
    ]


def _methods_blocks(analysis: Analysis, results: Results, title: str = "Methods") -> list[Block]:
    return [Heading(title), Paragraph(methods_paragraph(results, words_for(analysis.labels)))]
