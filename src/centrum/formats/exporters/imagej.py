"""A reading written as ImageJ ROIs."""

import json
from pathlib import Path
from typing import get_args

import numpy as np

from centrum.formats.archives import write_archive
from centrum.formats.importers.imagej import PROPERTY
from centrum.study import Reading
from centrum.study.reading import MarkKind


def write_rois(path: Path, reading: Reading) -> None:
    """Write a RoiSet.zip: the axis as a polyline, and point sets named birth, band, check and tag."""
    import roifile

    def roi(name: str, points: object, kind: int) -> roifile.ImagejRoi:
        made = roifile.ImagejRoi.frompoints(np.array(points, np.float32), name=name)
        made.roitype = roifile.ROI_TYPE(kind)
        return made

    axis = roi("axis", reading.axis, roifile.ROI_TYPE.POLYLINE)
    rest = reading.model_dump(mode="json", exclude={"axis", "marks"})
    axis.properties = {PROPERTY: "x" + json.dumps(rest).encode().hex()}
    kinds = {
        kind: [mark.position for mark in reading.marks if mark.kind == kind]
        for kind in get_args(MarkKind)
    }
    rois = [
        axis,
        *(roi(kind, points, roifile.ROI_TYPE.POINT) for kind, points in kinds.items() if points),
    ]
    write_archive(path, ((f"{one.name}.roi", one.tobytes()) for one in rois))
