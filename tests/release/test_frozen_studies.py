"""A study saved by a release opens whole in every later one. Never edit tests/frozen."""

import shutil
from datetime import date

import pytest

from builders import FROZEN, snapshot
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
