"""Warnings about an analysis's input, which the form, the headline and the command line all give."""

from core.errors import Notice
from core.estimation import Trial, arms_fit_share, ratios_differ
from core.study import Analysis, example_caution, omission_warning

UNCENSORED_RISKS = Notice(
    "Risks among the uncensored are biased upwards wherever somebody was censored earlier.",
    "Import the file again as a time analysis, with chosen days.",
    "days",
)


def share_warning(trial: Trial) -> str:
    """A warning where the arm sizes are implausible under the intended share, or else nothing."""
    intervention, control = trial.intervention_total + trial.missing[0], trial.control_total + trial.missing[1]
    # Strata with ratios of their own have no one intended share.
    if arms_fit_share(Trial(0, intervention, 0, control, trial.share)) or ratios_differ(trial):
        return ""
    return (
        f"Arms of {intervention:,} and {control:,} are implausible if the intervention was "
        f"meant to get {trial.share} of the participants. Check the totals and the intended share."
    )


def import_cautions(analysis: Analysis) -> list[str]:
    """Warnings about how the counts were imported or published, which the counts alone would not reveal."""
    cautions = [omission_warning(analysis), example_caution(analysis)]
    if analysis.source and analysis.source.uses("by"):
        cautions.append(UNCENSORED_RISKS)
    return list(filter(None, cautions))


def input_warnings(analysis: Analysis) -> list[str]:
    """What is doubtful about the counts themselves."""
    return list(filter(None, (*import_cautions(analysis), share_warning(analysis.trial))))
