"""The report of a study, in the order in which it is read."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import count
from typing import Literal

from core.estimation import METHODS, Request, Results, Unavailable, answer, result_of
from core.progress import Progress, portions, silent
from core.report.blocks import Block, Document, Heading, PageBreak, Paragraph
from core.report.leading import RANGE_METHODS
from core.report.method_text import REFERENCES, methods_paragraph
from core.report.numbers import listed
from core.report.sections.axes import shortened
from core.report.sections.counts import counts_table
from core.report.sections.evidence import answer_blocks, assumption_blocks, question_blocks
from core.report.sections.gaps import headed
from core.report.sections.headline import headline
from core.report.sections.matrix import least_squares_shown, matrix_grid, maximum_likelihood_shown
from core.report.sections.overview import overview_blocks, overview_methods
from core.report.sections.provenance import (
    command_blocks,
    provenance_blocks,
    screen_provenance_blocks,
    software_table,
    source_sentence,
)
from core.report.sections.simulations import bootstrap_blocks, check_blocks, monte_carlo_blocks
from core.report.sections.strata import strata_blocks
from core.report.vocabulary import words_for
from core.report.wording import details, share_warning, summary
from core.study import Analysis, Study, omission_warning
from core.version import __version__
from resources import build_identifier

Known = Mapping[Hashable, object]
"""Results that need not be computed again, by `Request.key`."""

Detail = Literal["brief", "full"]
DETAILS: tuple[Detail, ...] = ("brief", "full")
HEADLINE_METHODS = ("least-squares", "sharp-bounds", "maximum-likelihood", *RANGE_METHODS[1:])

_PEOPLE_AT_THE_FLOOR = 2000
_Pair = tuple[Analysis, Results]


def request_for(analysis: Analysis) -> Request:
    terms = analysis.screen.terms if analysis.screen else 1
    return Request(analysis.trial, analysis.settings, analysis.truth, analysis.estimator, terms)


def default_detail(study: Study) -> Detail:
    return "brief" if len(study) > 1 else "full"


def study_results(
    study: Study,
    progress: Progress,
    methods: Sequence[str] | Callable[[Analysis], Sequence[str]] = METHODS,
    known: Known | None = None,
    *,
    patient: bool = False,
) -> list[Results]:
    """Analyses with the same counts, as many terms of a safety screen have, share their results."""
    in_hand, found = dict(known or {}), []
    # The time of an analysis grows about as its participants do, from a floor.
    shares = portions(progress, [_PEOPLE_AT_THE_FLOOR + analysis.trial.participants for analysis in study])
    for analysis, share in zip(study, shares, strict=True):
        request, wanted = request_for(analysis), methods(analysis) if callable(methods) else methods
        found.append(results := answer(request, wanted, share, in_hand, patient=patient))
        for method in wanted:
            if not isinstance(result := result_of(results, method), Unavailable | None):
                in_hand[request.key(method)] = result
    return found


def report_results(
    study: Study, detail: Detail | None, progress: Progress, known: Known | None = None
) -> list[Results]:
    """Only what a report in this detail shows."""
    paged = METHODS if (detail or default_detail(study)) == "full" else (*HEADLINE_METHODS, "bootstrap")
    return study_results(
        study, progress, lambda each: paged if _has_pages(each, study) else overview_methods(each), known
    )


def build_report(study: Study, progress: Progress = silent, detail: Detail | None = None) -> Document:
    return report_of(study, report_results(study, detail, progress), detail)


def report_of(study: Study, results: Sequence[Results], detail: Detail | None = None) -> Document:
    pairs, footer = list(zip(study, results, strict=True)), f"Fourfold {__version__}, build {build_identifier()}"
    full = (detail or default_detail(study)) == "full"

    def pages(pair: _Pair) -> list[Block]:
        source = Paragraph(source_sentence(pair[0]), "note")
        rest = [PageBreak(), *_sections(*pair)] if full else command_blocks(*pair)
        return [*_first_page(*pair), source, *rest, *[PageBreak()] * (not full or len(study) > 1)]

    if len(study) == 1:
        subtitle = f"The four types among {study[0].trial.randomised:,} participants, and what the data allow"
        blocks = [*pages(pairs[0]), *_closing_blocks(pairs, 2, full)]
        return Document(study[0].name, subtitle, f"{shortened(study[0].name, 40)} · {footer}", tuple(blocks))
    blocks = [Heading("Overview", 1), *overview_blocks(study, results), PageBreak()]
    for number, pair in enumerate((pair for pair in pairs if _has_pages(pair[0], study)), start=1):
        blocks += [Heading(f"{number}. {pair[0].name}", 1), *pages(pair)]
    title, subtitle = (
        f"A study of {len(study):,} analyses",
        "The four types of participant in each, and what the data allow",
    )
    if all(analysis.screen for analysis in study):
        title, subtitle = f"A safety screen: {len(study):,} terms", "In how many people each event would be caused"
    return Document(title, subtitle, footer, (*blocks, *_closing_blocks(pairs, 1, full)))


def terminal_blocks(study: Study, results: Sequence[Results], detail: Detail | None = None) -> list[Block]:
    """The report without its closing matter."""
    full = (detail or default_detail(study)) == "full"
    blocks: list[Block] = [Heading("Overview", 1), *overview_blocks(study, results)] if len(study) > 1 else []
    for pair in zip(study, results, strict=True):
        if _has_pages(pair[0], study):
            blocks += [Heading(pair[0].name, 1), *_first_page(*pair), *(_sections(*pair) if full else ())]
    return [*blocks, Heading("Assumptions and limits"), *assumption_blocks(*results)]


def _has_pages(analysis: Analysis, study: Study) -> bool:
    """A term of a safety screen is a row of the overview, unless it is reported by itself."""
    return analysis.screen is None or len(study) == 1


def _first_page(analysis: Analysis, results: Results) -> list[Block]:
    words, trial = words_for(analysis.labels), analysis.trial
    blocks: list[Block] = [headline(results, words, omission_warning(analysis))]
    if warning := share_warning(trial):
        blocks.append(Paragraph(warning, "warning"))
    candidates = least_squares_shown(results), maximum_likelihood_shown(results)
    matrices = [matrix_grid(results, words, shown) for shown in candidates if shown.matrix]
    return [*blocks, counts_table(trial, words), *matrices[:1]]


def _sections(analysis: Analysis, results: Results) -> list[Block]:
    words = words_for(analysis.labels)
    said: list[Block] = [Paragraph(text) for text in (summary(results, words), details(results, words)) if text]
    return [
        *headed("Summary", said),
        *answer_blocks(results, words),
        *headed("Strata", [] if results.strata is None else strata_blocks(results, words)),
        *question_blocks(results, words),
        *headed("Bootstrap", bootstrap_blocks(results, words)),
        *headed("Monte Carlo study", monte_carlo_blocks(results, words)),
        *check_blocks(results, words),
    ]


def _closing_blocks(pairs: Sequence[_Pair], level: int, full: bool) -> list[Block]:
    """Analyses that were done alike share a methods paragraph. A brief analysis has its provenance on its page."""
    study = tuple(analysis for analysis, _ in pairs)
    paragraphs: dict[str, list[int]] = {}
    numbers = count(1)
    for analysis, results in pairs:
        text = methods_paragraph(results, words_for(analysis.labels))
        paragraphs.setdefault(text, []).append(0 if analysis.screen else next(numbers))
    blocks = [
        Heading("Assumptions and limits", level),
        *assumption_blocks(*(results for _, results in pairs)),
        Heading("Methods", level),
    ]
    for text, users in paragraphs.items():
        if len(paragraphs) > 1:
            named = [str(number) for number in users if number]
            whose = [f"{'Analyses' if len(named) > 1 else 'Analysis'} {listed(named)}"] if named else []
            blocks.append(Heading(", and ".join(whose + ["Terms of the safety screen"] * (0 in users))))
        blocks.append(Paragraph(text))
    blocks += [Heading("References", level), *(Paragraph(reference, "note") for reference in REFERENCES)]
    blocks += [Heading("Provenance", level), software_table()]
    blocks += screen_provenance_blocks([analysis for analysis in study if not _has_pages(analysis, study)])
    for pair in pairs:
        if full and _has_pages(pair[0], study):
            blocks += provenance_blocks(*pair)
    return blocks
