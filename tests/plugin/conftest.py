import os
import sys
import tempfile

import pytest

if sys.platform == "linux" and not os.environ.get("DISPLAY"):
    pytest.skip("napari needs a display; 'make test' provides one", allow_module_level=True)

# Keep the tests' windows out of the user's own napari settings.
_SETTINGS = tempfile.TemporaryDirectory()
os.environ["NAPARI_CONFIG"] = f"{_SETTINGS.name}/settings.yaml"


@pytest.fixture(scope="session", autouse=True)
def _own_settings():
    yield
    _SETTINGS.cleanup()


@pytest.fixture
def window(qtbot):
    """Open real napari on a study or a photograph, as `centrum read` does."""
    from plugin.driver import Driver

    opened = []

    def open_window(*arguments, **options):
        opened.append(Driver(qtbot, *arguments, **options))
        return opened[-1]

    yield open_window
    for driver in opened:
        driver.close()
