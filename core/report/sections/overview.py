"""A study's analyses side by side. Nothing is pooled."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from core.estimation import Bounds, Results, Trial, Unavailable, risk_difference
from core.report.blocks import Block, Chart, Table
from core.report.numbers import fixed, level_text, listed, span
from core.report.sections.axes import shortened
from core.report.sections.evidence_tables import absent
from core.report.theme import GREEN, VERMILION, Theme
from core.report.vocabulary import Words, one_line, words_for
from core.report.wording import points
from core.study import Analysis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

OVERVIEW_METHODS = ("least-squares", "bounds", "maximum-likelihood")
_ROWS_IN_A_CHART = 26

_Row = tuple[str, Words, Results]


def overview_blocks(study: Sequence[Analysis], results: Sequence[Results]) -> list[Block]:
    rows = [
        (f"{number}. {one_line(analysis.name)}", words_for(analysis.labels), found)
        for number, (analysis, found) in enumerate(zip(study, results, strict=True), start=1)
    ]
    parts = -(-len(rows) // _ROWS_IN_A_CHART)
    charts = [
        _forest(
            rows[len(rows) * part // parts : len(rows) * (part + 1) // parts],
            rows,
            f" ({part + 1} of {parts})" * (parts > 1),
        )
        for part in range(parts)
    ]
    return [*charts, _table(rows)]


def _titles(rows: Sequence[_Row]) -> tuple[str, str]:
    """The names of the helped and the harmed, in the study's own words where all its outcomes share them."""
    names = {(words.names[words.helped], words.names[words.harmed]) for _, words, _ in rows}
    return names.pop() if len(names) == 1 else ("Helped", "Harmed")


def _levels(rows: Sequence[_Row]) -> str:
    return listed(map(level_text, sorted({results.settings.level for _, _, results in rows})))


def _is_wanted(row: _Row) -> bool:
    """Whether the event is one that the intervention is meant to bring about."""
    return row[1].helped == 2


def _direction(rows: Sequence[_Row]) -> str:
    wanted = [str(number) for number, row in enumerate(rows, 1) if _is_wanted(row)]
    if len(wanted) in (0, len(rows)):
        return f"{'Higher' if wanted else 'Lower'} is better."
    return f"Lower is better, but higher in row{'s' * (len(wanted) > 1)} {listed(wanted)}."


def _cell(result: Any, text: Callable[[Any], str]) -> str:
    return "" if result is None else absent(result) if isinstance(result, Unavailable) else text(result)


@lru_cache(maxsize=1024)  # The window asks for every row again as results arrive.
def _net_effect(trial: Trial, level: float) -> str:
    estimate, low, high, digits = points(risk_difference(trial, level))
    return f"{fixed(estimate, digits, signed=True)} ({fixed(low, digits)}\xa0to\xa0{fixed(high, digits)})"


def _table_row(name: str, words: Words, results: Results, with_level: bool) -> tuple[str, ...]:
    trial, level = results.trial, results.settings.level
    return (
        name + f" (at {level_text(level)})" * with_level + " (all types required)" * results.settings.require_all_types,
        f"{trial.intervention_events:,}/{trial.intervention_total:,}",
        f"{trial.control_events:,}/{trial.control_total:,}",
        _net_effect(trial, level),
        _cell(results.bounds, lambda bounds: span(bounds.exact[words.helped])),
        _cell(results.bounds, lambda bounds: span(bounds.exact[words.harmed])),
        _cell(results.least_squares, lambda fitted: "* " * (fitted.tie_count > 1) + f"{fitted.types[words.harmed]:,}"),
        _cell(
            results.maximum_likelihood, lambda best: "* " * (len(best.maximisers) > 1) + f"{best.types[words.harmed]:,}"
        ),
    )


def _table(rows: Sequence[_Row]) -> Table:
    helped, harmed = _titles(rows)
    mixed_levels = len({results.settings.level for _, _, results in rows}) > 1
    body = tuple(_table_row(*row, mixed_levels) for row in rows)
    header = (
        "Analysis",
        "Intervention",
        "Control",
        "Net effect, points",
        helped,
        harmed,
        f"{harmed}: least squares",
        f"{harmed}: max. likelihood",
    )
    note = (
        f"Net effect is the risk difference, with its {_levels(rows)} interval. {_direction(rows)} Ranges are exact "
        "confidence bounds, in people. The last two columns are the two estimates, which the data do not settle. Each "
        "row stands alone: nothing is pooled, or adjusted for the number of rows."
    )
    if any(cell.startswith("*") for row in body for cell in row[-2:]):
        note += " * The middle one of several tied estimates."
    if len({words.names for _, words, _ in rows}) > 1:
        note += (
            " The helped are the saved, prevented or compliers; the harmed are the killed, caused, hindered or defiers."
        )
    return Table("The analyses side by side", header, body, note)


def _forest(rows: Sequence[_Row], study: Sequence[_Row], part: str) -> Chart:
    def shares(row: _Row, harmed: bool) -> tuple[float, float] | None:
        _, words, results = row
        if not isinstance(results.bounds, Bounds):
            return None
        low, high = results.bounds.exact[words.harmed if harmed else words.helped]
        return 100 * low / results.trial.participants, 100 * high / results.trial.participants

    def net(row: _Row) -> tuple[float, ...]:
        return tuple(map(float, points(risk_difference(row[2].trial, row[2].settings.level))[:3]))

    def draw_net(axes: "Axes", theme: Theme) -> None:
        estimates, lows, highs = zip(*map(net, rows), strict=True)
        axes.axvline(0, color=theme.muted, linewidth=0.7)
        axes.hlines(range(len(rows)), lows, highs, color=theme.ink, linewidth=1.1)
        senses = set(map(_is_wanted, study))
        fills = [theme.paper if len(senses) > 1 and _is_wanted(row) else theme.ink for row in rows]
        axes.scatter(estimates, range(len(rows)), 16, fills, marker="s", edgecolors=theme.ink, zorder=3)
        axes.update_datalim([(end, 0) for row in study for end in net(row)])
        axes.locator_params(axis="x", nbins=5)
        better = "Better: ■ lower, □ higher" if len(senses) > 1 else f"{'Higher' if any(senses) else 'Lower'} is better"
        axes.set(title="Net effect", xlabel=f"Percentage points\n{better}")
        axes.set_yticks(range(len(rows)), [shortened(name, 30) for name, _, _ in rows], color=theme.ink)

    def draw(figure: "Figure", theme: Theme) -> None:
        first, *others = figure.subplots(1, 3, sharey=True, width_ratios=(1.25, 1, 1))
        draw_net(first, theme)
        widest = max((ends[1] for row in study for side in (False, True) if (ends := shares(row, side))), default=0)
        for axes, title, harmed in zip(others, _titles(study), (False, True), strict=True):
            colours = {words.colours[words.harmed if harmed else words.helped] for _, words, _ in study}
            colour = colours.pop() if len(colours) == 1 else VERMILION if harmed else GREEN
            bars = [(at, ends[1] - ends[0], ends[0]) for at, row in enumerate(rows) if (ends := shares(row, harmed))]
            if bars:
                places, widths, lefts = zip(*bars, strict=True)
                axes.barh(places, widths, 0.5, lefts, color=theme.tint(colour, 2), edgecolor=colour, linewidth=0.8)
            axes.set(title=f"{title}: compatible", xlabel="% of participants", xlim=(0, 1.04 * widest or 1))
            axes.locator_params(axis="x", nbins=4)
        for axes in (first, *others):
            axes.set_ylim(len(rows) - 0.4, -0.6)
            axes.tick_params(axis="y", length=0)
            axes.grid(axis="y", linestyle=":")
        first.spines["left"].set_visible(False)

    key = (
        "forest",
        part,
        tuple((name, words, results.trial, results.settings.level, results.bounds) for name, words, results in study),
    )
    description = "Each analysis's net effect and compatible ranges. The table of the analyses gives the numbers."
    return Chart(
        f"Net effect and compatible ranges, at {_levels(study)}{part}", description, 1 + 0.2 * len(rows), draw, key
    )
