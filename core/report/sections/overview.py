"""A study at a glance: each safety screen that it holds, then its other analyses side by side. Nothing is pooled."""

from collections.abc import Sequence
from dataclasses import replace

from core.estimation import Results, ratios_differ
from core.report.blocks import Block, Chart, Heading, PageBreak, Paragraph
from core.report.numbers import plural
from core.report.sections import overview_analyses, screen
from core.report.sections.forest import Forest, paper_tables
from core.report.sections.forest_chart import forest_chart, forest_charts
from core.report.sections.overview_lines import OverviewLine
from core.study import Analysis

ESTIMATES = ("least-squares", "maximum-likelihood")
_ROWS_IN_A_CHART, _ROWS_IN_A_PICTURE = 34, 60


def overview_methods(analysis: Analysis) -> tuple[str, ...]:
    """The methods whose results the overview shows for this analysis, its ranges first."""
    by_strata = ratios_differ(analysis.trial)
    leading = ("strata" if by_strata else "sharp-bounds",)
    if analysis.screen:
        return leading + ("screen-bounds",) * (analysis.screen.terms > 1)
    return leading if by_strata else leading + ("strata",) * (len(analysis.trial.strata) > 1) + ESTIMATES


def overview_line(analysis: Analysis, results: Results) -> OverviewLine:
    return (screen.line if analysis.screen else overview_analyses.line)(analysis, results)


def overview_forests(lines: Sequence[OverviewLine | None]) -> list[Forest]:
    """The parts of the overview, from a line for each analysis of the study. One that is None is still to come."""
    placed = {place: line for place, line in enumerate(lines) if line}
    complete = len(placed) == len(lines)
    # A term that was edited stays in the screen of the terms around it.
    sources = {line.screen: line.source for line in reversed(placed.values()) if line.source}
    groups: dict[tuple[str, str], dict[int, OverviewLine]] = {}
    for place, line in placed.items():
        source = sources[line.screen] = line.source or sources.get(line.screen, "")
        groups.setdefault((line.screen, source), {})[place] = line
    others = groups.pop(("", ""), None)
    forests = [
        screen.dot_plot(terms, number * (len(groups) > 1), complete) for number, terms in enumerate(groups.values(), 1)
    ]
    return [*forests, overview_analyses.side_by_side(others)] if others else forests


def overview_blocks(study: Sequence[Analysis], results: Sequence[Results]) -> list[Block]:
    """The analyses that are not terms of a screen are numbered among themselves, from 1."""
    forests = overview_forests([overview_line(*pair) for pair in zip(study, results, strict=True)])
    blocks: list[Block] = []
    for forest in forests:
        blocks += [Heading(forest.caption)] if len(forests) > 1 else []
        blocks += [Paragraph(forest.lead, "lead")] if forest.lead else []
        # A screen's plot holds every finding, and then as many terms as fill the picture.
        plotted = (
            forest if forest.kind != screen.KIND else _first(forest, max(screen.findings(forest), _ROWS_IN_A_CHART))
        )
        blocks += forest_charts(plotted, _ROWS_IN_A_CHART)
        blocks += [PageBreak()] if len(plotted.rows) < len(forest.rows) else []
        blocks += paper_tables(forest)
    return blocks


def overview_picture(forest: Forest) -> Chart:
    """One picture, of as many rows as can be read in one."""
    return forest_chart(_first(forest, _ROWS_IN_A_PICTURE))


def _first(forest: Forest, count: int) -> Forest:
    if len(forest.rows) <= count:
        return forest
    caption = f"{forest.chart_caption}: the first {count} of {plural(len(forest.rows), 'row')}"
    return replace(forest, rows=forest.rows[:count], chart_caption=caption)
