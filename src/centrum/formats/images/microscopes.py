"""The own formats of microscopes and phones. Their libraries come with the extra `microscope`."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from centrum.formats import limits
from centrum.formats.images.picture import Picture, planes_of
from centrum.outcomes import CentrumError

_MM_IN_A_METRE = 1000


def own_format_pictures(path: Path) -> list[Picture]:
    """Return the pictures in a file of one of OWN_FORMATS."""
    library, read = OWN_FORMATS[path.suffix.lower()]
    try:
        module = import_module(library)
    except ImportError:
        raise CentrumError(
            f'{path}: to open this format, install its reader with: pip install "centrum[microscope]". '
            "Or export it as TIFF."
        ) from None
    return read(module, path)


def _czi(czifile: Any, path: Path) -> list[Picture]:
    with czifile.CziFile(path) as file:
        distances = ElementTree.fromstring(file.metadata()).iterfind(
            "Metadata/Scaling/Items/Distance"
        )
        metres = {own.get("Id"): float(own.findtext("Value") or 0) for own in distances}
        scale = tuple(metres[side] * _MM_IN_A_METRE for side in "XY" if metres.get(side))
        # The last czifile for Python 3.11 has no scenes, and calls the colours "0".
        if hasattr(czifile.CziFile, "scenes"):
            scenes = {key: dict(scene.sizes) for key, scene in file.scenes.items()}
        else:
            scenes = {
                None: dict(
                    zip(file.axes.replace("S", "P").replace("0", "S"), file.shape, strict=True)
                )
            }
    return [
        Picture(
            name, (sizes["X"], sizes["Y"]), partial(_czi_plane, czifile, path, key, place), scale
        )
        for number, (key, sizes) in enumerate(scenes.items(), 1)
        for name, place in planes_of(
            {axis: size for axis, size in sizes.items() if axis not in "YXS"},
            f"scene {number}" * (len(scenes) > 1),
        )
    ]


def _czi_plane(czifile: Any, path: Path, scene: int | None, place: dict[str, int]) -> NDArray:
    with czifile.CziFile(path) as file:
        whole = file if scene is None else file.scenes[scene]
        if np.prod(whole.shape, dtype=float) * whole.dtype.itemsize > limits.IMAGE_BYTES:
            raise Image.DecompressionBombError
        if scene is None and any(
            e.compression not in czifile.czifile.DECOMPRESS for e in file.subblock_directory
        ):
            raise ValueError("its compression can be read only with Python 3.12 or later")
        # With more workers, the old czifile gives black for a tile that it cannot decode.
        pixels = whole.asarray(max_workers=1) if scene is None else whole.asarray()
    return pixels[tuple(place.values())]


def _lif(liffile: Any, path: Path) -> list[Picture]:
    with liffile.LifFile(path) as file:
        return [
            Picture(
                name,
                (image.sizes["X"], image.sizes["Y"]),
                partial(_lif_plane, liffile, path, number, place),
                tuple(
                    abs(float(metres[1] - metres[0])) * _MM_IN_A_METRE
                    for side in "XY"
                    if (metres := image.coords.get(side)) is not None
                ),
            )
            for number, image in enumerate(file.images)
            if {"X", "Y"} <= image.sizes.keys()
            for name, place in planes_of(
                {axis: size for axis, size in image.sizes.items() if axis not in "YXS"}, image.name
            )
        ]


def _lif_plane(liffile: Any, path: Path, number: int, place: dict[str, int]) -> NDArray:
    with liffile.LifFile(path) as file:
        return np.array(file.images[number].frame(**place))


def _nd2(nd2: Any, path: Path) -> list[Picture]:
    with nd2.ND2File(path) as file:
        sizes, voxel = dict(file.sizes), file.voxel_size()
        # With no calibration, nd2 gives 1 µm.
        calibrated = file.is_legacy or all(file.metadata.channels[0].volume.axesCalibrated[:2])
    scale = (voxel.x / 1000, voxel.y / 1000) if calibrated and (voxel.x, voxel.y) != (1, 1) else ()
    outer = {axis: size for axis, size in sizes.items() if axis not in "YXS"}
    return [
        Picture(name, (sizes["X"], sizes["Y"]), partial(_nd2_plane, nd2, path, outer, place), scale)
        for name, place in planes_of(outer)
    ]


def _nd2_plane(nd2: Any, path: Path, outer: dict[str, int], place: dict[str, int]) -> NDArray:
    """A frame holds every channel, and its colours are stored blue first."""
    loops = [axis for axis in outer if axis != "C"]
    frame = (
        np.ravel_multi_index([place[a] for a in loops], [outer[a] for a in loops]) if loops else 0
    )
    with nd2.ND2File(path) as file:
        pixels = np.array(file.read_frame(frame))
        if not pixels.any():
            # nd2 gives zeros for a frame that the file has lost.
            raise ValueError("the picture is missing from it")
        pixels = pixels[place["C"]] if "C" in place else pixels
        return pixels[..., 2::-1] if file.is_rgb else pixels


def _heic(heif: Any, path: Path) -> list[Picture]:
    file = heif.open_heif(path)
    return [Picture("", file.size, lambda: np.array(file))]


OWN_FORMATS: dict[str, tuple[str, Callable[[Any, Path], list[Picture]]]] = {
    ".czi": ("czifile", _czi),
    ".lif": ("liffile", _lif),
    ".nd2": ("nd2", _nd2),
    ".heic": ("pi_heif", _heic),
    ".heif": ("pi_heif", _heic),
}
