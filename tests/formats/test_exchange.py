import shutil
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rdata
import roifile
from PIL import Image

import builders
from builders import bare, reading, snapshot
from centrum.formats.folder.study_folder import StudyFolder
from centrum.study import Mark, Section, Specimen


def imported(cli, tool, study, *arguments):
    """Import twice, checking that a plan changes nothing and that the second time adds nothing."""
    before = snapshot(study) if study.exists() else {}
    plan = cli("import", tool, study, *arguments, "--json").json
    assert (snapshot(study) if study.exists() else {}) == before
    assert (
        cli("import", tool, study, *arguments, "--apply", "--json").json["added"] == plan["added"]
    )
    after = snapshot(study)
    again = cli("import", tool, study, *arguments, "--apply", "--json").json
    assert (again["added"], again["conflicts"], snapshot(study)) == (0, [], after)
    return StudyFolder(study).load(), plan


def test_rfishbc_radii_equal_the_stored_ones(cli, shared, tmp_path):
    study, _ = imported(cli, "rfishbc", tmp_path / "s", shared / "imports/rfishbc")
    ours = {(r.section, r.reader): r for r in study.readings}
    assert len(ours) == 6
    for path in (shared / "imports/rfishbc").glob("*.rds"):
        with warnings.catch_warnings(action="ignore"):
            stored = rdata.read_rds(path)["radii"]
        found = ours[tuple(path.stem.rsplit("_", 1))]
        radii = study.radii(found)
        # With no scale, RFishBC measures in image heights.
        per = found.image_size[1] if radii.unit == "px" else 1
        bands = stored["rad"][stored["ann"] <= stored["agecap"]]
        assert np.divide([*radii.bands, radii.edge], per) == pytest.approx(
            [*bands, stored["radcap"].iloc[0]], rel=1e-9
        )


def roi(points, kind):
    made = roifile.ImagejRoi.frompoints(np.array(points, np.float32))
    made.roitype = kind
    return made


def test_imagej_points_are_ordered_and_keep_subpixel_and_large_positions(cli, tmp_path):
    builders.study(
        tmp_path / "s", sections=[Section(id=f"s{i}", specimen=f"S{i}") for i in (1, 2, 3)]
    )
    clicks = [(10.5, 10), (10.5, 80.25), (40.5, 50), (10.5, 40_010), (10.5, 30)]
    roi(clicks, roifile.ROI_TYPE.POINT).tofile(tmp_path / "S1.roi")
    roifile.roiwrite(
        tmp_path / "s2.zip",
        [
            roi([(0, 0), (0, 100)], roifile.ROI_TYPE.POLYLINE),
            roi([(3, 70), (-2, 20)], roifile.ROI_TYPE.POINT),
        ],
        name=["a", "b"],
    )
    (tmp_path / "s3.roi").write_bytes(b"junk")
    study, plan = imported(
        cli, "imagej", tmp_path / "s", tmp_path / "*.roi", tmp_path / "s2.zip", "--reader", "Ana"
    )
    assert [(r.birth, *r.bands, r.edge) for r in (one.radii() for one in study.readings)] == [
        (20, 50, 70.25, 40_000),
        (20, 70, 100),
    ]
    assert [e["id"] for e in plan["exclusions"]] == ["s3.roi"]


def test_imagej_results_need_their_unit(cli, csv, tmp_path):
    builders.study(tmp_path / "s")
    table = csv(" ,Label,X,Y|1,s1.png:0001,1,1|2,s1.png:0002,1,11|3,s1.png,1,5")
    cli("import", "imagej", tmp_path / "s", table, "--reader", "Ana").refused("--unit")
    study, _ = imported(
        cli, "imagej", tmp_path / "s", table, "--reader", "Ana", "--unit", "mm", "--no-birth-mark"
    )
    assert study.readings[0].radii().bands == (40,)


def test_objectj_with_its_own_names_and_statistics(cli, csv, tmp_path):
    table = csv(
        "n\tFish\tR1\tR2\tTotal|1\t007\t1.5\t3\t4|---\t---\t---\t---\t---|Mean\t\t1.5\t3\t4",
        "o.txt",
    )
    study, _ = imported(
        cli,
        "objectj",
        tmp_path / "s",
        table,
        "--column",
        "id=Fish",
        "--column",
        "edge_radius=Total",
        "--unit",
        "mm",
        "--reader",
        "Bo",
        "--includes-birth-mark",
    )
    radii = study.readings[0].bare_radii
    assert (list(study.specimens), radii.birth, radii.bands, radii.edge) == (["007"], 1.5, (3,), 4)


def test_smartdots_takes_approved_annotations_with_their_dots(cli, csv, tmp_path):
    annotations = csv(
        "AnnotationID;FishID;sample;reader;age;length;sex;catch_date;IsApproved;AQ_Score|"
        "1;F1;a;R1;2;410;F;03/04/2009;True;AQ1|2;F1;a;R2;3;410;F;03/04/2009;False;AQ1|3;F2;b;R1;;380;M;03/04/2009;True;AQ3"
    )
    dots = csv("AnnotationID,sample,reader,mark,distance|1,a,R1,2,1.9|1,a,R1,1,0.8", "dots.csv")
    study, plan = imported(cli, "smartdots", tmp_path / "s", annotations, dots)
    assert [
        (r.count, r.readability, r.bare_radii and r.bare_radii.bands) for r in study.readings
    ] == [(2, "good", (0.8, 1.9)), (None, "unreadable", None)]
    assert (str(study.specimens["F1"].capture_date), plan["exclusions"]) == (
        "2009-04-03",
        [{"id": "annotation 2", "reason": "not approved"}],
    )


def test_photolith_increments_become_radii(cli, csv, tmp_path):
    table = csv("id,age,rating,annotated_by,growth_1,growth_2,growth_3|a,2,100,Ana,1,0.5,0.25")
    radii = imported(cli, "photolith", tmp_path / "s", table)[0].readings[0].bare_radii
    assert (radii.bands, radii.edge) == ((1, 1.5), 1.75)


def test_a_different_reading_is_a_conflict_and_is_kept(cli, csv, tmp_path):
    builders.study(tmp_path / "s", [reading()])
    ran = cli(
        "import",
        "table",
        tmp_path / "s",
        csv("id,section,Ana|S1,s1,9"),
        "--reads",
        "Ana",
        "--apply",
    )
    assert "count 2, against 9" in ran.err
    assert StudyFolder(tmp_path / "s").load().readings == (reading(),)


@pytest.fixture
def lab(tmp_path):
    names = ["007", "=A1+1", "-x <b>"]
    sections = [
        Section(id=f"s{i}", specimen=name, mm_per_px=0.1, technique="@violet")
        for i, name in enumerate(names)
    ]
    checked = (*reading().marks, Mark(position=(10, 65), kind="check"))
    readings = [
        *(
            reading("s0", marks=checked, note="+faint, é", edge_type="opaque", assisted=True),
            reading("s0", "bo", (41, 72)),
        ),
        *(reading("s1", bands=()), reading("s1", round=2, bands=()), bare("s2", "ana", 5)),
        reading("s2", "bo", readability="unreadable", unreadable_reason="cracked"),
    ]
    specimens = [
        Specimen(id=name, length=100 + 20 * i, sex="F", capture_date="2024-02-29")
        for i, name in enumerate(names)
    ]
    return builders.study(tmp_path / "lab", readings, sections=sections, specimens=specimens)


def essence(study):
    return {
        (study.sections[r.section].specimen, r.section, r.reader, r.round): (
            r.count, r.note, r.edge_type, r.assisted, r.readability, r.unreadable_reason,
            (radii := study.radii(r)) and np.round([radii.birth, *radii.bands, radii.edge], 6).tolist(),
        )
        for r in study.readings
    }  # fmt: skip


@pytest.mark.parametrize("layout", ["radii", "increments", "workbook"])
def test_export_then_import_returns_the_same_readings(cli, lab, tmp_path, layout):
    path = cli("export", layout, lab.path, "--json").json["path"]
    study, _ = imported(cli, "table", tmp_path / "again", path)
    assert (essence(study), study.specimens) == (essence(lab.load()), lab.load().specimens)
    assert cli("import", "table", lab.path, path, "--json").json["unchanged"] == 6


def test_rois_come_back_as_the_same_marks(cli, lab):
    before = [r for r in lab.load().readings if r.has_axis]
    path = cli("export", "rois", lab.path, "--json").json["path"]
    shutil.rmtree(lab.path / "readings")
    assert list(imported(cli, "imagej", lab.path, path)[0].readings) == before


@pytest.mark.parametrize(
    ("layout", "lines"),
    [
        (
            "rfishbc",
            [
                "id,reading,agecap,ann,rad,radcap,lencap",
                "007,ana,2,1,4,10,100",
                "007,ana,2,2,7,10,100",
                "'=A1+1,ana,0,,,10,120",
            ],
        ),
        (
            "rfishbc-wide",
            [
                "id,reading,agecap,radcap,rad1,rad2,lencap",
                "007,ana,2,10,4,7,100",
                "'=A1+1,ana,0,10,,,120",
            ],
        ),
        (
            "fsa",
            [
                "id,ana,ana round 2,bo,assisted",
                "007,2,,2,TRUE",
                "'=A1+1,0,0,,FALSE",
                "'-x <b>,5,,,FALSE",
            ],
        ),
        ("age-length", ["Age,Length,Sex", "2,100,F", "0,120,F"]),
    ],
)
def test_each_tools_layout(cli, lab, tmp_path, layout, lines):
    assert cli("export", layout, lab.path, "--out", tmp_path / "o.csv").code == 0
    assert (tmp_path / "o.csv").read_text().splitlines() == lines
    assert "straight from the focus" in (tmp_path / "o-about.txt").read_text()
    if layout != "age-length":
        options = ("--reads", "ana,ana round 2,bo") if layout == "fsa" else ("--unit", "mm")
        study, _ = imported(cli, "table", tmp_path / "again", tmp_path / "o.csv", *options)
        assert {r.count for r in study.readings if r.section == "007"} == {2}


def test_ageing_error_and_frequencies(cli, csv, tmp_path):
    table = csv(
        "A,B,length,date|3,3,52,2020-01-09|3,3,55,2020-01-20|4,6,71,2020-02-01|5,,60,2020-02-02"
    )
    cli("export", "ageingerror", table, "--reads", "A,B")
    lines = [
        line.split("#")[0].strip()
        for line in (tmp_path / "table-ageingerror.dat").read_text().splitlines()
    ]
    assert lines == [
        "Range_of_ages",
        "0 11",
        "",
        "Data_set_1",
        "2",
        "2",
        "0 6 3",
        "1 2",
        "2 3 3",
        "1 4 6",
    ]
    cli("export", "frequencies", table, "--width", 10)
    assert (tmp_path / "table-frequencies.csv").read_text().splitlines() == [
        "mid_length,2020-01-15,2020-02-15",
        "55,2,0",
        "65,0,1",
        "75,0,1",
    ]


def test_increments_and_a_workbook_without_formulas(cli, lab):
    cli("export", "increments", lab.path)
    first = pd.read_csv(lab.path / "increments.csv").head(3)
    assert (list(first["increment_mm"]), first["margin_mm"][0]) == ([2, 2, 3], 3)
    cli("export", "workbook", lab.path)
    cells = [
        cell
        for sheet in openpyxl.load_workbook(lab.path / "workbook.xlsx")
        for row in sheet
        for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == "=A1+1"} == {"s"}


def test_a_moved_image_is_relinked_and_a_replaced_one_is_named(cli, tmp_path):
    from centrum.study import edits
    from centrum.workflows.reading.bench import Bench

    folder, rng = builders.study(tmp_path / "s"), np.random.default_rng(0)
    pictures = [
        Image.fromarray(rng.integers(0, 256, (6, 6), np.uint8)).resize((60, 240)) for _ in range(4)
    ]
    for i in (1, 2, 3):
        pictures[i].save(folder.path / f"images/s{i}.png")
    bench = Bench(folder.path, "ana")
    for name in bench.section_ids:
        bench.go_to(name)
        bench.apply(edits.with_axis(bench.reading, [(5, 5), (5, 105)]))
    (tmp_path / "new").mkdir()
    (folder.path / "images/s1.png").rename(tmp_path / "new/renamed.png")
    pictures[0].save(folder.path / "images/s2.png")
    pictures[3].save(folder.path / "images/s3.png", compress_level=0)
    assert cli("relink", folder.path, "--images", tmp_path / "new", "--json").json["relinked"] == {
        "s1": "../new/renamed.png"
    }
    assert "may be misplaced: s2." in cli("status", folder.path).out
    bench = Bench(folder.path, "ana")
    bench.go_to("s2")
    assert "not the photograph" in bench.problem


def test_an_archive_that_claims_too_much_is_refused_unread(cli, tmp_path):
    builders.study(tmp_path / "s")
    with zipfile.ZipFile(tmp_path / "s1.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.roi", bytes(17 * 2**20))
    cli("import", "imagej", tmp_path / "s", tmp_path / "s1.zip", "--reader", "a").refused(
        "larger than 16 MB"
    )
