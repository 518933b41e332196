import configparser
import plistlib
import shlex
import subprocess
import sys

import pytest

from centrum.formats.launchers import write_launcher

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="these launchers need a Unix shell")


@pytest.fixture
def python(tmp_path, monkeypatch):
    """A stand-in for Python, in a folder with an awkward name, that prints its arguments."""
    path = tmp_path / "José's lab/python"
    path.parent.mkdir()
    path.write_text('#!/bin/sh\necho "$@"\n')
    path.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(path))
    return str(path)


def test_the_linux_launcher_opens_the_window_with_no_terminal(python, tmp_path):
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(write_launcher(tmp_path, "linux"), "utf-8")
    assert shlex.split(entry["Desktop Entry"]["Exec"]) == [python, "-m", "centrum", "read"]
    assert entry["Desktop Entry"]["Terminal"] == "false"


def test_the_mac_launcher_runs_this_python(python, tmp_path):
    app = write_launcher(tmp_path, "darwin")
    name = plistlib.loads((app / "Contents/Info.plist").read_bytes())["CFBundleExecutable"]
    assert subprocess.check_output([app / "Contents/MacOS" / name]) == b"-m centrum read\n"


def test_the_command_says_where_it_put_the_launcher(cli, tmp_path):
    said = cli("shortcut", "--folder", tmp_path).out
    (made,) = tmp_path.glob("centrum.*")
    assert str(made) in said
