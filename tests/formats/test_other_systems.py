"""What differs on Windows, as far as it can be brought about on any system."""

import io
import os
import subprocess
import sys
import time
from pathlib import Path, PureWindowsPath

import pytest

import builders
from builders import reading, snapshot
from centrum import CentrumError
from centrum.cli import main, window
from centrum.formats import read_study
from centrum.formats.folder.study_folder import StudyFolder
from centrum.study import Section
from centrum.workflows.intake.photographs import relative
from centrum.workflows.reading.bench import Bench


@pytest.fixture
def held(monkeypatch):
    """Refuse so many attempts to replace a file, as Windows does while a program has it open."""

    def hold(attempts):
        refusals, replace = iter(range(attempts)), Path.replace

        def refusing(source, target):
            if next(refusals, None) is not None:
                raise PermissionError(13, "Access is denied")
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", refusing)
        monkeypatch.setattr(time, "sleep", lambda _: None)

    return hold


def test_a_file_that_excel_holds_is_kept_and_the_user_is_told(cli, tmp_path, held):
    folder = builders.study(tmp_path, [reading()])
    (tmp_path / "radii.csv").write_text("open in Excel")
    before = snapshot(tmp_path)
    held(1000)
    cli("export", "radii", tmp_path).refused("radii.csv", "Close it in Excel")
    with pytest.raises(CentrumError, match=r"sections\.csv.*Close it in Excel"):
        folder.set_scales({"s1": 0.5})
    assert snapshot(tmp_path) == before


def test_a_virus_scanners_brief_hold_is_waited_out(tmp_path, held):
    folder = builders.study(tmp_path)
    held(2)
    folder.save_reading(reading())
    assert folder.load().readings == (reading(),)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932"])
def test_a_console_that_is_not_utf8_gets_every_number(csv, monkeypatch, encoding):
    table = csv("age,length,港|0,50,東|1,125,東|2,162.5,東|3,181.25,東|4,190.625,東")
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), encoding, write_through=True))
    for arguments in (["growth", str(table), "--by", "港"], ["stock", "mortality", "--help"]):
        with pytest.raises(SystemExit) as stop:
            main(arguments)
        assert stop.value.code == 0
    printed = sys.stdout.buffer.getvalue().decode(encoding)
    assert "200 to 200" in printed
    assert "\\u221e" not in printed


def test_no_text_file_is_opened_in_the_systems_own_encoding(tmp_path):
    builders.photograph(tmp_path / "photos/Olhão.png")
    script = (
        "from centrum.workflows import init_study, write_report\n"
        "init_study('étude', 'photos')\n"
        "write_report('étude')"
    )
    strict = ["-X", "warn_default_encoding", "-W", "always::EncodingWarning"]
    ran = subprocess.run(
        [sys.executable, *strict, "-c", script], cwd=tmp_path, capture_output=True, check=True
    )
    package = os.fsencode(Path(window.__file__).parents[1])
    assert package not in ran.stderr
    assert "Olhão" in (tmp_path / "étude/report.html").read_text("utf-8")


def test_a_path_typed_with_backslashes_finds_its_image(tmp_path):
    builders.study(tmp_path, sections=[Section(id="s1", image="images/a.png")])
    table = tmp_path / "sections.csv"
    table.write_bytes(table.read_bytes().replace(b"images/", b"images\\"))
    assert Bench(tmp_path, "ana").image_size == (60, 240)


def test_an_image_on_another_drive_keeps_its_whole_path(tmp_path, monkeypatch):
    def no_way(*_):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    monkeypatch.setattr(os.path, "relpath", no_way)
    assert Path(relative(tmp_path / "a.png", tmp_path / "study")) == (tmp_path / "a.png").resolve()


def test_every_file_of_a_study_has_a_name_that_windows_takes(tmp_path):
    names = ["NUL", "aux.x", "a:b", "end.", "x" * 300]
    sections = [Section(id=name) for name in names]
    builders.study(tmp_path, [builders.bare(name, name, 1) for name in names], sections=sections)
    for path in snapshot(tmp_path):
        inner = PureWindowsPath(path.relative_to(tmp_path))
        assert len(str(inner)) < 120
        assert not {part.split(".")[0].upper() for part in inner.parts} & {"NUL", "AUX"}
        assert not any(part.endswith((".", " ")) or ":" in part for part in inner.parts)


def test_a_reading_saved_again_by_notepad_still_opens(tmp_path):
    path = builders.study(tmp_path, [reading()]).readings.path("s1", "ana", 1)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    assert read_study(tmp_path).readings == (reading(),)
    assert StudyFolder(tmp_path).readings.round("ana", 1).state("s1") == "saved"


def test_without_the_gui_extra_read_prints_the_install_line(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(window, "find_spec", lambda _name: None)
    cli("read", tmp_path).refused('pip install "centrum[gui]"')
