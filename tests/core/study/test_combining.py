from dataclasses import replace
from fractions import Fraction

import pytest

from core import InputError, Stratum, Trial
from core.study import Analysis, Companion, Labels, OutcomeKind, Source, combined, combining_doubts, examples

A, B = Analysis("A", Trial(15, 150, 5, 50, missing=(2, 0))), Analysis("B", Trial(30, 50, 90, 150))


def imported(analysis, name, *mapping, **more):
    options = tuple((option, (value,)) for option, value in mapping)
    return replace(analysis, name=name, source=Source("a.csv", "5e", "tabulate", options, **more))


def test_each_analysis_or_stratum_becomes_a_stratum_with_a_name_of_its_own():
    strata = combined([A, replace(B, name="A"), combined([A, B])]).trial.strata
    assert [each.name for each in strata] == ["A", "A (2)", "2 analyses as strata: A", "2 analyses as strata: B"]
    assert strata[0] == Stratum("A", 15, 150, 5, 50, (2, 0))


def test_subgroups_keep_their_outcome_in_the_name_and_their_file_in_the_citation():
    whole = combined([imported(each, f"site = {k}; pain = Y", ("where", f"site={k}")) for k, each in enumerate((A, B))])
    assert whole.name == "pain = Y, by stratum"
    assert [stratum.name for stratum in whole.trial.strata] == ["site = 0", "site = 1"]
    assert "a.csv, SHA-256 5e" in whole.citation


def test_designs_that_differ_give_their_mean_share():
    three_to_one = Analysis("C", Trial(15, 150, 5, 50, Fraction(3, 4)))
    assert combined([three_to_one, three_to_one]).trial.share == Fraction(3, 4)
    assert combined([three_to_one, B]).trial.share == Fraction(5, 8)


ADSL = {"companions": (Companion("participants", "adsl.xpt", "51"),)}


@pytest.mark.parametrize(
    ("analyses", "words"),
    [
        ([A], "at least two"),
        ([A] * 51, "51 strata, and the limit is 50"),
        ([imported(A, "x", ("outcome", "x")), imported(B, "y", ("outcome", "y"))], "the same participants"),
        ([imported(A, name, ("where", f"AE={name}"), **ADSL) for name in "xy"], "the same participants"),
        ([A, replace(B, labels=Labels(OutcomeKind.GOOD))], "share one outcome"),
    ],
)
def test_what_cannot_be_strata_is_refused(analyses, words):
    with pytest.raises(InputError, match=words):
        combined(analyses)


def test_two_outcomes_of_one_trial_and_a_total_are_doubted():
    assert not list(combining_doubts([A, B]))
    assert "same sizes" in next(combining_doubts(examples()[:2]))
    assert "sum of the others" in next(combining_doubts([A, B, Analysis("All", Trial(45, 200, 95, 200))]))
