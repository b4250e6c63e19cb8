"""An analysis while it is being typed: the text of each field, and what that text means."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from core.errors import InputError
from core.estimation import Trial, check_arm, checked_runs, checked_seed
from core.study.model import Analysis
from core.study.typed_numbers import parse_count, parse_level, parse_share

ARMS = ("intervention", "control")
COUNT_FIELDS = tuple(f"{arm}_{part}" for arm in ARMS for part in ("events", "total"))
TRIAL_FIELDS = (*COUNT_FIELDS, "share")
SETTING_FIELDS = ("runs", "seed", "level")

_PARSERS: dict[str, Callable[[str], Any]] = {
    **{name: partial(parse_count, field=name) for name in COUNT_FIELDS},
    "share": parse_share,
    "runs": lambda text: checked_runs(parse_count(text, "runs")),
    "seed": lambda text: checked_seed(parse_count(text, "seed")),
    "level": parse_level,
}
_LARGEST_RATIO = 20


@dataclass(frozen=True)
class Entry:
    """`analysis` holds the last numbers that were valid; it stands for the form only while `valid`.

    `texts` lacks the counts of a new analysis until they are typed. `origin` is the analysis as it arrived: its
    source and citation hold only while the counts are its counts.
    """

    analysis: Analysis
    origin: Analysis
    texts: Mapping[str, str]
    errors: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, analysis: Analysis) -> "Entry":
        return cls(analysis, analysis, _texts(analysis))

    @classmethod
    def blank(cls, name: str) -> "Entry":
        analysis = Analysis(name, Trial(0, 1, 0, 1))
        return cls(analysis, analysis, {key: text for key, text in _texts(analysis).items() if key not in COUNT_FIELDS})

    @property
    def valid(self) -> bool:
        return not self.problem

    @property
    def problem(self) -> str:
        """The first reason that the form cannot be used, or nothing."""
        unfinished = "" if all(name in self.texts for name in COUNT_FIELDS) else "Its counts are not all filled in."
        return next(iter(self.errors.values()), unfinished)

    def typed(self, changes: Mapping[str, str]) -> "Entry":
        """The entry after some fields got new text."""
        texts = {**self.texts, **changes}
        values, errors = self._read(texts)
        entry = replace(self, texts=texts, errors=errors)
        if not entry.valid:
            return entry
        trial = Trial(*(values[name] for name in TRIAL_FIELDS))
        settings = replace(self.analysis.settings, **{name: values[name] for name in SETTING_FIELDS})
        return replace(entry, analysis=replace(self._with_trial(trial), settings=settings))

    def _read(self, texts: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, str]]:
        """Each field's value or error. Fields are checked against each other as soon as they can be."""
        values: dict[str, Any] = {}
        errors = {}
        known_texts, known_values = _texts(self.origin), _values(self.origin)

        def read(name: str) -> None:
            values[name] = known_values[name] if texts[name] == known_texts[name] else _PARSERS[name](texts[name])

        def check_one_arm(arm: str) -> None:
            if f"{arm}_total" in values:
                check_arm(arm, values.get(f"{arm}_events", 0), values[f"{arm}_total"])

        def check_size() -> None:
            Trial(0, values.get("intervention_total") or 1, 0, values.get("control_total") or 1)

        steps: list[Callable[[], None]] = [partial(read, name) for name in _PARSERS if name in texts]
        steps += [partial(check_one_arm, arm) for arm in ARMS]
        steps.append(check_size)
        for step in steps:
            try:
                step()
            except InputError as error:
                errors[error.field] = str(error)
        return values, errors

    def _with_trial(self, trial: Trial) -> Analysis:
        """Nothing that was said of other counts may stay: not their source, their name or a truth chosen for them."""
        analysis, origin = self.analysis, self.origin
        if trial.counts == analysis.trial.counts:
            return replace(analysis, trial=trial)
        original = trial.counts == origin.trial.counts
        name, edited_name = analysis.name, f"{origin.name} (edited)"
        if (origin.source or origin.citation) and name in (origin.name, edited_name):
            name = origin.name if original else edited_name
        source, citation = (origin.source, origin.citation) if original else (None, "")
        return replace(analysis, name=name, trial=trial, source=source, citation=citation, truth=None)


def _values(analysis: Analysis) -> dict[str, Any]:
    return {name: getattr(analysis.trial if name in TRIAL_FIELDS else analysis.settings, name) for name in _PARSERS}


def _texts(analysis: Analysis) -> dict[str, str]:
    values = _values(analysis)
    return {
        **{name: f"{values[name]:,}" for name in (*COUNT_FIELDS, "runs")},
        "share": _share_text(values["share"]),
        "seed": str(values["seed"]),
        "level": f"{Decimal(str(values['level'])).scaleb(2):f}%",
    }


def _share_text(share: Fraction) -> str:
    if share.denominator <= _LARGEST_RATIO:
        return f"{share.numerator}:{share.denominator - share.numerator}"
    return str(float(share)) if Fraction(str(float(share))) == share else str(share)
