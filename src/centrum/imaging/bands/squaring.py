"""Slide the rows of a strip along its axis, so that slanting bands and their arcs cross it squarely."""

import cv2
import numpy as np
import scipy

from centrum.geometry import Floats

# The slant is measured in a few stretches of the axis, on evenly spaced samples clear of its ends.
_STRETCHES, _EVEN_SHARES = 6, np.linspace(0.15, 0.97, 252)
# Steps along the axis for each step across it: up to 60 degrees either way.
_SLANTS = np.linspace(-1.8, 1.8, 19)
# Rows this far apart are compared. Next neighbours share their blur, and agree at any slant.
_APART = 3
# Bands mostly cross an axis squarely, so a steep slant needs this much more agreement.
_STEEP_COST = 0.02
# A slant whose agreement, from 0 to 1, is this far under the best has a third of its weight.
_NEARLY_AS_GOOD = 0.025
# In even samples: the blur that leaves the bands, and the one over which contrast is evened out.
_LIGHTING_BLUR, _CONTRAST_BLUR = 7, 8
# Agreement is pooled over so many rows and stretches, or noise would be lined up into false bands.
_POOLED_ROWS, _POOLED_STRETCHES = 2.2, 1.5


def blur_along(rows: Floats, reach: int) -> Floats:
    """Blur each row, over about `reach` samples to either side."""
    for _ in range(2):
        rows = cv2.blur(rows, (2 * reach + 1, 1), borderType=cv2.BORDER_REPLICATE)
    return rows


def squared(light: Floats, along: Floats, across: Floats) -> Floats:
    """Return the strip with its bands upright. The middle rows do not move.

    `along` and `across` are where its columns and rows lie, as shares of the axis's length.
    """
    columns = np.arange(len(along))
    even = _resampled(light, np.interp(_EVEN_SHARES, along, columns))
    slants = np.pad(_slants(even, across), ((2, 1), (0, 0)), "edge")
    shifts = np.cumsum(slants * np.gradient(across)[:, None], axis=0)
    shifts -= shifts[len(across) // 2 - 1 : len(across) // 2 + 1].mean(axis=0)
    middles = _EVEN_SHARES.reshape(_STRETCHES, -1).mean(axis=1)
    blend = np.array([np.interp(along, middles, one) for one in np.eye(_STRETCHES)])
    return _resampled(light, np.interp(along + shifts @ blend, along, columns))


def _slants(even: Floats, across: Floats) -> Floats:
    """Return, for each row and stretch, the slant along which rows agree best."""
    detail = cv2.blur(even, (3, 1)) - blur_along(even, _LIGHTING_BLUR)
    detail /= np.sqrt(np.abs(blur_along(detail * detail, _CONTRAST_BLUR))) + np.float32(1e-3)
    steps = (across[_APART:] - across[:-_APART])[:, None] / (_EVEN_SHARES[1] - _EVEN_SHARES[0])
    products = np.array(
        [
            detail[:-_APART] * _resampled(detail[_APART:], np.arange(even.shape[1]) + slant * steps)
            for slant in _SLANTS
        ]
    )
    agreement = products.reshape(len(_SLANTS), len(steps), _STRETCHES, -1).mean(axis=3)
    agreement = scipy.ndimage.gaussian_filter(
        agreement, (0, _POOLED_ROWS, _POOLED_STRETCHES), mode="nearest"
    )
    agreement -= _STEEP_COST * _SLANTS[:, None, None] ** 2
    weights = np.exp((agreement - agreement.max(axis=0)) / _NEARLY_AS_GOOD)
    return scipy.ndimage.gaussian_filter(
        np.tensordot(_SLANTS, weights, 1) / weights.sum(axis=0), 1, mode="nearest"
    )


def _resampled(rows: Floats, columns: Floats) -> Floats:
    x, y = np.broadcast_arrays(columns, np.arange(len(rows))[:, None])
    x, y = np.ascontiguousarray(x, np.float32), np.ascontiguousarray(y, np.float32)
    return cv2.remap(rows, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
