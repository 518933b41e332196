"""Tables about growth curves."""

from collections.abc import Mapping

from centrum.growth import BayesianFit, GroupComparison, GrowthFit, LifeHistory
from centrum.report.tables import TextTable, fixed, p_value, table
from centrum.report.tables.estimates import estimate_cells, interval, places_for

_NAMES = {"linf": "L∞", "k": "K", "l0": "L0", "l1": "L1", "l3": "L3"}


def symbol(parameter: str) -> str:
    """Return a parameter's name as papers print it."""
    return _NAMES.get(parameter, parameter)


def parameter_table(title: str, fits: Mapping[str, GrowthFit]) -> TextTable:
    """Return the parameters of some curves, with each kind of interval that they have."""
    kinds = {
        "Profile 95%": [fit.profile for fit in fits.values()],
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
            rows.append([*about, symbol(name), *estimate_cells(value), *others])
            about = ["", ""]
    return table(
        title,
        [
            "Group",
            "Lengths" if repeated else "n",
            "Parameter",
            "Estimate",
            "SE",
            "Wald 95%",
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
            fixed(fit.sigma, 2),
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
    """Return Kimura's tests."""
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
    title = (
        f"Kimura's likelihood-ratio tests between {', '.join(found.groups)}; a small p means "
        "that they differ"
    )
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


def derived_table(groups: Mapping[str, LifeHistory]) -> TextTable:
    """Return what follows from each group's von Bertalanffy curve."""
    found = list(groups.values())
    rows = [
        ["Length at birth", *(fixed(h.birth_length) for h in found)],
        *(
            [f"Growth in year {i + 1}", *(fixed(h.yearly_growth[i]) for h in found)]
            for i in (0, 1, 4, 9)
            if all(i < len(h.yearly_growth) for h in found)
        ),
        *(
            [f"Age at length {length:g}", *(fixed(h.age_at_length[length]) for h in found)]
            for length in found[0].age_at_length
        ),
        ["Longevity (95% of L∞)", *(fixed(h.longevity_95) for h in found)],
        ["Longevity (99% of L∞)", *(fixed(h.longevity_99) for h in found)],
        ["Growth performance φ′", *(fixed(h.phi_prime, 2) for h in found)],
        ["Branstetter's class", *(h.growth_class for h in found)],
    ]
    return table("Derived from the von Bertalanffy curve", ["", *groups], rows)
