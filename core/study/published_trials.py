"""Published trials, for the Examples menu. The first is the paper's."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import resources
from core.estimation import Stratum, Trial
from core.study.model import Analysis, Labels, OutcomeKind, Study


@cache
def examples() -> Study:
    return tuple(map(_example, json.loads(Path(resources.__file__).with_name("examples.json").read_bytes())))


def _example(record: dict[str, Any]) -> Analysis:
    share = Fraction(record["share"])
    if "strata" in record:
        strata = [Stratum(each["name"], *each["intervention"], *each["control"]) for each in record["strata"]]
        trial = Trial.from_strata(strata, share)
    else:
        trial = replace(Trial(*record["intervention"], *record["control"]), share=share)
    labels = Labels(**{**record["labels"], "kind": OutcomeKind(record["labels"]["kind"])})
    return Analysis(record["name"], trial, labels, citation=record["citation"])
