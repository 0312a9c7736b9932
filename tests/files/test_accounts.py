from dataclasses import replace

import numpy as np
import pytest

from benchmarks import pooled_levels
from lotproof.errors import InvalidRequest, LimitExceeded
from tests.files.reading import LIMITS, lines, read, remedy, warned

HOURS = np.array([118, 160, 184, 207, 236, 275, 610, 790, 905, 1040, 1180, 1390, 2900, 3650, 4200, 4750, 5100, 5600])
LEVEL = np.repeat([0, 1, 2], 6)


def table(**columns):
    return "\n".join(",".join(map(str, row)) for row in [columns, *zip(*columns.values(), strict=True)])


def account(header, cells):
    reading = read(table(Hours=HOURS, Status=["F"] * 18, **{header: cells}), "time_column=Hours&count_column=none")
    return list(reading.accounts.values())[-1], [warning.code for warning in reading.table.warnings]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Temperature", 150 - 30 * LEVEL),
        ("Zq", 1.5 + LEVEL),
        ("Zq", [f"{3 - level} kV" for level in LEVEL]),
        ("Design", np.array(["old", "new", "newer"])[LEVEL]),
        ("Lot", [("A", "B", "C")[level] if row % 6 == 0 else "" for row, level in enumerate(LEVEL)]),
        ("Coated", np.where(LEVEL > 0, "x", "")),
        ("Stress", 400 - 10 * np.arange(18)),
        ("Test date", [f"2021-0{level + 1}-15" for level in LEVEL]),
    ],
)
def test_a_column_that_explains_the_lives_is_named(header, cells):
    verdict, warnings = account(header, cells)
    assert (verdict, warnings[0]) == ("warning", "levels_pooled")


@pytest.mark.parametrize(
    ("header", "cells", "verdict"),
    [
        ("Zq", np.arange(1, 19), "identifier"),
        ("Zq", np.arange(18, 0, -1), "identifier"),
        ("Zq", np.tile(np.arange(1, 7), 3), "identifier"),
        ("Zq", [f"SN{100 + row}" for row in range(18)], "identifier"),
        ("Zq", np.log(HOURS).round(2), "derived"),
        ("Zq", (HOURS / 24).round(1), "derived"),
        ("Zq", (1 - np.arange(1, 19) / 19).round(3), "derived"),
        ("Year", HOURS // 1000, "unused"),
        ("Cycles", HOURS * np.tile([50, 70, 40], 6), "unused"),
        ("Zq", np.array(["0-500", "500-2000", ">2000"])[LEVEL], "unused"),
        ("Failure mode", np.array(["solder", "seal", "wear"])[LEVEL], "outcome"),
        ("Temperature", [85] * 18, "constant"),
        ("Shift", list("ABC") * 6, "unrelated"),
        ("Logged", [f"2021-01-{row + 10}" for row in range(18)], "date"),
    ],
)
def test_a_column_that_cannot_explain_the_lives_is_accounted_for(header, cells, verdict):
    assert account(header, cells) == (verdict, [])


def test_a_weak_stress_shows_within_the_levels_of_a_strong_one():
    random = np.random.default_rng(0)
    heat, volts = np.repeat([0, 1, 2], 24), np.tile([0, 1], 36)
    content = table(Temp=80 + 20 * heat, Volts=5 + volts, Hours=1e6 * random.weibull(3, 72) / 30**heat / 2**volts)
    assert read(content).table.remedies[0][1].options == [("split_by", "Temp"), ("split_by", "Volts")]
    assert (warned(content, "split_by=Temp"), warned(content, "split_by=Temp&split_by=Volts")) == (
        ["levels_pooled"],
        [],
    )


def test_a_stress_shows_in_a_large_file_with_few_failures():
    hot = np.arange(9000) >= 6000
    lives = np.random.default_rng(0).exponential(np.where(hot, 100, 3000))
    content = table(Temp=80 + 40 * hot, Hours=np.minimum(lives, 1), Status=np.where(lives < 1, "F", "S"))
    assert warned(content) == ["levels_pooled"]


@pytest.mark.slow
def test_unrelated_columns_warn_in_under_two_percent_of_files():
    random = np.random.default_rng(0)
    settings = [one for name, one in pooled_levels.SETTINGS.items() if name.startswith("unrelated")]
    assert np.mean([one(random) for one in settings for _ in range(60)]) < 0.02


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Hours,Status,Batch / 100,F,1 / 200,F,2 / 300,F,1 / 500,S,44", "count_column"),
        ("Hours,Status,Zq / 100,F,1 / 200,F,2 / 300,F,4 / 400,F,7 / 450,F,9 / 500,S,44", "count_column"),
        ("Hours,Group / 300,A / 450,A / 900,B / 900,B", "status_column"),
        ("Hours,Disposition / 300,scrapped / 450,kept / 520,returned / 700,kept", "status_column"),
    ],
)
def test_a_column_that_could_change_the_data_is_named_with_its_remedy(text, option):
    assert remedy(lines(text), "unused_columns") == f"{option}={text.split(' / ')[0].split(',')[-1]}"


def test_levels_are_alike_whatever_the_case_or_form_of_their_values():
    reading = read(lines("T;Maker;Hours / 85,0 °C;Acme;5 / 125 °C;;7 / 85 °C;ACME;9"), "split_by=T&split_by=Maker")
    found = [(name, stresses, part.lower.tolist()) for name, stresses, _, part in reading.lives.levels]
    assert found == [("85,0 °C / Acme", {"T": 85}, [5, 9]), ("125 °C / (blank)", {"T": 125}, [7])]


def test_a_split_is_refused_by_the_times_or_past_the_limit():
    content = table(Lot=range(1001), Hours=[5] * 1001)
    with pytest.raises(InvalidRequest, match="same column"):
        read(content, "split_by=Hours&time_column=Hours")
    with pytest.raises(LimitExceeded, match="1,001 levels"):
        read(content, "split_by=Lot")


def test_levels_that_are_columns_are_offered_a_filter_and_no_split():
    content = table(North=HOURS, South=HOURS + 7, Temp=120 - 20 * LEVEL)
    query = "level_column=North&level_column=South"
    assert remedy(content, "levels_pooled", query) == "filter=Temp%3A120"
    assert read(content, f"{query}&filter=Temp:120").lives.observations.rows.size == 12


def test_no_split_is_offered_past_the_limit_of_levels():
    content = table(Hours=HOURS, Temp=120 - 20 * LEVEL, Maker=["Acme", "Bolt"] * 9)
    for levels, offered in ((5, 0), (6, 1)):
        found = read(content, "split_by=Maker", replace(LIMITS, levels=levels)).table
        assert ([warning.code for warning in found.warnings], len(found.remedies)) == (["levels_pooled"], offered)
