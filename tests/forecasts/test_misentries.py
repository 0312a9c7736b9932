"""Lists that are valid, but were meant another way."""

from itertools import accumulate

import pytest

from tests.support.answers import codes

OWN = [[3, 8, 2, 9, 4, 5], [5, 4, 5, 2, 7], [3, 2, 5, 3], [4, 6, 3], [2, 5], [4]]
TRAILING, LEADING = [row + [0] * (6 - len(row)) for row in OWN], [[0] * (6 - len(row)) + row for row in OWN]


@pytest.mark.parametrize(
    ("lists", "expected"),
    [
        (OWN, []),
        ([list(accumulate(row)) for row in OWN[:3]], ["running_totals_suspected"]),
        # Wear-out never falls either, but its differences scatter too much to be counts.
        ([[10, 72, 170, 365], [14, 58, 205], [7, 80]], []),
        ([[0, 0, 1, 1], [0, 1, 1]], []),
        *((lists, ["padding_suspected"]) for lists in (TRAILING, LEADING, TRAILING[::-1], LEADING[::-1])),
        # So few returns leave a corner empty by chance.
        ([[1, 0, 1], [0, 1, 0], [1, 0, 0]], []),
    ],
)
def test_running_totals_and_padding_are_named(post, lists, expected):
    cohorts = [{"shipped": 5000, "returns": returns} for returns in lists]
    request = {"cohorts": cohorts, "periods": 1, "back_test_periods": 0, "model": {"family": "weibull"}}
    found = codes(post("/v1/forecasts/returns", request))
    assert [code for code in found if code.endswith("_suspected") or code == "cohorts_differ"] == expected


@pytest.mark.parametrize(
    ("events", "end", "warns"),
    [
        ([410, 280, 130, 110, 55], 1000, True),
        ([410, 130, 280, 110, 55], 500, True),
        ([410, 280, 130], None, True),
        ([410, 690, 820, 930, 985], 1000, False),
        # Newest first: as gaps they would outlast the watch.
        ([985, 930, 820, 690, 410], 1000, False),
    ],
)
def test_events_that_may_be_times_between_repairs_are_named(post, events, end, warns):
    answer = post("/v1/fits/repairs", {"histories": [{"events": events, "end": end}]})
    assert ("history_unordered" in codes(answer)) is warns
