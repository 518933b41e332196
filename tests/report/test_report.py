import re

import numpy as np
import pandas as pd
import pytest
from PIL import Image


@pytest.fixture
def ages(tmp_path):
    """Lengths one above and one below the curve L∞ 200, K 0.2, t0 -1 at each age."""
    age = np.repeat(np.arange(15), 2)
    length = 200 * -np.expm1(-0.2 * (age + 1)) + np.tile([-1, 1], 15)
    pd.DataFrame({"age": age, "TL": length}).to_csv(tmp_path / "ages.csv", index=False)
    return tmp_path / "ages.csv"


def report(cli, table, *options):
    ran = cli("report", table, "--out", table.with_name("r.html"), *options)
    assert ran.code == 0, ran.err
    return table.with_name("r.html").read_text("utf-8")


def test_findings_come_first_and_the_methods_say_only_what_was_run(cli, ages):
    page = report(cli, ages, "--model", "von_bertalanffy", "--bootstrap", "40", "--seed", "17")
    head, methods = page.split('<h2 id="chapter-1"')[0], page.split('<h2 id="methods"')[1]
    assert re.search(r"L∞.*>200\.0 \(.*>K<.*>0\.200 \(.*>t0<.*>-1\.00 \(", head, re.DOTALL)
    for wanted in ("40 bootstrap resamples", "Human Biology 10", "seed = 17", "numpy"):
        assert wanted in methods
    for unwanted in ("Kimura", "Gompertz", "AICc", "Beamish", "back-calculated"):
        assert unwanted not in methods
    assert not re.search(r'(src|href)="(?!data:|#)', page)


def test_figures_and_tables_are_also_files_and_none_is_left_stale(cli, ages):
    folder = ages.with_name("r-files")
    page = report(cli, ages, "--bootstrap", "0")
    assert len(list(folder.glob("figure-*.svg"))) == page.count("<figure>") == 4
    with Image.open(folder / "figure-01.png") as picture:
        assert picture.info["dpi"] == pytest.approx((300, 300), abs=0.1)
    for table in (
        pd.read_csv(folder / "table-02.csv"),
        pd.read_excel(folder / "tables.xlsx", "table-02", engine="openpyxl"),
    ):
        assert list(table["Estimate"]) == pytest.approx([200, 0.2, -1])
    (folder / "mine.csv").write_text("kept")
    report(cli, ages, "--bootstrap", "0", "--model", "von_bertalanffy")
    assert sorted(p.stem for p in folder.glob("figure-*.png")) == [f"figure-0{i}" for i in "123"]
    assert (folder / "mine.csv").exists()
