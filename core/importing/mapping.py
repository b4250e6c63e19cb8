"""The user's choices about a file, as the options that a study keeps and that make those choices again."""

from collections.abc import Iterator
from dataclasses import fields
from enum import StrEnum
from typing import Any

Options = tuple[tuple[str, tuple[str, ...]], ...]

# What a person with no row may be.
ABSENT = ("non-event", "missing")

_OPTION_NAMES = {"identifier": "id", "share": "p", "rows": "row"}
_ONE_VALUE_AN_OPTION = ("intervention", "control", "where", "population", "participants_layout")


class Case(StrEnum):
    """The extremes, for the intervention, of what the missing outcomes could have been."""

    BEST = "best"
    WORST = "worst"


def as_options(*choices: Any) -> Options:
    """The command line's options, without their dashes, that make these choices again."""
    return tuple(option for choice in choices for option in _options(choice))


def _options(choice: Any) -> Iterator[tuple[str, tuple[str, ...]]]:
    for field in fields(choice):
        value = getattr(choice, field.name)
        if value == field.default:
            continue
        name = _OPTION_NAMES.get(field.name, field.name.replace("_", "-"))
        texts = tuple(map(_argument, value if isinstance(value, tuple) else [] if value is True else [value]))
        if field.name in _ONE_VALUE_AN_OPTION:
            yield from ((name, (text,)) for text in texts)
        else:
            yield name, texts


def _argument(value: object) -> str:
    """A value that would be taken for an option goes behind a space, which every comparison ignores."""
    text = str(value)
    return f" {text}" if text.startswith(("--", "-h")) else text
