"""Files in other tools' own formats: a workbook, ImageJ ROIs, and AgeingError's data."""

import io
import json
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from centrum.formats.archives import write_archive
from centrum.formats.files import write_atomically
from centrum.formats.importers.imagej import PROPERTY
from centrum.outcomes import CentrumError
from centrum.study import Reading

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def write_workbook(path: Path, sheets: Mapping[str, pd.DataFrame]) -> None:
    """Write an xlsx in which text is always text, never a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    for title, frame in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row in (
            frame.columns,
            *frame.astype(object).where(frame.notna(), None).itertuples(index=False),
        ):
            cells = list(row)
            for i, value in enumerate(cells):
                if isinstance(value, str) and value:
                    cells[i] = WriteOnlyCell(sheet, _NOT_XML.sub(" ", value))
                    cells[i].data_type = "s"
            sheet.append(cells)
    buffer = io.BytesIO()
    book.save(buffer)
    write_atomically(path, buffer.getvalue())


def write_rois(path: Path, reading: Reading) -> None:
    """Write a RoiSet.zip: the axis as a polyline, and point sets named birth, band and check."""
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
        for kind in ("birth", "band", "check")
    }
    rois = [
        axis,
        *(roi(kind, points, roifile.ROI_TYPE.POINT) for kind, points in kinds.items() if points),
    ]
    write_archive(path, ((f"{one.name}.roi", one.tobytes()) for one in rois))


def write_ageing_error(path: Path, counts: pd.DataFrame) -> None:
    """Write AgeingError's .dat: a line for each distinct set of reads, with -999 for a missing one."""
    compared = counts.dropna(thresh=2)
    if compared.empty or (compared.fillna(0) % 1).any(axis=None):
        raise CentrumError("AgeingError needs animals with two or more whole counts.")
    sets = compared.fillna(-999).astype(int).value_counts().sort_index()
    oldest, readers = int(compared.max(axis=None)), range(1, counts.shape[1] + 1)
    lines = [
        "Range_of_ages",
        f"0 {oldest + 5}",
        "",
        "Data_set_1",
        f"{len(sets)} # data lines",
        f"{len(readers)} # readers",
        f"0 {oldest} {int(np.nanmedian(compared))} # minus group, plus group, reference age",
        " ".join(map(str, readers)) + " # which readers; counts exclude the birth mark",
        *(" ".join(map(str, (n, *reads))) for reads, n in sets.items()),
    ]
    write_atomically(path, ("\n".join(lines) + "\n").encode())
