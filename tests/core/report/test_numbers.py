import math
from fractions import Fraction

import pytest
from hypothesis import given, strategies

from core.report.numbers import fixed, level_text, p_value, percent, share_of, significant, small_ratio


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [(0.25, 1, "0.3"), (-0.25, 1, "−0.3"), (2.675, 2, "2.68"), (2.5, 0, "3"), (-0.04, 1, "0.0"), (1e6, 0, "1,000,000")],
)
def test_halves_round_away_from_zero(value, digits, text):
    assert fixed(value, digits) == text


def test_shares_levels_and_p_values():
    assert (percent(Fraction(1, 16)), percent(0.0145)) == ("6.3%", "1.5%")
    assert [share_of(people, 10_000) for people in (0, 1, 9999, 10_000)] == ["0.0%", "<0.1%", ">99.9%", "100.0%"]
    assert [level_text(level) for level in (0.9, 0.975, 0.999999)] == ["90%", "97.5%", "99.9999%"]
    assert [p_value(p) for p in (1e-9, 0.00491, 0.06, 0.999, 1)] == ["< 0.0001", "0.0049", "0.060", "> 0.99", "> 0.99"]
    assert [significant(value) for value in (0, 0.00123, 12.345, math.inf)] == ["0", "0.0012", "12.35", "∞"]


@given(above=strategies.integers(1, 10**6), below=strategies.integers(1, 10**6))
def test_a_small_ratio_is_close_to_the_true_one(above, below):
    few, many = small_ratio(above, below)
    assert min(few, many) <= 10
    assert few / many == pytest.approx(above / below, rel=1 / 15 + 1e-9)
