"""What other tools really write."""

import errno
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile

import builders
from builders import reading
from centrum.formats import read_image, read_study
from centrum.formats.folder.study_folder import StudyFolder


@pytest.fixture
def start(case, cli):
    """Enter a case, and make a study of its photographs."""

    def made(name, *options, root=None):
        case(f"imports/{name}", *[root] * bool(root))
        return cli("init", "s", "--images", "photos", *options)

    return made


def scales():
    return {name: section.mm_per_px for name, section in read_study("s").sections.items()}


def radii(unit="px"):
    study = read_study("s")
    found = [study.radii(own) for own in study.readings]
    assert {own.unit for own in found} == {unit}
    return [pytest.approx((own.birth, *own.bands, own.edge)) for own in found]


def from_imagej(cli, *arguments):
    return cli("import", "imagej", "s", *arguments, "--reader", "Ana", "--apply")


def test_the_scale_is_that_of_the_image_that_is_read(start, shared):
    assert "0.005 mm a pixel" in start("ome-scale", root=shared).out
    assert list(scales().values()) == [pytest.approx(0.005)]


def test_a_print_resolution_is_no_scale_unless_confirmed(start, cli, shared):
    warnings = start("print-resolution", root=shared).err
    assert ("300 dpi" in warnings, "72 dpi" in warnings, set(scales().values())) == (
        True,
        True,
        {None},
    )
    cli("init", "s", "--images", "photos", "--scale-from-dpi")
    assert sorted(scales().values()) == pytest.approx([25.4 / 300, 25.4 / 300, 25.4 / 72], rel=1e-4)


def test_kinds_of_tiff(start, cli, shared):
    warnings = start("tiff-kinds", root=shared).err
    # The file's Y, Cb and Cr were rounded down.
    assert read_image("photos/ycbcr.tif")[0, 0] == pytest.approx((90, 80, 70), abs=2)
    assert read_image("photos/palette_alpha.tif").shape == (600, 800, 3)
    assert "zstack.tif holds 2 pictures: 1 (depth 1), 2 (depth 2)" in warnings
    assert "twochan.tif holds 2 pictures: 1 (channel 1), 2 (channel 2)" in warnings
    assert (scales()["u_micrometers"], scales()["u_millimeters"]) == pytest.approx((1e-5, 0.01))
    assert (
        cli("init", "s", "--images", "photos", "--plane", 2, "--json").json["sections_added"] == 2
    )
    second = tifffile.imread("photos/zstack.tif")[1]
    assert np.array_equal(read_image("s/images/zstack_2-depth-2.tif"), second)


@pytest.mark.parametrize("name", ["plain", "points_then_line_default", "points_then_line_centroid"])
def test_a_measured_line_is_no_mark(start, cli, name):
    start("imagej-line-row")
    from_imagej(cli, f"{name}.csv", "--unit", "px", "--section", "a1")
    assert radii() == [(100, 200, 280, 350)]


def test_a_line_is_the_axis_only_if_the_table_says_where_it_lies(start, cli):
    start("imagej-line-row")
    table = Path("line_then_points_default.csv")
    from_imagej(cli, table, "--unit", "px").refused("does not say where that line lies")
    table.write_text(table.read_text().replace("255,0,0,0,350", "255,275,150,0,350"))
    from_imagej(cli, table, "--unit", "px")
    assert radii() == [(100, 200, 280, 350)]


@pytest.mark.parametrize("options", [(), ("--exif", "turned")])
def test_marks_from_a_turned_photograph_land_on_the_bands(start, cli, options):
    start("imagej-exif")
    from_imagej(cli, "*.roi", *options)
    ends = [(own.axis[0], own.axis[-1]) for own in read_study("s").readings]
    assert ends == [((100, 150), (450, 150))] * 3
    assert "o3, o6 have a rotation tag" in cli("export", "rois", "s").err


def test_a_turn_that_the_picture_does_not_settle_is_asked_about(start, cli):
    from PIL import Image

    start("imagej-exif")
    with Image.open("s/images/o3.jpg") as old:
        exif = old.getexif()
    Image.new("L", (800, 600)).save("s/images/o3.jpg", exif=exif)
    from_imagej(cli, "o3.roi").refused("--exif turned", "--exif stored")
    from_imagej(cli, "o3.roi", "--exif", "stored")
    assert read_study("s").readings[0].axis[0] == (699, 449)


def test_marks_off_the_photograph_are_refused_and_the_advice_works(start, cli):
    start("imagej-off-image")
    options = ("microns.csv", "--section", "a1", "--unit")
    from_imagej(cli, *options, "px").refused("off the photograph", "--unit um")
    from_imagej(cli, *options, "um")
    StudyFolder("s").set_scales({"a1": 0.01})
    from_imagej(cli, *options, "um", "--round", 2)
    assert radii("mm") == [(1, 2, 2.8, 3.5)] * 2
    assert [own.has_axis for own in read_study("s").readings] == [False, True]


def test_a_stray_point_is_no_band(start, cli):
    start("imagej-off-image")
    preview = cli("import", "imagej", "s", "offaxis.zip", "--section", "a1", "--reader", "Ana").out
    assert "430 away from the axis" in preview
    assert "a1: 2 by Ana" in preview


def test_options_win_over_what_an_export_says(case, cli, demo):
    case("imports/roi-round-trip")
    found = cli(
        "import", "imagej", demo, "edited.zip", "--round", 2, "--reader", "Bo", "--json"
    ).json
    assert [(own["reader"], own["round"], own["count"]) for own in found["counts"]] == [
        ("Bo", 2, 7)
    ]


@pytest.mark.parametrize("files", [["data.csv"], ["data.csv", "dist.csv"]])
def test_a_smartdots_event_with_no_fish_ids(case, cli, shared, files):
    case("imports/smartdots", shared)
    found = cli("import", "smartdots", "s", *files, "--json").json
    assert len(found["new_specimens"]) == 160
    assert any("column 'distance'" in text for text in found["warnings"]) == (len(files) == 2)


@pytest.mark.parametrize("name", ["first_annotated", "first_blank", "nosex"])
def test_photoliths_own_export(case, cli, name):
    case("imports/photolith")
    assert cli("import", "photolith", "s", f"{name}.csv", "--apply").code == 0
    study = read_study("s")
    fish = [study.specimens[f"537572 TG1-2023/110 1 03 : {i}"] for i in (1, 2, 3)]
    assert (len(study.specimens), [own.length for own in fish]) == (3, [60, 70, 80])
    assert [own.sex for own in fish] == ([None] * 3 if name == "nosex" else ["F", "M", "F"])
    assert sorted(own.bare_radii.edge for own in study.readings) == pytest.approx([1.8, 1.9, 2.0])


@pytest.mark.parametrize("options", [(), ("--column", "id=Fish")])
def test_objectjs_statistics_come_first(case, cli, options):
    case("imports/objectj")
    more = ("--column", "edge_radius=Total", "--unit", "mm", "--reader", "Bo", "--json")
    found = cli("import", "objectj", "s", "objectj.txt", *options, *more).json
    assert found["new_specimens"] == ["F007", "F008", "F009"]


@pytest.mark.parametrize("name", ["millimeters", "noreading"])
def test_rfishbc_files_of_other_kinds(case, cli, shared, name):
    case("imports/rfishbc", shared)
    cli("import", "rfishbc", "s", f"{name}.rds", "--reader", "Bo", "--apply")
    study = read_study("s")
    (own,) = study.readings
    assert (own.reader, own.count, study.radii(own).edge) == ("Bo", 13, pytest.approx(1.208326))


def test_an_older_rfishbc_file_has_no_units(case, cli, shared, monkeypatch):
    from centrum.formats.importers import rfishbc

    case("imports/rfishbc", shared)
    content = rfishbc._content(Path("millimeters.rds"))
    del content["sbUnits"]
    monkeypatch.setattr(rfishbc, "_content", lambda path: content)
    assert (
        cli("import", "rfishbc", "s", "millimeters.rds", "--json").json["counts"][0]["count"] == 13
    )


def test_the_reference_age_lies_between_the_minus_and_plus_groups(case, cli):
    case("imports/ageingerror")
    cli("export", "ageingerror", "yoy.csv", "--reads", "a,b")
    assert "\n0 5 1 # minus" in Path("yoy-ageingerror.dat").read_text()


def test_pixels_that_are_not_square_leave_out_that_file_alone(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    builders.photograph(Path("photos/a.png"))

    def init(resolution):
        pixels, about = np.zeros((8, 8), np.uint8), {"unit": "mm"}
        tifffile.imwrite("photos/b.tif", pixels, imagej=True, resolution=resolution, metadata=about)
        return cli("init", "s", "--images", "photos", "--json").json

    assert "not square" in init((100, 50))["warnings"][0]
    assert [path.name for path in Path("s/images").iterdir()] == ["a.png"]
    assert init((50, 50))["scales"] == {"b": 0.02}


@pytest.mark.parametrize("name", ["sections (conflicted copy).csv", "specimens-LABPC2.csv"])
def test_a_synced_drives_copy_is_a_problem(cli, tmp_path, name):
    builders.study(tmp_path)
    shutil.copy(tmp_path / "sections.csv", tmp_path / name)
    assert f"{name} looks like a copy" in cli("status", tmp_path).out


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no flock")
def test_a_drive_with_no_locks_still_saves(tmp_path, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    folder = builders.study(tmp_path)
    (tmp_path / ".lock").touch()
    monkeypatch.setattr("fcntl.flock", no_locks)
    folder.save_reading(reading())
    assert folder.load().readings == (reading(),)
