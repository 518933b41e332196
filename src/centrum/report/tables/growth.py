"""Tables about growth curves."""

from collections.abc import Mapping
from typing import Any

from centrum.growth import BayesianFit, GroupComparison, GrowthFit, LifeHistory
from centrum.growth.curves.result import Limits
from centrum.report.tables import TextTable, ditto, fixed, p_value, percent, table
from centrum.report.tables.estimates import estimate_cells, interval, places_for, within

_NAMES = {"linf": "L∞", "k": "K", "l0": "L0", "l1": "L1", "l3": "L3"}


def symbol(parameter: str) -> str:
    """Return a parameter's name as papers print it."""
    return _NAMES.get(parameter, parameter)


def parameter_table(title: str, fits: Mapping[str, GrowthFit]) -> TextTable:
    """Return the parameters of some curves, with intervals by profile likelihood, or else by Wald."""
    kinds: dict[str, list[Limits]] = {
        "95% interval": [
            {name: fit.interval(name) for name in fit.parameters} for fit in fits.values()
        ],
        "Bootstrap 95%": [
            fit.bootstrap.intervals if fit.bootstrap else {} for fit in fits.values()
        ],
    }
    kinds = {name: limits for name, limits in kinds.items() if any(limits)}
    repeated = any(fit.animals < fit.n for fit in fits.values())
    rows: list[list[object]] = []
    for i, (level, fit) in enumerate(fits.items()):
        about = [level, fit.n]
        for name, value in fit.parameters.items():
            others = (interval(limits[i].get(name), places_for(value)) for limits in kinds.values())
            rows.append([*about, symbol(name), *estimate_cells(value)[:2], *others])
            about = [ditto(level), ditto(fit.n)]
        if fit.between_animals:
            rows.append(
                [*about, "SD of L∞", fixed(fit.between_animals["linf"]), *"-" * (1 + len(kinds))]
            )
    return table(
        title,
        [
            "Group",
            "Lengths" if repeated else "n",
            "Parameter",
            "Estimate",
            "SE",
            *kinds,
        ],
        rows,
    )


def choice_table(
    groups: Mapping[str, Mapping[str, GrowthFit]], weights: Mapping[str, Mapping[str, float]]
) -> TextTable:
    """Return how well each curve fits each group."""
    rows = (
        [
            f"{level}: {fit.label}",
            fixed(fit.sigma, 2) if fit.error == "additive" else percent(fit.sigma, 1),
            fixed(fit.aic),
            fixed(fit.aicc),
            fixed(weights[level].get(key, float("nan")), 2),
        ]
        for level, fits in groups.items()
        for key, fit in fits.items()
    )
    return table(
        "Fit of each curve; a lower AICc is better",
        ["Curve", "Residual SD", "AIC", "AICc", "Weight"],
        rows,
    )


def comparison_table(found: GroupComparison) -> TextTable:
    """Return the tests between groups."""
    rows = (
        [
            ", ".join(map(symbol, h.shared)) or "Nothing",
            fixed(h.aic),
            fixed(h.chi2, 2),
            h.df or "-",
            p_value(h.p),
        ]
        for h in found.hypotheses
    )
    title = f"Tests between {', '.join(found.groups)}; a small p means that they differ"
    return table(title, ["Shared", "AIC", "χ²", "df", "p"], rows)


def bayesian_table(fits: Mapping[str, BayesianFit]) -> TextTable:
    """Return the posterior of each group's curve, with its diagnostics."""
    rows = (
        [
            level,
            symbol(name),
            *estimate_cells(value),
            fixed(fit.r_hat[name], 3),
            fixed(fit.effective_size[name], 0),
        ]
        for level, fit in fits.items()
        for name, value in fit.parameters.items()
    )
    return table(
        "With priors on L∞ and L0",
        ["Group", "Parameter", "Median", "SD", "95% credible", "R-hat", "Effective draws"],
        rows,
    )


def derived_table(groups: Mapping[str, LifeHistory], curve: str = "Von Bertalanffy") -> TextTable:
    """Return what follows from each group's curve."""
    found = list(groups.values())

    def row(label: str, name: str, place: Any = None) -> list[str]:
        pairs = ((getattr(h, name), h.intervals.get(name)) for h in found)
        if place is not None:
            pairs = ((value[place], limits and limits[place]) for value, limits in pairs)
        return [label, *(within(value, limits) for value, limits in pairs)]

    rows = [
        row("Length at birth", "birth_length"),
        *(
            row(f"Growth in year {i + 1}", "yearly_growth", i)
            for i in (0, 1, 4, 9)
            if all(i < len(h.yearly_growth) for h in found)
        ),
        *(row(f"Age at length {own:g}", "age_at_length", own) for own in found[0].age_at_length),
        ["Oldest age in the sample", *(fixed(h.oldest_age) for h in found)],
        row("Longevity (95% of L∞)", "longevity_95"),
        row("Longevity (99% of L∞)", "longevity_99"),
        row("Growth performance φ′ (cm)", "phi_prime"),
        ["Branstetter's class", *(h.growth_class or "-" for h in found)],
    ]
    limits = ", with 95% intervals" * bool(found[0].intervals)
    return table(
        f"Derived from the curve '{curve}'{limits}",
        ["", *groups],
        (own for own in rows if set(own[1:]) != {"-"} or own[0].startswith("Age")),
    )


def reader_effect_table(groups: Mapping[str, Mapping[str, GrowthFit]]) -> TextTable:
    """Return how far readers' error moves each parameter."""
    rows = []
    for level, fits in groups.items():
        exact, unknown = fits["exact_ages"], fits["unknown_ages"]
        about = [level, fixed(100 * unknown.reader_cv)]
        for name, value in exact.parameters.items():
            change = 100 * (unknown.parameters[name].estimate / value.estimate - 1)
            both = (
                within(fit.parameters[name].estimate, fit.interval(name))
                for fit in (exact, unknown)
            )
            rows.append([*about, symbol(name), *both, fixed(change) if value.lower > 0 else ""])
            about = [ditto(level), ditto(100 * unknown.reader_cv)]
    return table(
        "How far readers' error moves the curve, with 95% intervals",
        [
            "Group",
            "Readers' CV %",
            "Parameter",
            "Ages taken as exact",
            "True ages unknown",
            "Change %",
        ],
        rows,
    )
