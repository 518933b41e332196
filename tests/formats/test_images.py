import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

from centrum.formats import read_image
from centrum.formats.images.scale import stored_scale
from centrum.imaging.enhance import Enhancement, enhance

RGB = np.random.default_rng(0).integers(0, 256, (20, 30, 3), np.uint8)


@pytest.mark.parametrize("name", ["requin é.png", "a.bmp", "a.tif"])
def test_lossless_formats_give_the_pixels_back(tmp_path, name):
    Image.fromarray(RGB).save(tmp_path / name)
    assert np.array_equal(read_image(tmp_path / name), RGB)


def test_sixteen_bits_are_kept(tmp_path):
    deep = RGB.astype(np.uint16) * 16 + 3
    (tmp_path / "a.png").write_bytes(imagecodecs.png_encode(deep))
    tifffile.imwrite(tmp_path / "a.tif", deep, photometric="rgb", compression="lzw")
    assert np.array_equal(read_image(tmp_path / "a.png"), deep)
    assert np.array_equal(read_image(tmp_path / "a.tif"), deep)


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif"])
def test_a_rotation_tag_moves_no_pixel(tmp_path, suffix):
    exif = Image.Exif()
    exif[274] = 6
    Image.fromarray(RGB).save(tmp_path / f"plain.{suffix}")
    Image.fromarray(RGB).save(tmp_path / f"turned.{suffix}", exif=exif)
    assert np.array_equal(
        *(read_image(tmp_path / f"{name}.{suffix}") for name in ("plain", "turned"))
    )


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif"])
@pytest.mark.parametrize("kept", [0, 0.6])
def test_a_cut_off_image_is_refused_by_name(tmp_path, cli, suffix, kept):
    path = tmp_path / f"a.{suffix}"
    Image.fromarray(RGB).save(path)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    cli("propose", path, "--axis", "1,1 20,10").refused(path.name, "cannot be read as an image")


@pytest.mark.parametrize(
    ("options", "mm_per_px"),
    [
        ({"imagej": True, "resolution": (0.25, 0.25), "metadata": {"unit": "micron"}}, 0.004),
        ({"imagej": True, "resolution": (200, 200), "metadata": {"unit": "mm"}}, 0.005),
        ({"ome": True, "metadata": {"PhysicalSizeX": 2.5, "PhysicalSizeY": 2.5}}, 0.0025),
        ({"imagej": True, "resolution": (300, 300), "metadata": {"unit": "inch"}}, None),
        ({"resolution": (300, 300), "resolutionunit": "CENTIMETER"}, None),
    ],
)
def test_a_calibration_is_read_but_never_a_print_resolution(tmp_path, options, mm_per_px):
    tifffile.imwrite(tmp_path / "a.tif", RGB[..., 0], **options)
    assert stored_scale(tmp_path / "a.tif") == pytest.approx(mm_per_px)


@pytest.mark.parametrize("name", ["stain", "contrast", "clahe", "relief", "invert"])
@pytest.mark.parametrize("image", [RGB // 4 + 90, RGB.astype(np.uint16) * 9])
def test_an_enhancement_is_a_new_picture_of_the_same_size(name, image):
    before = image.copy()
    shown = enhance(image, Enhancement(**{name: True}))
    assert (shown.shape[:2], shown.dtype) == ((20, 30), np.uint8)
    assert not np.array_equal(shown, image)
    assert np.array_equal(image, before)


@pytest.mark.parametrize("options", [{"tile": (16, 16), "compression": "zlib"}, {"bigtiff": True}])
def test_tiled_and_big_tiffs_with_a_thumbnail_first(tmp_path, options):
    with tifffile.TiffWriter(tmp_path / "a.tif", bigtiff=options.get("bigtiff", False)) as file:
        file.write(RGB[::4, ::4], photometric="rgb")
        file.write(RGB, photometric="rgb", **{k: v for k, v in options.items() if k != "bigtiff"})
    assert np.array_equal(read_image(tmp_path / "a.tif"), RGB)


@pytest.mark.parametrize(
    ("mode", "suffix"),
    [("P", "png"), ("P", "tif"), ("RGBA", "png"), ("CMYK", "tif"), ("CMYK", "jpg")],
)
def test_palette_alpha_and_cmyk_become_rgb(tmp_path, mode, suffix):
    Image.new("RGB", (16, 16), (204, 51, 102)).convert(mode).save(tmp_path / f"a.{suffix}")
    pixels = read_image(tmp_path / f"a.{suffix}")
    assert pixels[5, 5] / np.iinfo(pixels.dtype).max == pytest.approx((0.8, 0.2, 0.4), abs=0.02)


def test_a_vendor_format_and_a_vast_image_are_refused_unread(tmp_path, cli):
    cli("propose", tmp_path / "a.vsi").refused("Fiji")
    Image.new("L", (8, 8)).save(tmp_path / "a.bmp")
    data = bytearray((tmp_path / "a.bmp").read_bytes())
    data[18:26] = (30_000).to_bytes(4, "little") * 2
    (tmp_path / "a.bmp").write_bytes(data)
    cli("propose", tmp_path / "a.bmp").refused("600 megapixels")
