"""The network that finds a section's parts. It is trained on simulated sections alone."""

from typing import Any

import cv2
import numpy as np

from centrum.geometry import Floats
from centrum.imaging.layers import Layers

# The network sees a square of this many pixels, and answers on one half as wide.
SIZE, MAP_SIZE = 192, 96
# The log odds of a focus, an arm's end, an arm's middle line, the intermedialia and an arm;
# then x and y of the direction from an arm to its focus.
OUTPUTS = 7
# An end or a focus that the frame cuts off is shown this many pixels outside the photograph.
BEYOND_FRAME = 4.0
_WIDTHS = (32, 64, 96, 128)


def network_input(picture: Floats, to_square: Floats) -> Floats:
    """Return (SIZE, SIZE, 4): the colours in units of their own spread, and where the picture is.

    `picture` is RGB from 0 to 1. `to_square` is the 2 × 3 matrix from its pixels to the square's.
    """
    rgba = cv2.cvtColor(picture, cv2.COLOR_RGB2RGBA)
    square = cv2.warpAffine(rgba, to_square, (SIZE, SIZE), flags=cv2.INTER_LINEAR)
    inside = (square[..., 3] > 0.99).astype(np.uint8)
    means, spreads = cv2.meanStdDev(square, mask=inside)
    # The floor keeps a blank picture's noise from being blown up into shapes.
    gain = 1 / (float(spreads[:3].mean()) + 0.02)
    scaling = np.diag([gain, gain, gain, 1])
    scaling[:3, 3] = -gain * means[:3, 0]
    return cv2.transform(square, scaling)


def forward(layers: Layers, squares: Any) -> Any:
    """Return (pictures, MAP_SIZE, MAP_SIZE, OUTPUTS), from a U-Net."""
    conv = layers.convolve
    x = conv("first", squares, 16, (4, 4), (2, 2))
    skips = []
    for level, width in enumerate(_WIDTHS):
        x = conv(f"down{level}", x, width, (4, 4), (2, 2))
        x = x + conv(f"mix{level}", x, width, (3, 3))
        if level:
            x = x + conv(f"again{level}", x, width, (3, 3))
        skips.append(x)
    x = x + conv("whole", x.mean(1).mean(1)[:, None, None], _WIDTHS[-1], (1, 1))
    for level in reversed(range(len(_WIDTHS) - 1)):
        x = skips[level] + layers.enlarge(conv(f"lift{level}", x, _WIDTHS[level], (3, 3)), (2, 2))
        x = x + conv(f"up{level}", x, _WIDTHS[level], (3, 3))
    half = MAP_SIZE // 2
    blocks = conv("out", x, 4 * OUTPUTS, (3, 3)).reshape(-1, half, half, 2, 2, OUTPUTS)
    return blocks.swapaxes(2, 3).reshape(-1, MAP_SIZE, MAP_SIZE, OUTPUTS)
