"""The proposer on real sections of sharks and rays, from the photograph alone."""

import importlib.util
import json
from dataclasses import asdict

import cv2
import numpy as np

from benchmarks.measure import figure, shared
from centrum.formats import read_image
from centrum.imaging import propose

CHANGES = ("turned 90", "turned 37", "mirrored", "inverted", "doubled", "all at once")


def scorer(folder):
    """The scoring program that comes with the images."""
    spec = importlib.util.spec_from_file_location("scorer", folder / "tools/score_sections.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def labels_in(folder):
    """Every third paper, in alphabetical order, is set apart: no choice is made on its scores."""
    labels = json.loads((folder / "images/vertebrae/labels.json").read_text("utf-8"))
    apart = sorted({label["id"].split("-")[0] for label in labels})[::3]
    return [label | {"apart": label["id"].split("-")[0] in apart} for label in labels]


def changed(image, change):
    """Return the changed picture, and the 2 × 3 matrix from the original's points to its own."""
    height, width = image.shape[:2]
    every = change == "all at once"
    degrees = {"turned 90": 90, "turned 37": 37, "all at once": 270}.get(change, 0)
    matrix = cv2.getRotationMatrix2D((0, 0), degrees, 2 if every or change == "doubled" else 1)
    matrix[0] *= -1 if every or change == "mirrored" else 1
    corners = np.array([(0, 0), (1, 0), (0, 1), (1, 1)]) * (width - 1, height - 1) @ matrix[:, :2].T
    matrix[:, 2] = -corners.min(axis=0)
    size = (np.ptp(corners, axis=0).round() + 1).astype(int).tolist()
    ground = np.atleast_1d(np.median(np.r_[image[0], image[-1], image[:, 0], image[:, -1]], axis=0))
    picture = cv2.warpAffine(
        image, matrix, size, flags=cv2.INTER_CUBIC, borderValue=ground.tolist()
    )
    return 255 - picture if every or change == "inverted" else picture, matrix


def proposed(folder, label, change=None):
    """The proposal as the command prints it, in the points of the unchanged picture."""
    image, matrix = changed(read_image(folder / "images/vertebrae" / label["image"]), change)
    found, back = asdict(propose(image)), cv2.invertAffineTransform(matrix)
    for key in ("axis", "bands", "birth_mark"):
        if found[key]:
            found[key] = (np.array(found[key]) @ back[:, :2].T + back[:, 2]).tolist()
    return found


def line(name, score):
    shares = (score[key] for key in ("located", "close", "birth_mark", "misleading", "close_surer"))
    rest = score["where_located"]
    figure(
        f"{name} ({score['n']})",
        " ".join(f"{share:4.0%}" for share in shares)
        + f" {rest['bias']:+5.1f} {rest['range_holds']:4.0%} {rest['range_width']:4.1f}",
    )


def run():
    if not (folder := shared()):
        return
    labels, score = labels_in(folder), scorer(folder).score
    print(
        "  located, close, birth mark, misleading, close when surer, bias, range holds, its width"
    )
    figure("targets", " 90%  65%  65%   3%  80%  ±0.7  75%  4.0")
    found = {label["id"]: proposed(folder, label) for label in labels}
    line("all", score(labels, found))
    for group in ("shark", "ray"):
        line(f"{group}s", score([label for label in labels if label["group"] == group], found))
    for name, apart in (("used in development", False), ("set apart", True)):
        line(name, score([label for label in labels if label["apart"] == apart], found))
    for change in CHANGES:
        line(change, score(labels, {x["id"]: proposed(folder, x, change) for x in labels}))
