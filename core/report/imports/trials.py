"""What was found in a table of trials, in words, tables and JSON."""

from collections.abc import Sequence
from typing import Any

from core.importing.cells import counted, listed, quoted
from core.importing.trials import Layout, Trials
from core.report.blocks import Block, Paragraph, Table
from core.report.imports.counts import arm_fractions
from core.report.imports.files import without_options

_MOST_COMPLAINTS = 3


def trials_sentence(result: Trials) -> str:
    found, bad = len(result.analyses), sum(bool(row.problem) for row in result.rows)
    empty = sum(not (each.trial.intervention_events or each.trial.control_events) for each in result.analyses)
    return (
        counted(found, "trial")
        + (f", {empty:,} of them with no events" if empty else "")
        + (f"; {counted(bad, 'row')} left out." if bad else ".")
    )


def trials_blocks(result: Trials) -> list[Block]:
    columns = [quoted(name) for name in result.columns.columns]
    second = "non-events" if result.columns.non_events else "total"
    how = (
        f"Intervention: events from {columns[0]}, {second} from {columns[1]}. "
        f"Control: events from {columns[2]}, {second} from {columns[3]}."
    )
    rows = tuple((str(row.number), row.name, *arm_fractions(row.analysis.trial)) for row in result.rows if row.analysis)
    return [
        Paragraph(f"{trials_sentence(result)} {how}"),
        Table("", ("Row", "Trial", "Intervention", "Control"), rows, text_columns=(1,)),
        *(Paragraph(warning, "warning") for warning in result.warnings),
    ]


def trials_record(result: Trials) -> dict[str, Any]:
    return {
        "trials": [
            {"name": row.name, "counts": row.analysis.trial.counts, "row": row.number}
            for row in result.rows
            if row.analysis
        ],
        "columns": result.columns.columns,
        "non_events": result.columns.non_events,
        "left_out": [
            {"name": row.name, "row": row.number, "reason": row.problem} for row in result.rows if row.problem
        ],
        "warnings": result.warnings,
    }


def trial_rows_table(result: Trials) -> Table:
    """Every row with its counts as the file has them, and the reason for any that is left out."""
    second = "non-events" if result.columns.non_events else "total"
    header = ("Trial", *(f"{arm}\n{part}" for arm in ("Intervention", "Control") for part in ("events", second)))
    if not any(row.problem for row in result.rows):
        return Table("", header, tuple((row.name, *row.cells) for row in result.rows))
    rows = tuple((row.name, *row.cells, row.problem) for row in result.rows)
    return Table("", (*header, "Left out because"), rows, text_columns=(0, len(header)))


def trials_cautions(result: Trials, layouts: Sequence[Layout], chosen: Layout | None) -> list[str]:
    """What to check in the dialog, where `chosen` is one of the recognised layouts or none."""
    cautions = list(result.notes)
    if chosen and len(layouts) > 1:
        outcomes = listed([layout.outcome or "events" for layout in layouts])
        cautions.append(
            f"The table holds {len(layouts)} outcomes: {outcomes}. This is {quoted(chosen.outcome or 'events')}."
        )
    if chosen and chosen.arms_in_doubt:
        cautions.append("The names do not say which arm is the control. Check that they are the right way round.")
    complaints = [row.complaint for row in result.rows if row.problem]
    cautions += complaints[:_MOST_COMPLAINTS]
    if len(complaints) > _MOST_COMPLAINTS:
        cautions.append(f"The list marks {counted(len(complaints) - _MOST_COMPLAINTS, 'more row')} left out.")
    return list(map(without_options, cautions))
