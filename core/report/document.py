"""The report of a study, in the order in which it is read."""

from collections.abc import Hashable, Mapping, Sequence

from core.estimation import METHODS, Request, Results, answer
from core.progress import Progress, portion, silent
from core.report.blocks import Block, Document, Heading, PageBreak, Paragraph
from core.report.method_text import REFERENCES, methods_paragraph
from core.report.numbers import listed
from core.report.sections.axes import shortened
from core.report.sections.evidence import (
    assumption_blocks,
    effects_blocks,
    estimate_blocks,
    other_range_blocks,
    picture_blocks,
)
from core.report.sections.evidence_tables import input_table
from core.report.sections.gaps import headed
from core.report.sections.matrix import least_squares_shown, matrix_grid, maximum_likelihood_shown
from core.report.sections.overview import overview_blocks
from core.report.sections.provenance import provenance_blocks, software_table
from core.report.sections.simulations import bootstrap_blocks, check_blocks, monte_carlo_blocks
from core.report.vocabulary import words_for
from core.report.wording import details, share_warning, summary
from core.study import Analysis, Study
from core.version import __version__
from resources import build_identifier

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
    pairs, footer = list(zip(study, results, strict=True)), f"Fourfold {__version__}, build {build_identifier()}"
    if len(study) == 1:
        subtitle = f"The four types among {study[0].trial.participants:,} participants, and what the data allow"
        blocks = [*_analysis_blocks(*pairs[0]), *_closing_blocks(pairs, 2)]
        return Document(study[0].name, subtitle, f"{shortened(study[0].name, 40)} · {footer}", tuple(blocks))
    blocks = [Heading("Overview", 1), *overview_blocks(study, results)]
    for number, pair in enumerate(pairs, start=1):
        blocks += [PageBreak(), Heading(f"{number}. {pair[0].name}", 1), *_analysis_blocks(*pair)]
    subtitle = "The four types of participant in each, and what the data allow"
    return Document(f"A study of {len(study):,} analyses", subtitle, footer, (*blocks, *_closing_blocks(pairs, 1)))


def terminal_blocks(study: Study, results: Sequence[Results]) -> list[Block]:
    """The report without its closing matter."""
    blocks: list[Block] = [Heading("Overview", 1), *overview_blocks(study, results)] if len(study) > 1 else []
    for analysis, found in zip(study, results, strict=True):
        blocks += [Heading(analysis.name, 1), *_analysis_blocks(analysis, found)]
    return [*blocks, Heading("Assumptions and limits"), *assumption_blocks(results[0])]


def _analysis_blocks(analysis: Analysis, results: Results) -> list[Block]:
    words, trial = words_for(analysis.labels), analysis.trial
    first_page: list[Block] = [Paragraph(summary(results, words), "lead")]
    if more := details(results, words):
        first_page.append(Paragraph(more))
    if warning := share_warning(trial):
        first_page.append(Paragraph(warning, "warning"))
    candidates = least_squares_shown(results), maximum_likelihood_shown(results)
    first_page += [matrix_grid(trial, words, shown) for shown in candidates if shown.matrix][:1]
    estimates = [*estimate_blocks(results, words), *other_range_blocks(results, words)]
    return [
        *first_page,
        *picture_blocks(results, words),
        PageBreak(),
        *headed("Input", [input_table(trial, words)]),
        *headed("Estimates and bounds", estimates),
        *headed("Net effect", effects_blocks(results, words)),
        *headed("Bootstrap", bootstrap_blocks(results, words)),
        *headed("Monte Carlo study", monte_carlo_blocks(results, words)),
        *check_blocks(results, words),
    ]


def _closing_blocks(pairs: Sequence[tuple[Analysis, Results]], level: int) -> list[Block]:
    """Analyses that were done alike share a methods paragraph."""
    paragraphs: dict[str, list[str]] = {}
    for number, (analysis, results) in enumerate(pairs, start=1):
        paragraphs.setdefault(methods_paragraph(results, words_for(analysis.labels)), []).append(str(number))
    blocks = [
        Heading("Assumptions and limits", level),
        *assumption_blocks(pairs[0][1]),
        Heading("Methods", level),
    ]
    for text, numbers in paragraphs.items():
        if len(paragraphs) > 1:
            blocks.append(Heading(f"{'Analyses' if len(numbers) > 1 else 'Analysis'} {listed(numbers)}"))
        blocks.append(Paragraph(text))
    blocks += [Heading("References", level), *(Paragraph(reference, "note") for reference in REFERENCES)]
    blocks += [Heading("Provenance", level), software_table()]
    return [*blocks, *(block for pair in pairs for block in provenance_blocks(*pair))]
