"""Run the layers of a small convolutional network on numpy.

A network is written once, as a function of `Layers`. Here the layers have stored weights; in
training/ they are torch's. Arrays have the shape (pictures, rows, columns, channels) in both.
"""

from functools import cache
from importlib.resources import files
from typing import Any, Protocol

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from centrum.geometry import Floats

Pair = tuple[int, int]


class Layers(Protocol):
    """What a network is built from."""

    def convolve(
        self, name: str, x: Any, channels: int, kernel: Pair, stride: Pair = (1, 1)
    ) -> Any:
        """Return a convolution's output. It is cut off at 0, unless the layer's name is "out"."""

    def enlarge(self, x: Any, by: Pair) -> Any:
        """Repeat rows and columns."""


class StoredLayers:
    """Layers with the weights in a file of the package."""

    def __init__(self, package: str, file_name: str) -> None:
        self._source = package, file_name

    def convolve(
        self, name: str, x: Floats, channels: int, kernel: Pair, stride: Pair = (1, 1)
    ) -> Floats:
        """Return a convolution's output. It is cut off at 0, unless the layer's name is "out"."""
        weights = _load(*self._source)
        count, height, width, depth = x.shape
        top, left = padding(kernel, stride)
        padded = np.zeros((count, height + 2 * top, width + 2 * left, depth), np.float32)
        padded[:, top : top + height, left : left + width] = x
        windows = sliding_window_view(padded, (*kernel, depth), (1, 2, 3))
        windows = windows[:, :: stride[0], :: stride[1], 0]
        y = np.empty((*windows.shape[:3], channels), np.float32)
        # One picture at a time, so that its windows stay in the processor's cache.
        for picture, result in zip(windows, y.reshape(count, -1, channels), strict=True):
            np.matmul(picture.reshape(len(result), -1), weights[f"{name}.weight"].T, out=result)
        y += weights[f"{name}.bias"]
        return y if name == "out" else np.maximum(y, 0, out=y)

    def enlarge(self, x: Floats, by: Pair) -> Floats:
        """Repeat rows and columns."""
        return x.repeat(by[1], axis=2).repeat(by[0], axis=1)


def padding(kernel: Pair, stride: Pair) -> Pair:
    """Return the border of zeros with which a layer shrinks a picture by exactly its stride."""
    return (kernel[0] - stride[0]) // 2, (kernel[1] - stride[1]) // 2


@cache
def _load(package: str, file_name: str) -> dict[str, Floats]:
    with files(package).joinpath(file_name).open("rb") as file:
        return {name: array.astype(np.float32) for name, array in np.load(file).items()}
