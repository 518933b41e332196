"""The strip, the ruler, calibrations, the table of sections and the second photograph."""

import pandas as pd
import pytest
from qtpy.QtCore import QPoint, Qt
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QFileDialog, QScrollArea, QTabWidget

import builders
from builders import reading
from centrum.formats import read_study
from centrum.study import Section
from centrum.workflows.trials.design import design_trial
from plugin.driver import LEFT

# One window at a time can have the keyboard.
pytestmark = pytest.mark.xdist_group("window")


def test_the_strip_is_as_wide_as_the_canvas_and_zooms_with_it(bench):
    strip, camera, before = bench.control("profile"), bench.viewer.scene.camera, bench.reading
    assert strip.width() >= bench.canvas.native.width()
    place = QPoint(round(strip.x_of(0.75)), 40)
    QTest.mouseClick(strip, LEFT, pos=place)
    QTest.mouseDClick(strip, LEFT, pos=place)
    bench.settle()
    assert bench.dock.controller.span == pytest.approx((0.375, 0.875), abs=0.01)
    assert camera.center[-2] == pytest.approx(10 + 200 * 0.625, abs=2)
    assert bench.reading.marks == before.marks
    bench.double_click((30, 110))
    bench.qtbot.waitUntil(lambda: strip.span[1] - strip.span[0] < 0.35)


def test_every_tab_fits_a_small_screen(bench):
    tabs = bench.dock.findChild(QTabWidget)
    for i in range(tabs.count()):
        tabs.setCurrentIndex(i)
        bench.settle()
        page = tabs.widget(i)
        assert isinstance(page, QScrollArea)
        assert page.verticalScrollBar().maximum() == 0, tabs.tabText(i)
        assert page.widget().width() <= page.viewport().width(), tabs.tabText(i)
    assert (bench.window.width(), bench.window.height()) == (1366, 740)


def test_brightness_changes_the_view_and_stays_for_the_next_section(bench):
    QTest.keyClick(bench.control("brightness"), Qt.Key.Key_End)
    bench.key("PgDown")
    assert bench.viewer.layers["s2"].contrast_limits == pytest.approx((0, 127.5), abs=0.5)
    bench.press("reset_tone")
    assert bench.viewer.layers["s2"].contrast_limits == pytest.approx((0, 255))


def test_a_calibration_is_typed_with_a_unit_and_applied_with_a_click(bench, tmp_path):
    bench.type("scale_pixels", "250")
    bench.type("scale_mm", "500 um")
    bench.type("calibration_name", "10x")
    bench.key("PgDown")
    bench.click_item("calibrations", 0)
    study = read_study(tmp_path)
    assert study.calibrations == {"10x": 0.002}
    assert [section.mm_per_px for section in study.sections.values()] == [0.002, 0.002, 0.1]


def test_a_tag_and_a_measure_are_no_bands_and_reach_the_export(bench, tmp_path, monkeypatch):
    bench.key("C")
    bench.click((10, 100))
    bench.key("M")
    bench.click((10, 50))
    bench.click((40, 90))
    bench.key("Ctrl+S")
    bench.press("animal_details")
    bench.fill(tag_date="2021-05-06")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "out.csv"), ""))
    bench.press("export")
    radii = pd.read_csv(tmp_path / "out.csv").query("id == 'S1'")
    assert list(radii["band"]) == [0, 1, 2, 3]
    row = radii.iloc[0]
    assert (row["tag_radius_mm"], row["bands_after_tag"]) == pytest.approx((9, 2), abs=0.1)
    assert row["measured_centrum_diameter_mm"] == pytest.approx(5, abs=0.1)
    assert read_study(tmp_path).specimens["S1"].other == {"tag_date": "2021-05-06"}


def test_sections_sort_by_a_column_and_next_follows_that_order(window, tmp_path):
    counts = {"s1": (40, 70), "s2": (30, 50, 90), "s3": (40,)}
    builders.study(tmp_path, [reading(name, bands=bands) for name, bands in counts.items()])
    bench = window(tmp_path)
    table = bench.control("sections")
    bench.settle()
    header = table.header()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(3) + 15, 8))
    rows = [[table.topLevelItem(i).text(c) for c in (0, 3, 4, 5, 6)] for i in range(3)]
    assert rows == [
        ["s3", "1", "2.00", "10.00", ""],
        ["s1", "2", "2.00", "10.00", "1.00"],
        ["s2", "3", "2.00", "10.00", "0.25"],
    ]
    bench.click_item("sections", 0)
    bench.key("PgDown")
    assert bench.reading.section == "s1"


def test_the_other_stain_is_shown_beside_but_not_to_a_blind_reader(window, tmp_path):
    sections = [
        Section(id=f"{stain}{i}", specimen=f"S{i}", technique=stain, image=f"{stain}{i}.png")
        for stain in ("red", "violet")
        for i in (1, 2)
    ]
    builders.study(tmp_path, sections=sections)
    design_trial(tmp_path, ["Bo", "Chi"], techniques=["red"])
    bench = window(tmp_path, "axis")
    bench.choose("second_photograph", "violet1")
    bench.key("PgDown")
    bench.qtbot.waitUntil(lambda: "violet2" in bench.control("second_caption").text())
    assert bench.control("second_view").isVisible()
    bench.type("reader", "Bo")
    bench.control("second_photograph")
    bench.settle()
    assert not bench.control("second_photograph").isEnabled()
    assert not bench.control("second_view").isVisible()
    assert "violet2" not in bench.everything_shown()
