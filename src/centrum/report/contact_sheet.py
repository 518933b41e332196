"""Every proposal of a study at a glance, the least confident first."""

from collections.abc import Sequence
from urllib.parse import quote

import cv2
import numpy as np
from numpy.typing import NDArray

from centrum.formats.folder.proposal_notes import ProposalNotes
from centrum.imaging.pixels import shrunk
from centrum.outcomes import Exclusion
from centrum.report.page import template
from centrum.study import Reading, Study

_SIZE = 560
_SURE, _UNSURE, _BIRTH = (255, 225, 77), (255, 80, 60), (53, 224, 255)


def thumbnail(image: NDArray, reading: Reading) -> NDArray[np.uint8]:
    """Return a small RGB picture with the axis and the marks drawn on it."""
    small = np.atleast_3d(shrunk(image, max(1, max(image.shape) // _SIZE)))
    scale = _SIZE / max(image.shape[:2])
    size = [max(1, round(extent * scale)) for extent in image.shape[1::-1]]
    rgb = np.broadcast_to(255 * np.clip(small, 0, 1), (*small.shape[:2], 3)).astype(np.uint8)
    picture = cv2.resize(rgb, size, interpolation=cv2.INTER_AREA)

    def at(points: object) -> NDArray[np.int32]:
        return (16 * ((np.array(points) + 0.5) * scale - 0.5)).round().astype(np.int32)

    if reading.has_axis:
        cv2.polylines(picture, [at(reading.axis)], False, (255, 255, 255), 1, cv2.LINE_AA, 4)
    for mark in reading.marks:
        colour = (
            _BIRTH if mark.kind == "birth" else _SURE if (mark.confidence or 0) >= 0.6 else _UNSURE
        )
        for radius, ink in ((56, (0, 0, 0)), (40, colour)):
            cv2.circle(picture, at(mark.position).tolist(), radius, ink, -1, cv2.LINE_AA, 4)
    return picture


def contact_sheet(
    study: Study,
    proposals: Sequence[tuple[Reading, str, ProposalNotes]],
    failed: Sequence[Exclusion],
) -> str:
    """Return the HTML of readings, each with the relative path of its thumbnail and its notes."""
    cards = [(reading, quote(path), notes) for reading, path, notes in proposals]
    cards.sort(key=lambda card: (not card[0].unreadable, card[2].confidence or 0))
    return template("contact_sheet.html").render(study=study, cards=cards, failed=failed)
