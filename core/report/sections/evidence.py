"""What the data allow: the one picture and range, and then each other range under the question that it answers."""

from collections.abc import Sequence

from core.estimation import Bounds, CredibleSet, Effects, Range, Results, result_of
from core.report.blocks import Block, Heading, Paragraph, Table
from core.report.findings import findings
from core.report.leading import among_terms, by_strata, leading, range_of, shows
from core.report.method_text import ASSUMPTIONS, METHOD_NAMES, MODEL_LIMITS
from core.report.numbers import level_text, plural, span
from core.report.sections import evidence_tables
from core.report.sections.evidence_charts import evidence_chart, posterior_chart
from core.report.sections.gaps import headed, in_place_of, pooled, reasons, with_ranges
from core.report.sections.simulations import check_blocks
from core.report.sections.tipping import tipping_blocks
from core.report.vocabulary import Words, capitalised


def evidence_blocks(results: Results, words: Words) -> list[Block]:
    assumed = headed("What do the methods assume?", assumption_blocks(results), folded=True)
    return [*answer_blocks(results, words), *question_blocks(results, words), *check_blocks(results, words), *assumed]


def answer_blocks(results: Results, words: Words) -> list[Block]:
    """Whether anyone could be harmed, and how that depends on any missing outcomes."""
    blocks = reasons(results, "sharp-bounds", "screen-bounds")
    subject, _, rest = words.clause(words.harmed, "anyone").partition(" would ")
    if allowed := leading(results).ranges[words.harmed]:
        answer = Paragraph(_answer(results, words, allowed), "lead")
        blocks += [Heading(f"Could {subject} {rest}?"), answer, evidence_chart(results, allowed, words)]
    if any(results.trial.missing) and results.tipping_point is not None:
        blocks += headed("How much do the missing outcomes matter?", tipping_blocks(results, words))
    return blocks


def question_blocks(results: Results, words: Words) -> list[Block]:
    questions = {
        "What do the estimators and the exact tests say?": _estimates(results, words),
        "What holds for all four types at once? The joint bounds": _joint(results, words),
        "Which tables are most probable, given a flat prior? The credible set": _credible(results, words),
        "What if the two observed rates were exactly right? The Fréchet line": _frechet(results, words),
        "How large is the net effect?": _effects(results, words),
    }
    return [block for title, blocks in questions.items() for block in headed(title, blocks, folded=True)]


def assumption_blocks(*results: Results) -> list[Block]:
    used = (name for name in ASSUMPTIONS if any(result_of(each, name) is not None for each in results))
    rows = tuple((METHOD_NAMES[name], ASSUMPTIONS[name]) for name in used)
    table = Table("What each method assumes", ("Method", "Assumption"), rows, text_columns=(0, 1))
    return [Paragraph(MODEL_LIMITS), *([table] if rows else [])]


def _answer(results: Results, words: Words, allowed: Range) -> str:
    kind, number, found = words.harmed, words.harmed_number, findings(results)
    allow = (
        f"any {number} from {span(allowed)}" if allowed.low < allowed.high else f"only a {number} of {allowed.low:,}"
    )
    allow += f" ({level_text(results.settings.level)} range)"
    if found is None or found.basis is None:
        return f"The counts allow {allow}."
    if together := among_terms(results):
        answer = "Yes." if kind in found.shown else "No." if kind in found.ruled_out else "The data cannot say."
        joint = f"For all {results.outcomes:,} terms together the range is {span(range_of(together, kind))}."
        return f"{answer} {joint} This term alone allows {allow}."
    if (strata := by_strata(results)) and shows(strata, kind):
        return f"Yes. By the strata the {number} is {span(range_of(strata, kind))}. The pooled counts allow {allow}."
    if kind in found.shown or kind in found.ruled_out:
        return f"{'Yes' if kind in found.shown else 'No'}. The data allow {allow}."
    people = plural(allowed.high, "participant")
    return f"{capitalised(found.subject)} cannot say. They allow {allow}: it may be nobody, or {people}."


def _estimates(results: Results, words: Words) -> list[Block]:
    estimates = [*evidence_tables.types_table(results, words), *evidence_tables.headline_table(results, words)]
    return [
        *pooled(estimates, results),
        *reasons(results, "least-squares", "maximum-likelihood"),
        *evidence_tables.tests_table(results, words),
    ]


def _joint(results: Results, words: Words) -> list[Block]:
    if not isinstance(bounds := results.bounds, Bounds):
        return in_place_of(results, "bounds")
    text = "These four bounds hold together, so on the same counts each can be wider than one made alone."
    why = _why_it_differs(results, words, "the joint bound", [ends.low for ends in bounds.exact])
    return pooled([Paragraph(text + why), *evidence_tables.joint_table(results, words)], results)


def _credible(results: Results, words: Words) -> list[Block]:
    if not isinstance(credible := results.credible_set, CredibleSet):
        return in_place_of(results, "credible-set")
    text = (
        "The credible set holds the most probable tables of all four types, if every table was equally probable before "
        "the trial. A number is in a type's range as soon as one such table has it, however little all the tables with "
        "that number weigh together."
    )
    why = _why_it_differs(results, words, "the credible range", [union[0].low for union in credible.ranges])
    chart = with_ranges([posterior_chart(credible, results, words)], results, words)
    return [*pooled([Paragraph(text + why), *evidence_tables.credible_table(results, words)], results), *chart]


def _why_it_differs(results: Results, words: Words, name: str, lows: Sequence[int]) -> str:
    lead = leading(results)
    for kind in (words.harmed, words.helped):
        if lead.basis == "sharp" and (ends := lead.ranges[kind]) and lows[kind] < ends.low:
            return (
                f" That is why {name} of the {words.types[kind].number} starts at {lows[kind]:,}, and the sharp range "
                f"at {ends.low:,}. For one type, quote the sharp range."
            )
    if lead.basis == "strata" or any(results.trial.missing):
        what = "pools the strata" if lead.basis == "strata" else "leaves out the missing outcomes"
        return f" Here {name} {what}, so it can be narrower than the headline's range, and wrong. Quote the headline's."
    return " For one type, quote the range in the headline."


def _frechet(results: Results, words: Words) -> list[Block]:
    text = (
        "The Fréchet line holds the tables that fit the two observed rates: all that even an endless trial could tell. "
        "Ranges on it leave out chance, so they are too narrow to decide by."
    )
    tables = evidence_tables.frechet_table(results, words)
    return [*(pooled([Paragraph(text), *tables], results) if tables else []), *reasons(results, "frechet-line")]


def _effects(results: Results, words: Words) -> list[Block]:
    if isinstance(results.effects, Effects):
        return pooled([evidence_tables.effects_table(results.effects, words)], results)
    return in_place_of(results, "effects")
