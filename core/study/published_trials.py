"""Published trials, for the Examples menu. The first is the paper's."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import resources
from core.estimation import Day, GradedTrial, Settings, Stratum, TimedTrial, Trial, TrialData
from core.study.kinds import observations
from core.study.model import Analysis, Labels, OutcomeKind, Study


@cache
def examples() -> Study:
    return tuple(map(_example, _records()))


def is_example(analysis: Analysis) -> bool:
    """Whether it is one of the examples, unchanged but for the cut or day that is shown."""
    return bool(analysis.citation) and replace(analysis, rung=0) in examples()


def example_caution(analysis: Analysis) -> str:
    """What qualifies the findings of a published trial, if the analysis still cites it and has its counts."""
    for example, record in zip(examples(), _records(), strict=True) if analysis.citation else ():
        if "caution" in record and observations(example.data) == observations(analysis.data):
            return str(record["caution"])
    return ""


@cache
def _records() -> list[dict[str, Any]]:
    return list(json.loads(Path(resources.__file__).with_name("examples.json").read_bytes()))


def _example(record: dict[str, Any]) -> Analysis:
    labels = Labels(**{**record["labels"], "kind": OutcomeKind(record["labels"]["kind"])})
    settings = Settings(**record.get("settings", {}))
    return Analysis(record["name"], _data(record), labels, settings, citation=record["citation"])


def _data(record: dict[str, Any]) -> TrialData:
    share = Fraction(record["share"])
    if "grades" in record:
        return GradedTrial(record["grades"], record["intervention"], record["control"], share)
    if "days" in record:
        days = [Day(each["day"], *each["intervention"], *each["control"]) for each in record["days"]]
        return TimedTrial.from_days(days, share)
    if "strata" in record:
        strata = [Stratum(each["name"], *each["intervention"], *each["control"]) for each in record["strata"]]
        return Trial.from_strata(strata, share, own_ratios=record.get("own_ratios", False))
    return replace(Trial(*record["intervention"], *record["control"]), share=share)
