"""Install centrum for this user alone, apart from other Python programs, with an icon on the desktop."""

import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]
# Qt's files have long names, so this stays short: Windows allows 260 letters in a path.
HOME = Path.home() / ".centrum" / f"python3.{sys.version_info.minor}"
OLDEST_PYTHON = (3, 11)


def step(doing: str, remedy: str, *command: object) -> None:
    print(doing, flush=True)
    if subprocess.run([str(part) for part in command], check=False).returncode:
        sys.exit(f"That did not work. {remedy}")


def main() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("This Python is too old. Install a new one from https://www.python.org/downloads/")
    python = HOME / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    step(
        f"Making room in {HOME}",
        "Close centrum if it is open, and try again.",
        *(sys.executable, "-m", "venv", HOME),
    )
    step(
        "Downloading centrum's parts. This takes some minutes.",
        "Check the internet connection, and that the disk has 3 GB free.",
        *(
            python,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--prefer-binary",
            f"{SOURCE}[gui,microscope]",
        ),
    )
    step(
        "Putting an icon on the desktop",
        "centrum is installed, but has no icon.",
        *(python, "-m", "centrum", "shortcut"),
    )


if __name__ == "__main__":
    main()
