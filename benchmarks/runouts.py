"""How often a file of times alone gets `survivors_not_listed`: with run-outs, and with only rounded failures.

python -m benchmarks.runouts [--files 500]
"""

import argparse

import numpy as np

from lotproof.datasets.lives.mapping import LifeOptions
from lotproof.guessing.lives.reader import read_file
from lotproof.tables.options import FileLimits, TableOptions

# Weibull lives of scale 1,000 and shape 2: the units, the step that they are rounded up to, and the end of the test.
SETTINGS = {
    "no run-outs: 10 units, to the hour": (10, 1, np.inf),
    "no run-outs: 100 units, to the hour": (100, 1, np.inf),
    "no run-outs: 10 units, to 100 hours": (10, 100, np.inf),
    "no run-outs: 30 units, to 100 hours": (30, 100, np.inf),
    "no run-outs: 100 units, to 250 hours": (100, 250, np.inf),
    "a quarter run out: 10 units, to the hour": (10, 1, 1200),
    "a quarter run out: 30 units, to the hour": (30, 1, 1200),
    "a quarter run out: 30 units, to 100 hours": (30, 100, 1200),
}


def warns(random, units, step, end):
    times = np.minimum(np.ceil(1000 * random.weibull(2, units) / step) * step, end)
    text = "Hours\n" + "\n".join(f"{time:.0f}" for time in times)
    reading = read_file(text.encode(), LifeOptions(TableOptions(summary_rows="keep")), FileLimits(2**24, 1000, 10))
    return any(warning.code == "survivors_not_listed" for warning in reading.table.warnings)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--files", type=int, default=500)
    files = parser.parse_args().files
    for seed, (name, setting) in enumerate(SETTINGS.items()):
        random = np.random.default_rng(seed)
        print(f"{name}: {np.mean([warns(random, *setting) for _ in range(files)]):.1%}", flush=True)
