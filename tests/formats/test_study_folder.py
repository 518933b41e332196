import errno
import json
import os
import shutil
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import builders
from builders import reading, snapshot
from centrum import CentrumError
from centrum.formats.folder.file_names import safe_name
from centrum.formats.folder.study_folder import StudyFolder
from centrum.study import Radii, Reading, Section, Specimen


def test_a_moved_study_opens_whole(tmp_path):
    shark = Specimen(
        id="007", sex="F", length=123.5, capture_date=date(2024, 2, 29), other={"port": "=Sète"}
    )
    radii = Radii(unit="mm", birth=1.5, bands=(2, 3), edge=3.5)
    readings = (
        reading(note="faint\n<b>edge</b>", edge_type="opaque", assisted=True),
        Reading(section="s1", reader="bo", bare_radii=radii, finished=True),
    )
    builders.study(tmp_path / "a", readings, (1,), specimens=[shark], radius="along_axis")
    loaded = StudyFolder(shutil.move(tmp_path / "a", tmp_path / "b")).load()
    assert (loaded.specimens, loaded.readings, loaded.problems) == ({"007": shark}, readings, ())
    assert loaded.protocol.radius == "along_axis"


def test_ids_that_are_not_file_names_keep_their_own_readings(tmp_path):
    ids = ["A/1", "A:1", "CON", "con", "ab", "AB", "../x", "é", "x" * 300, "a."]
    sections = [Section(id=name) for name in ids]
    readings = [builders.bare(name, name, i) for i, name in enumerate(ids)]
    loaded = builders.study(tmp_path / "s", readings, sections=sections).load()
    assert {r.section: r.count for r in loaded.readings} == {name: i for i, name in enumerate(ids)}
    assert os.listdir(tmp_path) == ["s"]  # noqa: PTH208


@given(st.text(min_size=1), st.text(min_size=1))
def test_file_names_are_safe_and_distinct_where_case_is_ignored(a, b):
    assert (safe_name(a).lower() == safe_name(b).lower()) == (a == b)
    assert not set(safe_name(a)) & set('<>:"/\\|?*. ')


def test_saving_again_replaces_and_a_second_round_stays_apart(tmp_path):
    folder = builders.study(tmp_path, [reading(bands=(30, 40, 50, 60, 70))])
    folder.save_reading(reading(bands=(30, 40, 50, 60)))
    folder.save_reading(reading(round=2))
    assert [(r.round, r.count) for r in folder.load().readings] == [(1, 4), (2, 2)]


def test_a_draft_never_displaces_a_finished_reading(tmp_path):
    folder = builders.study(tmp_path, [reading()])
    folder.save_reading(reading(bands=(), finished=False))
    assert folder.load().readings == (reading(),)
    assert "changed after it was saved" in folder.load().problems[0]
    assert [r.count for r in folder.reading_history("s1", "ana", 1)] == [2, 0]


def test_a_full_disk_keeps_the_old_reading(tmp_path, monkeypatch):
    folder = builders.study(tmp_path, [reading()])
    before = snapshot(tmp_path)

    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(CentrumError, match="No space left"):
        folder.save_reading(reading(bands=()))
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    "damage", [b"", b'{"format_version": 1, "sec', b"[]", b"\xff\xfe\x00", b'{"format_version": 1}']
)
def test_a_damaged_reading_is_named_and_kept_and_stops_nothing(tmp_path, damage):
    folder = builders.study(tmp_path, [reading("s1"), reading("s2")])
    path = tmp_path / "readings/ana/1/s1.json"
    path.write_bytes(damage)
    loaded = folder.load()
    assert [r.section for r in loaded.readings] == ["s2"]
    assert str(path) in loaded.problems[0]
    folder.save_reading(reading("s1"))
    assert [kept.read_bytes() for kept in path.parent.glob("s1.damaged-*")] == [damage]
    assert folder.load().problems == ()


def test_a_sync_clients_copy_of_a_reading_is_not_counted_twice(tmp_path):
    folder = builders.study(tmp_path, [reading()])
    shutil.copy(tmp_path / "readings/ana/1/s1.json", tmp_path / "readings/ana/1/s1 (copy).json")
    assert len(folder.load().readings) == 1
    assert "s1 (copy).json" in folder.load().problems[0]


def test_a_reading_from_a_newer_release_is_not_overwritten(tmp_path):
    folder = builders.study(tmp_path, [reading()])
    (tmp_path / "readings/ana/1/s1.json").write_text(json.dumps({"format_version": 99}))
    with pytest.raises(CentrumError, match="newer centrum"):
        folder.save_reading(reading())


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("study.toml", "format_version = 99", ["newer centrum"]),
        ("study.toml", "name = \n", ["line 1", "backup"]),
        ("study.toml", 'format_version = 1\nname = "x"\n[protocol]\nradus = "straight"', ["radus"]),
        ("sections.csv", "section,specimen\ns1,S1", ["'image'"]),
        ("specimens.csv", "id,length\nS1,1\nS1,2", ["row 3", "row 2"]),
        ("specimens.csv", "", ["empty"]),
    ],
)
def test_a_damaged_study_is_refused_untouched(tmp_path, cli, name, content, words):
    builders.study(tmp_path, [reading()])
    (tmp_path / name).write_text(content)
    before = snapshot(tmp_path)
    for command in (["status"], ["report"], ["export", "radii"]):
        cli(*command, tmp_path).refused(name, *words)
    assert snapshot(tmp_path) == before


def test_a_bad_cell_is_named_and_does_not_stop_the_study(tmp_path):
    folder = builders.study(tmp_path)
    (tmp_path / "specimens.csv").write_text("id,length\nS1,12+\nS2,150")
    loaded = folder.load()
    assert [s.length for s in loaded.specimens.values()] == [None, 150]
    assert "row 2, column 'length': '12+'" in loaded.problems[0]


def test_setting_a_scale_keeps_what_staff_did_in_excel(tmp_path):
    folder = builders.study(tmp_path)
    Path(tmp_path, "sections.csv").write_bytes(
        "Section;Image;Specimen;mm_per_px;Box\ns1;a.png;S1;0,25;étagère\ns2;b.png;S2;;007\n".encode(
            "cp1252"
        )
    )
    folder.set_scales({"s2": 0.125})
    assert (tmp_path / "sections.csv").read_text("utf-8-sig").splitlines() == [
        "Section;Image;Specimen;mm_per_px;Box",
        "s1;a.png;S1;0,25;étagère",
        "s2;b.png;S2;0,125;007",
    ]
