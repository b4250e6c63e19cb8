"""The two statements in the headline and the report, and whom each table concerns."""

import re
from dataclasses import replace

import pytest

from core.estimation import Settings, Stratum, Trial, bounds, sharp_bounds
from core.report.blocks import Chart, Grid, Heading, Headline, Paragraph, Table
from core.report.computing import shown_methods
from core.report.document import build_report
from core.report.leading import range_note, scope_note
from core.report.numbers import span
from core.report.pages import TABS, tab_blocks
from core.report.parts import matrix_blocks
from core.report.sections.headline import analysis_headline
from core.report.sections.kinds import words_of
from core.study import Analysis, FrontMatter, combined
from tests.core.report.reading import blocks_of, example, first_page, rows_of, said_in, shown_results

LOST = Analysis("Lost", Trial(20, 90, 36, 100, missing=(14, 3)), settings=Settings(runs=20))
POOLED = replace(LOST, data=Trial.from_strata([Stratum("A", 3, 40, 19, 41), Stratum("B", 15, 39, 6, 40)]))


def headline_of(analysis):
    return analysis_headline(analysis, shown_results(analysis))


def displays(analysis):
    """Every table and picture of estimates that the window shows."""
    results, words = shown_results(analysis, shown_methods(analysis)), words_of(analysis)
    blocks = [*matrix_blocks(results, words), *(block for tab in TABS for block in tab_blocks(tab, results, words))]
    return results, blocks_of(blocks, Table | Chart | Grid)


def test_crash_2_leads_by_strata_and_its_figures_agree_with_its_verdict():
    page = first_page(build_report((example("CRASH-2"),), detail="brief"))
    block = page[0]
    assert [figure.value for figure in block.figures[1:]] == ["119 to 1,263", "8 to 1,082"]
    assert [figure.second_label for figure in block.figures[1:]] == ["Overall: 45 to 1,224", "Overall: 0 to 1,050"]
    assert block.verdict == "By strata, the event would be prevented in some and caused in some."
    assert not any(figure.bar.marks for figure in block.figures[1:])
    assert "84 of those randomised are left out" in block.lines[0].text
    for part in ("come from the ranges by strata", "all had the same allocation ratio"):
        assert part in said_in(page)


def test_rosiglitazone_is_found_by_the_exact_test_and_shows_nothing_pooled():
    report = build_report((example("Rosiglitazone"),))
    block = report.blocks[0]
    assert block.verdict.startswith("The event would be caused in some.")
    assert (block.figures[2].value, block.figures[2].second_label) == ("1 to 393", "By strata: 0 to 393")
    assert "p = 0.0198" in said_in(block.lines) and block.figures[0].detail.startswith("0.69% v 0.49%")
    text = said_in(report.blocks)
    assert "do not compare the totals" in text and "The overall statement, which suits an effect" in text
    assert not blocks_of(report.blocks, Grid) and not re.search("implausible|[Ll]east.squares|Matrix tab", text)


def test_combined_trials_say_that_they_stand_for_themselves_alone():
    arms = (1, 40, 12, 40), (30, 200, 29, 200), (20, 60, 8, 60)
    block = headline_of(combined([Analysis(f"Trial {at}", Trial(*each)) for at, each in enumerate(arms)]))
    assert re.search(r"concerns those 3 alone.*never published.*I² = [1-9]\d%", said_in(block.lines))


@pytest.mark.parametrize(("planned", "said"), [(False, "is post hoc"), (True, "was planned"), (None, "")])
def test_a_post_hoc_analysis_says_so_beside_its_verdict(planned, said):
    page = first_page(build_report((replace(LOST, planned=planned),), detail="brief"))
    assert page[0].verdict.startswith("Post hoc analysis.") == (planned is False)
    assert re.findall("is post hoc|was planned", said_in(page[1:])) == ([said] if said else [])


def test_no_table_sets_ranges_of_everybody_beside_those_of_the_known_outcomes():
    known = replace(LOST.trial, missing=(0, 0))
    of_known, of_all = ({span(ends) for ends in sharp_bounds(trial).ranges} for trial in (known, LOST.trial))
    of_all -= set(map(span, bounds(known).possible))
    assert len(of_all) >= 3 and not of_known & of_all
    _, shown = displays(LOST)
    with_ranges = 0
    for block in blocks_of(shown, Table | Grid):
        cells = set(re.findall(r"\d+ to \d+", said_in([replace(block, note="")])))
        assert not cells & of_all, block.caption
        if cells & of_known:
            with_ranges += 1
            assert "known outcomes" in said_in([replace(block, note="")]) and "17 missing" in block.note
    assert with_ranges >= 5
    (joint,) = (block for block in shown if block.caption == "Bounds that hold together")
    assert [row["Possible at all"] for row in rows_of(joint).values()] == list(map(span, bounds(known).possible))
    assert not any(figure.bar.marks for figure in headline_of(LOST).figures[1:])


def test_whatever_pools_the_strata_states_the_assumption():
    _, shown = displays(POOLED)
    silent = {block.caption for block in shown if "same allocation ratio" not in block.note}
    by_strata = {block.caption for block in shown if re.search("by strat|Each stratum", block.caption)}
    assert silent - by_strata == {"Exact tests", "What each method assumes"}


@pytest.mark.parametrize("analysis", [LOST, POOLED, example("Streptomycin")], ids=["missing", "strata", "grades"])
def test_a_document_gives_a_caution_once_a_part_and_each_copied_display_keeps_it(analysis):
    results, shown = displays(analysis)
    cautions = range_note(results, words_of(analysis)), scope_note(results, words_of(analysis))
    assert sum(any(caution in block.note for caution in cautions) for block in shown) >= 12
    report = build_report((analysis,))
    warnings = [block.text for block in blocks_of(report.blocks, Paragraph) if block.style == "warning"]
    assert [cautions[0][1:] in text for text in warnings] == [True, True]
    assert said_in(report.blocks).count("do not determine the number of any type") == 2


def test_the_matrix_gives_each_observed_group_as_a_share_of_its_arm():
    analysis = example("RECOVERY, dex")
    (grid,) = matrix_blocks(shown_results(analysis), words_of(analysis))
    observed = [cell.lines[1].text for cell in grid.cells if cell.row == 6 and 1 <= cell.column <= 4]
    assert observed == ["22.9% of arm", "77.1% of arm", "25.7% of arm", "74.3% of arm"]


def test_two_risks_that_differ_never_look_alike():
    detail = headline_of(Analysis("A", Trial(2353, 31301, 2343, 31306))).figures[0].detail
    assert detail.startswith("7.52% v 7.48%")


def test_front_matter_heads_the_report():
    front = FrontMatter("A\ntitle", "XY-1", "", "1 May")
    report = build_report((LOST,), detail="brief", front=front)
    assert (report.title, report.front_matter) == ("A title", (("Protocol", "XY-1"), ("Date", "1 May")))
    assert report.subtitle.startswith("Lost.") and report.footer.startswith("XY-1")
    assert build_report((LOST,), detail="brief").front_matter == ()


def test_a_full_report_runs_from_the_verdict_to_the_appendix_and_cites_only_what_it_used():
    blocks = build_report((LOST,)).blocks
    parts = [block.text.partition(" (")[0] for block in blocks_of(blocks, Heading) if block.level == 1]
    assert isinstance(blocks[0], Headline)
    assert parts == [
        "The paper's estimates",
        "Appendix: other ranges and checks",
        "Methods",
        "References",
        "Provenance",
    ]
    assert "Christy N" in said_in(blocks) and not re.search("Tarone|Gail", said_in(blocks))
