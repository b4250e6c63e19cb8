"""A time to an event: the risks, a row for each day, what the censoring changes, and the standard statistics."""

from core.estimation import Ranges, Results, Survival, TimedTrial, ratios_differ
from core.report.blocks import Block, Table
from core.report.numbers import level_text, listed, p_clause, p_value, rate_texts, ratio_texts, span
from core.report.sections.counts import summed_strata_note
from core.report.sections.rungs import low_end_cells, low_end_note, low_end_titles, shows_somebody
from core.report.sections.times_chart import risks_charts
from core.report.statements import range_of
from core.report.vocabulary import CENSORING_CHOICES, Words, capitalised

TAB = "Time"
SEEN = "seen"


def data_blocks(results: Results, words: Words) -> list[Block]:
    trial, found = results.data, results.survival if isinstance(results.survival, Survival) else None
    assert isinstance(trial, TimedTrial)
    return [*(risks_charts(trial, found, words) if found else ()), _table(trial, found, results, words.whole)]


def _versus(first: object, second: object) -> str:
    return f"{first}\xa0v\xa0{second}"


def _table(trial: TimedTrial, found: Survival | None, results: Results, words: Words) -> Table:
    days = trial.counts_by_day
    columns = {
        "Day": [f"{day.day:,}" for day in days],
        "Events so far": [_versus(*map("{:,}".format, day.events)) for day in days],
    }
    if any(days[-1].censored):
        columns["Censored before"] = [_versus(*map("{:,}".format, day.censored)) for day in days]
    if found and not ratios_differ(trial):
        risks = rate_texts(risk.estimate for pair in found.risks for risk in pair)
        columns["Actuarial risk" if found.actuarial else "Kaplan–Meier risk"] = list(
            map(_versus, risks[::2], risks[1::2])
        )
    rows = tuple(
        (*row, *low_end_cells(results, words, rung)) for rung, row in enumerate(zip(*columns.values(), strict=True), 1)
    )
    arms = (f"{name} ({size:,})" for name, size in zip(arm_names(words), days[0].arm_sizes, strict=True))
    notes = [f"{capitalised(' v '.join(arms))}.", low_end_note(results, words, "day")]
    if words.event:
        notes.insert(0, f"The event is “{words.event}”.")
    if any(trial.missing):
        notes.append("Another {:,} and {:,} have no time, and are missing on every day.".format(*trial.missing))
    notes += summed_strata_note(trial)
    strong = tuple(at for at in range(len(days)) if shows_somebody(results, at + 1))
    return Table("Each day", (*columns, *low_end_titles(words)), rows, " ".join(notes), strong_rows=strong)


def arm_names(words: Words) -> tuple[str, str]:
    return words.intervention or "intervention", words.control or "control"


def days_beyond_follow_up(results: Results) -> str:
    """A sentence on the days by which an arm's follow-up had ended, if there are any."""
    if not isinstance(found := results.survival, Survival):
        return ""
    late = [f"{day:,}" for day, arms in zip(found.days, found.beyond_follow_up, strict=True) if any(arms)]
    if not late:
        return ""
    which = f"Day {late[0]} is" if len(late) == 1 else f"Days {listed(late)} are"
    return f"{which} beyond an arm's follow-up. Its risk there is the last one known, and may be too low."


def statistics_blocks(results: Results, words: Words) -> list[Block]:
    trial, found = results.data, results.survival
    if not isinstance(trial, TimedTrial):
        return []
    censoring = _censoring_table(trial, results, words.whole)
    return [*censoring, *(_statistics_table(trial, found, words) if isinstance(found, Survival) else ())]


def _censoring_table(trial: TimedTrial, results: Results, words: Words) -> list[Block]:
    if not isinstance(ranges := results.ranges, Ranges) or not any(trial.counts_by_day[-1].censored):
        return []
    versions = {CENSORING_CHOICES["seen"]: ranges, CENSORING_CHOICES["unknown"]: ranges.unknown}
    if trial.censoring_used != SEEN:
        versions = {CENSORING_CHOICES["unknown"]: ranges}
    kinds = words.helped, words.harmed
    rows = tuple(
        (assumed, name, *(span(range_of(statement, kind)) for kind in kinds))
        for assumed, version in versions.items()
        if version
        for name, statement in (("Overall", version.overall), (capitalised(words.detailed), version.detailed))
        if statement
    )
    note = f"In people, at {level_text(ranges.level)}."
    if trial.censoring_p is not None:
        note += f" The log-rank test of a difference in censoring has {p_clause(trial.censoring_p)}."
        note += "" if trial.censoring_differs else " That does not show that censoring is alike."
    header = "Those censored before a day", "Statement", *(words.names[kind] for kind in kinds)
    return [Table("The ranges, by what is assumed of the censored", header, rows, note, text_columns=(0, 1))]


def _statistics_table(trial: TimedTrial, found: Survival, words: Words) -> list[Block]:
    rows, notes = (
        list[tuple[str, ...]](),
        ["Intervention against control. These take the censored to be like the rest."],
    )
    if found.curves:
        within = ", by strata" if len(trial.stratum_names) > 1 else ""
        ratio = ratio_texts(found.hazard_ratio) if found.hazard_ratio else ("undefined", "")
        log_rank = "undefined" if found.log_rank_p is None else p_value(found.log_rank_p)
        rows += [("Hazard ratio", *ratio, f"Cox, Efron's ties{within}"), ("p-value", log_rank, "", f"Log-rank{within}")]
        if found.hazard_ratio is None:
            notes.append("The hazard ratio has no finite estimate, as when an arm has no events.")
    else:
        notes.append("Typed days give no hazard ratio and no log-rank test.")
    if not ratios_differ(trial):
        texts = iter(
            rate_texts(value for pair in found.risks for risk in pair for value in (risk.estimate, risk.low, risk.high))
        )
        method = f"{'Actuarial' if found.actuarial else 'Kaplan–Meier'}, Greenwood"
        rows += [
            (f"Risk by day {day:,}, {arm}", next(texts), f"{next(texts)}\xa0to\xa0{next(texts)}", method)
            for day in found.days
            for arm in arm_names(words)
        ]
    header = "Statistic", "Estimate", f"{level_text(found.level)} interval", "Method"
    return [Table("Standard statistics", header, tuple(rows), " ".join(notes), text_columns=(0, 3))]
