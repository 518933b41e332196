"""Timing, and the one form in which figures are printed."""

import os
import statistics
import time
from pathlib import Path


def seconds(action, repeats=9):
    """The median time of an action, after one run to warm up."""
    action()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def figure(name, value, target=""):
    print(f"  {name:<66} {value:<26}{target}", flush=True)


def shared():
    """The folder of outside images and data, or None."""
    folder = os.environ.get("CENTRUM_REFERENCE_DATA")
    if not folder:
        print("  (Figures on outside data need CENTRUM_REFERENCE_DATA.)")
    return folder and Path(folder)
