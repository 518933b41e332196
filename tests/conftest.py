import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings
from threadpoolctl import threadpool_limits

from centrum.cli import main
from centrum.workflows.demo.study import build_demo

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _one_thread():
    """The workers already fill the cores."""
    with threadpool_limits(1):
        yield


@pytest.fixture(autouse=True)
def _own_preferences(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("CENTRUM_PREFERENCES", str(tmp_path_factory.mktemp("home") / "own.json"))


@pytest.fixture(scope="session")
def shared():
    """The folder of outside images and reference values, which is not in the repository."""
    folder = os.environ.get("CENTRUM_REFERENCE_DATA")
    if not folder:
        pytest.skip("CENTRUM_REFERENCE_DATA does not name the folder of reference data")
    assert (Path(folder) / "reference").is_dir(), f"no reference data in {folder}"
    return Path(folder)


@pytest.fixture(scope="session")
def reference(shared):
    """Return a reference table's path and its expected values."""

    def load(name, subject="age-growth"):
        stem = shared / "reference" / subject / name
        return Path(f"{stem}.csv"), json.loads(Path(f"{stem}.expected.json").read_text("utf-8"))

    return load


@pytest.fixture(scope="session")
def life_history_case(shared):
    """Return the folder of a reference case of life history, and its expected values."""

    def load(name):
        path = shared / "reference/life-history" / name
        return path, json.loads((path / "expected.json").read_text("utf-8"))

    return load


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    def refused(self, *words):
        assert (self.code, self.out) == (2, "")
        assert [word for word in words if word not in self.err] == [], self.err


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Ran(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def csv(tmp_path):
    """Write a table whose lines are separated by |."""

    def write(lines, name="table.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(lines.replace("|", "\n").encode(encoding))
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo study. Tests must not change its readings."""
    root = tmp_path_factory.getbasetemp()
    # Parallel workers share the parent of their folders, and the first to come builds it.
    root = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root
    with FileLock(root / "demo.lock"):
        return build_demo(root / "demo").path


@pytest.fixture
def case(tmp_path, monkeypatch):
    """Work in a copy of one of the folders of `cases`."""

    def enter(name, root=Path(__file__).parent):
        monkeypatch.chdir(shutil.copytree(root / "cases" / name, tmp_path / "case"))

    return enter
