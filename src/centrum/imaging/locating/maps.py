"""Show the network a part of a photograph, and get back maps of the section's parts."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from centrum.geometry import Floats
from centrum.imaging.layers import StoredLayers
from centrum.imaging.locating.network import SIZE, forward, network_input
from centrum.imaging.pixels import grey_or_rgb, halved, power_of_two

_LAYERS = StoredLayers("centrum.imaging.locating", "network.npz")
# A photograph is shrunk once, to about this size: enough for a close look at a small section.
_WORKING_SIZE = 800
# In training, pictures had about this many pixels for each pixel of the network's square.
_OVERSAMPLING = 1.4


@dataclass(frozen=True)
class Maps:
    """Probabilities on the network's grid, and at each place the direction (x, y) to the focus."""

    focus: Floats
    end: Floats
    middle: Floats
    wedge: Floats
    to_focus: Floats
    # The 2 × 3 matrix from the grid's (x, y) to the photograph's.
    to_image: Floats

    def in_image(self, points: Floats) -> Floats:
        """Return the photograph's (x, y) for points on the grid."""
        return points @ self.to_image[:, :2].T + self.to_image[:, 2]

    @property
    def step_px(self) -> float:
        """How many of the photograph's pixels lie between two places on the grid."""
        return float(np.hypot(*self.to_image[:, 0]))


class Mapper:
    """Maps any part of one photograph."""

    def __init__(self, image: NDArray) -> None:
        image = grey_or_rgb(image)
        self._factor = power_of_two(max(image.shape[:2]) / _WORKING_SIZE)
        small = halved(image, self._factor)
        self._picture = small if small.ndim == 3 else cv2.cvtColor(small, cv2.COLOR_GRAY2RGB)

    def map(
        self, corners: Floats, span: float, up: Floats | None = None, *, twice: bool = True
    ) -> Maps:
        """Map a square in which some points (x, y) take up `span` of the width.

        With `up`, the square is turned so that this direction points up, as the network knows best.
        Looking `twice` is steadier, and takes twice as long.
        """
        x, y = (0, -1) if up is None else up / np.hypot(*up)
        turn = np.array([[-y, x], [-x, -y]])
        turned = corners @ turn.T
        scale = span * SIZE / float(np.ptp(turned, axis=0).max())
        shift = (SIZE - 1) / 2 - scale * (turned.min(axis=0) + turned.max(axis=0)) / 2
        to_square = np.column_stack([scale * turn, shift])
        square = self._square(to_square, scale)
        found = _averaged(square, turned=up is None) if twice else forward(_LAYERS, square[None])[0]
        to_grid = (to_square - [[0, 0, 0.5], [0, 0, 0.5]]) / 2
        focus, end, middle, wedge = expit(found[..., :4]).transpose(2, 0, 1)
        return Maps(focus, end, middle, wedge, found[..., 5:], cv2.invertAffineTransform(to_grid))

    def _square(self, to_square: Floats, scale: float) -> Floats:
        shape = np.array(self._picture.shape[1::-1])
        size = (
            np.maximum(shape * min(scale * self._factor * _OVERSAMPLING, 1), 1).round().astype(int)
        )
        picture = cv2.resize(self._picture, size.tolist(), interpolation=cv2.INTER_AREA)
        across, down = self._factor * shape / size
        to_image = np.array([[across, 0, (across - 1) / 2], [0, down, (down - 1) / 2], [0, 0, 1]])
        return network_input(picture, to_square @ to_image)


def _averaged(square: Floats, *, turned: bool) -> Floats:
    """Return the mean answer for a square and for a copy that should mean the same.

    The copy has dark and light exchanged, and is mirrored; if `turned`, about its diagonal.
    """
    negative = square * np.array([-1, -1, -1, 1], np.float32)
    own, other = forward(
        _LAYERS, np.array([square, negative.swapaxes(0, 1) if turned else negative[:, ::-1]])
    )
    if turned:
        other = other.swapaxes(0, 1)[..., [0, 1, 2, 3, 4, 6, 5]]
    else:
        other = other[:, ::-1] * np.array([1, 1, 1, 1, 1, -1, 1], np.float32)
    return (own + other) / 2
