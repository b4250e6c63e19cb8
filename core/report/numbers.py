"""Numbers as readers see them. Halves round away from zero."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from core.estimation import Effect, Range, one_sided


def fixed(value: float | Fraction, digits: int = 1, *, signed: bool = False) -> str:
    """Format with thousands separators and a true minus sign. A float is rounded as the decimal that it prints as."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    top, bottom = _as_printed(value).as_integer_ratio()
    units = (2 * abs(top) * 10**digits + bottom) // (2 * bottom)
    whole, part = divmod(units, 10**digits)
    sign = "" if not units else "−" if value < 0 else "+" if signed else ""
    return f"{sign}{whole:,}" + (f".{part:0{digits}}" if digits else "")


def _as_printed(value: float | Fraction) -> Fraction:
    return value if isinstance(value, Fraction) else Fraction(str(value))


def places(value: float | Fraction, figures: int, least: int) -> int:
    """The decimal places needed to show `figures` significant figures, and at least `least`."""
    if not value or math.isinf(value):
        return least
    return max(least, figures - 1 - math.floor(math.log10(abs(float(value)))))


def significant(value: float | Fraction, figures: int = 2, least: int = 2) -> str:
    return "0" if not value else fixed(value, places(value, figures, least))


def people_places(values: Iterable[float | Fraction]) -> int:
    """The decimal places for means or spreads, in people, that are read together."""
    return 1 if all(-1000 < value < 1000 for value in values) else 0


def people_texts(values: Iterable[float | Fraction]) -> list[str]:
    """A column of means or spreads, all with the same decimals."""
    values = list(values)
    return [fixed(value, people_places(values)) for value in values]


def percent(share: float | Fraction, digits: int = 1, *, signed: bool = False) -> str:
    return fixed(_as_printed(share) * 100, digits, signed=signed) + "%"


@lru_cache(maxsize=256)  # The window asks for the matrix's shares again as each result arrives.
def share_of(people: int, everyone: int) -> str:
    """Format `people` as a percentage of `everyone`. Only none is 0.0%, and only all is 100.0%."""
    text = percent(Fraction(people, everyone))
    return "<0.1%" if people and text == "0.0%" else ">99.9%" if people < everyone and text == "100.0%" else text


def rate_text(events: int, total: int) -> str:
    """Format a rate as a percentage, with enough decimals that only none is 0% and only all is 100%."""
    rarer = Fraction(100 * min(events, total - events), total)
    return percent(Fraction(events, total), places(rarer, 2, 1) if rarer else 0)


def rate_texts(shares: Iterable[float | Fraction | None], least: int = 1) -> list[str]:
    """A column of percentages, with the decimals that the one nearest to 0% or 100% needs. None is "n/a"."""
    shares = list(shares)
    digits = max((places(100 * min(share, 1 - share), 2, least) for share in shares if share is not None), default=1)
    return ["n/a" if share is None else percent(share, digits) for share in shares]


def risk(events: int, total: int) -> Fraction | None:
    return Fraction(events, total) if total else None


@lru_cache(maxsize=16)
def level_text(level: float | Fraction) -> str:
    return percent(level, 12)[:-1].rstrip("0").rstrip(".") + "%"


def p_value(p: float, threshold: Fraction | None = None) -> str:
    """Format a p-value to two significant figures, or more if rounding would carry it across `threshold`."""
    if not 0.0001 <= p < 0.995:
        return "< 0.0001" if p < 0.0001 else "> 0.99"
    for figures in range(2, 7):
        text = significant(p, figures)
        if threshold is None or (Fraction(text) > threshold) == (p > threshold):
            return text
    return significant(p)


def p_clause(p: float, threshold: Fraction | None = None) -> str:
    text = p_value(p, threshold)
    return f"p {text}" if text[0] in "<>" else f"p = {text}"


def exact_p(p: float, threshold: Fraction) -> str:
    """Format a p-value to four decimals, or more if rounding would carry it across `threshold`."""
    if p < 0.0001:
        return "<\xa00.0001"
    texts = (fixed(p, digits) for digits in range(4, 9))
    return next((text for text in texts if (Fraction(text) > threshold) == (p > threshold)), fixed(p, 4))


def exact_p_clause(p: float, threshold: Fraction) -> str:
    text = exact_p(p, threshold)
    return f"p\xa0{text}" if text[0] == "<" else f"p\xa0=\xa0{text}"


def threshold_text(level: float) -> str:
    """Format the threshold for a one-sided p-value at this confidence level, such as "0.025"."""
    return fixed(one_sided(level), 12).rstrip("0")


def ratio_texts(effect: Effect) -> tuple[str, str]:
    """A ratio and its interval, with enough decimals to tell the ends apart."""
    values = effect.estimate, effect.low, effect.high
    width = effect.high - effect.low if effect.high > effect.low else 1
    estimate, low, high = (fixed(value, places(min(value, width), 2, 2)) if value else "0" for value in values)
    return estimate, f"{low}\xa0to\xa0{high}"


def points(difference: Effect) -> tuple[Fraction, Fraction, Fraction, int]:
    """The risk difference and its interval in percentage points, with the decimal places that they need."""
    estimate, low, high = (
        Fraction(str(value)) * 100 for value in (difference.estimate, difference.low, difference.high)
    )
    # A value stops rounding to zero at the place where twice that value has its first significant figure.
    digits = max(places(high - low, 2, 1), *(min(places(2 * value, 1, 1), 4) for value in (estimate, low, high)))
    return estimate, low, high, digits


def one_sided_level(level: float) -> str:
    return level_text(one_sided(level))


def extent(values: Sequence[int]) -> Range:
    return Range(min(values), max(values))


def span(ends: Range) -> str:
    return f"{ends.low:,}" if ends.low == ends.high else f"{ends.low:,} to {ends.high:,}"


def union(ranges: Iterable[Range]) -> str:
    return "; ".join(map(span, ranges))


def listed(items: Iterable[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def small_ratio(above: int, below: int) -> tuple[int, int]:
    """Small whole numbers in about the same proportion as two positive ones."""
    if above > below:
        return small_ratio(below, above)[::-1]
    ratio = Fraction(above, below)
    # Near 1, what a reader takes from the ratio is how far it is from 1.
    slack = min(Fraction(1, 15), (1 - ratio) / 8)
    pairs = [(few, math.floor(few / ratio + Fraction(1, 2))) for few in range(1, 11)]
    return min(pairs, key=lambda pair: max(abs(Fraction(*pair) / ratio - 1), slack))
