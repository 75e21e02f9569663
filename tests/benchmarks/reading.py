"""How long a CSV file of a million items takes to read, beside Python's own csv module splitting it.

Run it with `python -m tests.benchmarks.reading`. Times are CPU seconds; "command" includes starting Python.
"""

import csv
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from fga_deap import read
from fga_deap.base.limits import MAX_ITEMS

ROWS = {
    "plain": "item {},{},{}.{}\n",
    "quoted": '"Item, no. {}",{},"{}.{}"\n',
    "money": "item {},${},{}.{} kg\n",
}


def write(path, layout, count):
    numbers = np.random.default_rng(1).integers(1, 100, (count, 3)) * (97, 7, 1)
    rows = (ROWS[layout].format(at, *row) for at, row in enumerate(numbers.tolist()))
    path.write_text("name,value,weight\n" + "".join(rows) + "capacity,,50000\n")


def seconds(function, *arguments):
    started = time.process_time()
    function(*arguments)
    return time.process_time() - started


def split(path):
    with path.open(newline="") as file:
        return list(csv.reader(file))


def refusal(path):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run([sys.executable, "-m", "fga_deap", "solve", path], capture_output=True, text=True)
    assert "1,000,001 items is past the limit" in done.stderr, done.stderr
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "items.csv"
        for layout in ROWS:
            write(path, layout, MAX_ITEMS)
            ours, peer = seconds(read, path), seconds(split, path)
            write(path, layout, MAX_ITEMS + 1)
            print(
                f"{layout}: read in {ours:.1f} s, {ours / peer:.1f} times csv's {peer:.1f} s; "
                f"the command refuses one item more in {refusal(path):.1f} s"
            )
