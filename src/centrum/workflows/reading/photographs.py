"""Photographs decoded on other threads, ahead of need."""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from numpy.typing import NDArray

from centrum.formats import read_image
from centrum.formats.images.identity import identity
from centrum.imaging.enhance import Enhancement, enhance

_THREAD = ThreadPoolExecutor(1, "centrum-images")


@dataclass(frozen=True)
class Photograph:
    """`pixels` are measured; `shown` is what the reader sees."""

    pixels: NDArray
    shown: NDArray
    identity: str


class Photographs:
    """Holds only the photographs last asked for, so that memory stays flat."""

    def __init__(self) -> None:
        self._held: dict[tuple[Path, Enhancement], Future[Photograph]] = {}

    def want(self, paths: Sequence[Path], how: Enhancement) -> Future[Photograph]:
        """Start on these paths in order, forget all others, and return the first."""
        before, self._held = self._held, {}
        sound = {
            key: f
            for key, f in before.items()
            if not (f.done() and (f.cancelled() or f.exception()))
        }
        decoded = {path: f.result().pixels for (path, _), f in sound.items() if f.done()}
        for key, future in before.items():
            if key[0] not in paths or key[1] != how:
                future.cancel()
        for path in paths:
            self._held[path, how] = sound.get((path, how)) or _THREAD.submit(
                _load, path, how, decoded.get(path)
            )
        return self._held[paths[0], how]


def _load(path: Path, how: Enhancement, pixels: NDArray | None) -> Photograph:
    pixels = read_image(path) if pixels is None else pixels
    return Photograph(pixels, enhance(pixels, how), identity(path, pixels))
