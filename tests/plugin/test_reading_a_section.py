import json
import shutil
from math import dist

import numpy as np
import pandas as pd
import pytest
from napari.utils.shortcuts import default_shortcuts
from PIL import Image
from qtpy.QtCore import QPoint, QPointF, Qt
from qtpy.QtGui import QKeySequence, QShortcut, QWheelEvent
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QFileDialog

import builders
from builders import reading
from centrum.formats import read_study
from centrum.imaging import Look, simulate_section
from centrum.study import Section
from centrum.workflows.reading import photographs
from centrum_napari.launch import show_dock
from plugin.driver import LEFT, RIGHT

# One window at a time can have the keyboard.
pytestmark = pytest.mark.xdist_group("window")


@pytest.fixture(params=["simulated", "blacktip"])
def photograph(request, tmp_path):
    """A photograph alone in a folder, and the focus, a bend and the edge of one arm."""
    if request.param == "blacktip":
        source = request.getfixturevalue("shared") / "images/blacktip-vertebra"
        label = json.loads((source / "labels.json").read_text())[0]
        return shutil.copyfile(source / label["image"], tmp_path / "a.png"), np.array(
            label["path"]
        )[[0, 3, -1]]
    section = simulate_section(12, Look("unstained", "reflected"), seed=5)
    Image.fromarray(section.image).save(tmp_path / "a.png")
    return tmp_path / "a.png", np.array(section.arms[0].axis)[[0, 2, -1]]


def test_from_a_photograph_to_exported_radii(window, photograph, tmp_path, monkeypatch):
    path, axis = photograph
    first = window(path)
    first.control("set_scale")
    first.click((100, 900))
    first.click((400, 900))
    first.type("scale_mm", "3")
    assert first.reading.axis == ()
    first.key("Q")
    for point in axis:
        first.click(point)
    assert np.array(first.reading.axis) == pytest.approx(axis, abs=2)

    first.key("G")
    proposed = first.reading.count
    assert 9 <= proposed <= 18
    marks = np.array([mark.position for mark in first.reading.marks])
    first.click(marks[2], RIGHT)
    first.click(marks[3])
    first.key("Del")
    assert first.reading.count == proposed - 2
    added, moved = 0.7 * marks[1] + 0.3 * marks[4], 0.3 * marks[1] + 0.7 * marks[4]
    first.click(added)
    first.drag(marks[4], moved)
    birth = 0.7 * marks[0] + 0.3 * axis[0]
    first.key("H")
    first.click(birth)
    first.key("U")
    saved, shown = first.reading, first.labels
    assert (saved.finished, saved.assisted, saved.count) == (True, True, proposed - 1)
    assert [mark.origin for mark in saved.marks[:4]] == ["placed", "proposed", "placed", "moved"]
    first.close()

    second = window(path)
    assert second.reading == saved
    assert second.labels == shown
    dots = second.viewer.layers["marks"].data[:, ::-1]
    assert max(min(dist(m.position, dot) for dot in dots) for m in saved.marks) < 1
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "out.csv"), ""))
    second.press("export")
    radii = pd.read_csv(tmp_path / "out.csv")
    clicked = [birth, marks[1], added, moved, *marks[5:]]
    assert list(radii["band"]) == list(range(proposed))
    assert list(radii["radius_mm"]) == pytest.approx(
        [dist(axis[0], p) / 100 for p in clicked], rel=0.01, abs=0.03
    )


def test_labels_plot_and_radii_agree_after_a_drag_past_a_neighbour(bench):
    centre = bench.viewer.scene.camera.center
    bench.drag((10, 130), (14, 195))
    assert bench.viewer.scene.camera.center == centre
    bench.click((10, 195), RIGHT)
    assert bench.reading.radii().bands == (70, 170)
    assert bench.labels == ["B", "1", "2"]
    assert [tick[:2] for tick in bench.control("profile").scene.ticks] == [
        (0.1, "B"),
        (0.35, "1"),
        (0.85, "2"),
    ]


def test_dragging_the_background_pans_and_adds_nothing(bench):
    centre, before = bench.viewer.scene.camera.center, bench.reading
    bench.drag((15, 100), (40, 120))
    assert bench.viewer.scene.camera.center != centre
    assert bench.reading == before


def test_pixels_are_stored_when_the_layer_is_scaled_and_shifted(bench):
    image = bench.viewer.layers["s1"]
    image.scale, image.translate = (2, 2), (100, 100)
    bench.viewer.reset_view()
    bench.press("clear")
    bench.click((7, 7))
    assert bench.reading.axis[0] == pytest.approx((7, 7), abs=0.4)
    marks = bench.viewer.layers["marks"]
    assert marks.data_to_world(marks.data[0]) == pytest.approx((114, 114), abs=0.8)


def test_the_reading_survives_the_loss_of_its_layers_and_undo_restores_it(bench):
    before = bench.reading
    bench.viewer.layers.clear()
    bench.qtbot.waitUntil(lambda: len(bench.viewer.layers) == 3)
    assert (bench.reading, bench.labels) == (before, ["B", "1", "2", "3"])
    bench.press("clear")
    bench.key("Ctrl+Z")
    assert bench.reading.marks == before.marks


def test_save_and_next_passes_a_broken_image_with_a_message(bench, tmp_path):
    (tmp_path / "images/s3.png").write_text("broken")
    bench.type("note", "no keys fire in a note")
    bench.key("N")
    bench.key("PgDown")
    assert "s3.png: cannot be read as an image" in bench.notice
    assert not bench.control("save").isEnabled()
    bench.key("PgUp")
    bench.key("PgUp")
    assert (bench.reading.finished, bench.reading.note) == (True, "no keys fire in a note")


def test_the_next_photograph_is_ready_before_it_is_asked_for(bench, tmp_path, monkeypatch):
    decoded = []
    monkeypatch.setattr(photographs, "identity", lambda path, _: decoded.append(path.name) or "")
    bench.key("PgDown")
    bench.qtbot.waitUntil(lambda: "s3.png" in decoded)
    bench.key("PgDown")
    assert (bench.dock.controller.bench.image_size, decoded.count("s3.png")) == ((60, 240), 1)


def test_a_small_photograph_fills_the_canvas_after_a_large_marked_one(bench, tmp_path):
    builders.photograph(tmp_path / "images/s3.png", (30, 60))
    zoom = bench.viewer.scene.camera.zoom
    bench.dock.controller.do(lambda b: b.go_to("s3"))
    bench.settle()
    assert bench.viewer.scene.camera.center[-2:] == pytest.approx((29.5, 14.5))
    assert bench.viewer.scene.camera.zoom == pytest.approx(4 * zoom, rel=0.02)


def test_a_long_list_of_sections_fills_when_it_is_shown(window, tmp_path):
    sections = [Section(id=f"s{i}", image="one.png") for i in range(210)]
    builders.study(tmp_path, [reading("s205")], sections=sections)
    bench = window(tmp_path)
    listing = bench.control("sections")
    bench.settle()
    assert (listing.topLevelItemCount(), listing.topLevelItem(205).text(1)) == (210, "saved")


def test_scrolling_past_a_list_changes_nothing(bench):
    box = bench.control("animal")
    at, no_keys = QPointF(5, 5), Qt.KeyboardModifier.NoModifier
    turn = QWheelEvent(
        at,
        at,
        QPoint(),
        QPoint(0, -120),
        Qt.MouseButton.NoButton,
        no_keys,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(box, turn)
    assert bench.dock.controller.bench.section.specimen == box.currentText() == "S1"


def test_another_reader_starts_afresh(bench):
    bench.type("reader", "bo")
    assert (bench.reading.reader, bench.reading.axis) == ("bo", ())


def test_a_hidden_dock_leaves_the_mouse_and_keys_alone(bench):
    before = bench.reading
    place = bench._on_screen((10, 100))
    bench.dock.parent().hide()
    QTest.mouseClick(bench.canvas.native, LEFT, pos=place)
    bench.key("G")
    assert bench.reading == before


def test_napari_opens_a_study_folder_and_the_sample(window, tmp_path):
    builders.study(tmp_path)
    plain = window()
    plain.viewer.open(str(tmp_path), plugin="centrum")
    plain.qtbot.waitUntil(lambda: bool(plain.dock and plain.dock.controller.ready))
    assert [layer.name for layer in plain.viewer.layers] == ["s1", "axis", "marks"]
    plain.viewer.open_sample("centrum", "simulated_study")
    plain.qtbot.waitUntil(
        lambda: plain.dock.controller.bench.study.simulated and plain.dock.controller.ready
    )
    assert [layer.name for layer in plain.viewer.layers] == ["SIM-001", "axis", "marks"]


def test_a_proposal_needs_no_click_and_follows_the_readers_keys(window, tmp_path, questions):
    section = simulate_section(6, Look(), seed=1)
    Image.fromarray(section.image).save(tmp_path / "a.png")
    bench = window(tmp_path / "a.png")
    bench.key("G")
    assert bench.reading.count == 6
    bench.key(".")
    assert [label.strip("?") for label in bench.labels] == ["B", *"1234567"]
    assert any(label.endswith("?") for label in bench.labels)
    bench.key(",")
    bench.key(",")
    assert bench.reading.count == 5
    runner_up = bench.dock.controller.proposal.candidates[0]
    bench.click(np.add(runner_up, 3))
    (promoted,) = (mark for mark in bench.reading.marks if mark.origin == "placed")
    assert promoted.position == pytest.approx(runner_up, abs=0.01)
    edge = bench.reading.axis[-1]
    questions.answer = "Yes"
    bench.key("/")
    assert "marks of your own" in questions[0]
    assert (bench.reading.count, bench.reading.axis[-1] == edge) == (6, False)
    assert bench.canvas.native.rect().contains(bench._on_screen(bench.reading.axis[-1]))


def test_from_a_new_study_to_results_with_one_key_a_section(window, demo, tmp_path):
    (tmp_path / "photos").mkdir()
    for path in sorted((demo / "images").iterdir())[:8]:
        shutil.copy(path, tmp_path / "photos")
    bench = window()
    show_dock(bench.viewer)
    bench.press("new_study")
    bench.fill(images=tmp_path / "photos", specimens=demo / "specimens.csv", study=tmp_path / "s")
    bench.press("unasked")
    bench.key("G")
    for _ in range(8):
        bench.key("N")
    assert "All are saved" in bench.notice
    bench.choose("readability", "Unreadable: broken")
    bench.key("U")
    bench.choose("filter", "Unreadable")
    assert bench.dock.controller.listed == ["SIM-008"]
    bench.press("analyse")
    assert (tmp_path / "s/report.html").exists()
    scatter = bench.control("scatter")
    scatter.draw()
    dot = scatter.plot.dots.iloc[2]
    x, y = scatter.figure.axes[0].transData.transform((dot["x"], dot["y"]))
    QTest.mouseClick(scatter, LEFT, pos=QPoint(round(x), round(scatter.height() - y)))
    bench.settle()
    assert bench.reading.section == dot["section"] == "SIM-003"
    assert "Analyse again" not in bench.control("result_warnings").text()
    assert bench.reading.reader != "consensus"
    bench.key("3")
    bench.key("U")
    assert "Analyse again" in bench.control("result_warnings").text()
    bench.press("consensus")
    assert (bench.reading.reader, bench.reading.section) == ("consensus", "SIM-003")


def test_a_technician_keeps_a_study_in_order_without_a_terminal(window, tmp_path, csv, monkeypatch):
    builders.photograph(tmp_path / "photos/A1.png")
    builders.photograph(tmp_path / "photos/IMG_7.png", (80, 240))
    bench = window()
    show_dock(bench.viewer)
    bench.type("reader", "Maria")
    bench.press("new_study")
    bench.fill(
        images=tmp_path / "photos",
        specimens=csv("Tag,TL,FL|A1,120,95|A2,150,118"),
        role_of_FL="length",
    )
    assert (bench.reading.reader, "No animal for IMG_7.png" in bench.notice) == ("Maria", True)

    bench.choose("scale_target", "all with no scale")
    bench.type("scale_pixels", "100")
    bench.type("scale_mm", "1")
    assert "another size, so check them: IMG_7" in bench.notice
    bench.key("Ctrl+Z")
    assert "scale of 2 sections" in bench.notice

    bench.key("PgDown")
    bench.choose("animal", "A2")
    builders.photograph(tmp_path / "photos/A3.png", (90, 240))
    bench.press("add")
    bench.fill(images=tmp_path / "photos", specimens=csv("id,FL|A3,60"))
    (tmp_path / "photos study/images/A1.png").unlink()
    bench.press("check")
    assert "Image not found: images/A1.png" in bench.control("notes").toPlainText()
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path / "photos"))
    bench.press("relink")
    assert "Found 1 photograph" in bench.notice
    study = read_study(tmp_path / "photos study")
    assert {s.id: study.specimens[s.specimen].length for s in study.sections.values()} == {
        "A1": 95,
        "IMG_7": 118,
        "A3": 60,
    }


def test_someone_who_forgot_their_name_is_told_and_the_last_save_leads_back(window, tmp_path):
    builders.study(tmp_path, [reading("s3", "Maria", finished=False)])
    bench = window(tmp_path, "root")
    assert "To go on as Maria" in bench.notice
    bench.type("reader", "maria")
    bench.key("N")
    assert bench.reading.section == "s1"


def test_the_strip_takes_clicks_and_shares_a_cursor_with_the_image(bench):
    plot = bench.control("profile")
    QTest.mouseClick(plot, LEFT, pos=QPoint(round(plot.x_of(0.5)), 30))
    assert bench.reading.radii().bands == pytest.approx((70, 100, 120, 170), abs=0.5)
    QTest.mouseMove(plot, QPoint(round(plot.x_of(0.25)), 30))
    # The cursor is drawn across the axis, as the second line after it.
    bench.qtbot.waitUntil(
        lambda: bench.viewer.layers["axis"].data[5, 0, 0] == pytest.approx(60, abs=0.5)
    )
    bench.hover((12, 160))
    bench.qtbot.waitUntil(lambda: bench.dock.controller.cursor == pytest.approx(150, abs=1))


def test_enhancement_changes_the_view_alone_and_a_figure_is_exported(bench, tmp_path, monkeypatch):
    before = bench.reading
    bench.press("view_invert")
    assert (bench.viewer.layers["s1"].data[0, 0], bench.dock.controller.bench.image[0, 0]) == (
        127,
        128,
    )
    assert bench.reading == before
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "f.pdf"), ""))
    bench.press("figure")
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")


def test_no_key_of_ours_is_one_of_naparis_viewer_or_reaches_a_layer(bench):
    of_layers = ("label", "shape", "points", "paint", "_mode", "selected", "plane", "contrast")
    theirs = {
        QKeySequence(str(key)).toString()
        for action, keys in default_shortcuts.items()
        for key in keys
        if not any(word in action for word in of_layers)
    }
    ours = [shortcut.key().toString() for shortcut in bench.dock.findChildren(QShortcut)]
    assert len(set(ours)) == len(ours) > 12
    assert set(ours) & theirs == {"Ctrl+Y"}
    # In napari, Ctrl+Y turns the view to 3D. Readers expect it to redo.
    bench.key("Ctrl+Y")
    assert bench.viewer.dims.ndisplay == 2
    # In napari, 2 lets the mouse move and stretch the photograph.
    bench.key("2")
    assert bench.viewer.layers["s1"].mode == "pan_zoom"
    assert bench.control("save_next").parent().parent().minimumSizeHint().height() < 480


def test_marks_have_their_own_colours_and_sizes_on_screen(bench):
    layer, point = bench.viewer.layers["marks"], bench.dock.layers.pixels_per_screen_point()
    _outline, birth = (i for i, symbol in enumerate(layer.symbol) if str(symbol) == "diamond")
    assert layer.border_color[birth] * 255 == pytest.approx((0x35, 0xE0, 0xFF, 255))
    assert layer.size[birth] == pytest.approx(16 * point, rel=1e-3)
