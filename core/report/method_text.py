"""What is said of the methods, whatever the trial: their names, assumptions, description and sources."""

from core.estimation import Bootstrap, CredibleSet, Effects, MonteCarlo, Results, Unavailable, result_of
from core.report.numbers import level_text, listed
from core.report.vocabulary import ESTIMATOR_NAMES, Words
from core.version import __version__

METHOD_NAMES = {
    **ESTIMATOR_NAMES,
    "bounds": "Joint bounds",
    "frechet-line": "Fréchet line",
    "bootstrap": "Bootstrap",
    "monte-carlo": "Monte Carlo",
    "effects": "Standard statistics",
    "stability": "Stability check",
    "credible-set": "Credible set",
    "recovery": "Recovery check",
    "sharp-bounds": "Sharp ranges",
    "strata": "Ranges by the strata",
    "tipping-point": "Tipping point",
    "screen-bounds": "Ranges for all terms together",
}
MODEL_LIMITS = (
    "Every method assumes that individuals were randomised, and that nobody's outcome depends on another's arm. The "
    "four types describe these participants and no wider population, and no individual's type is ever seen. The model "
    "does not hold for cluster or crossover trials. Only the sharp ranges, the ranges by the strata and the tipping "
    "point allow for missing outcomes, and only the ranges by the strata are exact for a stratified trial."
)
ASSUMPTIONS = {
    "sharp-bounds": "Assume randomisation in one stratum, and nothing about missing outcomes. Each range holds by "
    "itself at the stated level, at every size.",
    "strata": "Assume randomisation within each stratum, and that the strata were fixed before randomisation and "
    "chosen before the outcomes were seen.",
    "screen-bounds": "Share the error rate among every term that was looked at, so that one type's ranges hold for "
    "all the terms together.",
    "tipping-point": "Assumes nothing about the missing outcomes: it tries every number of events among them.",
    "least-squares": "Takes each type to have been divided between the arms as evenly as whole people allow, so "
    "rounding alone picks its answer from among the tables that fit.",
    "maximum-likelihood": "Takes the table under which the observed counts are most probable, which usually has an "
    "empty type, whatever the truth.",
    "bounds": "Assume randomisation and nothing more; all four bounds hold together at the stated level, at every "
    "size.",
    "credible-set": "Adds a flat prior: before the trial, every division of the participants into four types is "
    "equally probable.",
    "frechet-line": "Takes the two observed rates to be the true ones.",
    "effects": "Treat each arm as a random sample, and concern the net effect alone.",
    "bootstrap": "The bootstrap shows how much least squares varies when the participants are redrawn, not how far it "
    "is from the truth: its spread is not a confidence interval.",
    "monte-carlo": "The Monte Carlo study takes one table as the truth, so its bias and RMSE hold for that table and "
    "may differ greatly for another that fits the trial as well.",
}
REFERENCES = (
    "Kowalski AE (2019). A model of a randomized experiment with an application to the PROWESS clinical trial. "
    "arXiv:1908.05810.",
    "Kowalski AE (2019). Counting defiers: examples from health care. arXiv:1912.06739. Supersedes the paper above.",
    "Christy N, Kowalski AE (2024). Counting defiers: a design-based model of an experiment can reveal evidence "
    "beyond the average effect. arXiv:2412.16352.",
    "Caughey D, Dafoe A, Li X, Miratrix L (2023). Randomisation inference beyond the sharp null: bounded null "
    "hypotheses and quantiles of individual treatment effects. Journal of the Royal Statistical Society B "
    "85:1471–1491. arXiv:2101.09195.",
    "Gail M, Simon R (1985). Testing for qualitative interactions between treatment effects and patient subsets. "
    "Biometrics 41:361–372.",
    "Newcombe RG (1998). Interval estimation for the difference between independent proportions: comparison of eleven "
    "methods. Statistics in Medicine 17:873–890.",
)


def methods_paragraph(results: Results, words: Words) -> str:
    """A description of what was done, fit to paste into a paper."""
    settings, level = results.settings, level_text(results.settings.level)
    required = ", with as few empty types as the table permits" if settings.require_all_types else ""
    credible, effects, resampled, simulated = (
        results.credible_set,
        results.effects,
        results.bootstrap,
        results.monte_carlo,
    )
    sentences = {
        "sharp-bounds": f"Exact {level} ranges for the helped and, separately, for the harmed were obtained by "
        "inverting randomisation tests, with half the error rate at each end. That nobody was harmed, and that nobody "
        "was helped, were each tested by a one-sided Fisher test at half the error rate (Caughey et al. 2023)."
        + " Missing outcomes were set against each end and each test; estimates use the known outcomes."
        * any(results.trial.missing),
        "strata": "Ranges by the strata combine each stratum's exact p-values by the test of Gail and Simon (1985). "
        "Stratified effects are Mantel and Haenszel's, with Miettinen and Nurminen's interval for the risk difference.",
        "screen-bounds": f"Ranges for all {results.outcomes:,} terms together divide the error rate by that number.",
        "tipping-point": "The two Fisher tests were repeated for every number of events among each arm's missing.",
        "least-squares": "The least-squares estimate minimises Kowalski's objective exactly over the "
        f"integers{required}; of tied minimisers the middle one is reported.",
        "maximum-likelihood": "The maximum-likelihood estimate is the global maximum of the randomisation likelihood, "
        "found by a search with proved bounds.",
        "bounds": f"Simultaneous {level} confidence bounds for the four types were obtained by inverting "
        "hypergeometric tests for each arm, with a quarter of the error rate in each tail.",
    }
    if isinstance(credible, CredibleSet):
        how = "computed exactly" if credible.exact else "approximated from posterior draws"
        sentences["credible-set"] = (
            f"The smallest {level} credible set under a flat prior on the tables of types (Christy and Kowalski 2024) "
            f"was {how}."
        )
    if isinstance(effects, Effects):
        named = (
            ("risk difference", effects.risk_difference),
            ("risk ratio", effects.risk_ratio),
            ("odds ratio", effects.odds_ratio),
        )
        intervals = listed(f"the {name} ({effect.method})" for name, effect in named if effect)
        sentences["effects"] = f"Confidence intervals are given for {intervals}."
    if isinstance(resampled, Bootstrap):
        sentences["bootstrap"] = (
            f"Standard errors of the least-squares estimate come from {resampled.runs:,} bootstrap resamples of the "
            f"participants{' within each arm' if settings.within_arms else ''} (seed {resampled.seed})."
        )
    if isinstance(simulated, MonteCarlo):
        sentences["monte-carlo"] = (
            f"The bias and root mean square error of {ESTIMATOR_NAMES[simulated.estimator].lower()} were estimated "
            f"from {simulated.runs:,} simulated randomisations{' with fixed arm sizes' if settings.fixed_arms else ''} "
            f"(seed {simulated.seed})."
        )
    opening = (
        "Participants were divided among four types by their potential outcomes "
        f"({', '.join(words.names).lower()}), under the model of Kowalski (2019), with an intended share of "
        f"{results.trial.share} in the intervention arm."
    )
    done = (
        text for method, text in sentences.items() if not isinstance(result_of(results, method), Unavailable | None)
    )
    return " ".join((opening, *done, f"All computations used Fourfold {__version__}."))
