"""RFishBC's .rds files, each one reading of one image."""

from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
import pandas as pd

from centrum.formats import limits
from centrum.formats.files import read_bytes
from centrum.formats.images.files import read_image
from centrum.formats.importers.incoming import ImportedData
from centrum.formats.tables.finding.r_frames import r_content
from centrum.formats.tables.units import factor
from centrum.outcomes import CentrumError, Exclusion
from centrum.study import Specimen


def read(paths: Sequence[Path], imported: ImportedData) -> None:
    """Take the points as both the axis and the marks, so that radii along the axis are RFishBC's."""
    imported.protocol |= {"radius": "along_axis", "birth_mark": bool(imported.options.birth_mark)}
    for path in paths:
        try:
            _one(path, _content(path), imported)
        except CentrumError as error:
            imported.skipped.append(Exclusion(path.name, str(error)))
        except (LookupError, TypeError, ValueError):
            imported.skipped.append(Exclusion(path.name, "not a reading saved by RFishBC"))


def _content(path: Path) -> Any:
    data = read_bytes(path, limits.SMALL_FILE_BYTES)
    try:
        return r_content(data, ".rds", limits.SMALL_FILE_BYTES)
    # The parser raises many unrelated types for a file that is not R's.
    except Exception:
        raise CentrumError("not an .rds file that can be read") from None


def _one(path: Path, content: Any, imported: ImportedData) -> None:
    first = content["radii"].iloc[0]
    image = path.with_name(PureWindowsPath(str(content["image"][0])).name)
    if not image.exists():
        raise CentrumError(f"its image {image.name} is not beside it")
    height, width = read_image(image).shape[:2]
    if abs(width / height / content["pixW2H"][0] - 1) > 1e-3:
        raise CentrumError(f"{image.name} is not the shape of the image that was read")
    u, v = (np.asarray(content["pts"][name], float) for name in "xy")
    points = np.column_stack([u * width - 0.5, (1 - v) * height - 0.5]).tolist()
    marks = [{"position": point} for point in points[1 : 1 + int(first["agecap"])]]
    if marks and imported.options.birth_mark:
        marks[0]["kind"] = "birth"
    per_height, unit = float(content["scalingFactor"][0]), _text(content.get("sbUnits"))
    mm = factor(unit or "mm", "mm")
    if per_height != 1 and not unit:
        imported.warnings.append(f"{path.name} has a scale with no unit; it is taken as mm.")
    elif per_height != 1 and not mm:
        imported.warnings.append(f"{path.name} has a scale in '{unit}', which is not used.")
    notes = (_text(content.get(name)) for name in ("description", "note"))
    imported.add(
        path.name,
        {
            "section": image.stem,
            "reader": imported.reader(_text([first.get("reading")])),
            "axis": points,
            "marks": marks,
            "note": "; ".join(filter(None, notes)),
            "image_size": (width, height),
        },
        specimen=Specimen(id=_text([first["id"]]) or image.stem),
        image=image,
        mm_per_px=per_height * mm / height if mm and per_height != 1 else None,
    )


def _text(values: Any) -> str:
    """Return the first of an R vector's values; "" for NULL or NA."""
    first = None if values is None or not len(values) else values[0]
    return (
        ""
        if first is np.ma.masked or pd.isna(first)
        else (f"{first:.15g}" if isinstance(first, float) else str(first)).strip()
    )
