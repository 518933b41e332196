"""Nothing changes unasked, nothing saved is lost, and the section on screen is the one edited."""

import shutil

import numpy as np
import pytest
from PIL import Image
from qtpy.QtCore import QEvent, QPointF, Qt
from qtpy.QtGui import QMouseEvent
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QFileDialog, QLabel, QMenu

import builders
from builders import reading
from centrum.formats import read_study
from centrum.imaging import Look, simulate_section
from plugin.driver import LEFT, RIGHT

# One window at a time can have the keyboard.
pytestmark = pytest.mark.xdist_group("window")


@pytest.fixture(params=["simulated", "blacktip"])
def proposed(request, window, tmp_path):
    if request.param == "blacktip":
        folder = request.getfixturevalue("shared") / "images/blacktip-vertebra"
        shutil.copyfile(next(iter(sorted(folder.glob("*.png")))), tmp_path / "a.png")
    else:
        Image.fromarray(simulate_section(12, Look(), seed=1).image).save(tmp_path / "a.png")
    bench = window(tmp_path / "a.png")
    bench.key("G")
    return bench


def test_an_edit_changes_only_the_mark_touched_until_the_reader_solves_again(proposed):
    bench, marks = proposed, proposed.reading.marks
    places = np.array([mark.position for mark in marks])
    for point in ((places[3] + places[4]) / 2, (places[0] + places[1]) / 2):
        before = set(bench.reading.marks)
        bench.click(point)
        assert before < set(bench.reading.marks)
        assert len(bench.reading.marks) == len(before) + 1
    before = set(bench.reading.marks)
    bench.click(places[-2], RIGHT)
    assert before - set(bench.reading.marks) == {marks[-2]}
    corrected = bench.reading
    bench.key(",")
    change = bench.dock.controller.change
    assert len(change.removed) == len(change.added) + 1
    assert f"{len(change.removed)} removed" in bench.notice
    bench.key("Ctrl+Z")
    assert bench.reading == corrected
    bench.key("R")
    own = [mark for mark in corrected.marks if mark.origin == "placed"]
    assert [mark for mark in bench.reading.marks if mark.origin == "placed"] == own
    assert marks[-2] not in bench.reading.marks


def test_a_photograph_opened_over_a_study_never_covers_the_section(bench, tmp_path):
    other = builders.photograph(tmp_path.parent / "stranger.png", (90, 90))
    bench.viewer.open(str(other), plugin="napari")
    bench.qtbot.waitUntil(lambda: bench.pictures == ["s1"])
    assert "was not opened" in bench.notice
    bench.viewer.open(str(tmp_path / "images/s3.png"), plugin="napari")
    bench.qtbot.waitUntil(lambda: bench.reading.section == "s3" and bench.pictures == ["s3"])
    bench.viewer.add_image(np.zeros((9, 9)), name="pasted")
    bench.qtbot.waitUntil(lambda: bench.pictures == ["s3"])
    bench.key("PgUp")
    bench.qtbot.wait(100)
    assert (bench.pictures, "hidden" in bench.notice) == (["s2"], False)


def test_a_closed_dock_leaves_no_photograph_behind(bench):
    from centrum_napari.launch import show_dock

    bench.dock.parent().destroyOnClose()
    bench.qtbot.wait(100)
    assert list(bench.viewer.layers) == []
    show_dock(bench.viewer)
    bench.qtbot.wait(100)
    assert bench.pictures == []
    bench.click_item("recent", 0)
    assert (bench.pictures, bench.reading.reader, bench.reading.count) == (["s1"], "ana", 3)


def test_next_passes_saved_sections_and_a_proposal_asks_before_it_replaces_one(
    window, tmp_path, questions
):
    builders.study(tmp_path, [reading("s1", finished=False), reading("s2")])
    bench = window(tmp_path)
    bench.click_item("sections", 0)
    bench.key("N")
    assert bench.reading.section == "s3"
    bench.key("PgUp")
    bench.key("G")
    assert (questions, bench.reading) == (
        ["s2 is saved already. Put a new proposal in its place?"],
        reading("s2"),
    )


def test_a_change_since_saving_is_listed_and_said_on_quitting(bench, questions):
    bench.key("Ctrl+S")
    bench.click((10, 100))
    bench.control("sections")
    bench.settle()
    assert bench.control("sections").topLevelItem(0).text(1) == "changed"
    bench.key("PgDown")
    assert not bench.window.close()
    assert "Changed since saved: s1" in questions[0]
    assert (bench.window.isVisible(), bench.reading.section) == (True, "s1")


def test_an_earlier_saved_version_can_be_restored(bench, tmp_path):
    bench.key("Ctrl+S")
    first = bench.reading
    bench.click((10, 130), RIGHT)
    bench.key("Ctrl+S")
    bench.press("versions")
    menu = bench.dock.findChild(QMenu, "version_list")
    version, _line, _withdraw = menu.actions()
    assert version.text().endswith("3 bands")
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(version).center())
    bench.press("save")
    assert read_study(tmp_path).readings[0].marks == first.marks


def test_a_reading_saved_by_mistake_is_named_and_can_be_withdrawn(window, tmp_path, cli):
    builders.study(tmp_path, [reading(), reading(reader="bo", bands=(40,), finished=False)])
    bench = window(tmp_path, "bo")
    bench.key("Ctrl+S")
    status = cli("status", tmp_path, "--json").json
    assert (status["agreed"], status["to_settle"]) == (0, 1)
    assert any("no age yet: S1" in text for text in status["warnings"])
    bench.press("versions")
    menu = bench.dock.findChild(QMenu, "version_list")
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(menu.actions()[-1]).center())
    status = cli("status", tmp_path, "--json").json
    assert (status["agreed"], status["to_settle"]) == (1, 0)
    assert (bench.reading.count, bench.reading.finished) == (1, False)


def test_a_name_typed_without_its_suffix_replaces_no_file_unasked(
    bench, tmp_path, monkeypatch, questions
):
    bench.key("Ctrl+S")
    (tmp_path / "mine.xlsx").write_text("mine")
    typed = str(tmp_path / "mine"), "Excel (*.xlsx)"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: typed)
    bench.press("export")
    assert questions == ["mine.xlsx already exists. Replace it?"]
    assert (tmp_path / "mine.xlsx").read_text() == "mine"


def test_typing_that_misses_its_box_changes_no_reading(bench):
    before = bench.reading
    bench.click_item("sections", 0)
    labels = bench.dock.findChildren(QLabel)
    QTest.mouseClick(next(own for own in labels if own.text() == "Your name"), LEFT)
    for letter in "CORN1":
        bench.key(letter)
    assert bench.reading == before
    assert "Read tab" in bench.notice


def test_a_double_click_zooms_and_adds_nothing(bench):
    before, zoom = bench.reading, bench.viewer.scene.camera.zoom
    bench.double_click((10, 105))
    assert bench.reading.marks == before.marks
    assert bench.viewer.scene.camera.zoom == pytest.approx(2 * zoom)
    assert not bench.control("redo").isEnabled()


def test_keys_finish_a_reading_and_redo(bench, tmp_path):
    bench.click((10, 100))
    for key in ("Ctrl+Z", "Ctrl+Y", "T", "2", "N"):
        bench.key(key)
    (saved,) = read_study(tmp_path).readings
    assert (saved.count, saved.edge_type, saved.readability) == (4, "translucent", "fair")


def test_a_held_key_hides_the_marks(bench):
    QTest.keyPress(bench.canvas.native, Qt.Key.Key_X)
    assert not bench.viewer.layers["marks"].visible
    bench.qtbot.wait(100)
    assert not bench.viewer.layers["axis"].visible
    QTest.keyRelease(bench.canvas.native, Qt.Key.Key_X)
    assert bench.viewer.layers["marks"].visible


def test_a_double_click_on_save_and_next_settles_one_section(window, tmp_path):
    counts = {"ana": (70,), "bo": (70, 90)}
    builders.study(
        tmp_path, [reading(s, who, bands) for s in ("s1", "s2") for who, bands in counts.items()]
    )
    bench = window(tmp_path)
    bench.press("consensus")
    bench.press("save_next")
    button = bench.control("save_next")
    place = QPointF(button.rect().center())
    again = QMouseEvent(
        QEvent.Type.MouseButtonDblClick, place, place, LEFT, LEFT, Qt.KeyboardModifier.NoModifier
    )
    QApplication.sendEvent(button, again)
    QTest.mouseRelease(button, LEFT)
    assert [r.section for r in read_study(tmp_path).readings if r.reader == "consensus"] == ["s1"]
