"""A trial is a named view over readings. It takes no age away, and reading outside it goes on."""

import shutil
from datetime import UTC, datetime

from hypothesis import given
from hypothesis import strategies as st

import builders
from builders import bare
from centrum.study import Protocol, Section, Specimen, Study, Trial
from centrum.workflows.analyses.agreed_counts import chosen_readings, gather_animals
from centrum.workflows.reading.bench import Bench


def agreed(cli, study):
    return cli("status", study, "--json").json["agreed"]


def test_the_demo_keeps_its_ages_through_a_trial(cli, demo, tmp_path):
    study = shutil.copytree(demo, tmp_path / "s", ignore=shutil.ignore_patterns("report*"))
    assert cli("trial", "design", study, "--readers", "X,Y", "--sample", 15).code == 0
    assert agreed(cli, study) == 60
    for step in ("close", "remove"):
        assert cli("trial", step, study).code == 0
        assert agreed(cli, study) == 60


counts = st.lists(st.integers(0, 3), max_size=3)


@given(
    counts, counts, st.sampled_from(["mode", "all", "k-of-n", "reread", "consensus"]), st.booleans()
)
def test_no_trial_takes_an_age_away(before, inside, rule, closed):
    def count(readings, trials):
        study = Study(
            "one shark",
            Protocol(),
            {"S": Specimen(id="S")},
            {"s": Section(id="s", specimen="S")},
            tuple(readings),
            trials=trials,
        )
        return gather_animals(study, chosen_readings(study))[0].agreed

    earlier = [bare("s", name, n) for name, n in zip("abc", before, strict=False)]
    later = [bare("s", name, n) for name, n in zip("xyz", inside, strict=False)]
    trial = Trial(readers=("x", "y", "z"), sections=("s",), rule=rule, closed=closed)
    if count(earlier, ()) is not None:
        assert count(earlier + later, (trial,)) is not None


def test_a_main_reader_is_checked_on_the_animals_that_each_pair_has(cli, tmp_path):
    folder = builders.study(tmp_path, [bare(f"s{i}", "Ana", 4) for i in (1, 2, 3)])
    cli("trial", "design", tmp_path, "--main-reader", "Ana", "--readers", "Bo,Chi")
    for section, reader, count in (("s1", "Bo", 4), ("s2", "Bo", 6), ("s2", "Chi", 6)):
        folder.save_reading(bare(section, reader, count, blind=True))
    pairs = cli("trial", "results", tmp_path, "--json").json["pairs"]
    assert {(p["first"], p["second"]): (p["n"], round(p["ape"], 9)) for p in pairs} == (
        {("Ana", "Bo"): (2, 10), ("Ana", "Chi"): (1, 20), ("Bo", "Chi"): (1, 0)}
    )
    study = folder.load()
    assert [animal.agreed.count for animal in gather_animals(study, chosen_readings(study))] == [
        4,
        4,
        4,
    ]


def test_two_trials_run_at_once_and_reading_goes_on_outside_them(cli, tmp_path):
    builders.study(tmp_path, lengths=range(100, 200, 10))
    for name, readers, size in (("spring", "Ana,Bo", 2), ("autumn", "Ana,Chi", 3)):
        options = "--name", name, "--readers", readers, "--sample", size
        assert cli("trial", "design", tmp_path, *options).code == 0
    spring, autumn, rest = (Bench(tmp_path, "Ana", trial=t) for t in ("spring", "autumn", ""))
    assert (len(spring.section_ids), len(autumn.section_ids), rest.assignment.blind) == (
        2,
        3,
        False,
    )
    assert set(rest.section_ids) == {f"s{i + 1}" for i in range(10)} - {
        *spring.section_ids,
        *autumn.section_ids,
    }
    cli("trial", "close", tmp_path).refused("--name", "spring", "autumn")
    cli("trial", "close", tmp_path, "--name", "spring")
    assert cli("trial", "list", tmp_path).out.count("closed") == 1


def test_a_packet_without_scales_gets_a_warning(cli, tmp_path):
    builders.study(tmp_path / "s").set_scales({"s2": None})
    cli("trial", "design", tmp_path / "s", "--readers", "Ana,Bo")
    ran = cli("trial", "packet", tmp_path / "s", "--reader", "Bo", "--out", tmp_path / "p.zip")
    assert "No scale is set for s2" in ran.err


def test_changes_after_a_check_or_a_consensus_are_named(cli, tmp_path):
    def at(hour):
        return {"saved_at": datetime(2025, 1, 1, hour, tzinfo=UTC)}

    folder = builders.study(tmp_path, [bare("s1", "Ana", 9, **at(1))])
    cli("trial", "design", tmp_path, "--main-reader", "Ana", "--readers", "Bo")
    folder.save_reading(bare("s1", "Bo", 6, blind=True, **at(2)))
    folder.save_reading(bare("s1", "consensus", 7, **at(3)))
    assert cli("trial", "results", tmp_path).err == ""
    folder.save_reading(bare("s1", "Ana", 6, **at(4)))
    said = cli("trial", "results", tmp_path).err
    assert ("after it was checked: s1" in said, "still overrules it: s1" in said) == (True, True)


def test_two_sections_of_one_animal_that_differ_are_named(cli, tmp_path):
    sections = [Section(id=name, specimen="S1") for name in ("plain", "violet")]
    builders.study(tmp_path, [bare("plain", "Ana", 7), bare("violet", "Ana", 8)], sections=sections)
    assert "of one animal: S1 (Ana)" in " ".join(cli("status", tmp_path, "--json").json["warnings"])
