"""ImageJ's ROIs (.roi, RoiSet.zip, a TIFF's overlay) and its Results table."""

import json
from collections import defaultdict
from collections.abc import Sequence
from math import dist
from pathlib import Path
from typing import Any

import numpy as np

from centrum.formats import limits
from centrum.formats.archives import open_archive
from centrum.formats.files import read_bytes
from centrum.formats.importers.incoming import ImportedData
from centrum.formats.tables.files import read_table
from centrum.geometry import Axis, Point, as_points
from centrum.outcomes import CentrumError, Exclusion
from centrum.study import Section

# centrum's own export keeps the rest of a reading in this property of the axis.
PROPERTY = "centrum"
_KINDS = ("birth", "band", "check")


def read(paths: Sequence[Path], imported: ImportedData) -> None:
    """Take a line as the axis and points as marks.

    With no line, the first point clicked is the focus and the farthest the edge.
    """
    for path in paths:
        if path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx"):
            _results(path, imported)
            continue
        try:
            _rois(path, _read_rois(path), imported)
        except CentrumError as error:
            imported.skipped.append(Exclusion(path.name, str(error)))


def _read_rois(path: Path) -> list[Any]:
    import roifile

    try:
        if path.suffix.lower() == ".zip":
            with open_archive(path) as archive:
                return [
                    roifile.ImagejRoi.frombytes(archive.read(name))
                    for name in archive.names
                    if name.suffix == ".roi"
                ]
        if path.suffix.lower() == ".roi":
            return [roifile.ImagejRoi.frombytes(read_bytes(path, limits.SMALL_FILE_BYTES))]
        found = roifile.roiread(path)
        return found if isinstance(found, list) else [found]
    except CentrumError:
        raise
    # roifile raises struct, index and value errors alike for a damaged file.
    except Exception:
        raise CentrumError("holds no ImageJ ROI that can be read") from None


def _rois(path: Path, rois: list[Any], imported: ImportedData) -> None:
    lines = [roi for roi in rois if roi.roitype.name in ("LINE", "POLYLINE", "FREELINE")]
    points = [
        (roi.name, point)
        for roi in rois
        if roi.roitype.name == "POINT"
        for point in as_points(roi.coordinates())
    ]
    if len(lines) > 1:
        raise CentrumError("has several lines; keep only the one along the axis")
    axis = as_points(lines[0].coordinates()) if lines else ()
    if lines and (own := lines[0].properties.get(PROPERTY)):
        fields = json.loads(bytes.fromhex(str(own).removeprefix("x")))
        marks = [
            {"position": point, "kind": name if name in _KINDS else "band"}
            for name, point in points
        ]
        imported.add(
            path.name,
            fields
            | {"section": _section(imported, fields["section"]).id, "axis": axis, "marks": marks},
        )
        return
    name = imported.options.section or (
        path.parent.name if path.stem.lower() == "roiset" else path.stem
    )
    _add(path.name, _section(imported, name), axis, [point for _, point in points], imported)


def _results(path: Path, imported: ImportedData) -> None:
    table, unit = read_table(path), imported.options.unit
    if not unit:
        raise CentrumError(
            f"{path}: ImageJ does not say whether X and Y are pixels or calibrated. Give "
            "--unit px or --unit mm."
        )
    xy = np.column_stack([table.numbers(table.column(name)) for name in "XY"])
    clicks = defaultdict(list)
    for label, point, row in zip(
        table.text(table.find("Label")), xy, table.row_numbers, strict=True
    ):
        if np.isnan(point).any():
            raise CentrumError(f"{path}, row {row}: X or Y is empty. Delete the row.")
        clicks[imported.options.section or label.split(":")[0] or path.stem].append(point)
    for name, points in clicks.items():
        try:
            section = _section(imported, name)
            if unit == "mm" and not section.mm_per_px:
                raise CentrumError(
                    "its section has no scale to turn mm into pixels; set that first"
                )
            _add(
                name,
                section,
                (),
                list(
                    as_points(np.divide(points, section.mm_per_px or 1) if unit == "mm" else points)
                ),
                imported,
            )
        except CentrumError as error:
            imported.skipped.append(Exclusion(name, str(error)))


def _add(
    where: str,
    section: Section,
    axis: tuple[Point, ...],
    points: list[Point],
    imported: ImportedData,
) -> None:
    if not axis:
        if len(points) < 2:
            raise CentrumError("needs a line, or at least a focus and an edge")
        # An axis through every point keeps each one's own distance from the focus.
        axis = (points[0], *sorted(points[1:], key=lambda point: dist(point, points[0])))
        points = list(axis[1:] if imported.options.edge_is_band else axis[1:-1])
    elif not points and len(axis) > 2:
        raise CentrumError("has a line but no points; mark the bands with the point tool")
    ordered = [points[i] for i in Axis(axis).along(points).argsort()]
    marks = [
        {"position": point, "kind": "birth" if imported.birth_mark and not i else "band"}
        for i, point in enumerate(ordered)
    ]
    imported.add(
        where, {"section": section.id, "reader": imported.reader(), "axis": axis, "marks": marks}
    )


def _section(imported: ImportedData, name: str) -> Section:
    if name in imported.study.sections:
        return imported.study.sections[name]
    wanted = {name.casefold(), name.casefold().removesuffix("_roiset")}
    found = [
        s
        for s in imported.study.sections.values()
        if wanted & {s.id.casefold(), Path(s.image).name.casefold(), Path(s.image).stem.casefold()}
    ]
    if len(found) != 1:
        raise CentrumError(
            f"'{name}' matches no one section; name the file after its image, or give --section"
        )
    return found[0]
