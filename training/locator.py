"""Train the network that finds a section's focus and arms. See docs/training.md."""

import cv2
import numpy as np
import torch
from torch.nn import functional

from centrum.imaging.locating.network import (
    BEYOND_FRAME,
    MAP_SIZE,
    OUTPUTS,
    SIZE,
    forward,
    network_input,
)
from centrum.simulation.noise import log_uniform
from training import examples, fitting

BATCH = 24
RULER = np.arange(MAP_SIZE, dtype=np.float32)


def recoloured(image, rng):
    picture = image.astype(np.float32) / 255
    if rng.uniform() < 0.5:
        picture = cv2.pow(picture, log_uniform(rng, 0.55, 1.8))
    if rng.uniform() < 0.5:
        mix = np.eye(3)[rng.permutation(3)] if rng.uniform() < 0.6 else np.full((3, 3), 1 / 3)
        picture = cv2.transform(picture, mix * np.exp(rng.normal(0, 0.1, (3, 1))))
    return 1 - picture if rng.uniform() < 0.3 else picture


def on_wider_ground(picture, rng):
    """Lay the picture, turned, on a flat ground. Also return the matrix that moved it."""
    height, width = picture.shape[:2]
    border = np.median(np.r_[picture[0], picture[-1], picture[:, 0], picture[:, -1]], axis=0)
    fill = border.tolist() if rng.uniform() < 0.6 else [float(rng.integers(2))] * 3
    turn = cv2.getRotationMatrix2D(
        (width / 2, height / 2), rng.uniform(0, 360) * (rng.uniform() < 0.7), 1
    )
    size = np.abs(turn[:, :2]) @ (width, height) * np.maximum(rng.uniform(0.4, 1.8, 2), 1)
    turn[:, 2] += size / 2 - (width / 2, height / 2)
    shrink = min(300 / size.max(), 1)
    turn *= shrink
    blurred = cv2.GaussianBlur(picture, (0, 0), 0.4 / shrink)
    return cv2.warpAffine(
        blurred, turn, (size * shrink).astype(int).tolist(), borderValue=fill
    ), turn


def view(corners, turn, span, rng):
    """The matrix that turns some points, a little distorted, and fits them into the square."""
    matrix = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    matrix = (np.diag([rng.choice([-1, 1]), 1]) + rng.normal(0, 0.04, (2, 2))) @ matrix
    low, high = (corners @ matrix.T).min(axis=0), (corners @ matrix.T).max(axis=0)
    scale = span * SIZE / (high - low).max()
    return np.column_stack(
        [scale * matrix, SIZE / 2 - scale * (low + high) / 2 + rng.normal(0, 3, 2)]
    )


def example(stored, rng):
    """Half are first looks at a whole picture; half are second looks, upright and close."""
    picture, sections = recoloured(stored["image"], rng), stored["sections"]
    size, moved = np.array(picture.shape[1::-1]), np.eye(3)
    if rng.uniform() < 0.2:
        picture, moved[:2] = on_wider_ground(picture, rng)
    if sections and rng.uniform() < 0.5:
        arms = [line @ moved[:2, :2].T + moved[:2, 2] for line, _, whole in sections[0] if whole]
        arms = arms if rng.uniform() < 0.3 else arms[:2]
        up = arms[0][-1] + arms[1][-1] - 2 * arms[0][0]
        turn = -np.arctan2(up[0], -up[1]) + rng.normal(0, 0.08)
        matrix = view(np.concatenate(arms), turn, rng.uniform(0.62, 0.86), rng)
    else:
        turn = rng.integers(4) * np.pi / 2 if rng.uniform() < 0.7 else rng.uniform(0, 2 * np.pi)
        corners = np.array([(0, 0), (1, 0), (0, 1), (1, 1)]) * picture.shape[1::-1]
        matrix = view(corners, turn, rng.uniform(0.82, 0.95), rng)
    square, maps = network_input(picture, matrix), targets(sections, size, matrix @ moved)
    maps[..., 3] *= square[::2, ::2, 3]
    return square, maps


def targets(sections, size, matrix):
    """The maps that the network should draw. `size` is the frame's, before `matrix` moves it."""
    scale = abs(np.linalg.det(matrix[:, :2])) ** 0.5
    beyond = BEYOND_FRAME / scale
    maps = np.zeros((OUTPUTS, MAP_SIZE, MAP_SIZE), np.float32)
    lines = np.zeros((2, SIZE, SIZE), np.uint8)

    def in_square(points):
        return points @ matrix[:, :2].T + matrix[:, 2]

    def spot(channel, point):
        x, y = np.exp(
            -0.5 * np.minimum(((RULER - (in_square(point)[:, None] - 0.5) / 2) / 1.4) ** 2, 40)
        )
        maps[channel] = np.maximum(maps[channel], y[:, None] * x)

    for arms in sections:
        focus = arms[0][0][0]
        spot(0, np.clip(focus, -beyond, size + beyond))
        for (one, _, _), (other, _, _) in (arms[:2], arms[2:]):
            cv2.fillPoly(lines[1], [in_square(np.r_[one, other[::-1]]).round().astype(np.int32)], 1)
        for line, width, whole in arms:
            seen = np.flatnonzero(((line > -beyond) & (line < size + beyond)).all(axis=1))
            if len(seen) < 2:
                continue
            if whole and len(seen) > len(line) / 2:
                spot(1, np.clip(line[min(seen[-1] + 1, len(line) - 1)], -beyond, size + beyond))
            points = (16 * in_square(line[seen])).round().astype(np.int32)
            cv2.polylines(lines[0], [points], False, 255, 1, cv2.LINE_AA, 4)
            own = np.zeros((MAP_SIZE, MAP_SIZE), np.uint8)
            cv2.polylines(
                own, [points // 2 - 4], False, 1, max(2, round(0.35 * width * scale)), cv2.LINE_8, 4
            )
            towards = in_square(focus) - in_square(line[-1])
            maps[4:, own > 0] = np.r_[1, towards / (np.hypot(*towards) + 1e-6)][:, None]
    middle = cv2.resize(cv2.GaussianBlur(lines[0] / np.float32(255), (0, 0), 1.6), (MAP_SIZE,) * 2)
    maps[2] = np.minimum(3.2 * middle, 1)
    maps[3] = lines[1, ::2, ::2]
    return maps.transpose(1, 2, 0)


def losses(stored):
    def of_a_batch(layers, rng):
        chosen = [example(stored[i], rng) for i in rng.integers(len(stored), size=BATCH)]
        squares, truth = (torch.from_numpy(np.array(part)) for part in zip(*chosen, strict=True))
        found = forward(layers, squares)
        surprise = functional.binary_cross_entropy_with_logits(
            found[..., :5], truth[..., :5], reduction="none"
        )
        focus, ends, middle, wedge, arm = surprise.sum((1, 2)).mean(0)
        astray = ((found[..., 5:] - truth[..., 5:]).abs() * truth[..., 4:5]).sum() / BATCH
        return {
            "focus": focus / 15,
            "ends": ends / 30,
            "middle": middle / 120,
            "wedge": wedge / 2000,
            "arm": arm / 800,
            "direction": astray / 1000,
        }

    return of_a_batch


if __name__ == "__main__":
    options = fitting.arguments(__doc__)
    fitting.fit(
        losses(examples.load(options.examples, "pictures")), [-6.0, -5, -3, -1, -2, 0, 0], options
    )
