"""The sampling tables of MIL-STD-105E, which ANSI/ASQ Z1.4 shares.

Sample sizes and AQLs both rise in steps of about 1.6, so a master table has the same entry all along each diagonal,
from lower left to upper right. Each is written here as its diagonals, with the few cells that break the pattern.
"""

import math
from bisect import bisect_left
from typing import Literal, NamedTuple, TypeAlias, get_args

from lotproof.plans.results import Stage

Level: TypeAlias = Literal["S-1", "S-2", "S-3", "S-4", "I", "II", "III"]
Severity: TypeAlias = Literal["normal", "tightened", "reduced"]
Sampling: TypeAlias = Literal["single", "double", "multiple"]

# The limiting quality is the one that is accepted with this chance.
LIMITING_RISK = 0.1

# fmt: off
AQLS = (0.010, 0.015, 0.025, 0.040, 0.065, 0.10, 0.15, 0.25, 0.40, 0.65, 1.0, 1.5, 2.5, 4.0, 6.5,
        10, 15, 25, 40, 65, 100, 150, 250, 400, 650, 1000)
# fmt: on
LETTERS = "ABCDEFGHJKLMNPQR"
# The single sample of each letter, and of S. Reduced inspection takes that of two letters before, and at least 2.
_SIZES = (2, 3, 5, 8, 13, 20, 32, 50, 80, 125, 200, 315, 500, 800, 1250, 2000, 3150)

# Table I: the largest lot of each row, and its code letters at the levels S-1, S-2, S-3, S-4, I, II and III.
_CODE_LETTERS = {
    8: "AAAAAAB",
    15: "AAAAABC",
    25: "AABBBCD",
    50: "ABBCCDE",
    90: "BBCCCEF",
    150: "BBCDDFG",
    280: "BCDEEGH",
    500: "BCDEFHJ",
    1_200: "CCEFGJK",
    3_200: "CDEGHKL",
    10_000: "CDFGJLM",
    35_000: "CDFHKMN",
    150_000: "DEGJLNP",
    500_000: "DEGJMPQ",
    float("inf"): "DEHKNQR",
}

# Tables II-A, II-B and II-C: acceptance/rejection numbers, from the diagonal of letter A at AQL 6.5 rightward.
# Arrows point down before these and up after them. The last two entries of each stand only in the rows A to E.
_DIAGONALS = {
    "normal": "0/1 ↑ ↓ 1/2 2/3 3/4 5/6 7/8 10/11 14/15 21/22 30/31 44/45",
    "tightened": "↓ 0/1 ↓ ↓ 1/2 2/3 3/4 5/6 8/9 12/13 18/19 27/28 41/42",
    "reduced": "0/1 ↑ ↓ 0/2 1/3 1/4 2/5 3/6 5/8 7/10 10/13 14/17 21/24",
}
# The cells that differ from their diagonal: for a severity and letter, the entries from one AQL rightward.
_EXCEPTIONS = {
    ("normal", "A"): (10, "↓"),
    ("normal", "R"): (0.015, "↑"),
    ("tightened", "A"): (10, "↓"),
    ("tightened", "R"): (0.015, "↑"),
    ("tightened", "S"): (0.025, "1/2"),
    ("reduced", "A"): (10, "↓ ↓ 1/2 2/3 3/4 5/6 7/8 10/11 14/15 21/22 30/31"),
    ("reduced", "B"): (40, "2/4 3/5 5/6 7/8 10/11 14/15 21/22 30/31"),
    ("reduced", "R"): (0.015, "↑"),
}

# Tables III and IV: for a single plan's numbers, those of the double and the multiple plan. # forbids acceptance.
_STAGED = {
    # Normal and tightened
    "1/2": ("0/2 1/2", "#/2 #/2 0/2 0/3 1/3 1/3 2/3"),
    "2/3": ("0/3 3/4", "#/2 0/3 0/3 1/4 2/4 3/5 4/5"),
    "3/4": ("1/4 4/5", "#/3 0/3 1/4 2/5 3/6 4/6 6/7"),
    "5/6": ("2/5 6/7", "#/4 1/5 2/6 3/7 5/8 7/9 9/10"),
    # Normal
    "7/8": ("3/7 8/9", "0/4 1/6 3/8 5/10 7/11 10/12 13/14"),
    "10/11": ("5/9 12/13", "0/5 3/8 6/10 8/13 11/15 14/17 18/19"),
    "14/15": ("7/11 18/19", "1/7 4/10 8/13 12/17 17/20 21/23 25/26"),
    "21/22": ("11/16 26/27", "2/9 7/14 13/19 19/25 25/29 31/33 37/38"),
    "30/31": ("17/22 37/38", "4/12 11/19 19/27 27/34 36/40 45/47 53/54"),
    "44/45": ("25/31 56/57", "6/16 17/27 29/39 40/49 53/58 65/68 77/78"),
    # Tightened
    "8/9": ("3/7 11/12", "0/4 2/7 4/9 6/11 9/12 12/14 14/15"),
    "12/13": ("6/10 15/16", "0/6 3/9 7/12 10/15 14/17 18/20 21/22"),
    "18/19": ("9/14 23/24", "1/8 6/12 11/17 16/22 22/25 27/29 32/33"),
    "27/28": ("15/20 34/35", "3/10 10/17 17/24 24/31 32/37 40/43 48/49"),
    "41/42": ("23/29 52/53", "6/15 16/25 26/36 37/46 49/55 61/64 72/73"),
    # Reduced
    "0/2": ("0/2 0/2", "#/2 #/2 0/2 0/3 0/3 0/3 1/3"),
    "1/3": ("0/3 0/4", "#/2 #/3 0/3 0/4 0/4 1/5 1/5"),
    "1/4": ("0/4 1/5", "#/3 #/3 0/4 0/5 1/6 1/6 2/7"),
    "2/5": ("0/4 3/6", "#/3 0/4 0/5 1/6 2/7 3/7 4/8"),
    "3/6": ("1/5 4/7", "#/4 0/5 1/6 2/7 3/8 4/9 6/10"),
    "5/8": ("2/7 6/9", "#/4 1/6 2/8 3/10 5/11 7/12 9/14"),
    "7/10": ("3/8 8/12", "0/5 1/7 3/9 5/12 7/13 10/15 13/17"),
    "10/13": ("5/10 12/16", "0/6 3/9 6/12 8/15 11/17 14/20 18/22"),
    "14/17": ("7/12 18/22", ""),
    "21/24": ("11/17 26/30", ""),
}


class TableCell(NamedTuple):
    """A plan, and the letter of the row that the arrows led to."""

    letter: str
    stages: tuple[Stage, ...]


def code_letter(lot_size: int, level: Level) -> str:
    row = bisect_left(list(_CODE_LETTERS), lot_size)
    return list(_CODE_LETTERS.values())[row][get_args(Level).index(level)]


def tabulated(severity: Severity, letter: str, aql: float, sampling: Sampling = "single") -> TableCell:
    """The plan for one of `AQLS`, with arrows followed. Where the table has none so elaborate, it is a simpler one."""
    row, column = LETTERS.index(letter), AQLS.index(aql)
    step = {"↓": 1, "↑": -1}.get(_printed(severity, row, column), 0)
    while (numbers := _printed(severity, row, column)) in ("↓", "↑"):
        row += step
    size = max(row - 2, 0) if severity == "reduced" else row
    double, multiple = _STAGED.get(numbers, ("", ""))
    # Each sample of a double plan is that of the letter before; of a multiple plan, that of three letters before.
    if sampling == "multiple" and multiple and size >= 3:
        numbers, size = multiple, size - 3
    elif sampling != "single" and double and size >= 1:
        numbers, size = double, size - 1
    pairs = (pair.replace("#", "-1").split("/") for pair in numbers.split())
    return TableCell((LETTERS + "S")[row], tuple(Stage(_SIZES[size], int(ac), int(re)) for ac, re in pairs))


def stages_for_lot(severity: Severity, letter: str, aql: float, sampling: Sampling, lot_size: int) -> tuple[Stage, ...]:
    """As `tabulated`. A plan whose units would reach the lot size gives way to the single one, cut to the lot."""
    stages = tabulated(severity, letter, aql, sampling).stages
    if sum(stage.sample_size for stage in stages) < lot_size:
        return stages
    (single,) = tabulated(severity, letter, aql).stages
    return (single._replace(sample_size=min(single.sample_size, lot_size)),)


def tabulated_aql(value: float) -> float | None:
    """The one of `AQLS` that a value stands for, if any. The tolerance forgives a database's single precision."""
    return next((float(aql) for aql in AQLS if math.isclose(aql, value, rel_tol=1e-6)), None)


def master_table(severity: Severity) -> list[tuple[str, float, TableCell]]:
    """The single plan for every code letter and AQL."""
    return [(letter, aql, tabulated(severity, letter, aql)) for letter in LETTERS for aql in AQLS]


def _printed(severity: Severity, row: int, column: int) -> str:
    """A cell of the single-sampling table as the standard prints it: two numbers, or an arrow."""
    first, exceptions = _EXCEPTIONS.get((severity, (LETTERS + "S")[row]), (AQLS[0], ""))
    if 0 <= (place := column - AQLS.index(first)) < len(entries := exceptions.split()):
        return entries[place]
    entries = _DIAGONALS[severity].split()[: None if row <= LETTERS.index("E") else -2]
    place = row + column - AQLS.index(6.5)
    return "↓" if place < 0 else entries[place] if place < len(entries) else "↑"
