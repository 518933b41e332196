import os
import sys
import tempfile

import pytest

import builders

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


@pytest.fixture
def bench(window, tmp_path):
    """Three sections, open at a draft with a birth mark and bands at y = 30, 80, 130 and 180."""
    draft = builders.reading(bands=(70, 120, 170), edge=200, finished=False)
    builders.study(tmp_path, [draft])
    return window(tmp_path)


class Questions(list):
    """What the window has asked. Each question gets the `answer`."""

    answer = "No"


@pytest.fixture(autouse=True)
def questions(monkeypatch):
    from qtpy.QtWidgets import QMessageBox

    asked = Questions()

    def ask(_parent, _title, question, *_):
        asked.append(question)
        return getattr(QMessageBox.StandardButton, asked.answer)

    monkeypatch.setattr(QMessageBox, "question", ask)
    return asked


@pytest.fixture(autouse=True)
def pages(monkeypatch):
    """The pages that would have opened in a browser."""
    from qtpy.QtGui import QDesktopServices

    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()))
    return opened
