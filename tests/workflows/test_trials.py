import io
import zipfile
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import builders
from builders import bare, reading, snapshot
from centrum import CentrumError
from centrum.ageing.matching import match_bands
from centrum.formats import read_image
from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.images.anonymous import without_metadata
from centrum.study import Section, Trial, edits
from centrum.workflows.proposing.assistant import Assistant
from centrum.workflows.reading.bench import Bench
from centrum.workflows.reading.consensus import compare
from centrum.workflows.trials.design import design_trial
from centrum_napari.drawing import reader_colours


@pytest.fixture
def study(tmp_path):
    return builders.study(tmp_path / "study", lengths=range(100, 220, 10)).path


def read_all(bench, bands=(50,)):
    for name in bench.section_ids:
        bench.go_to(name)
        bench.apply(reading(name, bench.reader, bands, round=bench.round))
        bench.save()


def test_each_reader_and_round_has_its_own_fixed_order(cli, study):
    assert cli("trial", "design", study, "--readers", "Ana,Bo", "--rounds", 2).code == 0
    orders = [
        tuple(Bench(study, reader, round).section_ids)
        for reader in ("Ana", "Bo", "ana")
        for round in (1, 2)
    ]
    assert len(set(orders)) == 4
    assert {frozenset(order) for order in orders} == {frozenset(StudyFolder(study).load().sections)}
    cli("trial", "design", study, "--readers", "X,Y").refused("--replace")


def test_a_subsample_is_seeded_and_spans_the_lengths(study):
    drawn = [
        design_trial(study, ["a", "b"], sample=4, seed=seed, replace=True).sections
        for seed in (1, 1, 2)
    ]
    assert drawn[0] == drawn[1] != drawn[2]
    assert [(int(name[1:]) - 1) // 3 for name in drawn[2]] == [0, 1, 2, 3]


def test_proposals_and_earlier_rounds_are_withheld_until_the_trial_closes(cli, study):
    design_trial(study, ["Ana"], rounds=2, sample=2)
    with pytest.raises(CentrumError, match="Proposals are off"):
        Assistant(Bench(study, "Ana")).propose()
    read_all(Bench(study, "Ana"))
    second = Bench(study, "Ana")
    assert (second.round, second.reading.marks) == (2, ())
    read_all(second)
    with pytest.raises(CentrumError, match="stays hidden"):
        Bench(study, "Ana", 1)
    cli("trial", "close", study)
    assert not Bench(study, "Ana", 1).assignment.blind


def test_a_shared_axis_is_fixed_and_is_no_progress(cli, tmp_path):
    builders.study(tmp_path, [reading(f"s{i}", "axis", (), None) for i in (1, 2)], (100, 120))
    design_trial(tmp_path, ["Ana", "Bo"], shared_axis="axis")
    bench = Bench(tmp_path, "Ana")
    assert bench.reading.axis == reading().axis
    with pytest.raises(CentrumError, match="same axis"):
        bench.apply(edits.move_axis_point(bench.reading, 1, (30, 100)))
    status = cli("status", tmp_path, "--json").json
    assert [(p["counted"], p["to_do"]) for p in status["progress"] if p["reader"] != "axis"] == [
        (0, 2)
    ] * 2
    assert status["agreed"] == 0


def test_the_reread_round_holds_only_differences_of_one(cli, tmp_path):
    counts = {"s1": (4, 4), "s2": (4, 5), "s3": (4, 6)}
    builders.study(
        tmp_path,
        [
            bare(name, "Ana", n, round=r)
            for name, two in counts.items()
            for r, n in enumerate(two, 1)
        ],
    )
    design_trial(tmp_path, ["Ana"], rounds=2, rule="reread")
    third = Bench(tmp_path, "Ana", 3)
    assert third.section_ids == ["s2"]
    read_all(third, (30, 40, 50, 60, 70))
    status = cli("status", tmp_path, "--json").json
    assert (status["agreed"], [e["id"] for e in status["not_agreed"]]) == (2, ["S3"])


def test_changing_the_rule_keeps_the_labs_comments(cli, study):
    with (study / "study.toml").open("a") as file:
        file.write("# decided at the March meeting\n")
    assert "at least 3 reads" in cli("trial", "rule", study, "k-of-n", "--k", 3).out
    assert "March meeting" in (study / "study.toml").read_text()


@pytest.fixture
def returned(cli, study, tmp_path):
    design_trial(study, ["Ana", "Chi"], sample=3)
    assert cli("trial", "packet", study, "--reader", "chi", "--out", tmp_path / "p.zip").code == 0
    read_all(Bench(tmp_path / "p.zip"))
    assert cli("trial", "return", tmp_path / "p", "--out", tmp_path / "back.zip").code == 0
    return tmp_path / "back.zip"


def test_a_packet_holds_no_names_or_specimens(returned, tmp_path):
    packet = StudyFolder(tmp_path / "p").load()
    assert (list(packet.sections), packet.specimens) == (
        ["section-001", "section-002", "section-003"],
        {},
    )
    assert {section.specimen for section in packet.sections.values()} == {""}
    assert Bench(tmp_path / "p.zip").state("section-001") == "saved"


@pytest.mark.parametrize("name", ["a.jpg", "progressive.jpg", "a.png", "a.tif"])
def test_metadata_goes_and_the_pixels_stay(tmp_path, name):
    exif = Image.Exif()
    exif[270] = "SECRET 216 cm"
    pixels = np.random.default_rng(0).integers(0, 256, (40, 50, 3), np.uint8)
    Image.fromarray(pixels).save(
        tmp_path / name, exif=exif, comment="SECRET", progressive="prog" in name
    )
    with (tmp_path / name).open("ab") as file:
        file.write(b"SECRET trailer")
    suffix, content = without_metadata(tmp_path / name)
    (tmp_path / f"bare{suffix}").write_bytes(content)
    assert b"SECRET" not in content
    assert np.array_equal(read_image(tmp_path / f"bare{suffix}"), read_image(tmp_path / name))


def test_merging_twice_changes_nothing_and_a_conflict_is_kept(cli, study, returned):
    disputed = StudyFolder(study).load().trial.sections[0]
    StudyFolder(study).save_reading(bare(disputed, "Chi", 9))
    first = cli("trial", "merge", study, returned, "--json").json
    assert (first["added"], [c["id"] for c in first["conflicts"]]) == (2, [disputed])
    before = snapshot(study)
    second = cli("trial", "merge", study, returned)
    assert "0 added, 2 already there, 1 in conflict" in second.out
    assert "count 9" in second.err
    assert snapshot(study) == before


@pytest.mark.parametrize(
    "name",
    [
        "../evil.json",
        "readings/../../evil.json",
        "/tmp/evil.json",
        "C:\\evil.json",
        "readings\\..\\..\\evil.json",
    ],
)
def test_a_packet_cannot_write_outside_the_study(cli, study, returned, tmp_path, name):
    with zipfile.ZipFile(returned, "a") as archive:
        archive.writestr(name, "{}")
    before = snapshot(tmp_path)
    cli("trial", "merge", study, returned).refused("outside the archive")
    with pytest.raises(CentrumError, match="outside the archive"):
        Bench(returned)
    assert snapshot(tmp_path) == before


def test_a_packet_of_another_design_or_a_broken_one_is_refused(cli, study, returned):
    design_trial(study, ["Ana", "Chi"], sample=3, seed=5, replace=True)
    cli("trial", "merge", study, returned).refused("not made from this trial")
    returned.write_bytes(io.BytesIO(returned.read_bytes()).read(200))
    cli("trial", "merge", study, returned).refused("not a sound zip")


def test_readers_on_different_arms_are_matched_band_by_band():
    other_arm = reading(
        reader="bo", bands=(), birth=None, axis=[(10, 10), (210, 10)], finished=False
    )
    for x, kind in ((52, "birth"), (152, "band")):
        other_arm = edits.add_mark(other_arm, (x, 10), kind)
    marks = compare([reading(), other_arm]).marks
    assert [mark.disputed for mark in marks["ana"]] == [False, True, False]
    assert [mark.disputed for mark in marks["bo"]] == [False, False]


@given(st.dictionaries(st.sampled_from("ABC"), st.sets(st.integers(1, 99)), min_size=1))
def test_matching_uses_every_mark_once_in_order(readers):
    marks = {name: [x / 100 for x in sorted(places)] for name, places in readers.items()}
    groups = match_bands(marks)
    assert groups == match_bands(dict(reversed(marks.items())))
    for name in marks:
        assert sorted(group[name] for group in groups if name in group) == list(
            range(len(marks[name]))
        )


def test_a_consensus_begins_as_one_readers_marks_and_never_a_blend(tmp_path):
    readings = [
        reading(reader="a", bands=(44,), birth=24),
        reading(reader="b", bands=(41, 71), edge_type="opaque"),
        reading(reader="c", bands=(39, 69), birth=22),
    ]
    builders.study(tmp_path, readings)
    begun = Bench(tmp_path, "consensus").reading
    assert (begun.marks, begun.edge_type, begun.finished) == (readings[1].marks, "opaque", False)


def test_a_reading_changed_after_the_trial_closed_is_named(cli, study):
    design_trial(study, ["Ana", "Bo"], sample=2)
    for name in ("Ana", "Bo"):
        read_all(Bench(study, name))
    cli("trial", "close", study)
    bench = Bench(study, "Ana")
    bench.go_to(changed := bench.study.trial.sections[0])
    bench.save()
    assert cli("trial", "results", study).err == ""
    bench.apply(edits.add_mark(bench.reading, (10, 90)))
    bench.save()
    assert (
        f"outside the blind trial, yet counted in it: {changed} (Ana)."
        in cli("trial", "results", study).err
    )


def test_earlier_readings_and_missing_ones_are_named_at_design_and_at_close(cli, tmp_path):
    builders.study(tmp_path, [reading("s1", "Ana"), reading("s1", "Ana", round=2)])
    assert "Ana has already read 1" in cli("trial", "design", tmp_path, "--readers", "Ana,Bo").err
    assert Bench(tmp_path, "Ana").round == 1
    assert "5 planned reads" in cli("trial", "close", tmp_path).err


def test_a_rule_that_takes_the_age_of_animals_read_once_says_so(cli, tmp_path):
    builders.study(tmp_path, [bare("s1", "Ana", 3), bare("s2", "Ana", 4), bare("s2", "Bo", 4)])
    cli("trial", "rule", tmp_path, "k-of-n")
    assert "rule of agreement: S1. Read" in cli("export", "workbook", tmp_path).err


@given(st.integers(0, 1000), st.integers(1, 4))
def test_no_round_repeats_the_order_of_the_last(seed, round):
    trial = Trial(readers=("a",), sections=("x", "y"), seed=seed)
    assert list(trial.codes("a", round)) != list(trial.codes("a", round + 1))


def test_a_packet_has_instructions_and_brings_back_a_missing_scale(cli, tmp_path):
    folder = builders.study(tmp_path / "s", lengths=(100, 120))
    folder.set_scales({"s1": None})
    design_trial(folder.path, ["Ana", "Chi"])
    cli("trial", "packet", folder.path, "--reader", "Chi", "--out", tmp_path / "p.zip")
    with zipfile.ZipFile(tmp_path / "p.zip") as packet:
        assert b"Send my readings back" in packet.read("READ-ME.txt")
    bench = Bench(tmp_path / "p.zip")
    bench.set_scale(0.5, bench.section_ids)
    said = cli("trial", "merge", folder.path, tmp_path / "p").err
    assert "taken for s1" in said
    assert "another scale for s2" in said
    assert [section.mm_per_px for section in folder.sections()] == [0.5, 0.1]


def test_each_reader_keeps_a_colour(tmp_path):
    a, b = reading(reader="A"), reading(reader="B")
    builders.study(tmp_path, [a, b, reading("s2", "B")])
    readers = Bench(tmp_path, "consensus").assignment.compared
    both = reader_colours(readers, compare([a, b]))
    assert both == reader_colours(readers, compare([b, a]))
    assert reader_colours(readers, compare([b]))["B"] == both["B"] != both["A"]


def test_techniques_side_by_side(cli, tmp_path):
    counts = {"violet": [(4, 4), (8, 8)], "red": [(3, 3), (4, 6)]}
    sections = [
        Section(id=f"{t}{i}", specimen=f"S{i}", technique=t) for t in counts for i in (1, 2)
    ]
    readings = [
        bare(f"{t}{i}", who, n)
        for t, animals in counts.items()
        for i, two in enumerate(animals, 1)
        for who, n in zip("AB", two, strict=True)
    ]
    builders.study(tmp_path, readings, (100, 200), sections)
    found = cli("trial", "results", tmp_path, "--json").json
    assert {
        t: (r["percent_accepted"], r["precision"]["ape"]) for t, r in found["techniques"].items()
    } == {"red": (50, 10), "violet": (100, 0)}
    (pair,) = found["technique_differences"]
    assert (pair["first"], pair["n"], pair["mean_difference"]) == ("red", 1, 1)


def test_a_trainee_is_scored_against_frozen_counts_and_drift_shows(cli, tmp_path):
    folder = builders.study(tmp_path, [bare(f"s{i}", "expert", 5 * i) for i in (1, 2, 3)])
    assert cli("trial", "reference", tmp_path).code == 0
    for round, over in ((1, 0), (2, 2)):
        for i in (1, 2, 3):
            folder.save_reading(
                bare(
                    f"s{i}",
                    "new",
                    5 * i + over,
                    round=round,
                    saved_at=datetime(2025, 3 * round, 1, tzinfo=UTC),
                )
            )
    found = cli("trial", "score", tmp_path, "--reader", "new", "--json").json
    assert [
        (s["month"], s["mean_difference"], s["percent_agreement"]) for s in found["sittings"]
    ] == [
        ("2025-03", 0, 100),
        ("2025-06", 2, 0),
    ]
    assert "Drift over time" in (tmp_path / "score-new.html").read_text("utf-8")
