"""What was counted in a file of participants, in words, tables and JSON."""

from typing import Any

from core.importing.cells import counted, listed
from core.importing.participants import WANTED_EVENTS, Meaning, Tabulated
from core.report.blocks import Block, Paragraph, Table
from core.report.imports.counts import arm_fractions, counts_table

MEANINGS = {Meaning.EVENT: "Event", Meaning.NO_EVENT: "No event", Meaning.MISSING: "Missing"}
_MOST_VALUES = 40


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
