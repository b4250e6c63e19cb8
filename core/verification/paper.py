"""Each figure that Kowalski (2019) states, beside the one that this installation computes."""

import core
from core.estimation import Trial
from core.progress import Progress, portion
from core.report.blocks import Block, Paragraph, Table
from core.report.numbers import fixed, p_clause, p_value, span, union
from core.verification.simulation_checks import PROWESS

_BLEEDING = Trial(30, 850, 17, 840)
_HEADER = ("Figure", "The paper", "Fourfold", "Comparison")
# As the paper prints them: the people of each type, and their percentage of all.
_TYPES = {
    "Live regardless": ("964", "57"),
    "Saved": ("308", "18"),
    "Killed": ("205", "12"),
    "Die regardless": ("213", "13"),
}
_BIAS, _RMSE = ("42", "2.5"), ("124", "7.3")

Row = tuple[str, ...]


def paper_blocks(progress: Progress) -> list[Block]:
    fit = core.least_squares(PROWESS)
    errors = core.bootstrap(PROWESS, progress=portion(progress, 0, 0.15)).standard_errors
    return [
        Paragraph(
            "The paper is Kowalski (2019), A Model of a Randomized Experiment with an Application to the PROWESS "
            "Clinical Trial. A difference from it is reported here, and is not a fault of the installation."
        ),
        Table(
            "The trial and the least-squares estimate",
            _HEADER,
            (*_trial_rows(), *_estimate_rows(fit)),
            "A figure agrees if ours rounds to the paper's. The p-values are those of Pearson's chi-square test "
            "without continuity correction; the paper gives them as levels of significance.",
            text_columns=(0, 3),
        ),
        _simulation_table(fit, portion(progress, 0.15, 0.45)),
        *_claims(fit, errors, portion(progress, 0.45, 1)),
    ]


def _row(name: str, stated: str, ours: float, unit: str = "", more_places: int = 1) -> Row:
    stated_places = len(stated.partition(".")[2])
    paper, places = fixed(float(stated), stated_places), stated_places + (0 if isinstance(ours, int) else more_places)
    difference = f"Differs by {fixed(ours - float(stated), places, signed=True)}"
    comparison = "Agrees" if fixed(ours, stated_places) == paper else difference
    return name, paper + unit, fixed(ours, places) + unit, comparison


def _percent(people: float) -> float:
    return 100 * people / PROWESS.participants


def _trial_rows() -> list[Row]:
    mortality, bleeding = core.effects(PROWESS), core.effects(_BLEEDING)
    return [
        _row("Participants", "1690", PROWESS.participants),
        _row("Mortality in the control arm", "31", 100 * mortality.control_risk, "%"),
        _row("Fall in mortality, percentage points", "6", -100 * mortality.risk_difference.estimate),
        _row("Its p-value", "0.005", mortality.chi_square_p or 0.0),
        _row("Participants for each life saved on net", "16", -mortality.number_needed.estimate),
        _row("Rise in serious bleeding, percentage points", "1.5", 100 * bleeding.risk_difference.estimate),
        _row("Its p-value", "0.06", bleeding.chi_square_p or 0.0, more_places=2),
    ]


def _estimate_rows(fit: core.LeastSquares) -> list[Row]:
    live, saved, killed, die = fit.types
    types = list(zip(_TYPES.items(), fit.types, strict=True))
    return [
        *(_row(name, people, ours) for (name, (people, _)), ours in types),
        *(_row(f"{name}, share of all", share, _percent(ours), "%") for (name, (_, share)), ours in types),
        _row("Not affected", "70", _percent(live + die), "%"),
        _row("Saved less killed", "6", _percent(saved - killed), "%"),
        _row("Killed for every 3 saved", "2", 3 * killed / saved, more_places=2),
        _row("Killed within the trial", "103", fit.matrix.intervention.killed),
    ]


def _simulation_table(fit: core.LeastSquares, progress: Progress) -> Table:
    allowed = core.monte_carlo(fit.types, progress=portion(progress, 0, 0.5))
    required = core.monte_carlo(fit.types, require_all_types=True, progress=portion(progress, 0.5, 1))
    figures = (
        ("Mean bias", _BIAS, [(study.mean_bias, study.mean_bias_errors) for study in (allowed, required)]),
        ("RMSE", _RMSE, [(study.rmse, study.rmse_errors) for study in (allowed, required)]),
    )
    rows: list[Row] = []
    for name, (people, share), studies in figures:
        for index, kind in enumerate(_TYPES):
            row = [f"{name}, {kind.lower()}", people]
            for values, errors in studies:
                ours = f"{fixed(values[index])} ± {fixed(errors[index])}"
                row += [ours, fixed(abs(values[index]) - int(people), signed=True)]
            rows.append(tuple(row))
        row = [f"{name}, share of all", f"{share}%"]
        for values, _ in studies:
            size = _percent(sum(map(abs, values)) / len(values))
            row += [f"{fixed(size)}%", fixed(size - float(share), signed=True)]
        rows.append(tuple(row))
    return Table(
        "The Monte Carlo study",
        ("Figure", "The paper, about", "Empty types allowed", "Difference", "All types required", "Difference"),
        tuple(rows),
        f"{allowed.runs:,} runs from seed {allowed.seed}; ± gives the simulation error, which the paper's figures also "
        "have. The paper states one bias for all four types. They sum to the trial's size, so their biases cannot all "
        "be positive, and sizes are compared. A share is the mean size over the types. The paper does not say how its "
        "solver treated an empty type; Fourfold allows one unless told otherwise.",
    )


def _claims(fit: core.LeastSquares, errors: tuple[float, ...], progress: Progress) -> list[Block]:
    bounds, maximum = core.sharp_bounds(PROWESS), core.maximum_likelihood(PROWESS).types
    credible = core.credible_set(PROWESS, progress=progress).ranges
    tests = ("–", p_value(bounds.nobody_saved.p_value), p_value(bounds.nobody_killed.p_value), "–")
    rows = tuple(
        (
            name,
            f"{fit.types[index]:,} ({fixed(errors[index])})",
            f"{maximum[index]:,}",
            span(bounds.ranges[index]),
            union(credible[index]),
            tests[index],
        )
        for index, name in enumerate(_TYPES)
    )
    header = ("Type", "Least squares (standard error)", "Maximum likelihood", "95% sharp range")
    _, saved, killed, _ = bounds.ranges
    by_prior = (
        "The 95% credible set, which rests on a flat prior and covers all four types at once, "
        + ("does" if credible[1][0].low == 0 else "does not")
        + " hold tables in which nobody is saved."
    )
    return [
        Table(
            "What exact inference says",
            (*header, "95% credible set", "p-value of “nobody”"),
            rows,
            "The paper could not compute the maximum of the likelihood. Its text calls the bootstrap standard errors "
            "very similar across the types, and gives no number for them. The p-values are one-sided Fisher tests.",
        ),
        Paragraph(
            "The paper finds that the number saved differs from zero, from its bootstrap standard error. That error "
            "measures how much least squares varies, not how far it is from the truth, so it cannot show this. "
            f"The exact test of “nobody was saved” {_outcome(bounds.nobody_saved)}, and the "
            f"sharp range puts the number saved at {saved.low:,} to {saved.high:,}. So exact inference "
            f"{'supports' if bounds.nobody_saved.rejected else 'does not support'} the claim, without singling out "
            f"{fit.types.saved:,}. {by_prior}"
        ),
        Paragraph(
            "The paper also finds that some would live regardless, and their range starts at "
            f"{bounds.ranges[0].low:,}. It concludes that two were killed for every three saved. The exact test of "
            f"“nobody was killed” {_outcome(bounds.nobody_killed)}, any number killed from "
            f"{killed.low:,} to {killed.high:,} is compatible with the data, and the likelihood is highest at "
            f"{maximum.killed:,}. A large p-value is no evidence that nobody was killed."
        ),
    ]


def _outcome(test: core.ExactTest) -> str:
    return f"{'rejects it' if test.rejected else 'does not reject it'} ({p_clause(test.p_value)})"
