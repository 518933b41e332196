from datetime import date
from itertools import permutations

import pytest

import builders
from builders import bare, reading
from centrum.ageing import AgeRule
from centrum.ageing.agreement import agree
from centrum.workflows.analyses.sources.study import StudySource

DATED = AgeRule(birth_date="07-01", band_date="01-01")


def test_a_tie_goes_to_consensus_in_any_order():
    for counts in permutations([4, 4, 5, 5]):
        assert agree(counts).count is None
        assert "consensus" in agree(counts).reason


@pytest.mark.parametrize(
    ("rule", "counts", "outcome"),
    [
        ("all", [5, 5, 5], 5),
        ("all", [5, 5, 6], "rejected"),
        ("all", [5], "not all of its reads"),
        ("k-of-n", [5, 7, 5], 5),
        ("k-of-n", [5, 6, 7], "rejected"),
        ("k-of-n", [5, 5, 6, 6], "rejected"),
        ("k-of-n", [None, 5, None], "unreadable"),
        ("reread", [5, 5], 5),
        ("reread", [5, 6], "needs another read"),
        ("reread", [5, 6, 6], 6),
        ("reread", [5, 6, 7], "rejected"),
        ("reread", [5, 7, 7], "rejected"),
        ("consensus", [5, 5, 6], "consensus"),
        ("mode", [0, 0, 1], 0),
    ],
)
def test_each_rule_of_agreement(rule, counts, outcome):
    found = agree(counts, rule)
    assert (
        found.count == outcome
        if isinstance(outcome, int)
        else (found.count is None and outcome in found.reason)
    )


def test_age_does_not_jump_at_the_birthday():
    ages = [DATED.age_at_capture(5, day) for day in (date(2020, 6, 30), date(2020, 7, 2))]
    assert ages == pytest.approx([5 - 1 / 366, 5 + 1 / 366])


def test_age_does_not_jump_when_a_band_is_added():
    before = DATED.age_at_capture(4, date(2020, 12, 31))
    after = DATED.age_at_capture(5, date(2021, 1, 1))
    assert after - before == pytest.approx(1 / 366)


@pytest.mark.parametrize(("day", "age"), [(date(2021, 10, 1), 0.25), (date(2021, 6, 20), 0)])
def test_a_pup_is_aged_from_the_birth_date_and_is_never_negative(day, age):
    assert DATED.age_at_capture(0, day) == pytest.approx(age, abs=0.01)


def test_two_bands_a_year_halve_the_age():
    assert AgeRule(bands_per_year=2).age_at_capture(7, None) == 3.5


def test_every_animal_has_an_age_or_a_reason(tmp_path):
    readings = [
        *(reading("s1"), reading("s2", readability="unreadable", note="cracked")),
        *(reading("s3", finished=False), bare("s4", "ana", 4), bare("s4", "bo", 5)),
        *(
            bare("s5", "ana", 4),
            bare("s5", "bo", 4),
            bare("s5", "consensus", 6),
            bare("s6", "auto", 1),
        ),
    ]
    builders.study(tmp_path, readings, [100] * 6)
    assert [(animal.age, animal.reason) for animal in StudySource(tmp_path).gathered] == [
        (2, ""),
        (None, "unreadable: cracked"),
        (None, "no finished reading"),
        (None, "readers disagree; needs a consensus reading"),
        (6, ""),
        (None, "no finished reading"),
    ]


def test_the_periodicity_can_change_at_an_age():
    rule = AgeRule(2, change_age=2, later_bands_per_year=1)
    assert [rule.age_at_band(band) for band in range(7)] == [0, 0.5, 1, 1.5, 2, 3, 4]


@pytest.mark.parametrize(
    ("count", "day", "edge"),
    [
        (5, date(2021, 1, 10), "translucent"),
        (4, date(2021, 1, 10), "opaque"),
        (5, date(2020, 12, 22), "translucent"),
        (4, date(2020, 12, 22), "opaque"),
    ],
)
def test_the_edge_settles_an_early_or_late_band(count, day, edge):
    rule = AgeRule(birth_date="07-01", band_date="01-01", band_edge="translucent")
    assert rule.age_at_capture(count, day, edge) == pytest.approx(4.5, abs=0.04)


def test_a_table_of_counts_gets_ages(cli, csv, tmp_path):
    table = csv("id,bands,date|a,4,2020-04-01|b,1,2020-10-01|c,3,")
    dated = ("--birth-date", "07-01", "--band-date", "01-01")
    ran = cli(
        "age",
        "from-counts",
        table,
        "--count",
        "bands",
        "--includes-birth-mark",
        *dated,
        "--out",
        tmp_path / "o.csv",
        "--json",
    )
    assert [row["age"] and round(row["age"], 2) for row in ran.json["rows"]] == [2.75, 0.25, None]
    assert (tmp_path / "o.csv").read_text().splitlines()[0] == "id,bands,date,age"
    cli("age", "from-counts", table, "--count", "bands", *dated[:2]).refused(
        "both birth-date and band-date"
    )
