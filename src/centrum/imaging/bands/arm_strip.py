"""An arm and its surroundings, straightened for the network that reads vertebrae.

Samples lie closest together where the detail is: toward the edge, where bands crowd, and near the
axis, where the arm's faces show their notches.
"""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from centrum.geometry import Axis, Floats
from centrum.imaging.bands.squaring import blur_along, squared
from centrum.imaging.pixels import brightness, check_in_frame, sample_averaged
from centrum.imaging.strip import points_across

ROWS, COLUMNS = 24, 640
# The last columns lie past the edge, so that its rim can be told from a band.
SAMPLES = 620
# Samples at the edge lie this many times as close together as those at the focus.
_CROWDING = 2.7
# The strip reaches this share of the axis's length to each side, into the intermedialia's arcs.
_REACH, _ROW_SPREAD = 0.23, 2.1
# Twice as many rows are measured as are kept: they are averaged once the bands are upright.
_ACROSS = _REACH * np.sinh(_ROW_SPREAD * np.linspace(-1, 1, 2 * ROWS)) / np.sinh(_ROW_SPREAD)
# The rows that lie inside even a thin arm, and the columns clear of the focus and the edge.
_CORE = np.s_[ROWS // 2 - 2 : ROWS // 2 + 2, COLUMNS // 5 : SAMPLES - 25]
# The arm network was trained with all the numbers here, so a change to one needs new training.
# The `reaches` of `points_across`. The first is also that of the axis's heading.
_REACHES = 0.04, 0.5, 0.08
# Pixels are averaged in blocks of about this many steps at the edge, since most steps are longer.
_AVERAGED_STEPS = 1.4
# In columns: the blurs that leave fine lines and broad bands, and the stretch left out at the edge.
_FINE_BLUR, _BROAD_BLUR, _RIM = 7, 32, 10
# The unit of each picture is a multiple of its contrast, plus about half of one grey level in 255,
# under which there is only rounding. It puts the pictures' usual values near 1.
_ANATOMY_UNIT, _BAND_UNIT, _LEAST_UNITS = 0.6, 3, (4e-3, 2e-3, 1.5e-3)
# These bring the axis's heading, and its change at a bend, to about 1 as well.
_HEADING_GAIN, _BEND_GAIN = 4, 150


def share_at(samples: ArrayLike) -> Floats:
    """Return how far along the axis samples lie, from 0 at the focus to 1 at the edge."""
    return np.log1p((_CROWDING - 1) * np.asarray(samples) / (SAMPLES - 1)) / np.log(_CROWDING)


def sample_at(shares: ArrayLike) -> Floats:
    """The inverse of `share_at`."""
    return (_CROWDING ** np.asarray(shares) - 1) / (_CROWDING - 1) * (SAMPLES - 1)


SHARES = share_at(np.arange(COLUMNS))


@dataclass(frozen=True)
class ArmStrip:
    """`light` is brightness, of shape (ROWS, COLUMNS).

    `heading` is the axis's direction at each column, in radians from the line from focus to edge.
    """

    light: Floats
    heading: Floats


def measure_strip(image: NDArray, axis: Axis) -> ArmStrip:
    """Sample a grey or colour image around an axis."""
    check_in_frame(image, axis)
    along = SHARES * axis.length
    # Each row is the mean of three lines, since the outer rows lie many pixels apart.
    across = np.interp(np.arange(6 * ROWS), np.arange(1, 6 * ROWS, 3), _ACROSS) * axis.length
    x, y = points_across(axis, along, across, _REACHES)
    finest_step = (along[SAMPLES] - along[SAMPLES - 1]) * _AVERAGED_STEPS
    light = brightness(sample_averaged(image, x, y, finest_step, quickly=True))
    near = axis.normals(along, _REACHES[0] * axis.length)
    chord = axis.vertices[-1] - axis.vertices[0]
    heading = np.arctan2(-near @ chord, near @ (chord[::-1] * (-1, 1)))
    upright = squared(light.reshape(-1, 3, COLUMNS).mean(axis=1), SHARES, _ACROSS)
    return ArmStrip(upright.reshape(ROWS, 2, COLUMNS).mean(axis=1), heading.astype(np.float32))


def network_input(strip: ArmStrip, darkness: int) -> tuple[Floats, Floats]:
    """Return the pictures (ROWS, COLUMNS, 3) and the curves (COLUMNS, 4) to be read.

    The pictures are the anatomy, the broad bands and the fine lines, each scaled by its own contrast.
    `darkness` is 1 to mark the dark bands, -1 the light ones, and 0 whichever are narrower.
    """
    light = strip.light - np.median(strip.light[_CORE])
    # The ground beyond the edge is kept out of the trend, where it would hide the last bands.
    inside = light.copy()
    inside[:, SAMPLES - _RIM :] = light[:, : SAMPLES - _RIM][:, -4:].mean(axis=1, keepdims=True)
    fine, broad = light - blur_along(inside, _FINE_BLUR), light - blur_along(inside, _BROAD_BLUR)
    contrasts = np.add(
        _LEAST_UNITS,
        [
            _ANATOMY_UNIT * light[::2, ::4].std(),
            *(_BAND_UNIT * np.median(np.abs(detail[_CORE])) for detail in (broad, fine)),
        ],
    )
    pictures = cv2.merge(
        [p / float(c) for p, c in zip((light, broad, fine), contrasts, strict=True)]
    )
    # One bubble or glint must not outshine the bands.
    pictures /= np.sqrt(1 + np.abs(pictures))
    bend = np.gradient(strip.heading)
    curves = [
        _HEADING_GAIN * strip.heading,
        np.tanh(_BEND_GAIN * bend),
        2 * SHARES - 1,
        np.full(COLUMNS, darkness),
    ]
    return pictures, np.column_stack(curves).astype(np.float32)
