"""What once needed a terminal or a text editor."""

import shutil

import openpyxl
import pytest
from qtpy.QtCore import Qt
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QFileDialog, QLineEdit, QWidget

import builders
from builders import reading
from centrum.formats import read_study
from centrum_napari.launch import show_dock
from plugin.driver import LEFT

# One window at a time can have the keyboard.
pytestmark = pytest.mark.xdist_group("window")


def test_a_messy_workbook_is_corrected_on_its_page(window, tmp_path):
    book = openpyxl.Workbook()
    rows = [
        ["Blacktips, 2024"],
        [],
        ["Tag", "Size", "Sex"],
        ["BT-004", 1200, "F"],
        ["BT-005", "12o5", "M"],
    ]
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "lab.xlsx")
    before = (tmp_path / "lab.xlsx").read_bytes()
    for name, width in (("BT_004", 60), ("BT_005", 70)):
        builders.photograph(tmp_path / f"photos/{name}.png", (width, 240))
    bench = window()
    show_dock(bench.viewer)
    bench.press("new_study")
    bench.enter(images=tmp_path / "photos", specimens=tmp_path / "lab.xlsx")
    bench.enter(role_of_Size="length", unit_of_Size="mm")
    assert "'12o5'" in bench.form.findChild(QWidget, "table_problems").text()
    assert bench.form.screen().geometry().contains(bench.form.geometry())
    grid = bench.form.findChild(QWidget, "preview")
    grid.editItem(grid.item(2, 1))
    editor = grid.viewport().findChild(QLineEdit)
    QTest.keyClicks(editor, "1205")
    QTest.keyClick(editor, Qt.Key.Key_Return)
    bench.fill()
    study = read_study(tmp_path / "photos study")
    assert {s.id: study.specimens[s.specimen].length for s in study.sections.values()} == {
        "BT_004": 1200,
        "BT_005": 1205,
    }
    assert (study.protocol.length_unit, (tmp_path / "lab.xlsx").read_bytes()) == ("mm", before)


def test_an_animal_and_the_protocol_are_edited_in_forms(bench, tmp_path):
    bench.press("protocol")
    bench.fill(length_unit="cm", bands_per_year="2")
    bench.press("animal_details")
    bench.enter(length="1,25 m", capture_date="03/04/2021")
    QTest.mouseClick(bench.form.go, LEFT)
    bench.settle()
    assert "day first or month first" in bench.form.findChild(QWidget, "fault").text()
    bench.fill(capture_date="2021-04-03")
    study = read_study(tmp_path)
    shark = study.specimens["S1"]
    assert (shark.length, str(shark.capture_date)) == (125, "2021-04-03")
    assert (study.protocol.bands_per_year, bench.reading.count) == (2, 3)


def test_another_unit_is_not_put_on_the_same_numbers_unasked(bench, tmp_path, questions):
    bench.press("protocol")
    bench.fill(length_unit="cm")
    bench.press("protocol")
    bench.enter(length_unit="mm")
    QTest.mouseClick(bench.form.go, LEFT)
    assert "100 cm becomes 100 mm" in questions[-1]
    assert read_study(tmp_path).protocol.length_unit == "cm"
    questions.answer = "Yes"
    bench.fill()
    assert read_study(tmp_path).protocol.length_unit == "mm"


def test_an_import_is_previewed_before_it_is_made(bench, tmp_path, csv):
    bench.press("import")
    bench.enter(file=csv("id,Bo|S1,4|S2,6"), reads="Bo")
    QTest.mouseClick(bench.form.go, LEFT)
    bench.settle()
    assert [r.reader for r in read_study(tmp_path).readings] == ["ana"]
    bench.fill()
    assert [r.count for r in read_study(tmp_path).readings if r.reader == "Bo"] == [4, 6]


def test_a_long_job_shows_progress_and_can_be_cancelled(window, demo, tmp_path):
    study = shutil.copytree(demo, tmp_path / "s", ignore=shutil.ignore_patterns("auto", "report*"))
    bench = window(study)
    QTest.mouseClick(bench.control("propose_all"), LEFT)
    bench.qtbot.waitUntil(lambda: bench.control("job_progress").value() > 0, timeout=60_000)
    bench.press("cancel")
    assert "Stopped" in bench.notice
    assert 0 < len(list(study.glob("readings/auto/1/*.json"))) < 60


def test_stock_status_has_a_button(bench, demo, tmp_path, pages, cli):
    bench.press("stock")
    bench.fill(catch=demo / "catch.csv", linf=300, k="0,1", m=0.15)
    same = cli(
        "stock", "assess", demo / "catch.csv", "--linf", 300, "--k", 0.1, "--m", 0.15, "--json"
    )
    assert same.json["verdict"] in bench.notice
    assert pages == [str(tmp_path / "stock.html")]


def test_all_figures_are_written_under_readable_names(window, tmp_path, monkeypatch):
    builders.study(tmp_path / "s", [reading("s1", "José"), reading("s2", "José")])
    bench = window(tmp_path / "s", "José")
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    bench.press("figures")
    assert sorted(p.name for p in tmp_path.glob("figures/*.png")) == ["s1 José.png", "s2 José.png"]
