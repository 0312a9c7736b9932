import pytest

from tests.files.reading import lines, read, remedy, units, warned

ROWS = ["K1,410", "K1,930", "K1,1280", "K1,1905", "K2,560", "K2,1010", "K2,1620", "K3,380", "K3,890", "K3,1400"]
GAPS = [410, 520, 350, 625, 560, 450, 610, 380, 510, 510]
BY_TIME = sorted(ROWS, key=lambda row: int(row[3:]))


@pytest.mark.parametrize(
    ("header", "rows"), [("Machine", ROWS), ("Serial", ROWS[::-1]), ("Truck", BY_TIME), ("Laite", ROWS)]
)
def test_a_history_is_suspected_and_its_remedy_reads_the_gaps(header, rows):
    content = lines(f"{header},Hours / " + " / ".join(rows))
    gaps = read(content, remedy(content, "repair_history_suspected")).lives.observations
    assert sorted(gaps.lower) == sorted(GAPS)
    assert "repair_history_suspected" not in warned(content, "asset_column=none")


@pytest.mark.parametrize(
    "text",
    [
        "Lot,Hours / " + " / ".join(ROWS),
        "Machine,Time between failures / " + " / ".join(ROWS),
        "Unit,Lot,Hours / " + " / ".join(f"{n + 1},{lot},{lot * (9 + n * 5 % 8)}" for lot in (1, 9) for n in range(8)),
        "Machine,Hours / A,410 / A,120 / A,300 / B,500 / B,220 / B,640",
        "Rig,Hours,Status / A,5,F / A,9,S / A,9,S / B,6,F / B,9,S / B,9,S",
        "Pump,Installed,Failed / A,2020-01-01,2020-03-01 / A,2020-03-01,2020-06-01 / A,2020-06-01,2020-12-01",
    ],
)
def test_sorted_lots_and_lives_of_their_own_are_no_history(text):
    assert "repair_history_suspected" not in warned(lines(text))


@pytest.mark.parametrize(
    "text",
    [
        "Pump,Installed,Failed / A,2020-01-01,2020-03-01 / A,2020-01-01,2020-06-01",
        "Pump,Date,Hours / A,2020-06-01,20 / A,2020-01-01,5 / A,2020-09-01,31 / A,2020-03-01,12",
    ],
)
def test_dates_show_a_history_too(text):
    assert "repair_history_suspected" in warned(lines(text))


@pytest.mark.parametrize(
    ("text", "query", "expected", "warnings"),
    [
        ("Id,km,Status / 7,410.1,F / 8,90,S / 7,930.3,F / 7,1000,S", "", "410.1 90+ 520.2 69.7+", []),
        ("Id,km,Status / 7,5,F / 7,5,F / 7,9,F / 7,9,S", "", "5 4", ["rows_skipped"]),
        ("Id,km / 7,5 / ,9 / 8,4 / ,6", "", "5 4 4 2", ["blanks_filled", "survivors_not_listed"]),
        ("Id,km / 7,5 / 7,3 / 7,9", "", "2 3 4", ["history_unordered", "survivors_not_listed"]),
        ("Id,Installed,Failed / A,2020-01-01,2020-01-11 / A,2020-01-01,2020-01-31", "as_of=2020-02-05", "10 20 5+", []),
        ("Id,Failed / A,2020-01-01 / B,2020-01-05 / A,2020-01-21", "as_of=2020-01-25", "20+ 20 4+", ["rows_skipped"]),
    ],
)
def test_gaps(text, query, expected, warnings):
    query += "&asset_column=Id"
    assert (units(lines(text), query), warned(lines(text), query)) == (expected, warnings)


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        (
            "Id,km,Status / B,9,F / A,4,S / B,5,F / B,12,S / C,7,F",
            "",
            [("B", [5, 9], 12), ("A", [], 4), ("C", [7], None)],
        ),
        ("Id,km / A,5 / A,5 / A,9", "", [("A", [5, 5, 9], None)]),
        (
            "Id,Installed,Failed / A,2020-01-01,2020-01-11 / A,2020-01-01,2020-01-31",
            "as_of=2020-02-05",
            [("A", [10, 30], 35)],
        ),
        (
            "Id,Installed,Failed / A,2020-01-01,2020-01-11 / A,2020-01-12,2020-01-31 / A,2020-02-01,",
            "as_of=2020-02-05",
            [("A", [10, 30], 35)],
        ),
        (
            "Id,Failed / A,2020-01-01 / B,2020-01-05 / A,2020-01-21",
            "as_of=2020-01-25",
            [("A", [20], 24), ("B", [], 20)],
        ),
        ("Id,Failed / B,2020-01-05 / A,2020-01-01 / A,2020-01-21", "", [("A", [20], None)]),
    ],
)
def test_histories(client, text, query, expected):
    answer = client.post(f"/v1/data?asset_column=Id&{query}", content=lines(text)).json()
    assert [(one["name"], one["events"], one["end"]) for one in answer["histories"]] == expected


@pytest.mark.parametrize(("power", "warns"), [(0.4, True), (1, False)])
def test_gaps_that_shrink_are_no_lives(power, warns):
    ages = [1000 * (repair + 0.3 * (-1) ** repair) ** power for repair in range(1, 30)]
    content = lines("Id,Hours / " + " / ".join(f"A,{age:.1f}" for age in ages))
    assert ("repairs_trend" in warned(content, "asset_column=Id")) is warns
