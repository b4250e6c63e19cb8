import re
from dataclasses import replace

import pytest

from core.estimation import Pending, Settings, Trial, Unavailable, analyze
from core.progress import silent
from core.report.blocks import Chart, Table
from core.report.computing import request_for
from core.report.sections.overview import analyses_blocks, overview_line, overview_methods
from core.study import Analysis, Labels, OutcomeKind
from core.writers.pictures import figure_text
from tests.core.estimation.tables import PROWESS
from tests.core.report.reading import CRASH_2, INERT, blocks_of, example, rows_of


def results_for(study, **instead):
    requests = list(map(request_for, study))
    return [
        replace(request.results({name: request.run(name, silent) for name in overview_methods(analysis)}), **instead)
        for analysis, request in zip(study, requests, strict=True)
    ]


def overview_blocks(study, results):
    return analyses_blocks(list(map(overview_line, study, results)))


def blocks(study, **instead):
    return overview_blocks(study, results_for(study, **instead))


def table(study, **instead):
    return blocks_of(blocks(study, **instead), Table)[0]


def test_the_sharp_range_leads_and_counts_the_missing():
    found = table([Analysis("PROWESS", PROWESS), Analysis("Lost", Trial(100, 450, 150, 500, missing=(50, 0)))])
    first, second = rows_of(found).values()
    assert list(first.values()) == ["210/850", "259/840", "−6.1 (−10.4 to −1.9)", "32 to 565", "0 to 459", "205", "0"]
    assert (second["Intervention"], second["Saved, people"]) == ("100/450+50", "0 to 334")
    assert "assume nothing about the missing" in found.note
    assert not any(" " in cell for row in found.rows for cell in row[1:])


def test_the_strata_make_a_statement_of_their_own():
    rows = rows_of(table([Analysis("CRASH-2", CRASH_2)]))
    assert (rows["1. CRASH-2"]["Saved, people"], rows["1. CRASH-2"]["Killed, people"]) == ("45 to 1,224", "0 to 1,050")
    assert rows["secondary: by strata"]["Saved, people"].startswith("119 to") and rows["secondary: by strata"][
        "Killed, people"
    ].startswith("8 to")


def test_nothing_pooled_is_estimated_where_the_ratios_differ():
    study = [Analysis("Inert", INERT)]
    (found,) = blocks_of(overview_blocks(study, [analyze(INERT, Settings(runs=10))]), Table)
    row = rows_of(found)["1. Inert ‡"]
    assert row["Net effect, points"].startswith("0.0 ") and row["Saved, people"].startswith("0 to")
    assert "Killed: least squares" not in row and "The allocation ratios differ" in found.note


@pytest.mark.parametrize(("absent", "cell"), [(Pending(), "…"), (Unavailable("Too large."), "n/a"), (None, "n/a")])
def test_no_estimate_is_shown_without_its_range(absent, cell):
    assert table([Analysis("A", PROWESS)], ranges=absent).rows[0][4:] == (cell,) * 4


def test_joint_bounds_that_stand_in_are_marked():
    (found,) = blocks_of(overview_blocks([Analysis("A", PROWESS)], [analyze(PROWESS, methods=["bounds"])]), Table)
    assert rows_of(found)["1. A"]["Saved, people"] == "† 20 to 565" and "The wider joint bounds" in found.note


def test_the_harmed_of_a_good_event_are_those_who_would_lose_it():
    study = [Analysis("Death", PROWESS), Analysis("Cure", PROWESS, Labels(OutcomeKind.GOOD), Settings(level=0.9))]
    rows = rows_of(table(study))
    assert (rows["1. Death (at 95%)"]["Harmed, people"], rows["2. Cure (at 90%)"]["Harmed, people"]) == (
        "0 to 459",
        "44 to 560",
    )


def test_figures_too_wide_for_a_page_make_two_tables_and_estimates_stay_with_their_ranges():
    trial = Trial(100_000, 240_000, 125_000, 240_001)
    results = analyze(trial, methods=["bounds", "least-squares"])
    counts, ranges = blocks_of(overview_blocks([Analysis("A", trial)], [results]), Table)
    assert counts.header[1:] == ("Intervention", "Control", "Net effect, points")
    assert (
        ranges.header[1:4] == ("Saved, people", "Killed, people", "Killed: least squares")
        and ranges.rows[0][0] == "1. A"
    )


def test_a_column_of_net_effects_has_the_same_decimals_throughout():
    rows = rows_of(table([Analysis("Small", Trial(3, 20, 9, 20)), Analysis("Rare", Trial(4, 9000, 11, 9000))]))
    decimals = {len(part) for row in rows.values() for part in re.findall(r"\.(\d+)", row["Net effect, points"])}
    assert decimals == {2}


def test_people_are_not_printed_under_a_label_of_percentages():
    drawn = figure_text(blocks_of(blocks([Analysis("A", PROWESS)]), Chart)[0]).split("\n")
    assert {"Saved, people", "Killed, people", "Plot: % of randomised"} <= set(drawn)


def test_grades_times_and_post_hoc_analyses_have_rows():
    rows = rows_of(table([example("MR CLEAN", planned=False), example("IST-3")]))
    graded, timed = rows["1. MR CLEAN, Rankin grades (post hoc)"], rows["2. IST-3, death by day (by day)"]
    assert (graded["Net effect, points"], graded["Helped, people"]) == (
        "OR for better 1.66 (1.21 to 2.28)",
        "20 to 419",
    )
    assert (timed["Intervention"], timed["Harmed, people"]) == ("408 of 1,515", "44 to 878")
    assert "above 1 is better" in table([example("MR CLEAN")]).note


def test_no_estimate_stands_beside_a_range_of_other_people_or_by_strata():
    study = [Analysis("Whole", PROWESS), Analysis("Lost", replace(PROWESS, missing=(9, 0))), example("CRASH-2")]
    assert [row["Harmed: least squares"] for row in rows_of(table(study)).values()] == ["205", "", "", ""]
