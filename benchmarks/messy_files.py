"""How often `/v1/data` reads made-up files rightly with no question, and how often it reads them wrongly.

    python -m benchmarks.messy_files [--files 1000] [--seed 0]

Known life data are written in random layouts, with random extra columns. Of the headers, 20% are words of no
language, and 10% are real words that mislead or say little, such as `N` above a load.
"""

import argparse
import csv
import datetime
import io
import math
from collections import Counter
from random import Random

from lotproof.datasets.lives.mapping import LifeOptions
from lotproof.errors import AmbiguousFile, LotproofError
from lotproof.guessing.lives.reader import read_file
from lotproof.tables.options import FileLimits

AS_OF = datetime.date(2040, 1, 1)
KNOWN = {
    "time": ["Hours", "Life", "Betriebsstunden"],
    "status": ["Status", "Estado"],
    "count": ["Count", "Part count"],
    "entry": ["Entry age"],
    "lower": ["Lower"],
    "upper": ["Upper"],
    "start": ["Installed", "Einbau"],
    "end": ["Failed on", "Removed"],
    "serial": ["Serial"],
    "number": ["No."],
    "label": ["Supplier"],
    "downtime": ["Downtime (h)", "Cost"],
    "equipment": ["Equipment"],
    "note": ["Notes"],
    "load": ["Load (N)"],
}
MISLEADING = {
    "time": ["Duration", "Age", "Running hours"],
    "status": ["Result", "Condition", "Event"],
    "count": ["Units", "Weight", "Frequency"],
    "entry": ["Start of observation", "Age at purchase"],
    "lower": ["Start", "From"],
    "upper": ["End", "To"],
    "start": ["Start", "Date"],
    "end": ["End", "Returned"],
    "serial": ["Unit", "Part"],
    "number": ["N", "Entry", "Run"],
    "label": ["State", "Source"],
    "downtime": ["Repair time", "Hours lost"],
    "equipment": ["Part number", "Unit no"],
    "note": ["Failure report", "Inspection"],
    "load": ["N", "Frequency"],
}
UNKNOWN = ["Zork", "Blen", "Quax", "Mirp", "Vunt", "Grol", "Snib", "Twem", "Plaf", "Drux", "Kesh", "Wolb"]
STATUSES = [("F", "S"), ("failed", "running"), ("rikki", "ehja"), ("seal", "censored")]


def messy_file(random):
    """The text, and each row's lower bound, upper bound, count and entry."""
    size, layout = random.randint(6, 14), random.choice(["rows", "bounds", "dates"])
    times = random.sample(range(200, 3000), size)
    failed = [row < 2 or (row > 3 and random.random() < 0.6) for row in range(size)]
    uppers = [(t + 50 * (layout == "bounds")) if f else math.inf for t, f in zip(times, failed, strict=True)]
    counts, entries, columns = [1] * size, [0] * size, {}
    if layout == "bounds":
        columns |= {"lower": times, "upper": ["" if upper == math.inf else upper for upper in uppers]}
    elif layout == "rows":
        columns["time"] = times
    else:
        form = random.choice(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%y", "%d-%b-%Y"])
        ends = [AS_OF - datetime.timedelta(random.randint(1, 900) * f) for f in failed]
        columns["start"] = [f"{end - datetime.timedelta(t):{form}}" for end, t in zip(ends, times, strict=True)]
        columns["end"] = [f"{end:{form}}" * f for end, f in zip(ends, failed, strict=True)]
    if layout == "rows" or (layout == "dates" and random.random() < 0.5):
        words = random.choice(STATUSES)
        columns["status"] = [words[not f] for f in failed]
    if random.random() < 0.3:
        columns["count"] = counts = [random.randint(1, 3) if f else random.randint(5, 40) for f in failed]
    if layout == "rows" and random.random() < 0.3:
        columns["entry"] = entries = [random.randint(1, t - 1) for t in times]
    extras = {
        "serial": [f"SN{row + 100}" for row in range(size)],
        "number": range(1, size + 1),
        "label": [random.choice(["Acme", "Bolt", "Cog"]) for _ in times],
        "downtime": [random.randint(1, 40) / 4 for _ in times],
        "equipment": random.sample(range(40_000, 41_000), size),
        "load": [random.choice([350, 400, 450]) for _ in times],
        "note": [random.choice(["", "noisy, hot", 'see "report"\n1, 2']) for _ in times],
    }
    columns |= {name: extras[name] for name in random.sample(sorted(extras), random.randint(0, 3))}
    names, unknown = random.sample(sorted(columns), len(columns)), random.sample(UNKNOWN, len(UNKNOWN))
    header = [random.choice(random.choices([KNOWN[n], [unknown.pop()], MISLEADING[n]], [70, 20, 10])[0]) for n in names]
    stream = io.StringIO()
    csv.writer(stream, delimiter=random.choice(",;\t")).writerows([header, *zip(*map(columns.get, names), strict=True)])
    return stream.getvalue(), list(zip(times, uppers, counts, entries, strict=True))


LIMITS = FileLimits(2**24, 10_000, 1000)
# Other warnings, such as that an option did not apply, would not make anyone doubt the data.
DOUBTS = {"unused_columns", "time_column_assumed", "truncation_ignored", "count_assumed", "not_life_data"}


def outcome(text, truth):
    try:
        reading = read_file(text.encode(), LifeOptions(as_of=datetime.datetime(2040, 1, 1)), LIMITS)
    except LotproofError as error:
        return "question" if isinstance(error, AmbiguousFile) else "refused"
    found = reading.lives.observations
    if list(zip(found.lower, found.upper, found.counts, found.entries, strict=True)) == truth:
        return "right"
    return "wrong, warned" if DOUBTS & {warning.code for warning in reading.table.warnings} else "wrong in silence"


def outcomes(files, seed=0):
    random = Random(seed)
    return Counter(outcome(*messy_file(random)) for _ in range(files))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--files", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for name, number in outcomes(arguments.files, arguments.seed).most_common():
        print(f"{name}: {number / arguments.files:.1%}")
