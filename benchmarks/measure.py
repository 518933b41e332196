"""Timing, and the one form in which figures are printed."""

import multiprocessing
import os
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from zlib import crc32

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

STUDIES = int(os.environ.get("STUDIES", "300"))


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


def workers():
    """One fresh process a core. A forked one hangs once OpenCV has started its threads."""
    return ProcessPoolExecutor(None, multiprocessing.get_context("spawn"), _one_thread)


def _one_thread():
    threadpool_limits(1)


def shares(study, settings, studies=STUDIES):
    """The mean of each figure that `study(rng, *settings)` returns, over seeded studies, on all cores."""
    with workers() as pool:
        found = pool.map(partial(_seeded, study, settings), range(studies), chunksize=10)
        return pd.DataFrame(found, dtype=float).mean()


def _seeded(study, settings, seed):
    return study(np.random.default_rng([seed, crc32(repr(settings).encode())]), *settings)
