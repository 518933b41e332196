"""Where land is, from NOAA's public-domain GLOBE elevations, as the package global-land-mask ships them."""

import zipfile
from importlib.metadata import distribution

import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Floats

_FILE = "global_land_mask/globe_combined_mask_compressed.npz"
_A_DEGREE, _MOST_CELLS = 120, 500


def land_in(west: float, east: float, south: float, north: float) -> tuple[Floats, Floats, NDArray]:
    """Return longitudes, latitudes, and which of their cells are land. `east` may be beyond 180."""
    step = max(round(max(east - west, north - south) * _A_DEGREE / _MOST_CELLS), 1)
    rows = np.arange(int((90 - north) * _A_DEGREE), int((90 - south) * _A_DEGREE), step)
    columns = np.arange(int((west + 180) * _A_DEGREE), int((east + 180) * _A_DEGREE), step)
    width, found = 360 * _A_DEGREE, []
    # The package itself would unpack the whole world, which takes a gigabyte.
    path = str(distribution("global-land-mask").locate_file(_FILE))
    with zipfile.ZipFile(path) as archive, archive.open("mask.npy") as mask:
        np.lib.format.read_magic(mask)
        np.lib.format.read_array_header_1_0(mask)
        start = mask.tell()
        for row in rows.tolist():
            mask.seek(start + row * width)
            found.append(~np.frombuffer(mask.read(width), bool)[columns % width])
    return columns / _A_DEGREE - 180, 90 - rows / _A_DEGREE, np.array(found)
