import pytest

from tests.files.reading import lines, read, remedy, units, warned
from tests.support.answers import codes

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


def ways_to_one_history(text):
    table = read(lines(text)).table
    offered = [*table.remedies, *(("assumed", way) for each in table.assumptions for way in each.remedies)]
    return [source for source, way in offered if way.options == [("rows_are", "repairs")]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Cumulative hours / 40 / 95 / 130", ["repair_history_suspected"]),
        ("Repair no,Hours / 1,40 / 2,95 / 3,130", ["repair_history_suspected"]),
        ("Failure no,Hours / 1,40 / 2,95 / 3,130", ["repair_history_suspected"]),
        ("Failure no,Time to failure / 1,40 / 2,95 / 3,130", ["assumed"]),
        ("Hours / 40 / 95 / 130", ["assumed"]),
        ("Hours,Status / 40,F / 95,F / 130,S", ["assumed"]),
        ("Hours,Failures / 100,1 / 200,2 / 300,1", ["assumed"]),
        ("Hours / 95 / 40 / 130", []),
        ("Hours,Status / 40,F / 95,S / 130,F", []),
        ("Serial,Hours / K7,40 / K2,95 / K4,130", []),
        ("Hours between failures / 40 / 95 / 130", []),
    ],
)
def test_rising_times_may_be_one_systems_history(text, expected):
    assert ways_to_one_history(text) == expected


@pytest.mark.parametrize(
    ("text", "gaps", "events", "end"),
    [
        ("Hours,Status / 40,F / 95,F / 130,S", "40 55 35+", [40, 95], 130),
        ("Hours,Failures / 100,1 / 250,2 / 300,0", "100 150 50+", [100, 250, 250], 300),
    ],
)
def test_one_systems_history(client, text, gaps, events, end):
    answer = client.post("/v1/data?rows_are=repairs", content=lines(text)).json()
    assert units(lines(text), "rows_are=repairs") == gaps
    assert [(one["events"], one["end"]) for one in answer["histories"]] == [(events, end)]
    assert ("ages_rounded_up" in codes(answer)) == (len(set(events)) < len(events))


@pytest.mark.parametrize(
    ("text", "query"), [("Lower,Upper / 1,2 / 3,4", "repairs"), ("Id,Hours / A,1 / A,2", "units&asset_column=Id")]
)
def test_rows_cannot_be_what_their_columns_rule_out(client, text, query):
    answer = client.post(f"/v1/data?rows_are={query}", content=lines(text)).json()
    assert answer["errors"][0]["pointer"] == "/rows_are"


@pytest.mark.parametrize(
    ("rows", "expected", "missing"),
    [
        (
            "A,belt,100,F / A,seal,250,F / A,belt,300,F / A,,500,S / B,belt,200,F / B,,450,S",
            {"belt": ([100, 200, 200], [200, 250]), "seal": ([250], [250, 450])},
            False,
        ),
        # No machine has two, so they are kinds of machine.
        ("A,x,100,F / A,,500,S / B,y,200,F / B,,450,S", {"x": ([100], [400]), "y": ([200], [250])}, False),
        (
            "A,belt,100,F / A,seal,250,F / A,,300,F / A,belt,350,F / A,,500,S",
            {"belt": ([100, 250], [150]), "seal": ([250], [250]), "(blank)": ([300], [200])},
            True,
        ),
    ],
)
def test_a_survivors_row_with_no_part_ends_every_parts_history(client, rows, expected, missing):
    answer = client.post(
        "/v1/data?asset_column=Id&split_by=Part", content=lines(f"Id,Part,Hours,Status / {rows}")
    ).json()
    found = {level["name"]: (level["data"]["failures"], level["data"]["suspensions"]) for level in answer["levels"]}
    assert (found, codes(answer)) == (expected, ["level_missing"] * missing)
