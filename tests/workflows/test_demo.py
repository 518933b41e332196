import numpy as np
import pytest

import builders
from centrum.ageing import AgeRule
from centrum.formats.folder.study_folder import StudyFolder
from centrum.growth import fit_growth
from centrum.simulation.animals import PROTOCOL, TRUE_CURVES, simulate_animals


def test_the_demos_curves_recover_the_truth(cli, demo):
    found = cli("growth", demo, "--json").json
    assert found["simulated"]
    for sex, truth in TRUE_CURVES.items():
        for name, true in truth.items():
            fitted = found["groups"][sex]["von_bertalanffy"]["parameters"][name]
            assert fitted["lower"] <= true <= fitted["upper"]


def test_recovery_is_not_the_luck_of_one_seed():
    rule, covered = AgeRule(1, PROTOCOL.birth_date, PROTOCOL.band_date), []
    for seed in range(50):
        animals = simulate_animals(60, np.random.default_rng(seed))
        ages = np.array(
            [
                rule.age_at_capture(len(a.vertebra.bands_mm), a.specimen.capture_date)
                for a in animals
            ]
        )
        assert ages == pytest.approx([animal.age for animal in animals], abs=0.01)
        for sex, truth in TRUE_CURVES.items():
            chosen = [i for i, animal in enumerate(animals) if animal.specimen.sex == sex]
            fit = fit_growth(ages[chosen], [animals[i].specimen.length for i in chosen]).parameters
            covered += [fit[name].lower <= true <= fit[name].upper for name, true in truth.items()]
    assert np.mean(covered) > 0.88


def test_running_the_demo_again_keeps_the_study_and_writes_its_report(cli, demo):
    before = StudyFolder(demo).load()
    assert cli("demo", demo, "--no-gui").code == 0
    assert StudyFolder(demo).load() == before
    page = (demo / "report.html").read_text("utf-8")
    assert page.count("<figure>") == page.count("Simulated data.</figcaption>") >= 4
    assert "Not worked out" not in page
    assert cli("status", demo, "--json").json["warnings"] == []


@pytest.mark.parametrize(
    ("command", "word"),
    [
        ("growth DEMO --age true_age --bands-per-year 2", "Leave out --age"),
        ("growth DEMO --backcalc dahl-lea", "--lengths back-calculated"),
        ("stock assess DEMO/catch.csv --linf 320 --k 0.2 --growth-from DEMO", "Give either"),
        ("stock recruitment DEMO/catch.csv --growth-from DEMO --t0 -0.3", "Give either"),
        ("stock assess DEMO/catch.csv --linf 320 --k 0.2 --m 0.2 --m-method pauly", "not both"),
        ("import table DEMO DEMO/catch.csv --section a", "ImageJ"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(cli, demo, command, word):
    cli(*(part.replace("DEMO", str(demo)) for part in command.split())).refused(word)


def test_ages_from_a_column_are_not_described_by_the_band_rule(cli, demo):
    assert cli("growth", demo, "--age", "true_age", "--json").json["age_rule"] == ""


def test_the_demo_does_not_take_over_a_real_study(cli, tmp_path):
    builders.study(tmp_path)
    cli("demo", tmp_path, "--no-gui").refused("another study")
