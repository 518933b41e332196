import pytest
from qtpy.QtWidgets import QFileDialog

import builders
from builders import reading
from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.preferences import remember
from centrum.study import Section, Specimen
from centrum.workflows.trials.design import design_trial

# One window at a time can have the keyboard.
pytestmark = pytest.mark.xdist_group("window")

SECRETS = ("shark-", "photo-", "123.4", "187.6", "2024")
# Each photograph's width tells the test which shark it is, as its look would tell a reader.
WIDTHS = {"shark-a": 60, "shark-b": 70}


def two_sharks(path, readings=()):
    specimens = [
        Specimen(id=name, length=length, sex="F", capture_date="2024-02-29")
        for name, length in zip(WIDTHS, (123.4, 187.6), strict=True)
    ]
    sections = [
        Section(id=name, specimen=name, image=f"images/photo-{name}.png") for name in WIDTHS
    ]
    builders.study(path, readings, sections=sections, specimens=specimens)
    for name, width in WIDTHS.items():
        builders.photograph(path / f"images/photo-{name}.png", (width, 240))
    return path


def read_both(bench, missed=()):
    """Mark bands at y = 80, 130 and 180, but for those that are missed on shark-b."""
    for _ in WIDTHS:
        assert bench.reading.axis == ()
        assert [secret for secret in SECRETS if secret in bench.everything_shown()] == []
        bench.key("G")
        bench.click((10, 10))
        bench.click((10, 210))
        bench.key("H")
        is_b = bench.dock.controller.bench.image_size[0] == WIDTHS["shark-b"]
        for y in (40, 80, 130, 180):
            if not (is_b and y in missed):
                bench.click((10, y))
        bench.key("N")


def test_three_readers_two_rounds_and_an_outside_packet(
    window, tmp_path, monkeypatch, cli, questions
):
    def answer(path):
        for dialog in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, dialog, lambda *_, **__: (str(tmp_path / path), ""))

    study = two_sharks(tmp_path / "study")
    bench = window(study, "coordinator")
    bench.press("design")
    bench.fill(readers="Ana, Bo, Chi", rounds=2)
    for round in (1, 2):
        answer(f"away/packet{round}.zip")
        bench.choose("packet_reader", "Chi")
        bench.type("packet_round", str(round))
        bench.press("packet")
    for round in (1, 2):
        for reader in ("Ana", "Bo"):
            bench.type("reader", reader)
            assert bench.reading.round == round
            read_both(bench, missed=[130] if reader == "Bo" else [])
    assert not bench.control("consensus").isEnabled()
    assert not bench.control("analyse").isEnabled()
    for round in (1, 2):
        answer(f"away/packet{round}.zip")
        bench.press("open_file")
        read_both(bench, missed=[130] if round == 1 else [])
        answer(f"back{round}.zip")
        bench.press("send_back")

    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(study))
    bench.press("open_study")
    bench.type("reader", "coordinator")
    for returned, outcome in (
        ("back1.zip", "2 added"),
        ("back2.zip", "2 added"),
        ("back2.zip", "0 added, 2 already"),
    ):
        answer(returned)
        bench.press("merge")
        assert outcome in bench.notice
    assert cli("status", study, "--json").json["agreed"] == 1
    questions.answer = "Yes"
    bench.press("consensus")
    assert bench.reading.section == "shark-b"
    rows = {name: marks for name, _, marks in bench.control("profile").scene.reader_rows}
    assert [disputed for _, disputed in rows["Ana"]] == [False, False, True, False]
    assert len(rows) == 6
    bench.click((10, 130))
    bench.key("N")
    assert ("Every disagreement is settled" in bench.notice, bench.reading.reader) == (
        True,
        "coordinator",
    )
    assert cli("status", study, "--json").json["agreed"] == 2
    assert "outside the blind trial" not in cli("status", study).out
    bench.choose("agreement", "all must agree")
    assert StudyFolder(study).outline().protocol.agreement == "all"
    assert not any(r.assisted for r in StudyFolder(study).load().readings)
    found = cli("trial", "results", study, "--json").json
    assert {name: r["percent_agreement"] for name, r in found["within_readers"].items()} == {
        "Ana": 100,
        "Bo": 100,
        "Chi": 50,
    }
    assert [r["percent_agreement"] for r in found["between_readers"].values()] == [50, 50]


def test_no_route_shows_a_reader_what_they_must_not_see(window, tmp_path):
    study = two_sharks(tmp_path, [reading(name, "Ana", note="Ana's note") for name in WIDTHS])
    design_trial(study, ["Ana", "Bo"])
    (study / "images/photo-shark-b.png").write_text("broken")
    bench = window(study, "Bo")
    routes = (
        lambda: bench.key("PgDown"),
        lambda: bench.dock.controller.open(study / "images/photo-shark-a.png"),
        lambda: bench.viewer.open(str(study / "study.toml"), plugin="centrum"),
        lambda: bench.key("PgDown"),
        lambda: bench.viewer.open(str(study / "images/photo-shark-a.png"), plugin="napari"),
        lambda: (bench.dock.parent().hide(), bench.dock.parent().show()),
        lambda: bench.type("reader", "a stranger"),
    )
    for route in routes:
        route()
        bench.qtbot.wait(100)
        bench.settle()
        assert [
            secret for secret in (*SECRETS, "Ana's note") if secret in bench.everything_shown()
        ] == []
        assert (bench.reading.marks, bench.control("profile").scene.reader_rows) == ((), [])


def test_settling_opens_off_the_windows_thread(window, tmp_path):
    reads = [
        builders.reading(reader=name, bands=bands)
        for name, bands in (("ana", (70,)), ("bo", (70, 90)))
    ]
    builders.study(tmp_path, reads)
    bench = window(tmp_path)
    bench.control("consensus").click()
    assert (bench.dock.controller.bench.reader, bench.notice) == (
        "ana",
        "Comparing everyone's readings…",
    )
    bench.settle()
    assert [len(marks) for marks in bench.dock.controller.bench.comparison.marks.values()] == [2, 3]


def test_a_main_reader_is_checked_on_a_subsample_and_keeps_every_age(window, tmp_path, cli, pages):
    first = [reading(f"s{i}", "Ana", (40, 70), note="faint edge") for i in (1, 2, 3)]
    builders.study(tmp_path, first)
    bench = window(tmp_path, "Ana")
    bench.press("design")
    bench.fill(name="check", main_reader="One main reader, Ana", readers="Bo", sample=2)
    assert (len(bench.dock.controller.bench.section_ids), bench.pictures[0][0]) == (3, "s")
    bench.type("reader", "Bo")
    for marks in ((30, 50, 80), (30, 50)):
        for y in (10, 110):
            bench.click((10, y))
        bench.key("H")
        for y in marks:
            bench.click((10, y))
        bench.key("N")
    assert cli("status", tmp_path, "--json").json["agreed"] == 3
    bench.type("reader", "Ana")
    bench.press("trial_results")
    assert pages == [str(tmp_path / "precision of check.html")]
    bench.press("consensus")
    assert "1 disagreement" in bench.notice
    assert "Ana: faint edge" in bench.control("readers_notes").text()


def test_a_remembered_name_is_confirmed_while_a_trial_runs(window, tmp_path, questions):
    from centrum_napari.launch import show_dock

    study = two_sharks(tmp_path / "study", [reading("shark-a", "Ana")])
    design_trial(study, ["Bo"], main_reader="Ana")
    remember(study, "Ana")
    bench = window(None)
    show_dock(bench.viewer)
    bench.click_item("recent", 0)
    assert (questions, bench.dock.controller.bench) == (["Are you Ana?"], None)
    bench.type("reader", "Bo")
    bench.click_item("recent", 0)
    assert (len(questions), bench.reading.reader) == (1, "Bo")


def test_progress_counts_the_checks_that_differ_from_the_main_reader(window, tmp_path):
    reads = [reading("shark-a", "Ana"), reading("shark-a", "Bo", bands=(40,), blind=True)]
    study = two_sharks(tmp_path / "study", reads[:1])
    design_trial(study, ["Bo"], main_reader="Ana")
    StudyFolder(study).save_reading(reads[1])
    bench = window(study, "coordinator")
    bench.press("progress")
    assert "1 disagreement to settle" in bench.control("trial_details").text()
