"""Candidate outlines of a section, whatever its colour and its ground."""

from collections.abc import Iterator

import cv2
import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Floats

Mask = NDArray[np.uint8]

# Shares of the tissue's own contrast with the ground. A faint arm needs a low cut, and a section
# in a halo of mountant a high one.
_CUTS = (0.1, 0.18, 0.3, 0.48)
_SMALLEST = 0.008
_LEAST_CONTRAST = 0.03


def outlines(picture: Floats) -> Iterator[Mask]:
    """Yield filled masks that may be the section, from a small (rows, columns, channels) picture."""
    padding = _padding(picture)
    frames = [np.ones_like(padding)] + ([1 - padding] if 0 < padding.mean() < 0.8 else [])
    for frame in frames:
        difference = picture - _ground(picture, frame)
        contrast = np.sqrt(np.einsum("ijc,ijc->ij", difference, difference) / picture.shape[2])
        contrast = cv2.medianBlur(contrast * (1 - padding), 3)
        level = float(np.percentile(contrast[::3, ::3], 97))
        if level > _LEAST_CONTRAST:
            for cut in _CUTS:
                yield from _bodies((contrast > cut * level).astype(np.uint8))


def _padding(picture: Floats) -> Mask:
    """Return the perfectly flat areas at the border: a rotated picture's corners, or burnt-out ground."""
    grey, square = picture @ np.ones(picture.shape[2], np.float32), np.ones((5, 5), np.uint8)
    flat = (cv2.dilate(grey, square) - cv2.erode(grey, square) < 1e-3).astype(np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(flat, connectivity=4)
    at_border = np.zeros(len(stats), np.uint8)
    at_border[np.r_[labels[0], labels[-1], labels[:, 0], labels[:, -1]]] = 1
    at_border[0] = 0
    at_border *= stats[:, cv2.CC_STAT_AREA] > 0.004 * flat.size
    return cv2.dilate(at_border[labels], square)


def _ground(picture: Floats, frame: Mask) -> Floats:
    """Fit the ground's colour, as a quadratic surface, to the pixels around the frame's border."""
    inner = cv2.erode(
        frame, np.ones((25, 25), np.uint8), borderType=cv2.BORDER_CONSTANT, borderValue=0
    )
    rows, columns = np.divmod(np.flatnonzero(frame > inner)[::11], frame.shape[1])
    known = _quadratic(rows / frame.shape[0], columns / frame.shape[1])
    colours = picture[rows, columns]
    fit = np.zeros((6, picture.shape[2]), np.float32)
    fit[0] = np.median(colours, axis=0)
    for _ in range(4):
        misfit = np.abs(colours - known @ fit).sum(axis=1)
        kept = misfit <= 2.5 * np.median(misfit)
        a = known[kept]
        # The border alone barely fixes the surface's height at the middle, so curvature is damped.
        damping = np.diag([0, 1e-4, 1e-4, 1e-4, 1e-3, 1e-3]) * len(a)
        fit = np.linalg.solve(a.T @ a + damping, a.T @ colours[kept]).astype(np.float32)
    coarse = _quadratic(*(np.mgrid[:40, :40] + 0.5) / 40) @ fit
    return cv2.resize(coarse, frame.shape[::-1]).reshape(picture.shape)


def _quadratic(down: Floats, across: Floats) -> Floats:
    y, x = 2 * down - 1, 2 * across - 1
    return np.stack(
        [np.ones_like(x), x, y, x * y, x * x + y * y, x * x - y * y], -1, dtype=np.float32
    )


def _bodies(cut: Mask) -> Iterator[Mask]:
    """Yield the largest pieces, cleared of specks, and the two largest together."""
    opened = cv2.morphologyEx(
        cut, cv2.MORPH_OPEN, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (7, 7))
    )
    pieces = sorted(
        cv2.findContours(opened, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0],
        key=cv2.contourArea,
        reverse=True,
    )
    pieces = [piece for piece in pieces[:3] if cv2.contourArea(piece) > _SMALLEST * cut.size]
    groups = [[piece] for piece in pieces]
    # The narrow waist of a bow-tie may not survive the clearing.
    if len(pieces) > 1 and cv2.contourArea(pieces[1]) > 0.4 * cv2.contourArea(pieces[0]):
        groups.append(pieces[:2])
    for group in groups:
        body = cv2.drawContours(np.zeros_like(cut), group, -1, 1, cv2.FILLED)
        yield body | (cv2.dilate(body, np.ones((3, 3), np.uint8)) & cut)
