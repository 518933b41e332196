import pytest

import builders
from builders import photograph, reading, snapshot
from centrum.formats.folder.study_folder import StudyFolder
from centrum.outcomes import CentrumError
from centrum.workflows.intake.details import set_animal
from centrum.workflows.intake.pairing import Pairing

IDS = ["S1", "S12", "S1-b", "7"]


@pytest.mark.parametrize(
    ("pattern", "name", "specimen"),
    [
        (None, "s12", "S12"),
        (None, "S1_10x", "S1"),
        (None, "S1-b_2", "S1-b"),
        (None, "S123", None),
        (None, "S99_7", None),
        ("IMG_{specimen}_*.jpg", "IMG_S1-b_x", "S1-b"),
        ("IMG_{specimen}*", "IMG_S123", None),
        ("*{specimen}", "shark17", None),
    ],
)
def test_a_name_pairs_only_with_its_own_specimen(pattern, name, specimen):
    assert Pairing(IDS, pattern).fields(name).get("specimen") == specimen


@pytest.mark.parametrize(
    ("name", "specimen"),
    [
        ("hh 1", "HH-001"),
        ("HH001", "HH-001"),
        ("HH_02_10x", "HH-002"),
        ("HH-10", None),
        ("hh_3", None),
        ("07", None),
    ],
)
def test_leading_zeros_may_differ_if_one_lettered_id_fits(name, specimen):
    ids = ["HH-001", "HH-002", "HH-03", "HH-003", "HH-100", "7"]
    assert Pairing(ids).fields(name).get("specimen") == specimen


def test_a_typed_date_is_taken_if_only_one_order_fits(tmp_path):
    builders.study(tmp_path)
    for typed in ("29/01/2023", "01/29/2023"):
        assert str(set_animal(tmp_path, "S1", {"capture_date": typed}).capture_date) == "2023-01-29"
    for typed, why in (("03/04/2023", "day first or month first"), ("31/31/2023", "not a date")):
        with pytest.raises(CentrumError, match=why):
            set_animal(tmp_path, "S1", {"capture_date": typed})


def test_init_pairs_and_lists_what_did_not(tmp_path, cli, csv):
    for name in ("007_violet_2.png", "S9_violet_1.jpg"):
        photograph(tmp_path / "photos" / name)
    (tmp_path / "photos/scan.czi").write_bytes(b"x")
    table = csv("ID;Sex;FL (cm);Port|007;female;123,5;Sète|S2;M;99;")
    made = cli(
        "init", tmp_path / "s", "--images", tmp_path / "photos", "--specimens", table,
        "--pattern", "{specimen}_{technique}_{vertebra}", "--json",
    ).json  # fmt: skip
    assert made["images_without_specimen"] == ["images/S9_violet_1.jpg"]
    assert (made["specimens_without_image"], made["files_skipped"]) == (["S2"], ["scan.czi"])
    study = StudyFolder(tmp_path / "s").load()
    section, shark = study.sections["007_violet_2"], study.specimens["007"]
    assert (section.specimen, section.technique, section.vertebra) == ("007", "violet", "2")
    assert (shark.sex, shark.length, shark.other) == ("F", 123.5, {"Port": "Sète"})
    assert study.protocol.length_label == "FL (cm)"
    assert (tmp_path / "s" / section.image).read_bytes() == (
        tmp_path / "photos/007_violet_2.png"
    ).read_bytes()


@pytest.mark.parametrize("copy", ["--copy", "--no-copy"])
def test_init_again_adds_only_new_photographs(tmp_path, cli, copy):
    command = ("init", tmp_path / "s", "--images", tmp_path, copy, "--json")
    photograph(tmp_path / "a10.png")
    photograph(tmp_path / "a2.png")
    assert cli(*command).json["sections_added"] == 2
    photograph(tmp_path / "007.png")
    assert cli(*command).json["sections_added"] == 1
    assert list(StudyFolder(tmp_path / "s").load().sections) == ["a2", "a10", "007.png"]


def test_init_does_not_replace_a_labs_own_file(tmp_path, cli, csv):
    photograph(tmp_path / "S1.png")
    table = csv("id,TL|S1,100", "specimens.csv")
    before = snapshot(tmp_path)
    cli("init", tmp_path, "--images", tmp_path, "--specimens", table).refused("already there")
    assert snapshot(tmp_path) == before


def test_a_bad_table_leaves_no_half_made_study(tmp_path, cli, csv):
    photograph(tmp_path / "p/S1.png")
    cli(
        "init", tmp_path / "s", "--images", tmp_path / "p", "--specimens", csv("port,TL|Faro,100")
    ).refused("--column id=")
    assert not (tmp_path / "s").exists()


def test_status_counts_each_state_and_names_problems(tmp_path, cli):
    readings = [
        reading("s1", birth=None),
        reading("s2", readability="unreadable"),
        reading("s3", finished=False),
    ]
    builders.study(tmp_path, readings, [100] * 4)
    (tmp_path / "images/s4.png").unlink()
    found = cli("status", tmp_path, "--json").json
    assert found["progress"] == [
        {"reader": "ana", "round": 1, "counted": 1, "unreadable": 1, "drafts": 1, "to_do": 1}
    ]
    text = cli("status", tmp_path).out
    assert "Image not found: images/s4.png" in text
    assert "no birth mark, so the count may be one too high: s1 (ana)" in text


def test_a_later_spreadsheet_adds_animals_and_fills_gaps_but_changes_nothing(cli, csv, tmp_path):
    builders.photograph(tmp_path / "photos/A1.png")
    builders.photograph(tmp_path / "photos/A2.png", (70, 240))
    study = tmp_path / "study"
    cli(
        "init",
        study,
        "--images",
        tmp_path / "photos",
        "--specimens",
        csv("id,FL (cm),sex,port|A1,90,,"),
    )
    ran = cli(
        "init", study, "--specimens", csv("id,TL,FL (cm),sex,port|A1,120,95,F,Faro|A2,80,60,M,")
    )
    assert "differs from the study in A1 (length 90.0, here 95.0)" in ran.err
    found = StudyFolder(study).load()
    assert [(s.length, s.sex, s.other["port"]) for s in found.specimens.values()] == [
        (90, "F", "Faro"),
        (60, "M", ""),
    ]
    assert [section.specimen for section in found.sections.values()] == ["A1", "A2"]
    cli("init", study, "--specimens", csv("id,TL (cm)|A3,70")).refused("TL (cm)", "FL (cm)")


def test_a_renamed_photograph_that_is_added_again_is_named(cli, tmp_path):
    first = builders.photograph(tmp_path / "photos/IMG_1.png")
    cli("init", tmp_path / "study", "--images", first.parent)
    first.rename(first.with_stem("A1"))
    assert "twice: A1 (as IMG_1)" in cli("init", tmp_path / "study", "--images", first.parent).err
