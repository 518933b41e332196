import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

from centrum.formats import read_image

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


@pytest.mark.parametrize("orientation", range(1, 9))
def test_rotation_tags_are_applied_as_pillow_shows_them(tmp_path, orientation):
    exif = Image.Exif()
    exif[274] = orientation
    Image.fromarray(RGB).save(tmp_path / "a.png", exif=exif)
    tifffile.imwrite(tmp_path / "a.tif", RGB, extratags=[(274, "H", 1, orientation)])
    with Image.open(tmp_path / "a.png") as image:
        shown = np.asarray(ImageOps.exif_transpose(image))
    assert np.array_equal(read_image(tmp_path / "a.png"), shown)
    assert np.array_equal(read_image(tmp_path / "a.tif"), shown)


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif"])
@pytest.mark.parametrize("kept", [0, 0.6])
def test_a_cut_off_image_is_refused_by_name(tmp_path, cli, suffix, kept):
    path = tmp_path / f"a.{suffix}"
    Image.fromarray(RGB).save(path)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    cli("propose", path, "--axis", "1,1 20,10").refused(path.name, "cannot be read as an image")
