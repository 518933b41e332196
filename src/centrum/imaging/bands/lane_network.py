"""The network that reads the lanes of any banded tissue. It is trained on simulated bands alone."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from centrum.geometry import Floats
from centrum.imaging.bands.profile import LANES, smooth
from centrum.imaging.strip import SAMPLES

INPUTS = 4 * LANES + 3
LEVELS = 5
OUTPUTS = 8
MIRRORED = [*(s * LANES + lane for s in range(4) for lane in reversed(range(LANES))), -3, -2, -1]
# Uneven light, and the steep darkening or brightening where a section thins toward its edge.
_SHARE = np.linspace(-1, 0, SAMPLES)
_LIGHTING = np.linalg.qr(
    np.column_stack(
        [_SHARE**0, _SHARE, *(np.exp(_SHARE / reach) for reach in (0.012, 0.035, 0.12))]
    )
)[0].astype(np.float32)
# The weights were trained with the numbers below. Blurs, in samples, that part lines from bands and
# bands from zones; and the blur at which only the tissues' own tones are left.
_BLURS, _TONE_BLUR = (4, 16, 56), 40
# These bring the tones and the axis's turning to about the size of the other inputs.
_TONE_GAIN, _TURNING_GAIN = 1 / 8, 40


def features(lanes: Floats, turning: Floats, birth_mark: bool) -> Floats:
    """Return the network's input, (INPUTS, SAMPLES): each lane at four scales, and three hints."""
    levels = smooth(lanes, _TONE_BLUR)
    lanes = lanes - lanes @ _LIGHTING @ _LIGHTING.T
    fine, medium, coarse = (_trend(lanes, sigma) for sigma in _BLURS)
    middle = LANES // 2
    contrast = np.median(
        np.abs(lanes - medium)[middle - 1 : middle + 2, SAMPLES // 8 : -SAMPLES // 16]
    )
    unit = 2 * contrast + 1e-3
    scales = [lanes - fine, fine - medium, medium - coarse, (levels - levels[middle]) * _TONE_GAIN]
    hints = [
        _TURNING_GAIN * turning,
        np.linspace(-1, 1, SAMPLES),
        np.full(SAMPLES, float(birth_mark)),
    ]
    return np.concatenate([np.arcsinh(np.concatenate(scales) / unit), hints], dtype=np.float32)


def inverted(inputs: Floats) -> Floats:
    """Return the input for the same lanes with dark and light exchanged."""
    return np.concatenate([-inputs[: 4 * LANES], inputs[4 * LANES :]])


def _trend(lanes: Floats, sigma: float) -> Floats:
    """Blur, and add back the blurred remainder, so that curved lighting is followed exactly."""
    blurred = smooth(lanes, sigma)
    return blurred + smooth(lanes - blurred, sigma)


def forward(x: Any, layer: Callable[[str, Any], Any], repeat: Callable[[Any], Any]) -> Any:
    """Run a one-dimensional U-Net, given its layers by name, on numpy arrays or torch tensors."""
    skips = []
    for level in range(LEVELS):
        x = layer(f"down{level}", x)
        x = x + layer(f"mix{level}", x)
        skips.append(x)
    x = x + layer("wide", x) + layer("whole", x.mean(-1)[..., None])
    for level in reversed(range(LEVELS - 1)):
        x = skips[level] + repeat(layer(f"lift{level}", x))
        x = x + layer(f"up{level}", x)
    return layer("out", x)


def read(inputs: Floats) -> Floats:
    """Return (OUTPUTS, SAMPLES) for the output of `features`.

    The first seven are the curves of `Evidence`. The last is above 0 where the narrow bands are dark.
    Which side of the axis is which is an accident, so the mirror image is weighed too.
    """
    mirrored = inputs[MIRRORED]
    mirrored[4 * LANES] *= -1
    one, other = (
        forward(x, _layer, lambda x: np.repeat(x, 2, axis=-1)) for x in (inputs, mirrored)
    )
    paired = (one + other) / 2
    return paired.reshape(OUTPUTS, 2, -1).transpose(0, 2, 1).reshape(OUTPUTS, SAMPLES)


@cache
def _weights() -> dict[str, Floats]:
    with files("centrum.imaging.bands").joinpath("lane_network.npz").open("rb") as file:
        return {name: array.astype(np.float32) for name, array in np.load(file).items()}


def _layer(name: str, x: Floats) -> Floats:
    kernel, bias = _weights()[f"{name}.weight"], _weights()[f"{name}.bias"]
    size, stride = kernel.shape[2], 2 if name.startswith("down") else 1
    pad = (size - stride) // 2
    padded = np.zeros((len(x), x.shape[1] + 2 * pad), np.float32)
    padded[:, pad : pad + x.shape[1]] = x
    row, item = padded.strides
    shape = (len(x), size, x.shape[1] // stride)
    windows: Floats = np.ndarray(shape, np.float32, padded, strides=(row, item, stride * item))
    y = kernel.reshape(len(kernel), -1) @ windows.reshape(-1, shape[2])
    y += bias[:, None]
    return y if name == "out" else np.maximum(y, 0)
