"""Options that several commands have, and reading them into dataclasses."""

import argparse
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from functools import partial
from typing import Any, TypeVar

from core import Settings
from core.estimation import ESTIMATORS
from core.importing.mapping import Case
from core.study import (
    OutcomeKind,
    parse_count,
    parse_level,
    parse_share,
    parse_types,
)

T = TypeVar("T")
TYPES = ("T1", "T2", "T3", "T4")


def add_method_options(command: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    add = command.add_argument_group("the methods")
    add.add_argument("--p", metavar="SHARE", dest="share", help="the intervention's intended share (default 1/2)")
    add.add_argument("--kind", choices=list(map(str, OutcomeKind)), help="what the event is, for the wording")
    add.add_argument("--runs", metavar="N", help=f"how many trials to draw (default {Settings.runs})")
    add.add_argument("--seed", metavar="N", help=f"of the random draws (default {Settings.seed})")
    add.add_argument("--estimator", choices=ESTIMATORS, help="the Monte Carlo's (default least-squares)")
    switch: dict[str, Any] = {"action": "store_true", "default": None}
    add.add_argument("--require-all-types", **switch, help="keep least squares from leaving a type empty")
    add.add_argument("--fixed-arms", **switch, help="simulate trials with fixed arm sizes")
    return add


_READERS: dict[str, Callable[[Any], object]] = {
    "share": parse_share,
    "level": parse_level,
    "runs": partial(parse_count, field="runs"),
    "seed": partial(parse_count, field="seed"),
    "truth": parse_types,
    "kind": OutcomeKind,
    "case": Case,
}


def _given(kind: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given and have the names of this dataclass's fields, each read as its field needs."""
    given = {field.name: options.get(field.name) for field in fields(kind)}
    return {
        name: _READERS[name](value) if name in _READERS else tuple(value) if isinstance(value, list) else value
        for name, value in given.items()
        if value is not None
    }


def made(kind: type[T], options: argparse.Namespace) -> T:
    return kind(**_given(kind, vars(options)))


def filled(original: T, options: Mapping[str, Any]) -> T:
    return replace(original, **_given(original, options))  # type: ignore[type-var]
