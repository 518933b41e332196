"""How often each verdict is given, when it is true and when it is false."""

from datetime import date

import numpy as np

from benchmarks.intervals import MODEL, TRUE, aged, earlier_lengths
from benchmarks.measure import shares
from centrum import CentrumError, stock
from centrum.ageing import edge_periodicity, increment_periodicity
from centrum.ageing.periodicity import CYCLES, INCONCLUSIVE
from centrum.growth import compare_groups
from centrum.growth.curves.comparing import compare_samples
from centrum.growth.curves.sample import Sample
from centrum.workflows.analyses.growth_fits import likelier_error

VERDICTS = ("overexploited", "not overexploited", "uncertain", "no verdict")
M = 0.15


def periodicity(rng, size, per_year):
    """Bands form within about a month of their date, and a margin is measured to about 25%."""
    time = rng.random(size)
    since = (per_year * time + rng.normal(0, 0.08, size)) % 1 if per_year else rng.random(size)
    found = {
        "ratio": increment_periodicity(time, since * rng.lognormal(0, 0.25, size)).verdict,
        "edge": edge_periodicity(time, (since > 0.4) ^ (rng.random(size) < 0.1)).verdict,
    }
    return {
        f"{kind} {outcome}": value
        for kind, verdict in found.items()
        for outcome, value in (
            ("true", verdict == CYCLES[per_year]),
            ("false", verdict not in (CYCLES[per_year], INCONCLUSIVE)),
        )
    }


def groups_differ(rng, size, smaller):
    age, length = aged(rng, size, "cv")
    groups = np.array(["F", "M"])[np.arange(size) % 2]
    length *= 1 - smaller * (groups == "M") * (TRUE.length(age) - 55) / TRUE.length(age)
    samples = {g: Sample.of(age[groups == g], length[groups == g]) for g in "FM"}
    try:
        found = compare_groups(age, length, groups, error=likelier_error(samples, MODEL, None)[0])
    except CentrumError:
        return {}
    return {"differ": found.hypotheses[-1].p < 0.05}


def own_curves_differ(rng, size):
    """Two groups of the demo's females, which grow alike."""
    halves = {group: earlier_lengths(rng, size // 2) for group in "AB"}
    try:
        return {"differ": compare_samples(halves, MODEL).hypotheses[-1].p < 0.05}
    except CentrumError:
        return {}


def pulses(rng, a_month, births):
    """Two years of monthly samples. Births spread over about a month, and lengths by 3.5%."""
    days = [date(2022 + month // 12, month % 12 + 1, 15) for month in range(24)] * a_month
    now = np.array([(day.month - 0.5) / 12 for day in days])
    born = rng.choice([0.5, 0.0][:births], len(days)) + rng.normal(0, 0.05, len(days))
    ages = rng.geometric(-np.expm1(-0.45), len(days)) - 1 + (now - born) % 1
    lengths = TRUE.length(ages) * rng.normal(1, 0.035, len(days))
    found = stock.recruitment_pattern(stock.Frequencies.of_animals(lengths, 5, days), TRUE)
    return {"two": len(found.pulses) == 2}


def status(rng, e, dome, m_spread):
    """2,000 lengths. Growth is known to 5%, and M is right. A dome lets the large animals escape."""
    ages = rng.exponential((1 - e) / M, 30_000) + 1
    lengths = TRUE.length(ages) * rng.normal(1, 0.05, len(ages))
    chance = 1 / (1 + np.exp((85 - lengths) / 6)) / (1 + dome * np.exp((lengths - 150) / 10))
    caught = stock.Frequencies.of_animals(lengths[rng.random(len(ages)) < chance][:2000], 10)
    guess = np.array([TRUE.linf, TRUE.k]) * rng.lognormal(0, 0.05, 2)
    draws = guess * rng.lognormal(0, 0.05, (40, 2))
    try:
        verdict = stock.exploitation(
            caught, stock.Growth(*guess), draws, lambda _: M, m_spread=m_spread
        )[1].verdict
    except CentrumError:
        verdict = "no verdict"
    return {name: verdict == name for name in VERDICTS}


def run():
    rows = [
        *((periodicity, (n, per_year)) for n in (60, 200) for per_year in (0, 1, 2)),
        *((groups_differ, (n, smaller)) for n in (60, 200) for smaller in (0, 0.1)),
        (own_curves_differ, (60,)),
        *((pulses, (n, births)) for n in (40, 150) for births in (1, 2)),
        *(
            (status, (e, 0, spread))
            for spread in (0, 0.5)
            for e in (0, 0.25, 0.45, 0.55, 0.7, 0.85)
        ),
        *((status, (0, 1, spread)) for spread in (0, 0.5)),
    ]
    for study, settings in rows:
        cells = ", ".join(
            f"{name} {100 * share:.1f}" for name, share in shares(study, settings).items()
        )
        print(f"  {study.__name__} {settings}: {cells}", flush=True)
