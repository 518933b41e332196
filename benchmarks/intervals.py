"""How often the report's 95% intervals hold the truth, in simulated studies of 60 and 200 animals."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtr

from benchmarks.measure import shares
from centrum.ageing import catch_curve
from centrum.growth import back_calculate, fit_growth, fit_ogive, life_history
from centrum.growth.curves.derived import life_history_of
from centrum.growth.curves.draws import plausible_curves
from centrum.growth.curves.fitting import fit_sample
from centrum.growth.curves.sample import Sample
from centrum.simulation.animals import TRUE_CURVES, simulate_animals
from centrum.stock import Growth
from centrum.workflows.analyses.growth_fits import likelier_error

TRUE = Growth(300, 0.1, 10 * np.log(1 - 55 / 300))
MODEL = "von_bertalanffy"


def scatter(age, kind):
    return 0.07 * TRUE.length(age) if kind == "cv" else np.full(np.shape(age), 10.0)


def aged(rng, size, kind, falling=False):
    """Whole ages from 0 to 20: all as common, or 12% fewer with each year."""
    chances = np.exp(-0.12 * falling * np.arange(21))
    age = rng.choice(21, size, p=chances / chances.sum()).astype(float)
    return age, TRUE.length(age) + scatter(age, kind) * rng.normal(size=size)


def reads_of(rng, age, acv, readers=3):
    """Whole reads have a lower ACV than their error's CV. This one gives about the ACV that is asked for."""
    errors = rng.normal(0, 1.13 * acv + 0.014, (len(age), readers))
    return np.maximum(np.round(age[:, None] * (1 + errors)), 0)


def holds(limits, truth):
    """A limit that the data do not set leaves that side open."""
    return not (truth < limits[0] or truth > limits[1])


def as_reported(sample, **options):
    error, _ = likelier_error({"all": sample}, MODEL, None)
    return fit_sample(replace(sample, error=error), MODEL, profile=True, **options)


def of_parameters(fit, truth):
    return {} if fit.problem else {name: holds(fit.interval(name), truth[name]) for name in truth}


def growth(rng, size, kind, falling):
    fit = as_reported(Sample.of(*aged(rng, size, kind, falling)), bootstrap=1000)
    if fit.problem:
        return {"no fit": 1}
    truth = vars(TRUE)
    derived = life_history_of(fit, plausible_curves(fit), age_at=[200]).intervals
    known = life_history(*truth.values(), age_at=[200])
    ages = np.array([0, 10, 20])
    low, high = (
        (own - TRUE.length(ages)) / scatter(ages, kind) for own in fit.prediction_band(ages)
    )
    return {
        "no fit": 0,
        **of_parameters(fit, truth),
        **{f"boot {name}": holds(fit.bootstrap.intervals[name], truth[name]) for name in truth},
        "band": holds(fit.confidence_band(10), TRUE.length(10)),
        "birth": holds(derived["birth_length"], 55),
        "year 5": holds(derived["yearly_growth"][4], known.yearly_growth[4]),
        "age at 200": holds(derived["age_at_length"][200], known.age_at_length[200]),
        "longevity": holds(derived["longevity_95"], known.longevity_95),
        "phi": holds(derived["phi_prime"], known.phi_prime),
        **{
            f"animals at {age}": share
            for age, share in zip(ages, ndtr(high) - ndtr(low), strict=True)
        },
    }


def with_reads(rng, size, acv, read_again):
    age, length = aged(rng, size, "cv")
    reads = reads_of(rng, age, acv)
    spread = reads.std(axis=1, ddof=1) / np.maximum(reads.mean(axis=1), 1e-9)
    reads[int(read_again * size) :, 1:] = np.nan
    middle, truth = np.nanmedian(reads, axis=1), vars(TRUE)
    plain = of_parameters(fit_growth(middle, length, error="cv"), truth)
    fit = as_reported(Sample.of(middle, length, read_ages=reads))
    return {
        "ACV": spread.mean(),
        "no fit": bool(fit.problem),
        **of_parameters(fit, truth),
        **{f"median read {name}": held for name, held in plain.items()},
    }


def earlier_lengths(rng, size, intercept=None):
    """The demo's females, whose good and poor years are not in the mixed model."""
    females = [a for a in simulate_animals(2 * size, rng) if a.specimen.sex == "F"]
    rows = [
        (a.specimen.id, band, radius, a.vertebra.edge_mm, a.specimen.length)
        for a in females
        for band, radius in enumerate([a.vertebra.birth_mm, *a.vertebra.bands_mm])
    ]
    earlier = back_calculate(
        pd.DataFrame(rows, columns=["id", "band", "radius", "edge_radius", "length"]),
        intercept=intercept,
    )
    ages, ids = np.maximum(earlier.rows["band"] - 0.5, 0), pd.factorize(earlier.rows["id"])[0]
    sample = Sample.of(ages, earlier.rows["length"], animals=ids)
    return replace(sample, lengths_for=earlier.again, rival_lengths=earlier.rival, mixed=True)


def back_calculated(rng, size, intercept):
    """The intercept of length on radius is fitted, or is the true one."""
    fit = as_reported(earlier_lengths(rng, size, intercept))
    return {"no fit": bool(fit.problem), **of_parameters(fit, TRUE_CURVES["F"])}


def maturity_and_mortality(rng, size):
    age, length = aged(rng, size, "cv")
    ogives = {
        "L50": (fit_ogive(length, rng.random(size) < expit((length - 200) / 12)), 200),
        "L50 in classes": (
            fit_ogive(length, rng.random(size) < expit((length - 200) / 12), width=10),
            200,
        ),
        "A50": (fit_ogive(age, rng.random(size) < expit(logit(0.95) * (age - 9) / 4)), 9),
    }
    found = {
        name: holds((fit.x50.lower, fit.x50.upper), truth)
        for name, (fit, truth) in ogives.items()
        if not fit.problem
    }
    ages = rng.geometric(-np.expm1(-0.25), 3 * size) - 1
    caught = ages[rng.random(len(ages)) < np.array([0.2, 0.6, 1])[np.minimum(ages, 2)]][:size]
    rates = catch_curve(caught).z
    return found | {
        f"Z {name}": holds((rates[name].lower, rates[name].upper), 0.25)
        for name in ("chapman_robson_after_peak", "chapman_robson_corrected", "regression")
    }


def run():
    rows = [
        *(
            (growth, (n, kind, falling))
            for n in (60, 200)
            for kind in ("even", "cv")
            for falling in (0, 1)
        ),
        *(
            (with_reads, (n, *own))
            for n in (60, 200)
            for own in ((0.08, 1), (0.12, 1), (0.12, 0.3))
        ),
        *((back_calculated, (n, intercept)) for n in (60, 200) for intercept in (None, 14)),
        *((maturity_and_mortality, (n,)) for n in (60, 200)),
    ]
    for study, settings in rows:
        cells = ", ".join(
            f"{name} {100 * share:.1f}" for name, share in shares(study, settings).items()
        )
        print(f"  {study.__name__} {settings}: {cells}", flush=True)
