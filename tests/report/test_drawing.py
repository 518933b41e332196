import io
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

from centrum.report.canvas import Drawing, panels
from centrum.report.drawing_pool import DrawingPool
from centrum.workflows.analyses.sources.opening import open_source
from centrum.workflows.publishing.full_report import report_on


def line(formatter=None):
    figure, (axes,) = panels(1, 2.0)
    axes.plot([0, 1], [0, 1], color="#ff0000", linewidth=8)
    if formatter:
        axes.xaxis.set_major_formatter(formatter)
    return figure


def test_a_png_has_300_dots_to_the_inch_and_its_true_colours():
    with Image.open(io.BytesIO(Drawing(line).file("png"))) as png:
        assert png.size == (6.4 * 300, 2 * 300)
        assert png.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        assert (np.array(png.convert("RGB")) == (255, 0, 0)).all(axis=2).sum() > 10_000


def test_a_helper_makes_the_same_files_and_a_figure_that_cannot_be_sent_is_made_here():
    sent, unsendable = Drawing(line), Drawing(lambda: line(lambda x, _: f"at {x:g}"))
    with closing(DrawingPool(1)) as pool:
        for drawing in (sent, unsendable):
            pool.send(drawing, ["png"])
        pool._sent[0][2].result(timeout=60)
        pool.collect()
    assert sent.files["png"] == Drawing(line).file("png")
    assert b"at 1" in unsendable.file("svg")


def test_a_report_names_each_chapter_as_it_goes(csv, tmp_path):
    steps = []
    table = open_source(csv("a,b|1,1|2,3|4,4|5,5|6,7"))
    report_on(
        table, tmp_path / "r.html", reads=["a", "b"], progress=lambda *step: steps.append(step)
    )
    assert steps == [(0, 2, "Precision"), (1, 2, "Figures and tables"), (2, 2, "Done")]
