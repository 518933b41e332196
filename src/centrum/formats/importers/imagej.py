"""ImageJ's ROIs (.roi, RoiSet.zip, a TIFF's overlay) and its Results table."""

import json
from collections.abc import Sequence
from math import dist
from pathlib import Path
from typing import Any

import numpy as np

from centrum.formats import limits
from centrum.formats.archives import open_archive
from centrum.formats.files import read_bytes
from centrum.formats.images.files import stored_size
from centrum.formats.importers.frames import on_stored_pixels
from centrum.formats.importers.imagej_results import read_results
from centrum.formats.importers.incoming import ImportedData
from centrum.formats.tables.finding.sheets import TABLE_SUFFIXES
from centrum.formats.tables.units import factor
from centrum.geometry import Axis, Floats, Point, as_points, in_frame
from centrum.outcomes import CentrumError, Exclusion
from centrum.study import Reading, Section

# centrum's own export keeps the rest of a reading in this property of the axis.
PROPERTY = "centrum"
_KINDS = ("birth", "band", "check", "tag")
# A point farther from the axis than this share of its length is no mark on it.
_FAR_FROM_A_LINE, _FAR_FROM_THE_REST = 0.12, 0.3


def read(paths: Sequence[Path], imported: ImportedData) -> None:
    """Take a line as the axis and points as marks.

    With no line, the first point clicked is the focus and the farthest the edge.
    """
    for path in paths:
        if path.suffix.lower() in TABLE_SUFFIXES:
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
        section = _section(imported, imported.options.section or fields["section"])
        # centrum wrote these on the stored pixels, and its export warns of any rotation tag.
        _check_on_photograph(section, [*axis, *(point for _, point in points)], imported)
        near = _near(path.name, axis, [point for _, point in points], imported)
        marks = [
            {"position": point, "kind": name if name in _KINDS else "band"}
            for name, point in points
            if point in near
        ]
        imported.add(path.name, fields | {"section": section.id, "axis": axis, "marks": marks})
        return
    name = imported.options.section or (
        path.parent.name if path.stem.lower() == "roiset" else path.stem
    )
    section = _section(imported, name)
    clicks = np.reshape([*axis, *(point for _, point in points)], (-1, 2))
    imported.add(path.name, _on_photograph(path.name, section, clicks, len(axis), imported))


def _results(path: Path, imported: ImportedData) -> None:
    if not (unit := imported.options.unit):
        raise CentrumError(
            f"{path}: ImageJ does not say whether X and Y are pixels or calibrated. Give "
            "--unit px, --unit mm or --unit um."
        )
    for name, own in read_results(path, imported.options.section).items():
        try:
            section, ends = _section(imported, name), own.axis()
            clicks = np.vstack([ends, *own.points]) * (factor(unit, "mm") or 1)
            if unit == "px" or section.mm_per_px:
                clicks /= 1 if unit == "px" else section.mm_per_px or 1
                imported.add(name, _on_photograph(name, section, clicks, len(ends), imported))
            else:
                imported.add(name, _as_radii(name, section, clicks, len(ends), imported))
        except CentrumError as error:
            imported.skipped.append(Exclusion(name, str(error)))


def _on_photograph(
    where: str, section: Section, clicks: Floats, in_axis: int, imported: ImportedData
) -> dict[str, Any]:
    """Return a reading's fields. The first `in_axis` of the clicks are its line, if it has one."""
    if photograph := imported.photograph(section):
        clicks = on_stored_pixels(clicks, photograph, imported)
    _check_on_photograph(section, as_points(clicks), imported)
    return _fields(where, section, as_points(clicks), in_axis, imported)


def _as_radii(
    where: str, section: Section, clicks_mm: Floats, in_axis: int, imported: ImportedData
) -> dict[str, Any]:
    """With no scale, calibrated positions cannot be put on the photograph. Their radii still hold."""
    microns = _fields(where, section, as_points(1000 * clicks_mm), in_axis, imported)
    radii = Reading.model_validate(microns).radii(imported.study.protocol.radius, 0.001)
    imported.warnings.append(
        "A section with no scale gets its radii in mm, but no marks on its photograph. To get the "
        "marks, set the scale before you import."
    )
    return {"section": section.id, "reader": imported.reader(), "bare_radii": radii}


def _fields(
    where: str, section: Section, clicks: Sequence[Point], in_axis: int, imported: ImportedData
) -> dict[str, Any]:
    axis, points = tuple(clicks[:in_axis]), list(clicks[in_axis:])
    if axis and not points and len(axis) > 2:
        raise CentrumError("has a line but no points; mark the bands with the point tool")
    if axis:
        points = _near(where, axis, points, imported)
    else:
        if len(points) < 2:
            raise CentrumError("needs a line, or at least a focus and an edge")
        # An axis through every point keeps each one's own distance from the focus.
        axis = (points[0], *sorted(points[1:], key=lambda point: dist(point, points[0])))
        _check_in_line(axis)
        points = list(axis[1:] if imported.options.edge_is_band else axis[1:-1])
    ordered = [points[i] for i in Axis(axis).along(points).argsort()]
    marks = [
        {"position": point, "kind": "birth" if imported.birth_mark and not i else "band"}
        for i, point in enumerate(ordered)
    ]
    return {"section": section.id, "reader": imported.reader(), "axis": axis, "marks": marks}


def _near(
    where: str, axis: Sequence[Point], points: list[Point], imported: ImportedData
) -> list[Point]:
    """Return the points that lie along the axis, and name the rest."""
    line = Axis(axis)
    away = [dist(*pair) for pair in zip(points, line.snap(points), strict=True)]
    imported.skipped += [
        Exclusion(
            f"{where}, the point at {x:.0f}, {y:.0f}", f"{off:.0f} away from the axis, so no band"
        )
        for (x, y), off in zip(points, away, strict=True)
        if off > _FAR_FROM_A_LINE * line.length
    ]
    return [
        point
        for point, off in zip(points, away, strict=True)
        if off <= _FAR_FROM_A_LINE * line.length
    ]


def _check_in_line(points: Sequence[Point]) -> None:
    """With no line to judge by, a stray point might be the edge. So it spoils the whole reading."""
    chord = Axis([points[0], points[-1]])
    away = [dist(*pair) for pair in zip(points, chord.snap(points), strict=True)]
    if max(away) > _FAR_FROM_THE_REST * chord.length:
        listed = ", ".join(f"({x:.0f}, {y:.0f})" for x, y in points)
        raise CentrumError(f"its points do not lie along one axis: {listed}. Delete the stray one")


def _check_on_photograph(section: Section, points: Sequence[Point], imported: ImportedData) -> None:
    photograph = imported.photograph(section)
    size = stored_size(photograph) if photograph else None
    if not size or not (off := [point for point in points if not in_frame(point, size, 1)]):
        return
    advice = (
        "If X and Y are calibrated, give --unit um or --unit mm"
        if imported.options.unit == "px"
        else "Check the unit, the section's scale, and that this is the photograph that was read"
    )
    raise CentrumError(
        f"{len(off)} of its points are off the photograph, which is {size[0]} by {size[1]} pixels: "
        f"one is at {off[0][0]:.0f}, {off[0][1]:.0f}. {advice}"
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
