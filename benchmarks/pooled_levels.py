"""How often `/v1/data` warns `levels_pooled`: for columns unrelated to the lives, and for real stresses.

    python -m benchmarks.pooled_levels [--files 2000]

Each file is written as CSV and read with no options, under headers that the reader does not know.
"""

import argparse

import numpy as np

from lotproof.datasets.lives.mapping import LifeOptions
from lotproof.guessing.lives.reader import read_file
from lotproof.tables.options import FileLimits, TableOptions

LIMITS = FileLimits(2**28, 10**6, 2000)
SHAPE = 2.0


def labels(random, size, kinds, skew=0.0):
    weights = np.exp(-skew * np.arange(kinds))
    return [f"K{code}" for code in random.choice(kinds, size, p=weights / weights.sum())]


def unrelated_columns(random, size, number):
    makers = [
        lambda: labels(random, size, 2),
        lambda: labels(random, size, 3),
        lambda: labels(random, size, 6, skew=0.7),
        lambda: labels(random, size, max(2, size // 4)),
        lambda: random.choice([85, 105, 125, 150], size).tolist(),
        lambda: random.lognormal(3, 1, size).round(2).tolist(),
    ]
    return [makers[index]() for index in random.choice(len(makers), number, replace=number > len(makers))]


def warns(lives, ends, columns, inspection=None):
    failed, times = lives <= ends, np.minimum(lives, ends)
    if inspection:
        lower = times // inspection * inspection
        cells = {"Lower": lower, "Upper": [t + inspection if f else "" for t, f in zip(lower, failed, strict=True)]}
    else:
        cells = {"Hours": times.round(3) + 0.001, "Status": np.where(failed, "F", "S")}
    cells |= {f"Zq{index}": column for index, column in enumerate(columns)}
    text = "\n".join(",".join(map(str, row)) for row in [cells, *zip(*cells.values(), strict=True)])
    reading = read_file(text.encode(), LifeOptions(TableOptions(summary_rows="keep")), LIMITS)
    return any(warning.code == "levels_pooled" for warning in reading.table.warnings)


def unrelated(size, number, end=np.inf, inspection=None):
    def one(random):
        lives = 1000 * random.weibull(SHAPE, size)
        return warns(lives, np.full(size, end), unrelated_columns(random, size, number), inspection)

    return one


def cohorts(size):
    """Each cohort has been in service for its own time, so the censoring depends on the column but the lives do not."""

    def one(random):
        cohort = random.choice(4, size, p=[0.1, 0.2, 0.3, 0.4])
        return warns(1000 * random.weibull(SHAPE, size), 1200 / 2.0**cohort, [2018 + cohort])

    return one


def stressed(levels, each, ratio, numeric, end=np.inf):
    """Each level's scale is `ratio` times the next one's. Two unrelated columns stand beside the stress."""

    def one(random):
        level = np.repeat(np.arange(levels), each)
        lives = 1000 * random.weibull(SHAPE, level.size) / ratio**level
        stress = 85 + 20 * level if numeric else [f"K{code}" for code in level]
        return warns(lives, np.full(level.size, end), [stress, *unrelated_columns(random, level.size, 2)])

    return one


SETTINGS = {
    "unrelated: 8 units, 1 column": unrelated(8, 1),
    "unrelated: 12 units, 3 columns": unrelated(12, 3),
    "unrelated: 20 units, 1 column": unrelated(20, 1),
    "unrelated: 20 units, 6 columns, half censored": unrelated(20, 6, end=830),
    "unrelated: 50 units, 3 columns": unrelated(50, 3),
    "unrelated: 100 units, 12 columns": unrelated(100, 12),
    "unrelated: 200 units, 3 columns, 95% censored": unrelated(200, 3, end=226),
    "unrelated: 60 units, 3 columns, inspections": unrelated(60, 3, end=1250, inspection=250),
    "unrelated: 200 units, 4 cohorts censored apart": cohorts(200),
    "2 labels of 8, lives 5 times apart": stressed(2, 8, 5, numeric=False),
    "2 labels of 10, lives 3 times apart": stressed(2, 10, 3, numeric=False),
    "2 labels of 10, lives 2 times apart": stressed(2, 10, 2, numeric=False),
    "2 labels of 30, lives 2 times apart": stressed(2, 30, 2, numeric=False),
    "3 stresses of 4, lives 4 times apart": stressed(3, 4, 4, numeric=True),
    "3 stresses of 6, lives 2 times apart": stressed(3, 6, 2, numeric=True),
    "3 stresses of 10, lives 2 times apart, the coolest 70% censored": stressed(3, 10, 2, numeric=True, end=600),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--files", type=int, default=2000)
    files = parser.parse_args().files
    print("| Files | Warned |\n|---|---|")
    for seed, (name, one) in enumerate(SETTINGS.items()):
        random = np.random.default_rng(seed)
        print(f"| {name} | {np.mean([one(random) for _ in range(files)]):.1%} |", flush=True)


if __name__ == "__main__":
    main()
