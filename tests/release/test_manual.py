"""The manual's commands and examples, run page by page as they are printed."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from centrum.cli import read
from centrum.workflows import init_study
from centrum.workflows.analyses.sources.opening import open_source
from centrum.workflows.reading.bench import Bench

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.fixture(scope="module")
def lab(demo, tmp_path_factory):
    """The files that the manual speaks of, made from the simulated demo."""
    lab = tmp_path_factory.mktemp("lab")
    shutil.copytree(demo, lab / "centrum-demo", ignore=shutil.ignore_patterns("report*", ".*"))
    shutil.copytree(ROOT / "docs", lab / "docs")
    shutil.copy(demo / "catch.csv", lab)
    (lab / "photos").mkdir()
    for photograph in sorted((demo / "images").iterdir())[:4]:
        shutil.copy(photograph, lab / "photos")
    source = open_source(demo)
    sharks = pd.DataFrame(
        {"id": a.specimen.id, "sex": a.specimen.sex, "FL": a.specimen.length, "age": a.age}
        | {f"reader{i}": a.reads[f"simulated-{c}"].count for i, c in enumerate("ab", 1)}
        for a in source.gathered
    )
    sharks[["id", "sex", "FL"]].to_excel(lab / "sharks.xlsx", index=False)
    sharks[["id", "sex", "FL", "age"]].to_csv(lab / "ages.csv", index=False)
    sharks[["id", "reader1", "reader2"]].to_csv(lab / "counts.csv", index=False)
    radii = source.radii(None).query("agreed")
    radii[["id", "sex", "length", "band", "radius", "edge_radius"]].to_csv(
        lab / "radii.csv", index=False
    )
    return lab


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "sh") or blocks(p, "python")], ids=lambda p: p.stem
)
def test_a_pages_examples_run(page, lab, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(lab, tmp_path / "lab"))
    monkeypatch.setattr(read, "open_window", Bench)
    monkeypatch.setattr("centrum.cli.demo.why_no_window", lambda: "This is a test.")
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    if not any(line.startswith("centrum init") for line in lines):
        init_study("my-study", images="photos", specimens="sharks.xlsx")
    for line in lines:
        if line.startswith("centrum "):
            ran = cli(*shlex.split(line)[1:])
            assert ran.code == 0, f"{line}\n{ran.err}"
    for block in blocks(page, "python"):
        exec(block, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_a_pages_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_worked_example_prints_what_the_manual_says(cli):
    found = cli(
        "growth", ROOT / "docs/chen1990_females.csv", "--weights", "n", "--bootstrap", "0", "--json"
    ).json["groups"]["all"]["von_bertalanffy"]["parameters"]
    row = "| centrum | {:.1f} | {:.3f} | {:.3f} |".format(
        *(found[name]["estimate"] for name in ("linf", "k", "t0"))
    )
    assert row in (ROOT / "docs/growth.md").read_text("utf-8")
