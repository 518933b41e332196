"""Validation, tags and productivity, from tables and from the demo, against simulated truth."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from centrum.growth import fit_maternity
from centrum.simulation.animals import TRUE_CURVES
from centrum.simulation.tagging import TRUE_BREEDING_SHARE, TRUE_LITTER


def write(tmp_path, name="t.csv", **columns):
    pd.DataFrame(columns).to_csv(tmp_path / name, index=False)
    return tmp_path / name


def holds(value, truth):
    return value["lower"] < truth < value["upper"]


def test_the_rate_is_all_bands_over_all_years(cli, csv):
    found = cli("age", "validate", csv("bands_after_mark,years|2,1|4,2.5|9,4"), "--json").json
    assert (found["n"], found["bands_per_year"]["estimate"]) == (3, 2)


@pytest.mark.parametrize(
    ("rate", "verdict"), [(1, "one a year"), (2, "two a year"), (0.5, "neither")]
)
@pytest.mark.parametrize("given", ["years", "days at liberty", "dates"])
def test_the_true_rate_of_bands_is_recovered(cli, tmp_path, rate, verdict, given):
    rng = np.random.default_rng(1)
    days = rng.integers(200, 2500, 25)
    bands = np.floor(rate * days / 365.25 + rng.random(25))
    marked = [date(2010, 1, 1) + timedelta(int(own)) for own in rng.integers(900, size=25)]
    times = {
        "years": {"years": days / 365.25},
        "days at liberty": {"Days at liberty": days},
        "dates": {
            "tag_date": marked,
            "recapture_date": [a + timedelta(int(b)) for a, b in zip(marked, days, strict=True)],
        },
    }
    found = cli(
        "age", "validate", write(tmp_path, bands_after_mark=bands, **times[given]), "--json"
    ).json
    assert holds(found["bands_per_year"], rate)
    assert found["verdict"].startswith(verdict)


def test_a_rate_that_changes_with_size_is_said(cli, tmp_path):
    years, length = np.tile([2, 3, 4, 5], 4), np.repeat([100, 120, 220, 240], 4)
    table = write(
        tmp_path, bands_after_mark=years * np.where(length < 200, 2, 1), years=years, TL=length
    )
    ran = cli("age", "validate", table, "--json")
    assert [own["estimate"] for own in ran.json["by_size"].values()] == [2, 1]
    assert "changes with size" in ran.err


def test_a_recapture_before_its_release_is_refused(cli, csv):
    lines = "bands_after_mark,release_date,recapture_date|1,2020-01-01,2019-01-01"
    cli("age", "validate", csv(lines)).refused("row 2", "is before")


def test_the_demos_marks_and_tags_give_its_true_rate_and_curves(cli, demo):
    assert holds(cli("age", "validate", demo, "--json").json["bands_per_year"], 1)
    found = cli("tags", demo, "--by", "sex", "--json").json
    assert holds(found["pace"], 1)
    for sex, truth in TRUE_CURVES.items():
        for model in ("fabens", "francis", "ages_and_tags"):
            own = found["groups"][sex][model]["parameters"]
            assert (own["linf"]["estimate"], own["k"]["estimate"]) == pytest.approx(
                (truth["linf"], truth["k"]), rel=0.07
            )


def test_tags_show_a_wrong_periodicity_in_any_unit(cli, tmp_path):
    rng = np.random.default_rng(2)

    def length(age):
        return 200 - 150 * np.exp(-0.2 * age) + rng.normal(0, 1.5, len(age))

    age, start, years = rng.uniform(0, 12, 80), rng.uniform(0, 6, 40), rng.uniform(0.5, 4, 40)
    counts = write(tmp_path, "ages.csv", age=2 * age, **{"TL (cm)": length(age)})
    lengths = {
        "Release TL (mm)": 10 * length(start),
        "Recapture TL (mm)": 10 * length(start + years),
    }
    ran = cli("tags", write(tmp_path, **lengths, years=years), "--ages", counts, "--json")
    assert holds(ran.json["pace"], 2)
    assert holds(ran.json["fabens"]["parameters"]["linf"], 200)
    assert "wrong number of bands a year" in ran.err


def test_rmax_solves_its_equation_under_both_periodicities(cli):
    typed = "stock", "rmax", "--maturity-age", 8, "--max-age", 24, "--female-pups", 2, "--json"
    found = cli(*typed).json
    for own, a, w in ((found, 8, 24), (found["other_periodicity"], 4, 12)):
        r, m = own["rmax"]["estimate"], 2 / (a + w)
        assert np.exp(r * a) - np.exp(r * (a - 1) - m) == pytest.approx(2 * np.exp(-m * a))
    assert found["rmax"]["lower"] is None
    ranged = cli(*typed[:3], "7:9", *typed[4:]).json["rmax"]
    assert ranged["lower"] < found["rmax"]["estimate"] == ranged["estimate"] < ranged["upper"]
    cli(*typed[:5], 5, *typed[6:]).refused("greatest age")


def test_a_studys_productivity_carries_its_own_uncertainty(cli, demo):
    found = cli("stock", "rmax", demo, "--json").json
    # Half of the females are mature at 200 cm.
    true_age = -np.log(1 - 200 / 275) / 0.11 - 1.62
    assert holds(found["maturity_age"], true_age)
    assert holds(found["female_pups"], TRUE_LITTER / 2 * TRUE_BREEDING_SHARE)
    assert found["rmax"]["upper"] < found["other_periodicity"]["rmax"]["upper"]


def test_a_schedule_gives_its_growth_rate(cli, csv):
    # Half live to age 1, and a quarter to age 2, each with 4/3 daughters: 2/3 + 1/3 = 1.
    lines = f"age,m,female_pups|0,{np.log(2)},0|1,{np.log(2)},{4 / 3}"
    assert cli("stock", "leslie", csv(lines), "--json").json["growth_rate"] == pytest.approx(1)


def test_females_that_start_to_breed_suddenly_keep_their_share():
    length = np.r_[np.arange(100, 150, 5), np.arange(160, 220, 3)]
    fit = fit_maternity(length, np.r_[np.zeros(10), np.tile([1, 0], 10)])
    assert (fit.l50.estimate, fit.pmax.estimate) == (152.5, 0.5)


def test_spawning_potential_stands_beside_e(cli, demo, case):
    said = cli("stock", "assess", demo / "catch.csv", "--growth-from", demo).out
    assert "below the 60% that many sharks need" in " ".join(said.split())
    case("results")
    typed = "--linf 300 --k 0.1 --m 0.15 --width 10 --maturity-lengths 200,220 --json"
    unfished = cli("stock", "assess", "verdict/catch_unfished.csv", *typed.split()).json
    assert unfished["spawning_potential"]["spr"]["upper"] == 1
