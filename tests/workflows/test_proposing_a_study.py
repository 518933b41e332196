import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import builders
from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.learned_file import read_learned
from centrum.imaging import Hints, Look, propose, simulate_section
from centrum.study import Mark, Reading, edits
from centrum.workflows.proposing.assistant import Assistant
from centrum.workflows.reading.bench import Bench


@pytest.fixture(scope="module")
def section():
    return simulate_section(6, Look(size=(900, 700)), seed=1)


@pytest.fixture
def study(tmp_path, section):
    """Six sections of six bands, one blank photograph, and one broken file."""
    builders.study(tmp_path, lengths=[100] * 8)
    for i in range(1, 7):
        Image.fromarray(section.image).save(tmp_path / f"images/s{i}.png", compress_level=1)
    (tmp_path / "images/s8.png").write_text("broken")
    return tmp_path


def test_a_batch_survives_a_bad_image_and_resumes(cli, study):
    first = cli("propose", study, "--workers", "2", "--json").json
    assert (first["proposed"], [e["id"] for e in first["exclusions"] + first["unreadable"]]) == (
        7,
        ["s8", "s7"],
    )
    readings = StudyFolder(study).load().readings
    assert [(r.reader, r.count) for r in readings] == [("auto", 6)] * 6 + [("auto", None)]
    sheet = (study / "proposals.html").read_text("utf-8")
    assert sheet.index("s8.png") < sheet.index("proposals/s7.jpg") < sheet.index("proposals/s1.jpg")
    assert sheet.count("count 6") == sheet.count(", confidence ") == 6
    assert cli("status", study, "--json").json["agreed"] == 0
    (study / "readings/auto/1/s2.json").unlink()
    second = cli("propose", study, "--json").json
    assert (second["proposed"], second["kept"]) == (1, 6)


def test_the_readers_decisions_hold_while_the_rest_is_solved_again(study):
    bench = Bench(study, "ana")
    assistant = Assistant(bench)
    assistant.propose()
    proposed = bench.reading
    assistant.change_count(1)
    assert bench.reading.count == 7
    bench.undo()
    rejected = np.array(proposed.marks[3].position)
    bench.apply(edits.remove_mark(bench.reading, 3))
    bench.apply(
        edits.add_mark(bench.reading, np.mean([m.position for m in proposed.marks[4:6]], axis=0))
    )
    assistant.change_count(-1)
    assert [mark.origin for mark in bench.reading.marks].count("placed") == 1
    assert min(np.hypot(*(mark.position - rejected)) for mark in bench.reading.marks) > 8
    assistant.other_arm()
    assert bench.reading.axis[0] == proposed.axis[0]
    assert bench.reading.axis[-1] != proposed.axis[-1]


def test_undoing_a_proposal_leaves_the_reading_assisted(study):
    bench = Bench(study, "ana")
    Assistant(bench).propose()
    bench.undo()
    bench.apply(edits.with_axis(bench.reading, [(5, 5), (5, 205)]))
    bench.save()
    assert [(r.count, r.assisted) for r in StudyFolder(study).load().readings] == [(0, True)]


def striped_study(path, every):
    """Ten sections with 12 even lines, of which the lab marks each one, or every second."""
    rng, readings = np.random.default_rng(0), []
    builders.study(path, lengths=[100] * 10)
    for i in range(1, 11):
        lines = np.cumsum(rng.normal(40, 2, 12))
        strengths = np.tile([0.75, 1], 6)
        row = 180 - 40 * strengths @ np.exp(-0.5 * ((np.arange(540) - lines[:, None]) / 4) ** 2)
        Image.fromarray((row + rng.normal(0, 3, (200, 540))).astype(np.uint8)).save(
            path / f"images/s{i}.png"
        )
        marks = [Mark(position=(x, 100)) for x in lines[every - 1 :: every]]
        readings.append(
            Reading(
                section=f"s{i}",
                reader="ana",
                axis=[(0, 100), (lines[-1] + 25, 100)],
                marks=marks,
                finished=True,
            )
        )
        StudyFolder(path).save_reading(readings[-1])
    return readings


def test_learning_takes_up_a_labs_habit(cli, tmp_path):
    axis = " ".join(f"{x},{y}" for x, y in striped_study(tmp_path, every=2)[0].axis)
    assert cli("score", tmp_path, "--json").json["mean_difference"] > 3
    found = cli("learn", tmp_path, "--out", tmp_path / "lab.json", "--json").json
    assert found["better"]
    assert [found[name]["percent_agreement"] for name in ("default", "cross_validated")] == [0, 100]
    assert found["default"]["mark_f1"] == pytest.approx(2 / 3)
    assert found["cross_validated"]["mark_f1"] > 0.75
    proposed = cli(
        "propose",
        tmp_path / "images/s1.png",
        "--axis",
        axis,
        "--learned",
        tmp_path / "lab.json",
        "--json",
    ).json
    assert len(proposed["bands"]) == 6
    content = json.loads((tmp_path / "lab.json").read_text())
    content["learned"]["better"] = False
    (tmp_path / "lab.json").write_text(json.dumps(content))
    ran = cli(
        "propose",
        tmp_path / "images/s1.png",
        "--axis",
        axis,
        "--learned",
        tmp_path / "lab.json",
        "--json",
    )
    assert len(ran.json["bands"]) > 9
    assert "no better" in ran.err


def test_weights_learned_by_the_first_release_load_and_ask_to_be_learned_again(cli, study):
    plain = cli("propose", study / "images/s1.png", "--json").json
    shutil.copy(builders.FROZEN / "v1/learned.json", study)
    ran = cli("propose", study / "images/s1.png", "--learned", study / "learned.json", "--json")
    assert "centrum learn" in ran.err
    assert ran.json["bands"] == plain["bands"]
    assert cli("propose", study, "--workers", "1").err.count("centrum learn") == 1
    assistant = Assistant(Bench(study, "ana"))
    assistant.propose()
    assert "centrum learn" in assistant.advice.proposal.warnings[0]


def test_weights_for_a_structure_with_no_birth_mark_still_fit():
    first_release = read_learned(builders.FROZEN / "v1/learned.json")
    assert first_release.outdated
    assert not replace(first_release, birth_mark=False).outdated


def test_learning_from_vertebrae_fits_the_network_that_reads_them(cli, tmp_path):
    builders.study(tmp_path, lengths=[100] * 8)
    for i in range(1, 9):
        drawn = simulate_section(2 + i, Look(size=(480, 400)), seed=i)
        Image.fromarray(drawn.image).save(tmp_path / f"images/s{i}.png", compress_level=1)
        arm = drawn.arms[0]
        marks = [
            Mark(position=arm.birth_mark, kind="birth"),
            *(Mark(position=p) for p in arm.bands),
        ]
        reading = Reading(section=f"s{i}", reader="ana", axis=arm.axis, marks=marks, finished=True)
        StudyFolder(tmp_path).save_reading(reading)
    assert cli("learn", tmp_path, "--json").json["cross_validated"]["percent_within_1"] >= 75
    learned = replace(read_learned(tmp_path / "learned.json"), better=True)
    found = propose(drawn.image, hints=Hints(learned=learned))
    assert (learned.polarity, found.warnings) == ("dark", ())
    assert abs(len(found.bands) - 10) <= 1


def test_too_few_readings_and_a_wrong_file_are_refused(cli, study):
    cli("learn", study).refused("at least 8")
    cli("score", study).refused("Read some sections")
    cli("propose", study, "--learned", study / "study.toml").refused("not a file written by")
