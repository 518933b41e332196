import numpy as np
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


@pytest.mark.parametrize("name", SETS)
def test_indices_and_bowker_match_fsa(cli, reference, name):
    path, expected = reference(f"precision/{name}")
    for case in expected["precision"]:
        found = cli("precision", path, "--reads", ",".join(case["reads"]), "--json").json
        assert [found[key] for key in ("n", "ape", "acv", "percent_agreement")] == pytest.approx(
            [case[key] for key in ("validn", "APE", "ACV", "PercAgree")], rel=1e-9
        )
        assert found["n"] + len(found["exclusions"]) == case["n"]
    for case in expected["bias"]:
        reads = f"{case['reference']},{case['other']}"
        test = cli("precision", path, "--reads", reads, "--json").json["pairs"][0]["bowker"]
        fsa = case["symmetry"]["Bowker"]
        assert test == pytest.approx(
            {"chi2": fsa["chi_sq"], "df": fsa["df"], "p": fsa["p"], "n": case["n_in_table"]},
            rel=1e-9,
        )


def test_a_missing_read_is_not_agreement(cli, csv):
    found = cli("precision", csv("id,A,B|x,3,3|y,4,5|z,,"), "--reads", "A,B", "--json").json
    assert (found["n"], found["percent_agreement"]) == (2, 50)
    assert found["exclusions"] == [{"id": "z (row 4)", "reason": "no count by A, B"}]


def test_the_rule_for_zeros_is_printed_with_both_figures(cli, csv):
    out = cli("precision", csv("A,B|0,0|0,1|5,5|10,12"), "--reads", "A,B").out
    assert all(text in out for text in ("38.57", "27.27", "6.43", "all 0"))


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
