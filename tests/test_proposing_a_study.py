import json

import numpy as np
import pytest
from PIL import Image

import builders
from centrum.formats.study_folder import StudyFolder
from centrum.imaging import Look, simulate_section
from centrum.study import Mark, Reading, edits
from centrum.workflows.assistant import Assistant
from centrum.workflows.bench import Bench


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
    assistant.apply(edits.remove_mark(bench.reading, 3))
    assistant.apply(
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


def test_too_few_readings_and_a_wrong_file_are_refused(cli, study):
    cli("learn", study).refused("at least 8")
    cli("score", study).refused("Read some sections")
    cli("propose", study, "--learned", study / "study.toml").refused("not a file written by")
