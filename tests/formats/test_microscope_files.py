"""Microscopes' own formats.

The CZI and HEIC files were written by the formats' own libraries. No free library writes LIF or ND2,
so those are put together here, and show only that centrum passes on what their readers give.
"""

import struct
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from centrum.formats import read_image, read_study
from centrum.formats.images.scale import stored_scale

FILES = Path(__file__).parents[1] / "cases/images"
_Y, _X = np.mgrid[:24, :32]
RGB = np.dstack([200 - 2 * _X, 4 * _Y + 40, np.full_like(_X, 30)]).astype(np.uint8)


def lif(path, images):
    """Write colour pictures of 2.5 µm a pixel, by name. Leica stores blue first."""
    channels = "".join(
        f'<ChannelDescription DataType="0" ChannelTag="{3 - i}" Resolution="8" Min="0" Max="255" '
        f'NameOfMeasuredQuantity="" Unit="" LUTName="" IsLUTInverted="0" BytesInc="{i}" BitInc="0"/>'
        for i in range(3)
    )
    elements, blocks = "", b""
    for name, pixels in images.items():
        height, width = pixels.shape[:2]
        sides = "".join(
            f'<DimensionDescription DimID="{i}" NumberOfElements="{n}" Origin="0" Unit="m" '
            f'Length="{(n - 1) * 2.5e-6}" BytesInc="{step}" BitInc="0"/>'
            for i, n, step in ((1, width, 3), (2, height, 3 * width))
        )
        elements += (
            f'<Element Name="{name}"><Data><Image><ImageDescription><Channels>{channels}</Channels>'
            f"<Dimensions>{sides}</Dimensions></ImageDescription></Image></Data>"
            f'<Memory Size="{pixels.size}" MemoryBlockID="{name}"/></Element>'
        )
        blocks += struct.pack("<IIBQBI", 0x70, 14 + 2 * len(name), 42, pixels.size, 42, len(name))
        blocks += name.encode("utf-16-le") + pixels[..., ::-1].tobytes()
    xml = (
        '<LMSDataContainerHeader Version="2"><Element Name="project"><Children>'
        f"{elements}</Children></Element></LMSDataContainerHeader>"
    )
    start = struct.pack("<IIBI", 0x70, 2 * len(xml) + 5, 42, len(xml))
    path.write_bytes(start + xml.encode("utf-16-le") + blocks)


def nd2(path, pixels, calibrated):
    def record(name, value):
        kind = {bool: 1, int: 3, float: 6, dict: 11}[type(value)]
        head = bytes([kind, len(name) + 1]) + f"{name}\0".encode("utf-16-le")
        if kind != 11:
            return head + struct.pack({1: "<?", 3: "<I", 6: "<d"}[kind], value)
        inner = b"".join(record(*item) for item in value.items())
        sizes = struct.pack("<IQ", len(value), len(head) + 12 + len(inner))
        return head + sizes + inner + bytes(8 * len(value))

    def chunk(name, data):
        return struct.pack("<IIQ", 0x0ABECEDA, len(name), len(data)) + name + data

    height, width = pixels.shape[:2]
    sizes = {"uiWidth": width, "uiWidthBytes": 3 * width, "uiHeight": height, "uiComp": 3}
    sizes |= {"uiBpcInMemory": 8, "uiBpcSignificant": 8, "uiSequenceCount": 1}
    planes = {
        "uiCount": 1,
        "sPlaneNew": {"a0": {"uiCompCount": 3, "pFluorescentProbe": {"uiColor": 0}}},
    }
    about = {"bCalibrated": calibrated, "dCalibration": 2.5, "sPicturePlanes": planes}
    file, places = chunk(b"ND2 FILE SIGNATURE CHUNK NAME01!", b"Ver3.0".ljust(64, b"\0")), b""
    for name, data in (
        (b"ImageAttributesLV!", record("SLxImageAttributes", sizes)),
        (b"ImageMetadataSeqLV|0!", record("SLxPictureMetadata", about)),
        (b"ImageDataSeq|0!", bytes(8) + pixels[..., ::-1].tobytes()),
    ):
        places += name + struct.pack("<QQ", len(file), len(data))
        file += chunk(name.ljust(4072, b"\0"), data)
    end = b"ND2 CHUNK MAP SIGNATURE 0000001!" + struct.pack("<Q", len(file))
    path.write_bytes(file + chunk(b"ND2 FILEMAP SIGNATURE NAME 0001!", places + end))


def test_a_czi_with_its_scale_and_its_planes():
    assert np.array_equal(read_image(FILES / "colour.czi"), RGB)
    assert np.array_equal(read_image(FILES / "stack.czi", plane=2), RGB[..., 1])
    assert stored_scale(FILES / "colour.czi") == pytest.approx(0.0025)


def test_a_compressed_czi_is_read_or_refused_but_never_black(cli):
    if sys.version_info < (3, 12):
        cli("propose", FILES / "zstd.czi").refused("Python 3.12", "export it")
    else:
        assert np.array_equal(read_image(FILES / "zstd.czi"), RGB.astype(np.uint16) * 200)


def test_each_picture_of_a_lif_pairs_with_its_animal(cli, csv, tmp_path):
    (tmp_path / "p").mkdir()
    lif(tmp_path / "p/monday.lif", {"S1": RGB, "S2 violet": RGB[:10]})
    init = ("init", tmp_path / "s", "--images", tmp_path / "p", "--specimens", csv("id|S1|S2"))
    assert cli(*init, "--plane", "all").code == 0
    first, second = read_study(tmp_path / "s").sections.values()
    assert (first.specimen, second.specimen, second.mm_per_px) == (
        "S1",
        "S2",
        pytest.approx(0.0025),
    )
    assert np.array_equal(read_image(tmp_path / "s" / second.image), RGB[:10])
    assert cli(*init, "--plane", "all", "--json").json["sections_added"] == 0


@pytest.mark.parametrize(("calibrated", "scale"), [(True, 0.0025), (False, None)])
def test_an_nd2_has_a_scale_only_if_it_was_calibrated(tmp_path, calibrated, scale):
    nd2(tmp_path / "a.nd2", RGB, calibrated)
    assert np.array_equal(read_image(tmp_path / "a.nd2"), RGB)
    assert stored_scale(tmp_path / "a.nd2") == pytest.approx(scale)


def test_webp_and_heic(tmp_path):
    Image.fromarray(RGB).save(tmp_path / "a.webp", lossless=True)
    assert np.array_equal(read_image(tmp_path / "a.webp"), RGB)
    assert np.abs(read_image(FILES / "phone.heic") - RGB.astype(int)).mean() < 3


def test_a_missing_library_names_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "czifile", None)
    cli("propose", FILES / "colour.czi").refused("centrum[microscope]")
