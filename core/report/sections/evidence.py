"""The Evidence section: the main chart and range, then each other range under the question that it answers."""

from collections.abc import Sequence
from dataclasses import replace

from core.estimation import Bounds, CredibleSet, Effects, Range, Results, SharpBounds, one_sided, ratios_differ
from core.report.blocks import Block, Heading, Paragraph
from core.report.findings import adjusted_p, findings
from core.report.leading import leading, table_statements
from core.report.numbers import exact_p_clause, level_text, plural, span
from core.report.sections import evidence_tables
from core.report.sections.evidence_charts import evidence_chart, posterior_chart
from core.report.sections.notes import with_ranges, with_scope
from core.report.statements import among_terms, is_sharp, range_of
from core.report.vocabulary import Words, capitalised


def answer_blocks(results: Results, words: Words) -> list[Block]:
    """Whether anyone could be harmed, in the yes/no table that is shown."""
    if not (allowed := leading(results).ranges[words.harmed]):
        return []
    subject, _, rest = words.clause(words.harmed, "anyone").partition(" would ")
    text = _answer(results, words, allowed)
    if words.focus:
        text += " The headline concerns the whole analysis, and may differ."
    answer = Paragraph(text, "lead")
    where = f", for {words.focus} alone" if words.focus else ""
    return [Heading(f"Could {subject} {rest}{where}?"), answer, *_picture(results, words)]


def _picture(results: Results, words: Words) -> list[Block]:
    """The chart of estimates and likelihood. These use the known outcomes only, so its range does too."""
    trial, allowed = results.trial, leading(results, known=True).ranges[words.harmed]
    if not allowed or ratios_differ(trial) or not trial.has_known_arms:
        return []
    return with_scope([evidence_chart(results, allowed, words)], results, words)


def _answer(results: Results, words: Words, allowed: Range) -> str:
    if results.data != results.trial:
        results = replace(results, data=results.trial, ranges=None)
    kind, number, found = words.harmed, words.harmed_number, findings(results, replace(words, detailed="by strata"))
    allow = (
        f"any {number} from {span(allowed)}" if allowed.low < allowed.high else f"only a {number} of {allowed.low:,}"
    )
    allow += f" ({level_text(results.settings.level)} range)"
    if any(results.trial.missing):
        allow = f"{allow[:-1]}, of all {results.trial.randomised:,} randomised)"
    if found is None or found.basis is None:
        return f"The counts allow {allow}."
    is_settled = kind in found.shown | found.ruled_out
    answer = "Yes." if kind in found.shown else "No." if is_settled else "The data cannot say."
    if together := among_terms(results):
        joint = f"For all {results.outcomes:,} terms together the range is {span(range_of(together, kind))}."
        return f"{answer} {joint} This term alone allows {allow}."
    if (p := adjusted_p(results, kind)) is not None:
        return (
            f"{answer} Adjusted for all {results.outcomes:,} terms, "
            f"{exact_p_clause(p, one_sided(results.settings.level))}. This term alone allows {allow}."
        )
    if is_settled:
        return f"{answer} The data allow {allow}."
    people = plural(allowed.high, "participant")
    text = f"{capitalised(found.subject)} cannot say. They allow {allow}: it may be nobody, or {people}."
    if (said := table_statements(results)).secondary and kind in found.secondary:
        how = "Overall" if said.is_detailed else "By strata"
        text += f" {how}, a secondary analysis, the {number} is {span(range_of(said.secondary, kind))}."
    return text


def estimates_blocks(results: Results, words: Words) -> list[Block]:
    tables = [*evidence_tables.types_table(results, words), *evidence_tables.headline_table(results, words)]
    return with_scope(tables, results, words)


def joint_blocks(results: Results, words: Words) -> list[Block]:
    if not isinstance(bounds := results.bounds, Bounds):
        return []
    text = "These four bounds hold together, so on the same counts each can be wider than one made alone."
    why = _why_it_differs(results, words, "the joint bound", [ends.low for ends in bounds.exact])
    return with_scope([Paragraph(text + why), *evidence_tables.joint_table(results, words)], results, words)


def credible_blocks(results: Results, words: Words) -> list[Block]:
    if not isinstance(credible := results.credible_set, CredibleSet):
        return []
    text = (
        "The credible set holds the most probable tables of all four types, if every table was equally probable before "
        "the trial. A number is in a type's range as soon as one such table has it, however little all the tables with "
        "that number weigh together."
    )
    why = _why_it_differs(results, words, "the credible range", [union[0].low for union in credible.ranges])
    table = with_scope(evidence_tables.credible_table(results, words), results, words)
    return [Paragraph(text + why), *table, *with_ranges([posterior_chart(credible, results, words)], results, words)]


def _why_it_differs(results: Results, words: Words, name: str, lows: Sequence[int]) -> str:
    if words.focus:
        return " Quote the ranges in the headline."
    if any(results.trial.missing):
        return f" Here {name} leaves out the missing outcomes, so it can be too narrow. Quote the headline's range."
    lead, sharp = leading(results), results.sharp_bounds
    for kind in (words.harmed, words.helped):
        is_pooled_sharp = isinstance(sharp, SharpBounds) and is_sharp(sharp) and sharp.ranges[kind] == lead.ranges[kind]
        if is_pooled_sharp and (ends := lead.ranges[kind]) and lows[kind] < ends.low:
            return (
                f" That is why {name} of the {words.types[kind].number} starts at {lows[kind]:,}, and the sharp range "
                f"at {ends.low:,}. For one type, quote the sharp range."
            )
    return " For one type, quote the range in the headline."


def frechet_blocks(results: Results, words: Words) -> list[Block]:
    text = (
        "The Fréchet line holds the tables that fit the two observed rates: all that even an endless trial could tell. "
        "Ranges on it leave out chance, so they are too narrow to decide by."
    )
    tables = evidence_tables.frechet_table(results, words)
    return with_scope([Paragraph(text), *tables], results, words) if tables else []


def effects_blocks(results: Results, words: Words) -> list[Block]:
    if not isinstance(results.effects, Effects):
        return []
    return with_scope([evidence_tables.effects_table(results.effects, words)], results, words)
