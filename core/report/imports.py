"""What an import found, in words, tables and JSON."""

import re
from collections.abc import Sequence
from typing import Any

from core import Trial
from core.data.cells import counted, listed, quoted
from core.data.formats import FORMATS
from core.data.outcomes import Meaning
from core.data.pasted import Pasted
from core.data.table import Table as DataTable
from core.data.tabulation import WANTED_EVENTS, Tabulated
from core.data.trial_columns import Layout
from core.data.trial_table import Trials
from core.report.blocks import Block, Paragraph, Table
from core.report.numbers import share_of

MEANINGS = {Meaning.EVENT: "Event", Meaning.NO_EVENT: "No event", Meaning.MISSING: "Missing"}
_MOST_VALUES = 40
_LONGEST_NAME = 60
_MOST_COMPLAINTS = 3


def counts_table(trial: Trial, arms: Sequence[str] = ("", ""), caption: str = "") -> Table:
    """The 2×2 table, with each arm's total and risk."""
    rows = []
    for role, name, (events, others) in zip(
        ("Intervention", "Control"), arms, (trial.counts[:2], trial.counts[2:]), strict=True
    ):
        total = events + others
        arm = f"{role}: {name}" if name and name.casefold() != role.casefold() else role
        rows.append((arm, f"{events:,}", f"{others:,}", f"{total:,}", share_of(events, total)))
    return Table(caption, ("Arm", "Event", "No event", "Total", "Risk"), tuple(rows))


def rows_sentence(result: Tabulated) -> str:
    if not result.left_out:
        return f"All {result.rows:,} rows are counted."
    return f"{result.rows - result.rows_left_out:,} of {result.rows:,} rows are counted."


def left_out_table(result: Tabulated) -> Table:
    return Table("", ("Left out", "Rows"), tuple((reason, f"{rows:,}") for reason, rows in result.left_out))


def analyses_table(result: Tabulated) -> Table:
    """The subgroups and cases, without the part of their names that they share."""
    names = (each.name.removesuffix(result.whole.name).removesuffix("; ") or "As observed" for each in result.analyses)
    rows = tuple((name, *arm_fractions(each.trial)) for name, each in zip(names, result.analyses, strict=True))
    return Table("", ("Analysis", "Intervention", "Control"), rows)


def arm_fractions(trial: Trial) -> tuple[str, str]:
    return (
        f"{trial.intervention_events:,}/{trial.intervention_total:,}",
        f"{trial.control_events:,}/{trial.control_total:,}",
    )


def missing_sentence(result: Tabulated) -> str:
    intervention, control = result.missing
    return (
        f"The outcome is missing for {counted(intervention, 'participant')} in the intervention arm and "
        f"{control:,} in the control arm."
    )


def tabulation_blocks(result: Tabulated) -> list[Block]:
    whole = result.whole
    counts = counts_table(whole.trial, (whole.labels.intervention, whole.labels.control), whole.name)
    blocks: list[Block] = [counts, _values_table(result), Paragraph(rows_sentence(result))]
    if result.left_out:
        blocks.append(left_out_table(result))
    if result.analyses != (result.whole,):
        blocks.append(analyses_table(result))
    if any(result.missing):
        has_cases = any(a.source and "case" in dict(a.source.mapping) for a in result.analyses)
        sense = "good" if result.whole.labels.kind in WANTED_EVENTS else "bad"
        assumed = f"The best and worst cases take the event to be {sense}; --kind changes that."
        advice = assumed if has_cases else "--best-worst adds the best case and the worst case."
        blocks.append(Paragraph(f"{missing_sentence(result)} {advice}"))
    return [*blocks, *(Paragraph(warning, "warning") for warning in result.warnings)]


def _values_table(result: Tabulated) -> Table:
    rows = tuple(
        (each.level.shown, MEANINGS[each.meaning] + ("" if each.named else " (not named)"), f"{each.rows:,}")
        for each in result.outcomes[:_MOST_VALUES]
    )
    rest = [each.level.shown for each in result.outcomes[_MOST_VALUES:] if not each.named]
    note = f"Also not named: {listed(rest)}." if rest else ""
    return Table("", ("Outcome", "Counted as", "Rows"), rows, note, text_columns=(0, 1))


def tabulation_record(result: Tabulated) -> dict[str, Any]:
    return {
        "counts": result.whole.trial.counts,
        "rows_left_out": result.rows_left_out,
        "rows": result.rows,
        "left_out": [{"reason": reason, "rows": rows} for reason, rows in result.left_out],
        "missing": result.missing,
        "outcome_values": [
            {
                "value": each.level.text,
                "label": each.level.label,
                "counted_as": MEANINGS[each.meaning].lower(),
                "named": each.named,
                "rows": each.rows,
            }
            for each in result.outcomes
        ],
        "analyses": [{"name": analysis.name, "counts": analysis.trial.counts} for analysis in result.analyses],
        "warnings": result.warnings,
    }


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


def file_sentence(table: DataTable) -> str:
    name = next(known.name for known in FORMATS if known.key == table.format).removeprefix("a ")
    return f"{name[0].upper()}{name[1:]}, {counted(table.rows, 'row')}, {counted(len(table.columns), 'column')}"


def without_options(message: str) -> str:
    """A message for the window, where the command line's options mean nothing."""
    return re.sub(r" \((--[a-z-]+|tabulate)\)", "", message)


def pasted_table(pasted: Pasted) -> Table:
    return counts_table(pasted.trial(), [name if len(name) <= _LONGEST_NAME else "" for name in pasted.arm_names])


def pasted_sentence(pasted: Pasted) -> str:
    """How the text is being read."""
    way = pasted.orientation
    unit = "column" if way.arms_in_columns else "pair" if pasted.found.totals else "row"
    first, second = (f" ({quoted(name)})" if name else "" for name in pasted.outcome_names)
    held, rest = ("those without", "those with") if way.swap_outcomes else ("those with", "those without")
    return (
        f"The {'second' if way.swap_arms else 'first'} {unit} is the intervention. In each {unit}, the first "
        f"number{first} is {held} the event, and the second{second} is {'the total' if way.second_is_total else rest}."
    )


def pasted_doubts(pasted: Pasted) -> list[str]:
    unsaid = []
    if not pasted.arms_known:
        unsaid.append("which arm is the intervention")
    if not pasted.outcomes_known:
        unsaid.append("what the two numbers count")
    doubts = [f"The text does not say {', or '.join(unsaid)}. Check before you use it."] if unsaid else []
    return [*doubts, *pasted.found.notes]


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
