from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, Stratum, Trial
from core.study import parse_arm, parse_count, parse_level, parse_share, parse_stratum, parse_trial


@given(st.integers(0, 10**9), st.sampled_from(["", ",", " ", "\u00a0", "\u202f", "\u2009", "'", "’"]))
def test_a_count_is_read_whatever_groups_its_thousands(count, separator):
    assert parse_count(f" {count:,}\t".replace(",", separator), "runs") == count


@pytest.mark.parametrize(
    ("text", "count"),
    [("850.0", 850), ("1.234.567", 1234567), ("1,23,456", 123456), ("\ufeff２１０", 210), ("1e3", 1000)],
)
def test_other_ways_to_write_a_count(text, count):
    assert parse_count(text, "runs") == count


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ", "is blank"),
        ("−1,200", "cannot be negative"),
        ("2,5", "not a whole number"),
        ("1.000", "if the point groups thousands"),
        ("16,90", "not a whole number"),
        ("12,00", "not a whole number"),
        ("21 0", "not a whole number"),
        ("1234,000", "not a whole number"),
        ("nan", "not a whole number"),
        ("9" * 5000, "too long"),
    ],
)
def test_a_doubtful_count_is_refused_with_its_field_and_cause(text, cause):
    with pytest.raises(InputError, match=f"^Control total: .*{cause}") as refusal:
        parse_count(text, "control_total")
    assert refusal.value.field == "control_total"


@pytest.mark.parametrize(
    ("text", "share"),
    [
        ("1:1", "1/2"),
        ("2 : 1", "2/3"),
        ("1,5:1", "3/5"),
        ("1/3", "1/3"),
        ("0,25", "1/4"),
        (".1", "1/10"),
        ("40 %", "2/5"),
    ],
)
def test_a_share_is_exact(text, share):
    assert parse_share(text) == Fraction(share)


@pytest.mark.parametrize("text", ["0", "1", "2/1", "1:0", "0:0", "1/0", "-1:-1", "1:1:1", "half", "50"])
def test_what_is_no_share_is_refused(text):
    with pytest.raises(InputError, match=r"^Intended share p: "):
        parse_share(text)


def test_levels_and_arms():
    assert [parse_level(text) for text in ("95%", "0,9", "99.9 %")] == [0.95, 0.9, 0.999]
    assert parse_arm("2,216 / 29 011", "control") == (2216, 29011, 0)
    assert parse_trial("22/117+1", "42 / 116 + 1,000") == Trial(22, 117, 42, 116, missing=(1, 1000))
    assert parse_stratum(" A ", "1/3", "0/0+2") == Stratum("A", 1, 3, 0, 0, (0, 2))
    with pytest.raises(InputError, match="EVENTS/TOTAL"):
        parse_arm("210", "control")


@given(st.text("0123456789٣²,.:/%eE+- ’", max_size=9) | st.text(max_size=5))
def test_any_text_is_read_or_refused(text):
    for parse in (parse_share, parse_level, lambda text: parse_count(text, "seed")):
        try:
            assert parse(text) >= 0
        except InputError as error:
            assert error.field


@pytest.mark.parametrize(
    ("arm", "words"),
    [
        ("1/3+", "Control missing: is blank"),
        ("1/3+-1", "Control missing: cannot be negative"),
        ("1/3+0.5", "Control missing: “0.5” is not a whole number"),
        ("1/3+1+1", "not of the form"),
        ("4/3", "Control events: more events"),
    ],
)
def test_a_wrong_arm_names_its_stratum_and_the_cause(arm, words):
    with pytest.raises(InputError, match=f"^Stratum “Site 1”.*{words}"):
        parse_stratum("Site 1", "1/2", arm)
