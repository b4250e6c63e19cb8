"""Published trials, for the Examples menu. The first is the paper's."""

import json
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import resources
from core.estimation import Trial
from core.study.model import Analysis, Labels, OutcomeKind, Study


@cache
def examples() -> Study:
    return tuple(map(_example, json.loads(Path(resources.__file__).with_name("examples.json").read_bytes())))


def _example(record: dict[str, Any]) -> Analysis:
    (intervention_events, intervention_total), (control_events, control_total) = (
        record["intervention"],
        record["control"],
    )
    trial = Trial(intervention_events, intervention_total, control_events, control_total, Fraction(record["share"]))
    labels = Labels(**{**record["labels"], "kind": OutcomeKind(record["labels"]["kind"])})
    return Analysis(record["name"], trial, labels, citation=record["citation"])
