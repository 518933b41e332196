import hypothesis
import numpy as np
import pytest
from hypothesis import strategies as st

from centrum import stock
from centrum.formats.tables.length_frequencies import Binning
from centrum.simulation.animals import TRUE_Z
from centrum.stock import Frequencies, Growth
from centrum.stock.scoring import Scorer
from centrum.workflows.analyses.catch import read_catch
from centrum.workflows.analyses.sources.opening import open_source

SETS = [
    *(
        "alba",
        "edge",
        "first_cell_peak",
        "goatfish",
        "hake",
        "recruit_one",
        "shark_dense",
        "shark_sparse",
    ),
    *(f"synLFQ{i}" for i in (1, 2, 3, 4, 5, 7)),
]


def close(ours, theirs, tolerance=1e-9):
    assert np.array(ours, float) == pytest.approx(
        np.array(theirs, float), rel=tolerance, abs=tolerance, nan_ok=True
    )


@pytest.fixture
def cases(reference):
    """Yield the data, inputs and right values of each case; where TropFishR errs, the independent ones."""

    def of(*kinds, sets=SETS):
        found = 0
        for name in sets:
            path, expected = reference(name, "length-based")
            for case in (case for case in expected["cases"] if case["fn"] in kinds):
                given, found = case["inputs"], found + 1
                if "catch" in given:
                    data = Frequencies(given["midLengths"], given["catch"])
                else:
                    data = (
                        read_catch(open_source(path), Binning()).frequencies
                        if name in SETS
                        else None
                    )
                yield data, given, case["values"] | case.get("independent", {})
        assert found

    return of


def test_restructuring_and_scores_match_tropfishr(cases):
    for data, given, right in cases("lfqRestructure", "lfqFitCurves"):
        scorer = Scorer(data, given["MA"], damp=given["addl.sqrt"])
        close(scorer.asp, right["ASP"])
        if "scores" in right:
            close(scorer.scores, right["scores"])
        elif given["flagging.out"]:
            esp = scorer.esp(
                np.array([[given[key] for key in ("Linf", "K", "C", "ts")]]),
                given["t_anchor"],
                given["agemax"],
            )
            close([esp[0], scorer.rn(esp)[0]], [right["ESP"], right["Rn"]])


def test_surfaces_match_or_beat_tropfishr(cases):
    for data, given, right in cases("ELEFAN_surface", "ELEFAN_kscan"):
        arguments = {"c": given["C"], "ts": given["ts"], "moving_average": given["MA"]}
        searched = stock.elefan(data, given["Linf"], given["K"], **arguments)
        assert (searched.surface.rn >= np.array(right["score_mat"]) - 5.0001e-4).all()
        if "ESP_best_of_1000_anchors" in right:
            assert (
                searched.asp * np.log10(10 * searched.surface.rn)
                >= np.array(right["ESP_best_of_1000_anchors"]) - 1e-9
            ).all()
        if given["cross.max"]:
            crossed = stock.elefan(data, given["Linf"], given["K"], anchor="peak", **arguments)
            close(crossed.surface.rn, right["score_mat"], 5.0001e-4)


@hypothesis.given(st.integers(0, 10**6), st.floats(0, 1))
def test_no_anchor_scores_above_the_one_found(seed, c):
    rng = np.random.default_rng(seed)
    days = tuple(np.datetime64("2020-01-01", "D").item().replace(month=m) for m in (1, 4, 6, 11))
    scorer = Scorer(Frequencies(np.arange(5.0, 100, 10), rng.poisson(4, (10, 4)), days), 3)
    curve = np.array([[rng.uniform(60, 140), rng.uniform(0.1, 1.5), c, rng.uniform()]])
    scanned = scorer.esp(np.repeat(curve, 300, axis=0), rng.uniform(size=300))
    assert scorer.esp(curve, scorer.best_anchors(curve))[0] >= scanned.max() - 1e-9


def test_powell_wetherall_matches(cases):
    for data, given, right in cases("powell_wetherall"):
        found = stock.powell_wetherall(data, data.mid_lengths[np.subtract(given["reg_int"], 1)])
        close(
            [found.linf.estimate, found.linf.se, found.z_over_k.estimate, found.z_over_k.se],
            [right[k] for k in ("Linf_est", "se_Linf", "ZK", "se_ZK")],
            1e-8,
        )


def test_catch_curves_and_selection_match(cases):
    for data, given, right in cases("catchCurve"):
        growth = Growth(given["Linf"], given["K"], given["t0"])
        points = data.mid_lengths[np.array(right["points_used"])[[0, -1]] - 1]
        curve = stock.length_catch_curve(data, growth, points, cumulative=given["cumulative"])
        close(list(vars(curve.z).values()), [right["Z"], right["se"], *right["confidenceInt"]])
        if given["auto"]:
            chosen = np.flatnonzero(stock.length_catch_curve(data, growth).used) + 1
            assert [chosen[0], chosen[-1]] == right["reg_int"]
        if given["calc_ogive"]:
            chances = stock.selection(data, growth, curve)
            close(
                [chances.l50, chances.l75, chances.l95], [right["L50"], right["L75"], right["L95"]]
            )


def test_recruitment_runs_the_calendar_forward(cases):
    for data, given, right in cases("recruitment"):
        timed = type("Timed", (Frequencies,), {"times": np.atleast_1d(given["tsample"])})(
            data.mid_lengths, data.counts
        )
        found = stock.recruitment_pattern(timed, Growth(given["Linf"], given["K"], given["t0"]))
        close(found.percent, right["per_recruits_calendar_nonseasonal"])


@pytest.mark.parametrize(
    "truth",
    [[(50, 6, 1)], [(30, 4, 0.6), (52, 7, 0.4)], [(20, 3, 0.5), (40, 5, 0.3), (70, 8, 0.2)]],
)
def test_normsep_recovers_a_known_mixture(truth):
    rng = np.random.default_rng(0)
    lengths = np.concatenate([rng.normal(mean, sd, int(6000 * share)) for mean, sd, share in truth])
    counts, limits = np.histogram(lengths, np.arange(0, 101, 2.5))
    found = np.array([(p.mean, p.sd, p.share) for p in stock.normsep(limits, counts)])
    assert found == pytest.approx(np.array(truth), rel=0.06)


@pytest.mark.parametrize(("kind", "method"), [("VPA_CA", "jones"), ("VPA_VPA", "vpa")])
def test_cohort_analysis_matches(cases, kind, method):
    columns = {
        "f": "FM_calc",
        "survivors": "survivors_L1",
        "mean_number": "annualMeanNr",
        "natural_losses": "natLoss",
        "biomass": "meanBiomassTon",
        "yield": "yieldTon",
    }
    for data, given, right in cases(kind):
        terminal = given.get("terminalF") or given["M"] * given["terminalE"] / (
            1 - given["terminalE"]
        )
        raising = given.get("catch_corFac", 1) * (1000 if given.get("catch_unit") else 1)
        found = stock.cohort_analysis(
            data,
            Growth(given["Linf"], given["K"]),
            given["M"],
            terminal,
            method=method,
            plus_group=given["plus_group"],
            raising=raising,
            length_weight=(given["a"] / 1000, given["b"]),
        )
        # Without a plus group TropFishR kills the last class's survivors.
        sound = None if given["plus_group"] else -1
        # Its VPA also solves loosely; only F and the survivors have exact values.
        for ours, theirs in columns.items():
            close(
                found[ours][:sound],
                right[theirs][:sound],
                5e-4 if method == "vpa" and ours not in ("f", "survivors") else 1e-8,
            )
        close(found["f"] * found["mean_number"], found["catch"], 1e-8)


def test_natural_mortality_matches(cases):
    ours = {
        "Pauly_Linf": ["pauly"],
        "Pauly_Winf": ["pauly-weight"],
        "AlversonCarney": ["alverson-carney"],
        "Roff": ["roff"],
        "RikhterEfanov": ["rikhter-efanov"],
        "Hoenig": ["hoenig", "hoenig-fish"],
        "Then_tmax": ["then-longevity"],
        "Then_growth": ["then-growth"],
        "Lorenzen": ["lorenzen"],
        "PetersonWroblewski": ["peterson-wroblewski"],
        "Gislason": ["gislason"],
        "GundersonDygert": ["gunderson-dygert"],
    }
    names = {
        "linf": "Linf",
        "winf": "Winf",
        "temperature": "temp",
        "longevity": "tmax",
        "maturity_age": "tm50",
        "gsi": "GSI",
        "dry_weight": "Wdry",
        "wet_weight": "Wwet",
        "body_length": "Bl",
        "schooling": "schooling",
    }
    for _, given, right in cases("M_empirical", sets=["m_empirical"]):
        k = given["K_w" if given["method"] == "Pauly_Winf" else "K_l"]
        found = stock.natural_mortality(k=k, **{name: given[key] for name, key in names.items()})
        close(
            [found[name] for name in ours[given["method"]]],
            right["M" if "Gunderson" in given["method"] else "M_rounding_disabled"],
        )


def test_yield_per_recruit_matches(cases):
    for _, given, right in cases("ypr_knife", "ypr_ogive", sets=["ypr"]):
        linf, ratio = given["Linf"], given["M"] / given["K"]
        ogive = given["L75"] and stock.SelectionOgive(
            given["L75"] / given["L50"], given["Lmin"] / linf, given["Lincr"] / linf
        )
        keys = (
            ("exact_Y_R_rel", "exact_B_R_rel", "exact_reference_points")
            if ogive
            else ("Y_R_rel", "B_R_rel", "reference_points_continuous")
        )
        for lc, yields, biomass, points in zip(
            given["Lc"], *(right[key] for key in keys), strict=True
        ):
            close(
                stock.yield_and_biomass(given["E"][: len(yields)], lc / linf, ratio, ogive),
                [yields, biomass],
            )
            found = stock.yield_per_recruit(lc / linf, ratio, ogive)
            close(
                [found.e_max, found.e_01, found.e_05],
                [points["Emax"], points["E01"], points["E05"]],
                2e-6,
            )


def test_the_kerala_figures(cli):
    rates = cli(
        "stock",
        "mortality",
        "--linf",
        362.25,
        "--k",
        0.23,
        "--temperature",
        29.7,
        "--z",
        1.74,
        "--json",
    ).json
    assert [round(rates[f"{name}_by_estimator"]["pauly"], 2) for name in "mfe"] == [
        0.35,
        1.39,
        0.80,
    ]
    points = cli("stock", "ypr", "--lc-ratio", 0.4, "--m-over-k", 1.52, "--json").json
    assert [round(points[name], 3) for name in ("e_max", "e_01", "e_05")] == [0.605, 0.548, 0.333]


def test_the_chain_recovers_the_dense_sharks_truth(cli, reference):
    found = cli(
        "stock",
        "assess",
        reference("shark_dense", "length-based")[0],
        "--temperature",
        25,
        "--bootstrap",
        40,
        "--json",
    ).json
    limits = found["growth_intervals"] | found["intervals"]
    assert [
        limits[name][0] <= true <= limits[name][1]
        for name, true in (("linf", 320), ("k", 0.2), ("z", 0.7))
    ] == [True] * 3


def test_a_sample_like_keralas_earns_its_warnings(cli, reference, tmp_path):
    path = reference("shark_sparse", "length-based")[0]
    ran = cli(
        "stock",
        "assess",
        path,
        "--linf",
        362.25,
        "--k",
        0.23,
        "--temperature",
        29.7,
        "--report",
        tmp_path / "r.html",
    )
    assert [
        text
        for text in ("Too few animals", "far beyond the largest", "surface is flat")
        if text not in ran.err
    ] == []
    assert (tmp_path / "r.html").read_text("utf-8").count("<figure>") >= 6
    assert (
        "F is negative" in cli("stock", "assess", path, "--linf", 362.25, "--k", 0.23, "--m", 4).err
    )


def test_the_demos_catch_gives_its_true_z_with_growth_from_vertebrae(cli, demo):
    found = cli(
        "stock", "assess", demo / "catch.csv", "--growth-from", demo, "--temperature", 22, "--json"
    ).json
    assert (found["simulated"], found["growth_from"]) == (True, "vertebrae")
    assert found["intervals"]["z"][0] < TRUE_Z < found["intervals"]["z"][1]


def test_rows_of_animals_and_a_table_of_classes_give_the_same(csv):
    animals = csv("FL,date|10,2020-01-03|19.9,2020-01-28|20,2020-02-09|41,2020-02-10|33,", "a.csv")
    classes = csv("mid_length,2020-02-15,2020-01-15|15,0,2|25,1,|35,0,0|45,1,0", "b.csv")
    one, other = (read_catch(open_source(path), Binning(width=10)) for path in (animals, classes))
    for name in ("mid_lengths", "counts", "dates"):
        assert np.array_equal(getattr(one.frequencies, name), getattr(other.frequencies, name))
    assert [e.reason for e in one.exclusions] == ["no date"]


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ("10,0|20,0|30,0", (), ["empty"]),
        ("10,1|20,5|30,20|40,90|50,300|60,900", (), ["rising"]),
        ("10,1|20,5|30,20|40,90|50,300|60,900", ("--points", "10,50"), ["is rising"]),
        ("110,90|120,50|130,20|140,9", (), ["below L∞"]),
        ("10,9|20,5|45,2", (), ["equally wide"]),
    ],
)
def test_a_hopeless_catch_gets_a_clear_message(cli, csv, rows, options, words):
    cli(
        "stock", "catch-curve", csv(f"mid_length,catch|{rows}"), "--linf", 100, "--k", 0.2, *options
    ).refused(*words)


def test_single_steps_warn_as_the_whole_chain_does(cli, csv):
    table = csv("mid_length,catch|30,900|40,500|50,250|60,120|70,50|80,20")
    found = cli("stock", "catch-curve", table, "--linf", 1000, "--k", 0.2, "--json").json
    assert "far beyond the largest" in " ".join(found["warnings"])
    assert "F is negative" in cli("stock", "mortality", "--longevity", 5, "--z", 0.2).err


def test_animals_above_linf_are_counted_aloud(cli, csv):
    table = csv("mid_length,catch|30,900|40,500|50,250|60,120|70,50|80,20|90,9|100,4|110,3")
    assert (
        "3 animals (0.2%) are longer than L∞"
        in cli("stock", "catch-curve", table, "--linf", 100, "--k", 0.2).err
    )


def test_a_flat_surface_gives_wide_intervals(cli, reference):
    """The sparse sample was simulated with L∞ 362 and K 0.23, and its best K is a fifth of that."""
    path = reference("shark_sparse", "length-based")[0]
    found = cli("stock", "elefan", path, "--bootstrap", 20, "--json").json
    assert "flat" in " ".join(found["warnings"])
    assert found["intervals"]["linf"][0] < 362 < found["intervals"]["linf"][1]
    assert found["intervals"]["k"][1] > 4 * found["intervals"]["k"][0]
