"""A study saved by a release opens whole in every later one. Never edit tests/frozen."""

import shutil
from datetime import date

import pytest

from builders import FROZEN, reading, snapshot
from centrum.formats.folder.settings import FORMAT_VERSION
from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.learned_file import read_learned
from centrum.workflows.reading.bench import Bench


@pytest.fixture
def first(tmp_path):
    return StudyFolder(shutil.copytree(FROZEN / "v1", tmp_path / "v1"))


def test_every_format_version_has_a_frozen_study():
    assert {p.name for p in FROZEN.glob("v*")} == {f"v{i + 1}" for i in range(FORMAT_VERSION)}


def test_version_1_keeps_its_settings_and_animals(first):
    study = first.load()
    assert (study.protocol.bands_per_year, study.protocol.agreement) == (2, "k-of-n")
    assert (study.trial.readers, study.trial.seed, study.trial.closed) == (("Ana", "bo"), 7, True)
    assert study.protocol.birth_length == 52.5
    shark = study.specimens["007"]
    assert (shark.sex, shark.length, shark.weight) == ("F", 150, 21.5)
    assert (shark.capture_date, shark.other) == (date(2020, 3, 4), {"port": "=Olhão"})
    assert [section.specimen for section in study.sections.values()] == ["007", "B/2"]


def test_version_1_keeps_every_kind_of_reading(first):
    study = first.load()
    found = {(r.section, r.reader, r.round): r for r in study.readings}
    assert {key: (r.count, r.finished) for key, r in found.items()} == {
        ("s1", "Ana", 1): (2, True),
        ("s1", "bo", 1): (1, False),
        ("s1", "bo", 2): (2, True),
        ("B/2", "Ana", 1): (1, True),
        ("B/2", "bo", 1): (1, True),
        ("B/2", "bo", 2): (None, True),
    }
    assert [key for key, r in found.items() if r.blind] == [("s1", "bo", 2)]
    radii = study.radii(found["s1", "Ana", 1])
    assert (radii.birth, *radii.bands, radii.edge) == pytest.approx((2, 4, 7, 10))
    assert study.radii(found["B/2", "bo", 1]).bands == (4.5,)
    assert (found["s1", "bo", 2].assisted, found["s1", "bo", 2].marks[-1].confidence) == (
        True,
        0.75,
    )
    assert [r.note for r in first.reading_history("s1", "Ana", 1)] == [
        "clear",
        "changed, not saved",
    ]


def test_version_1_keeps_its_learned_weights_and_reference_counts(first, cli):
    assert read_learned(first.path / "learned.json").weights[:2] == (0.25, -0.5)
    scored = cli("trial", "score", first.path, "--reader", "Ana", "--json").json["overall"]
    assert (scored["n"], scored["mean_difference"]) == (2, -0.5)


def test_version_1_opens_on_the_bench_unchanged(first):
    before = snapshot(first.path)
    bench = Bench(first.path, "Ana")
    assert (bench.problem, bench.image_size) == ("", (60, 240))
    assert snapshot(first.path) == before


def test_version_1_is_migrated_only_for_something_new_and_its_old_files_are_kept(first, cli):
    old, before = (first.path / "study.toml").read_bytes(), first.load()
    first.save_reading(reading("s1", "cy"))
    assert (first.path / "study.toml").read_bytes() == old
    assert cli("trial", "design", first.path, "--readers", "X,Y", "--name", "next").code == 0
    assert (first.path / "format-1/study.toml").read_bytes() == old
    after = first.load()
    assert "format_version = 2" in (first.path / "study.toml").read_text("utf-8")
    assert (after.trials[0], after.protocol) == (before.trial, before.protocol)
    assert [r for r in after.readings if r.reader != "cy"] == list(before.readings)


@pytest.mark.parametrize("migrated", [False, True])
def test_a_packet_of_version_1_is_read_and_merges(tmp_path, cli, migrated):
    lab = shutil.copytree(FROZEN / "packet-v1", tmp_path / "lab")
    assert Bench(lab / "sent.zip").reader == "Chi"
    if migrated:
        cli("trial", "design", lab / "study", "--readers", "X,Y", "--name", "next")
    assert cli("trial", "merge", lab / "study", lab / "returned.zip", "--json").json["added"] == 2
    readings = StudyFolder(lab / "study").load().readings
    assert sorted(r.count for r in readings if r.reader == "Chi") == [2, 3]


def test_version_2_keeps_its_trials_tags_measures_and_earlier_versions(tmp_path):
    folder = StudyFolder(shutil.copytree(FROZEN / "v2", tmp_path / "v2"))
    study = folder.load()
    check, second = study.trials
    assert (check.name, check.main_reader, check.rule, check.closed) == (
        "check",
        "Ana",
        "all",
        True,
    )
    assert (second.name, second.first_rounds) == ("second look", {"Ana": 2, "Bo": 2})
    assert study.calibrations == {"10x": 0.1}
    protocol = study.protocol
    assert (protocol.first_band_age, protocol.female_pups, protocol.gestation) == (1.5, 3, 0.9)
    assert study.specimens["S1"].other == {"tag_date": "2020-03-04"}
    tagged = folder.readings.get("s1", "Ana", 1).reading
    assert (tagged.count, tagged.bands_after_tag, study.radii(tagged).tag) == (3, 2, 5)
    assert [(own.name, own.length_px) for own in tagged.measures] == [("centrum diameter", 50)]
    assert [own.count for own in folder.readings.earlier("s1", "Ana", 1)] == [2]
