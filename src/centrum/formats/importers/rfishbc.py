"""RFishBC's .rds files, each one reading of one image."""

import gzip
import io
import warnings
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from centrum.formats import limits
from centrum.formats.files import read_bytes
from centrum.formats.images.files import read_image
from centrum.formats.images.scale import MM_PER_UNIT
from centrum.formats.importers.incoming import ImportedData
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
    import rdata

    data = read_bytes(path, limits.SMALL_FILE_BYTES)
    try:
        plain = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.SMALL_FILE_BYTES)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return rdata.conversion.convert(rdata.parser.parse_data(plain, extension=".rds"))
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
    factor = float(content["scalingFactor"][0])
    unit = "mm" if content["sbUnits"] is None else str(content["sbUnits"][0])
    if factor != 1 and content["sbUnits"] is None:
        imported.warnings.append(f"{path.name} has a scale with no unit; it is taken as mm.")
    notes = (
        str(content[name][0]) for name in ("description", "note") if content.get(name) is not None
    )
    imported.add(
        path.name,
        {
            "section": image.stem,
            "reader": imported.reader(str(first["reading"])),
            "axis": points,
            "marks": marks,
            "note": "; ".join(filter(None, notes)),
            "image_size": (width, height),
        },
        specimen=Specimen(id=str(first["id"])),
        image=image,
        mm_per_px=None if factor == 1 else factor * MM_PER_UNIT[unit.lower()] / height,
    )
