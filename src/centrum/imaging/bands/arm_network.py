"""The network that reads the arms of a vertebra. It is trained on simulated sections alone."""

from typing import Any

from centrum.imaging.bands.arm_strip import COLUMNS, ROWS
from centrum.imaging.layers import Layers

# The six curves of `Evidence`; then the log odds of being on a band, of the marked bands being
# dark, and of the intermedialia lying on the side of the first rows. The last, of being past
# the birth mark, only helps in training.
OUTPUTS = 10
_WIDTH = 96


def forward(layers: Layers, pictures: Any, curves: Any, arms: int) -> Any:
    """Return (strips, COLUMNS, OUTPUTS). Each run of `arms` strips belongs to one section.

    A few layers look at the strip as a picture. A U-Net along the axis then weighs what they
    found, and at its coarser levels each arm also sees the mean of all the arms.
    """
    conv = layers.convolve

    def with_other_arms(name: str, x: Any) -> Any:
        grouped = x.reshape(-1, arms, *x.shape[1:])
        return (grouped + conv(name, grouped.mean(1), _WIDTH, (1, 5))[:, None]).reshape(x.shape)

    x = conv("strip1", pictures, 24, (4, 6), (2, 2))
    fine = conv("rows", pictures, 48, (ROWS, 6), (ROWS, 2)) + conv(
        "core", x[:, 4:8], 48, (4, 3), (4, 1)
    )
    fine = fine + conv("curves", curves[:, None], 48, (1, 6), (1, 2))
    x = conv("strip2", x, 48, (4, 4), (2, 2))
    x = x + conv("strip3", x, 48, (3, 3))
    x = conv("across", x, _WIDTH, (6, 3), (6, 1)) + conv("down0", fine, _WIDTH, (1, 4), (1, 2))
    skips = []
    for level in range(4):
        x = x + conv(f"mix{level}", x, _WIDTH, (1, 5))
        if level < 3:
            x = with_other_arms(f"arms{level}", x)
        skips.append(x)
        x = conv(f"down{level + 1}", x, _WIDTH, (1, 4), (1, 2))
    x = x + conv("wide", x, _WIDTH, (1, 9))
    x = x + conv("whole", x.mean(2)[:, :, None], _WIDTH, (1, 1))
    for level in reversed(range(4)):
        x = skips[level] + layers.enlarge(conv(f"lift{level}", x, _WIDTH, (1, 3)), (1, 2))
        x = x + conv(f"up{level}", x, _WIDTH, (1, 5))
    x = fine + layers.enlarge(conv("lift", x, 48, (1, 3)), (1, 2))
    x = x + conv("up", x, 48, (1, 5))
    return conv("out", x, 2 * OUTPUTS, (1, 3)).reshape(-1, COLUMNS, OUTPUTS)
