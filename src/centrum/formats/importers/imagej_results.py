"""ImageJ's Results table: a row for each point, and perhaps one for a measured line."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from centrum.formats.tables.finding.sheets import read_table
from centrum.formats.tables.meaning.summary_rows import only_data
from centrum.geometry import Floats
from centrum.outcomes import CentrumError

# Points that span this share of a line's length include both its ends.
_SPANS_THE_LINE = 0.97


@dataclass
class Measured:
    """What was measured on one image. Each of `lines` is a middle x and y, an angle and a length."""

    points: list[Floats] = field(default_factory=list)
    lines: list[Floats] = field(default_factory=list)

    def axis(self) -> Floats:
        """Return the ends of the line along which the points lie; none if they include those ends."""
        if not self.points:
            raise CentrumError("has a line but no points; mark the bands with the point tool")
        span = np.linalg.norm(np.subtract(self.points, self.points[0]), axis=1).max()
        # A shorter line measures something else, such as the scale bar.
        longer = [line for line in self.lines if span < _SPANS_THE_LINE * line[3]]
        if not longer:
            return np.empty((0, 2))
        x, y, degrees, length = longer[0]
        if len(self.lines) > 1 or not (x or y) or np.isnan([x, y, degrees]).any():
            raise CentrumError(
                f"its line is {length:g} long and its points span {span:g}, so they lack the focus or "
                "the edge; and the table does not say where that line lies. Click the focus and the "
                "edge as points too, or save the line and the points from the ROI Manager"
            )
        # ImageJ's angles rise upward, and its y downward.
        half = length / 2 * np.array([np.cos(np.radians(degrees)), -np.sin(np.radians(degrees))])
        return np.add((x, y), [-half, half])


def read_results(path: Path, section: str | None) -> dict[str, Measured]:
    """Return what was measured on each image, by the image's name."""
    table = only_data(read_table(path, ["X", "Y"]))
    x, y = (table.numbers(table.column(name)) for name in "XY")
    angle, length = (
        table.numbers(next(iter(table.find_all(n)), None)) for n in ("Angle", "Length")
    )
    found: dict[str, Measured] = defaultdict(Measured)
    for i, label in enumerate(table.text(table.find("Label"))):
        own = found[section or label.split(":")[0] or path.stem]
        if length[i] > 0:
            own.lines.append(np.array([x[i], y[i], angle[i], length[i]]))
        elif np.isnan(x[i] + y[i]):
            raise CentrumError(
                f"{path}, row {table.row_numbers[i]}: X or Y is empty. Delete the row."
            )
        elif x[i] or y[i]:
            own.points.append(np.array([x[i], y[i]]))
        else:
            raise CentrumError(
                f"{path}, row {table.row_numbers[i]}: X and Y are 0, as ImageJ writes for a line or an "
                "area. Delete the row, and keep only points."
            )
    return found
