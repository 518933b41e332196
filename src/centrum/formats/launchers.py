"""A launcher on the desktop that opens the window with no console."""

import os
import plistlib
import re
import shlex
import subprocess
import sys
from pathlib import Path

from centrum.formats.files import write_atomically
from centrum.outcomes import CentrumError

_ARGUMENTS = ("-m", "centrum", "read")
_PURPOSE = "Age sharks and rays from their vertebrae"
# The paths come through the environment, so that no letter in them is taken for a command.
_POWERSHELL = (
    "$ErrorActionPreference = 'Stop'; [Console]::OutputEncoding = [Text.Encoding]::UTF8; "
    "$folder = $env:CENTRUM_FOLDER; "
    "if (-not $folder) { $folder = [Environment]::GetFolderPath('Desktop') }; "
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut((Join-Path $folder 'centrum.lnk')); "
    f"$link.TargetPath = $env:CENTRUM_PYTHON; $link.Arguments = '{' '.join(_ARGUMENTS)}'; "
    "$link.WorkingDirectory = [Environment]::GetFolderPath('MyDocuments'); "
    f"$link.Description = '{_PURPOSE}'; $link.Save(); $link.FullName"
)


def write_launcher(folder: Path | None = None, system: str = sys.platform) -> Path:
    """Write the launcher, by default on the desktop, for the Python that is running."""
    if system == "win32":
        return _windows(folder)
    from platformdirs import user_desktop_path

    return (_mac if system == "darwin" else _linux)(folder or user_desktop_path())


def _windows(folder: Path | None) -> Path:
    """Only Windows knows where the desktop is, since OneDrive may have moved it."""
    windowless = Path(sys.executable).with_name("pythonw.exe")
    paths = {
        "CENTRUM_PYTHON": str(windowless),
        "CENTRUM_FOLDER": str(folder.resolve() if folder else ""),
    }
    try:
        made = subprocess.run(
            ["powershell", "-NoProfile", "-NonInteractive", "-Command", _POWERSHELL],
            env=os.environ | paths,
            capture_output=True,
            check=True,
            encoding="utf-8-sig",
            errors="replace",
        )
    except (OSError, subprocess.CalledProcessError):
        raise CentrumError(
            "Windows did not make the shortcut. Make one by hand (right-click the desktop, New, "
            f'Shortcut) to: "{windowless}" {" ".join(_ARGUMENTS)}'
        ) from None
    return Path(made.stdout.strip())


def _mac(folder: Path) -> Path:
    app = folder / "centrum.app"
    about = {
        "CFBundleName": "centrum",
        "CFBundleExecutable": "centrum",
        "CFBundlePackageType": "APPL",
    }
    write_atomically(app / "Contents/Info.plist", plistlib.dumps(about))
    _write_program(
        app / "Contents/MacOS/centrum",
        f"#!/bin/sh\nexec {shlex.join([sys.executable, *_ARGUMENTS])}\n",
    )
    return app


def _linux(folder: Path) -> Path:
    # A desktop entry is unescaped twice: as a string, and then as a quoted argument.
    python = re.sub(r'(["`$\\])', r"\\\1", sys.executable).replace("\\", "\\\\").replace("%", "%%")
    lines = (
        *("[Desktop Entry]", "Type=Application", "Name=centrum", f"Comment={_PURPOSE}"),
        *(f'Exec="{python}" {" ".join(_ARGUMENTS)}', "Icon=applications-science", "Terminal=false"),
    )
    return _write_program(folder / "centrum.desktop", "\n".join([*lines, ""]))


def _write_program(path: Path, text: str) -> Path:
    write_atomically(path, text.encode())
    path.chmod(0o755)
    return path
