"""The speed of the bootstrap, and of the fits by likelihood."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from benchmarks.intervals import TRUE, aged, reads_of
from benchmarks.measure import figure, seconds, shared
from centrum.growth import fit_growth
from centrum.growth.curves.solver import evaluate
from centrum.workflows.analyses.reading_error import analyse_error

MODELS = ("von_bertalanffy_l0", "gompertz_l0", "logistic_l0")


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


def new_fits():
    """Each fit as a command makes it, with its profile intervals, on 300 and on 3,000 animals."""
    times = {}
    for size in (300, 3000):
        rng = np.random.default_rng(0)
        age, length = aged(rng, size, "cv")
        reads = reads_of(rng, age, 0.12)
        ids, ages = np.nonzero(np.arange(21) <= age[:, None])
        earlier = TRUE.length(ages) * rng.normal(1, 0.06, size)[ids] + rng.normal(0, 2, len(ids))
        jobs = {
            "scatter by length": partial(fit_growth, age, length, error="cv", profile=True),
            "true ages unknown": partial(
                fit_growth, age, length, error="cv", read_ages=reads, profile=True
            ),
            "mixed effects": partial(fit_growth, ages, earlier, animals=ids, mixed=True),
            "two-phase": partial(fit_growth, age, length, "two_phase", profile=True),
            "ageing error": partial(analyse_error, pd.DataFrame(reads)),
        }
        for name, job in jobs.items():
            times.setdefault(name, []).append(seconds(job, 3))
    for name, (few, many) in times.items():
        figure(f"{name}: 300 animals; 3,000", f"{few:.2f} s; {many / few:.1f} ×", "1 s; 12 ×")


def run():
    if folder := shared():
        speed(folder)
    new_fits()
