import os

import pytest

import builders
from builders import photograph, reading
from centrum import CentrumError
from centrum.formats.folder.study_folder import StudyFolder
from centrum.study import Reading, Section, edits
from centrum.workflows.reading.bench import Bench


@pytest.fixture
def folder(tmp_path):
    return builders.study(tmp_path, [reading("s1", image_size=(60, 240))])


def test_it_resumes_at_the_first_unsaved_section_under_the_same_name(folder):
    bench = Bench(folder.path, " ANA ")
    assert (bench.reader, bench.section.id) == ("ana", "s2")


def test_an_edit_survives_without_saving_but_is_not_analysed(folder):
    bench = Bench(folder.path, "ana")
    bench.apply(edits.with_axis(bench.reading, [(5, 5), (5, 105)]))
    assert Bench(folder.path, "ana").reading.axis == ((5, 5), (5, 105))
    assert [r.section for r in folder.load().readings if r.finished] == ["s1"]


def test_a_slip_on_a_saved_reading_can_be_undone_after_reopening(folder):
    bench = Bench(folder.path, "ana")
    bench.go_to("s1")
    saved = bench.reading
    bench.apply(edits.cleared(saved))
    again = Bench(folder.path, "ana")
    again.go_to("s1")
    assert again.reading.axis == ()
    again.undo()
    assert again.reading == saved
    assert folder.load().problems == ()


def test_an_edit_that_cannot_be_stored_is_not_left_behind(folder, monkeypatch):
    bench = Bench(folder.path, "ana")

    def refuse(*_):
        raise CentrumError("disk full")

    with monkeypatch.context() as patch:
        patch.setattr(StudyFolder, "save_reading", refuse)
        with pytest.raises(CentrumError):
            bench.apply(edits.with_axis(bench.reading, [(5, 5), (5, 105)]))
        with pytest.raises(CentrumError):
            bench.step(1)
    bench.step(1)
    assert folder.reading_history("s2", "ana", 1)[0].axis == ((5, 5), (5, 105))


def test_an_unreadable_or_resized_image_is_named_and_can_be_passed(folder):
    (folder.path / "images/s2.png").write_text("not an image")
    photograph(folder.path / "images/s1.png", (30, 120))
    bench = Bench(folder.path, "ana")
    assert bench.image is None
    assert "s2.png" in bench.problem
    bench.step(-1)
    assert "was 60 by 240" in bench.problem


def test_single_photographs_gather_in_one_study_beside_them(tmp_path):
    for name in ("a.png", "b.png", "a.png"):
        bench = Bench(photograph(tmp_path / name), "ana")
    assert bench.folder.path == tmp_path / "centrum-readings"
    assert (bench.section.id, bench.section_ids) == ("a", ["a", "b"])


def test_a_photograph_in_a_study_opens_that_study(folder):
    bench = Bench(folder.path / "images/s3.png", "ana")
    assert (bench.folder.path, bench.section.id) == (folder.path, "s3")


def test_no_one_can_read_as_the_machine(folder):
    with pytest.raises(CentrumError, match="kept for the machine"):
        Bench(folder.path, "Auto")


def test_a_scale_set_on_many_sections_can_be_undone(folder):
    folder.set_scales({"s3": None})
    bench = Bench(folder.path, "ana")
    assert bench.set_scale(0.02, "unscaled") == ["s2", "s3"]
    states = []
    for action in (bench.undo, bench.redo):
        action()
        states.append([section.mm_per_px for section in folder.sections()])
    assert states == [[0.1, 0.1, None], [0.1, 0.02, 0.02]]


def test_typing_a_note_is_one_step_and_undo_outlives_a_change_of_section(folder):
    bench = Bench(folder.path, "ana")
    for note in ("f", "fa", "faint"):
        bench.apply(bench.reading.edited(note=note))
    bench.step(1)
    bench.step(-1)
    bench.undo()
    assert bench.reading.note == ""


def test_unreadable_needs_a_reason(folder):
    bench = Bench(folder.path, "ana")
    bench.apply(bench.reading.edited(readability="unreadable"))
    with pytest.raises(CentrumError, match="Say why"):
        bench.save()


def test_a_scale_far_from_the_rest_is_named(tmp_path, cli):
    builders.study(tmp_path, lengths=[100] * 5).set_scales({"s2": 0.11, "s4": 1.0})
    assert "Scale far from the rest: s4." in cli("status", tmp_path).out


def test_opening_checks_only_the_reading_in_view_yet_knows_every_state(tmp_path, monkeypatch):
    sections = [Section(id=f"s{i}", image="one.png") for i in range(4)]
    readings = [
        reading("s0", "Ana"),
        reading("s1", "Ana", readability="unreadable"),
        reading("s2", "Ana", finished=False),
        reading("s3", "Ana", round=2),
        reading("s3", "Bo"),
    ]
    folder = builders.study(tmp_path, readings, sections=sections)
    checked, check = [], Reading.model_validate
    monkeypatch.setattr(
        Reading, "model_validate", lambda c: checked.append(c["section"]) or check(c)
    )
    bench = Bench(folder.path, "ana")
    assert (bench.reader, checked) == ("Ana", ["s2"])
    assert list(map(bench.state, bench.section_ids)) == ["saved", "unreadable", "draft", "to do"]


def test_it_finds_the_one_unread_section_far_ahead(tmp_path):
    sections = [Section(id=f"s{i}", image="one.png") for i in range(230)]
    folder = builders.study(
        tmp_path, [reading(s.id) for s in sections if s.id != "s220"], sections=sections
    )
    os.utime(folder.readings.path("s3", "ana", 1), (4e9, 4e9))
    assert Bench(tmp_path, "ana").section.id == "s220"


@pytest.mark.parametrize(("old", "new"), [("}\n", ""), ('"band"', '"ring"')])
def test_a_damaged_reading_is_to_do_once_it_is_opened(folder, old, new):
    path = folder.readings.path("s1", "ana", 1)
    path.write_text(path.read_text().replace(old, new))
    bench = Bench(folder.path, "ana")
    bench.go_to("s1")
    assert (bench.state("s1"), "damaged" in bench.problem) == ("to do", True)
