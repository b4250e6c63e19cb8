"""Dividing a column of strips among pages, so that what belongs together stays together."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Strip:
    """A slice of a page that is never divided: a line of text, a rule, a picture. `paint` takes its top and height.

    `before` and `after` are the least gaps to its neighbours. It can lose `give` of its height to stay on a page.
    `reminder` is drawn above it if it comes first on a page, as a long table's header is. `part` is the
    title of the part of the document that it is in.
    """

    height: float
    paint: Callable[[float, float], None]
    before: float = 0
    after: float = 0
    keep_with_next: bool = False
    starts_page: bool = False
    give: float = 0
    reminder: tuple["Strip", ...] = ()
    part: str = ""


Page = list[tuple[float, Strip]]


def kept_together(strips: Iterable[Strip], *, with_next: bool = False) -> list[Strip]:
    *leading, last = strips
    return [*(replace(strip, keep_with_next=True) for strip in leading), replace(last, keep_with_next=with_next)]


def spaced(strips: list[Strip], before: float, after: float) -> list[Strip]:
    strips = [replace(strips[0], before=before), *strips[1:]]
    return [*strips[:-1], replace(strips[-1], after=after)]


def paginate(strips: Iterable[Strip], page_height: float) -> list[Page]:
    """Each page's strips with their tops. Strips are parted against their wish only if no page could hold them."""
    pages: list[Page] = [[]]
    for chain in _chains(strips):
        if chain[0].starts_page and pages[-1]:
            pages.append([])
        fits_a_page = _bottom(_stacked([], [*chain[0].reminder, *chain])) <= page_height
        for group in [chain] if fits_a_page else [[strip] for strip in chain]:
            excess = _bottom(_stacked(pages[-1], group)) - page_height
            give = sum(strip.give for strip in group)
            if 0 < excess <= give:
                group = [replace(strip, height=strip.height - excess * strip.give / give) for strip in group]
            elif excess > 0 and pages[-1]:
                pages.append(_stacked([], group[0].reminder))
            pages[-1] = _stacked(pages[-1], group)
    return pages


def _chains(strips: Iterable[Strip]) -> Iterator[list[Strip]]:
    chain: list[Strip] = []
    for strip in strips:
        if chain and (strip.starts_page or not chain[-1].keep_with_next):
            yield chain
            chain = []
        chain.append(strip)
    if chain:
        yield chain


def _stacked(page: Page, strips: Iterable[Strip]) -> Page:
    page = list(page)
    for strip in strips:
        page.append((_bottom(page) + max(page[-1][1].after, strip.before) if page else 0, strip))
    return page


def _bottom(page: Page) -> float:
    return page[-1][0] + page[-1][1].height if page else 0
