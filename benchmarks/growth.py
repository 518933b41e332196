"""The speed of the bootstrap, and how often intervals hold the truth."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from benchmarks.measure import figure, seconds, shared
from centrum.growth import back_calculate, fit_growth
from centrum.growth.curves.fitting import fit_sample
from centrum.growth.curves.sample import Sample
from centrum.growth.curves.solver import evaluate
from centrum.simulation.animals import TRUE_CURVES, simulate_animals

MODELS = ("von_bertalanffy_l0", "gompertz_l0", "logistic_l0")
STUDIES = 400


def one_by_one(age, length, model):
    """The same resamples as `fit_growth` draws with seed 0, each given to scipy."""
    fit = fit_growth(age, length, model)
    found = []
    for rows in np.random.default_rng(0).integers(len(age), size=(1000, len(age))):
        curve = fit.curve(age[rows])
        found.append(
            least_squares(
                lambda p, c=curve, y=length[rows]: evaluate(c, p[None])[0] - y,
                fit.values,
                method="lm",
                x_scale=fit.values,
            ).x
        )
    return np.array(found)


def speed(folder):
    age, length = (
        pd.read_csv(folder / "reference/age-growth/growth/blacktip_shark_indonesia.csv")[
            ["age", "length"]
        ]
        .to_numpy()
        .T
    )
    fits, loops = [], []
    ours = seconds(
        lambda: fits.extend(fit_growth(age, length, model, bootstrap=1000) for model in MODELS), 5
    )
    theirs = seconds(lambda: loops.extend(one_by_one(age, length, model) for model in MODELS), 1)
    apart = max(
        np.abs(fit.bootstrap.draws / loop - 1).max() for fit, loop in zip(fits, loops, strict=False)
    )
    figure(
        "three curves, 1,000 resamples each", f"{ours:.3f} s", "0.4 s (AquaticLifeHistory: 8.5 s)"
    )
    figure(
        "a loop over scipy; largest relative difference",
        f"{theirs / ours:.0f} × slower; {apart:.0e}",
        "10 ×",
    )


def covered(seed):
    """For one simulated study of 60 females: whether each kind of interval holds each parameter."""
    rng, truth = np.random.default_rng(seed), TRUE_CURVES["F"]
    females = [a for a in simulate_animals(120, rng) if a.specimen.sex == "F"]
    ages, lengths = np.array([(a.age, a.specimen.length) for a in females]).T
    even = truth["linf"] * -np.expm1(-truth["k"] * (ages - truth["t0"])) + rng.normal(
        0, 6, len(ages)
    )
    radii = pd.concat(
        pd.DataFrame(
            {
                "id": a.specimen.id,
                "radius": [v.birth_mm, *v.bands_mm],
                "edge_radius": v.edge_mm,
                "length": a.specimen.length,
            }
        ).reset_index(names="band")
        for a in females
        for v in [a.vertebra]
    )
    earlier = back_calculate(radii)
    sample = Sample.of(
        np.maximum(earlier.rows["band"] - 0.5, 0),
        earlier.rows["length"],
        animals=pd.factorize(earlier.rows["id"])[0],
    )
    fits = {
        "even scatter": fit_growth(ages, even, profile=True, bootstrap=400),
        "the demo's scatter": fit_growth(ages, lengths, profile=True, bootstrap=400),
        "back-calculated": fit_sample(
            Sample(**vars(sample) | {"lengths_for": earlier.again}),
            "von_bertalanffy",
            bootstrap=400,
        ),
    }
    return [
        (data, kind, name, low <= truth[name] <= high)
        for data, fit in fits.items()
        for kind, limits in (
            ("Wald", {k: (p.lower, p.upper) for k, p in fit.parameters.items()}),
            ("profile", fit.profile),
            ("bootstrap", fit.bootstrap.intervals),
        )
        for name, (low, high) in limits.items()
    ]


def run():
    if folder := shared():
        speed(folder)
    with ProcessPoolExecutor() as pool:
        rows = pd.DataFrame([row for study in pool.map(covered, range(STUDIES)) for row in study])
    for (data, kind), own in rows.groupby([0, 1], sort=False):
        shares = own.groupby(2, sort=False)[3].mean()
        figure(
            f"coverage of L∞, K, t0: {data}, {kind}",
            " ".join(f"{share:.1%}" for share in shares),
            "92 to 98%",
        )
