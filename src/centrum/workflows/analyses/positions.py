"""Where the animals were caught."""

import re
from functools import partial

import numpy as np
import pandas as pd

from centrum.formats.land import land_in
from centrum.formats.tables import cells
from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.regression import complete
from centrum.report.life_findings import PositionFindings
from centrum.workflows.analyses.sources.interface import Source

_DEGREES = re.compile(
    r"([NSEWO]?)\s*(-?[\d.,]+)[°º\s]*([\d.,]*)['′\s]*([\d.,]*)[\"″'\s]*([NSEWO]?)", re.IGNORECASE
)
_LEAST_MARGIN = 1.5


def analyse_positions(source: Source, by: str | None = None) -> PositionFindings:
    """Return the animals' positions, and the land around them."""
    table, warnings = source.animals, list[str]()

    def degrees(role: str, most: float) -> Floats:
        parser = partial(_degrees, most=most)
        return np.array(
            table.parse(table.needed(role), parser, warnings, cells.has_no_value), float
        )

    latitude, longitude = degrees("latitude", 90), degrees("longitude", 360)
    kept, exclusions = complete({"latitude": latitude, "longitude": longitude}, source.labels())
    if not kept.any():
        raise CentrumError(" ".join(warnings[:1]) or "No animal has a position.")
    # A sample may straddle the date line, so the map is cut where that makes it narrower.
    longitude = min(
        ((longitude[kept] + 180) % 360 - 180, longitude[kept] % 360),
        key=lambda own: round(np.ptp(own), 6),
    )
    latitude = latitude[kept]
    margin = max(0.25 * max(np.ptp(longitude), np.ptp(latitude)), _LEAST_MARGIN)
    land = land_in(
        longitude.min() - 1.5 * margin,
        longitude.max() + 1.5 * margin,
        max(latitude.min() - margin, -89),
        min(latitude.max() + margin, 89),
    )
    groups = np.array(source.groups(by))[kept]
    data = pd.DataFrame({"longitude": longitude, "latitude": latitude, "group": groups})
    return PositionFindings(data, land, exclusions, tuple(warnings))


def _degrees(cell: str, most: float) -> float:
    """Parse decimal degrees, or degrees, minutes and seconds, with a sign or a letter. O is west."""
    match = _DEGREES.fullmatch(cell.replace("−", "-"))
    parts = (
        [cells.rough_number(own or "0") for own in match.groups()[1:4]] if match else [np.nan] * 3
    )
    value = abs(parts[0]) + parts[1] / 60 + parts[2] / 3600
    if not (match and value <= most):
        raise ValueError("is no position. Write decimal degrees, such as -23.5")
    negative = match[2].startswith("-") or (match[1] + match[5]).upper() in ("S", "W", "O")
    return -value if negative else value
