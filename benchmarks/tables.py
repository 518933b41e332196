"""A million rows: the time and memory of each command, beside those of another checkout.

Set CENTRUM_COMPARE to the `src` folder of that checkout.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

ROWS = 999_999
COMMANDS = (
    "precision {} --reads r1,r2",
    "growth {} --by sex",
    "stock catch-curve {} --linf 260 --k 0.12",
    "age catch-curve {}",
)


def write_animals(path):
    rng = np.random.default_rng(0)
    age = rng.geometric(0.2, ROWS).clip(max=30) - 1
    length = 250 * (1 - np.exp(-0.12 * (age + 2))) * rng.lognormal(0, 0.06, ROWS)
    days = np.datetime64("2020-01-01") + rng.integers(0, 700, ROWS)
    columns = {"id": [f"S{i}" for i in range(ROWS)], "sex": rng.choice(["F", "M"], ROWS)}
    columns |= {"length": length.round(1), "date": days, "age": age, "r1": age}
    pd.DataFrame(columns | {"r2": age + (rng.random(ROWS) < 0.2)}).to_csv(path, index=False)


def cost(command, source):
    environment = os.environ | ({"PYTHONPATH": source} if source else {})
    start = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, "-m", "centrum", *command],
        env=environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    return f"{time.perf_counter() - start:5.1f} s, {usage.ru_maxrss >> 10:4} MB"


def run():
    other = os.environ.get("CENTRUM_COMPARE")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "animals.csv"
        # A child's peak of memory starts from its parent's, so the parent must stay small.
        write = f"from benchmarks.tables import write_animals; write_animals({str(path)!r})"
        subprocess.run([sys.executable, "-c", write], check=True)
        for command in COMMANDS:
            words = [word.format(path) for word in command.split()]
            beside = f"; the other checkout {cost(words, other)}" if other else ""
            print(f"  {command.partition(' {')[0]:20}{cost(words, None)}{beside}")
