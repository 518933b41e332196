import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import builders
from builders import bare
from centrum.ageing import precision
from centrum.study import Section

SETS = [
    *("alewife_two_structures", "blackspot_shark_missing", "blacktip_shark_australia"),
    *("blacktip_shark_indonesia", "oceanic_whitetip_shark", "shad_6reads_missing"),
    *("silky_shark_3reads", "silvertip_shark", "smooth_dogfish", "spurdog_fractional_reads"),
    *("synthetic_edge_cases", "synthetic_perfect_agreement"),
]


INDICES = {
    "n": "validn",
    "ape": "APE",
    "acv": "ACV",
    "d": "AD",
    "percent_agreement": "PercAgree",
    "asd": "ASD",
    "aad": "AAD",
}
TESTS = {
    "bowker": "Bowker",
    "evans_hoenig": "EvansHoenig",
    "mcnemar": "McNemar",
    "mcnemar_yates": "McNemar_Yates",
    "mcnemar_edwards": "McNemar_Edwards",
}


@pytest.mark.parametrize("name", SETS)
def test_indices_match_fsa(cli, reference, name):
    path, expected = reference(f"precision/{name}")
    for case in expected["precision"]:
        found = cli(
            "precision", path, "--reads", ",".join(case["reads"]), "--bootstrap", 0, "--json"
        ).json
        assert [found[ours] for ours in INDICES] == pytest.approx(
            [case[r] for r in INDICES.values()], rel=1e-9
        )
        assert found["n"] + len(found["exclusions"]) == case["n"]
        medians = [case["APE2"], case["ACV2"]]
        if "per_fish" in case:
            # FSA scores a disagreement about a median of 0 as perfect; we leave that animal out.
            fish = pd.DataFrame(case["per_fish"], dtype=float).query(
                "median > 0 and CV >= 0 or SD == 0"
            )
            medians = list(fish[["PE2", "CV2"]].mean())
        assert [found["ape_median"], found["acv_median"]] == pytest.approx(medians, rel=1e-9)
        for pair, table in zip(found["pairs"], case["raw_difference"], strict=True):
            whole = {-difference: n for difference, n in pair["differences"] if difference % 1 == 0}
            assert whole == {
                d: n
                for d, n in zip(*np.atleast_1d(table["difference"], table["count"]), strict=True)
                if n
            }
            assert sum(n for _, n in pair["differences"]) == pair["n"]


@pytest.mark.parametrize("name", SETS)
def test_bias_matches_fsa(cli, reference, name):
    path, expected = reference(f"precision/{name}")
    for case in expected["bias"]:
        reads = f"{case['reference']},{case['other']}"
        pair = cli("precision", path, "--reads", reads, "--bootstrap", 0, "--json").json["pairs"][0]
        for ours, theirs in TESTS.items():
            fsa = case["symmetry"][theirs]
            # With no disagreement FSA's corrected McNemar has p = 0; ours is undefined.
            wanted = {
                "chi2": fsa["chi_sq"],
                "df": fsa["df"],
                "p": fsa["p"],
                "n": case["n_in_table"],
            }
            undefined = wanted | {"p": None}
            assert pair[ours] == (
                undefined if fsa["chi_sq"] is None else pytest.approx(wanted, rel=1e-9)
            )
        keys = {
            "count": "ref_age",
            "n": "n",
            "min": "min",
            "max": "max",
            "mean": "mean",
            "se": "SE",
            "lower": "LCI",
            "upper": "UCI",
            "p": "adj_p",
        }
        for row, fsa in zip(
            pair["age_bias"], case.get("complete_pairs_only", case)["bias"], strict=True
        ):
            assert np.array([row[key] for key in keys], float) == pytest.approx(
                np.array([fsa[key] for key in keys.values()], float), abs=1e-5, nan_ok=True
            )


def test_the_bootstrap_interval_is_about_two_standard_errors_and_seeded():
    agree = np.arange(400) % 2
    reads = {"a": np.full(400, 5), "b": 5 + agree}
    found = precision(reads, bootstrap=4000, seed=1)
    assert found.intervals["percent_agreement"] == pytest.approx((45.1, 54.9), abs=0.4)
    assert found.intervals == precision(reads, bootstrap=4000, seed=1).intervals


def test_agreement_by_length_class(cli, csv):
    table = csv("L,A,B|55,1,1|58,1,1|61,4,5|99,9,12")
    classes = cli("precision", table, "--reads", "A,B", "--length", "L", "--json").json["by_length"]
    found = {
        name: (c["n"], c["percent_agreement"], c["percent_within_1"]) for name, c in classes.items()
    }
    assert found == {"50 to <60": (2, 100, 100), "60 to <70": (1, 0, 100), "90 to <100": (1, 0, 0)}


def test_a_missing_read_is_not_agreement(cli, csv):
    found = cli("precision", csv("id,A,B|x,3,3|y,4,5|z,,"), "--reads", "A,B", "--json").json
    assert (found["n"], found["percent_agreement"]) == (2, 50)
    assert found["exclusions"] == [{"id": "z (row 4)", "reason": "no count by A, B"}]


def test_the_rule_for_zeros_is_printed_with_both_figures(cli, csv):
    out = cli("precision", csv("A,B|0,0|0,1|5,5|10,12"), "--reads", "A,B").out
    assert all(text in out for text in ("38.6 (", "27.3 (", "6.4 (", "all 0"))


def test_undefined_figures_are_null(cli, csv):
    found = cli("precision", csv("A,B|1,|,2"), "--reads", "A,B", "--json").json
    assert (found["n"], found["ape"], found["pairs"][0]["bowker"]["p"]) == (0, None, None)


@pytest.mark.parametrize(
    ("reads", "words"),
    [
        ("A,C", ["no column named 'C'", "A, B"]),
        ("A,a", ["different columns"]),
        ("A,B", ["row 3", "'-1'"]),
    ],
)
def test_bad_input_is_refused(cli, csv, reads, words):
    cli("precision", csv("A,B|1,1|2,-1"), "--reads", reads).refused("table.csv", *words)


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), min_size=1))
def test_with_two_reads_acv_is_root_two_ape_and_order_does_not_matter(pairs):
    a, b = np.array(pairs).T
    forward, backward = precision({"a": a, "b": b}), precision({"b": b[::-1], "a": a[::-1]})
    assert forward.acv == pytest.approx(np.sqrt(2) * backward.ape)
    assert forward.pairs[0].bowker.chi2 == pytest.approx(backward.pairs[0].bowker.chi2)


def test_a_study_keeps_out_the_machine_and_consensus_and_sets_assisted_apart(tmp_path, cli):
    readings = [
        *(bare("s1", "ana", 3), bare("s1", "bo", 3), bare("s1", "auto", 9)),
        *(bare("s2", "ana", 4), bare("s2", "bo", 6), bare("s2", "consensus", 5)),
        *(bare("s3", "ana", 7), bare("s3", "bo", 7, assisted=True)),
    ]
    builders.study(tmp_path, readings)
    found = cli("precision", tmp_path, "--json").json
    assert (found["reads"], found["n"], found["ape"]) == (["ana", "bo"], 2, 10)
    assert (found["assisted"]["n"], found["assisted"]["ape"]) == (1, 0)
    assert cli("precision", tmp_path, "--reads", "ana,auto", "--json").json["ape"] == 50


def test_a_shark_with_two_images_counts_once_and_a_bare_count_joins_it(tmp_path, cli):
    sections = [Section(id=name, specimen="S1") for name in ("left", "right", "paper")]
    readings = [builders.reading("left"), builders.reading("right"), bare("paper", "bo", 2)]
    builders.study(tmp_path, readings, (100,), sections)
    found = cli("precision", tmp_path, "--json").json
    assert (found["n"], found["percent_agreement"]) == (1, 100)
