"""One of the pictures in a file, before it is decoded."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, product

from numpy.typing import NDArray

MOST_PICTURES = 1000
_AXES = {"C": "channel", "Z": "depth", "T": "time", "S": "scene", "M": "tile", "P": "position"}


@dataclass(frozen=True)
class Picture:
    """`size` is width and height. `pixel_mm` is a pixel's width and height, if the file states them."""

    name: str
    size: tuple[int, int]
    read: Callable[[], NDArray]
    pixel_mm: tuple[float, ...] = ()


def planes_of(sizes: Mapping[str, int], name: str = "") -> Iterator[tuple[str, dict[str, int]]]:
    """Yield a name and the indices for each plane along some axes, such as {"Z": 5, "C": 2}."""
    for indices in islice(product(*map(range, sizes.values())), MOST_PICTURES):
        place = dict(zip(sizes, indices, strict=True))
        parts = (f"{_AXES.get(a, 'plane')} {i + 1}" for a, i in place.items() if sizes[a] > 1)
        yield " ".join(filter(None, (name, *parts))), place
