from dataclasses import replace

import pytest
from matplotlib.figure import Figure
from scipy.stats import fisher_exact

from core.estimation import Pending, Trial, analyze
from core.report.sections.tipping import tipping_blocks
from core.report.theme import LIGHT
from tests.core.report.reading import INERT, prose, words


def blocks(trial, kind="death"):
    return tipping_blocks(analyze(trial, methods=["tipping-point"]), words(kind))


def test_the_sentence_says_how_far_the_conclusion_is_from_changing():
    said = prose(blocks(Trial(100, 450, 150, 500, missing=(50, 0))))
    assert "11 of the 50 missing in the intervention arm died. The exact tests would then show that somebody" in said
    assert "once 11 outcomes differ: if 22 of the 50 missing in the intervention arm died, they would not show" in said


def test_a_conclusion_that_no_outcome_could_change_has_no_tipping_point():
    said = prose(blocks(Trial(22, 117, 42, 116, missing=(1, 1)), "good"))
    assert said.startswith("There is no tipping point.") and said.endswith("show that somebody would be hindered.")


@pytest.mark.parametrize("missing", [(9, 11), (14, 0), (0, 14)])
@pytest.mark.parametrize(("kind", "fewer", "more"), [("death", "saved", "killed"), ("good", "hindered", "helped")])
def test_each_point_is_drawn_in_the_region_that_fishers_test_gives(missing, kind, fewer, more):
    figure = Figure(layout="constrained")
    blocks(Trial(3, 6, 3, 6, missing=missing), kind)[-1].draw(figure, LIGHT)
    regions = {patch.get_label().split()[-1]: patch.get_path() for patch in figure.axes[0].patches}
    for a in range(missing[0] + 1):
        for b in range(missing[1] + 1):
            table = [[3 + a, 3 + missing[0] - a], [3 + b, 3 + missing[1] - b]]
            for name, side in ((fewer, "less"), (more, "greater")):
                drawn = regions[name].contains_point((a, b) if missing[0] else (b, a))
                assert drawn == (fisher_exact(table, side).pvalue <= 0.025)


def test_pooling_strata_of_differing_ratios_is_warned_of():
    trial = Trial.from_strata([replace(stratum, missing=(2, 2)) for stratum in INERT.strata])
    assert blocks(trial)[0].style == "warning" and "pooled" in blocks(trial)[-1].note


def test_there_is_a_section_only_where_outcomes_are_missing():
    for missing, expected in (((0, 0), False), ((1, 0), True)):
        waiting = replace(analyze(Trial(3, 6, 3, 6, missing=missing), methods=[]), tipping_point=Pending())
        assert ("computing" in prose(tipping_blocks(waiting, words("death")))) == expected
