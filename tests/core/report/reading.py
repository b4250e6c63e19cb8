"""Reading blocks in tests, and the trials that several of them use."""

from core.estimation import Stratum, Trial
from core.report.blocks import Paragraph
from core.report.vocabulary import words_for
from core.study import Analysis, Labels, OutcomeKind, Screen

CRASH_2 = Trial.from_strata(
    [
        Stratum("Within 1 hour", 198, 3747, 286, 3704),
        Stratum("1 to 3 hours", 147, 3041, 185, 3001),
        Stratum("After 3 hours", 144, 3272, 103, 3362),
    ]
)
INERT = Trial.from_strata([Stratum("Mild", 15, 150, 5, 50), Stratum("Severe", 30, 50, 90, 150)])


def screen_of(events, terms, kind=OutcomeKind.HARMFUL):
    """A safety screen with the pilot study's arms, from each term's events in them."""
    return tuple(
        Analysis(name, Trial(first, 84, second, 86), Labels(kind, event=name), screen=Screen("AEDECOD", terms))
        for name, (first, second) in events.items()
    )


def words(kind):
    return words_for(Labels(OutcomeKind(kind)))


def blocks_of(blocks, kind):
    return [block for block in blocks if isinstance(block, kind)]


def prose(blocks):
    return " ".join(block.text for block in blocks_of(blocks, Paragraph))


def spaced(text):
    return text.replace("\xa0", " ")


def rows_of(table):
    """Each row by its name, and each of its cells by its column's title."""
    return {
        spaced(name).strip(): dict(zip(map(spaced, table.header[1:]), map(spaced, cells), strict=True))
        for name, *cells in table.rows
    }
