"""The kinds of file that invite a misreading, each with the sound files that resemble it."""

import datetime
from urllib.parse import urlencode

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from lotproof.errors import InvalidRequest, UnreadableFile
from tests.files.reading import asked, lines, read, remedy, saved, units, warned, xls_book, xlsx, xlsx_book


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        ("Cycles / 81200 / 96400 / 1e7 / 1e7", "", "81200 96400 10000000+ 10000000+"),
        ("Cycles / 812 / 964 / 10002 / 10031", "", "812 964 10002+ 10031+"),
        ("Cycles / 52 / 52 / 71 / 900 / 900", "", "52 52 71 900+ 900+"),
        ("Years,Number inspected,Number worn / 4,39,0 / 10,53,4", "", None),
        ("Hours,Count / 100,1 / 200,2 / 500,44", "", "100 200x2 500+x44"),
        ("5 5 7 9 20 20 20 20", "", "5 5 7 9 20+ 20+ 20+ 20+"),
        ("Lot,Hours / A,3 / A,9 / A,9 / A,9 / B,4 / B,12 / B,20", "split_by=Lot", None),
        ("Serial,Running hours / A1,1000 / A2,2000", "", "1000+ 2000+"),
        ("Vehicle,Odometer (km) / V1,1000 / V2,2000", "", "1000+ 2000+"),
        ("Hours so far / 1000 / 2000", "", "1000+ 2000+"),
        ("Claim no,Mileage / K1,410 / K2,620", "", None),
        ("RMA,Hours,Status / K1,410,F / K2,620,F", "", None),
        ("Sold,Returned / 2021-01-05,2021-03-20 / 2021-02-15,2021-06-21", "", None),
    ],
)
def test_survivors_that_were_read_as_failures_are_suspected(text, query, expected):
    content = lines(text)
    assert "survivors_not_listed" in warned(content, query)
    if expected:
        assert units(content, remedy(content, "survivors_not_listed")) == expected
    if "Status" not in text:
        assert "survivors_not_listed" not in warned(content, f"{query}&all_units=failed")


def test_each_level_may_have_been_stopped_at_its_own_time():
    content = lines("Lot,Hours / A,3 / A,9 / A,9 / A,9 / B,4 / B,12 / B,20 / B,20 / B,20")
    query = "split_by=Lot&" + remedy(content, "survivors_not_listed", "split_by=Lot")
    assert units(content, query) == "3 9+ 9+ 9+ 4 12 20+ 20+ 20+"


@pytest.mark.parametrize(
    "text",
    [
        "3 4 4 5 5 5 6 6 7 7",
        "Hours,Status / 5,F / 7,F / 9,F / 9,F / 9,F",
        "Serial,Running hours to failure / A1,1000 / A2,2000",
        "Serial,Hours / A1,1000 / A2,2000",
        "Claim no,Mileage,Status / K1,410,F / K2,620,S",
        "Hours,Failures / 100,1 / 200,4 / 300,3 / 400,1",
        "Hours,Count / 100,10 / 200,23 / 300,48 / 400,14",
        "Cycles,N / 100,1 / 200,1 / 300,2 / 400,2 / 500,1",
        "Hours,Probability / 100,0.13 / 200,0.35 / 300,0.61 / 400,0.92",
        "Component,Days / Brake,212 / Suspension,352 / Wiper,97 / Suspension,188",
        "Hours,Status / 5,F / 7,R",
        "Hours,Status / 5,F / 7,R / 2,L",
        "Hours,Cause / 5,Seal / 7,Gear / 9,Suspension / 9,Suspension",
        "Installed,Failed / 1961-01-01,2011-03-01 / 1963-05-01,2014-06-01 / 1961-01-01,2016-06-01",
        "Start,Failed,Last seen / 2020-01-01,2021-03-01, / 2020-02-01,,2022-01-01 / 2020-03-01,,2022-01-01",
        "Installed,Failed / 01-Jan-15,01-Mar-21 / 01-Jun-11,01-May-19",
    ],
)
def test_a_sound_file_draws_no_warning(text):
    assert warned(lines(text)) == []


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Hours,A,B / 250,0.11,0.08 / 500,0.19,0.17 / 750,0.32,0.24 / 1000,0.40,0.35", "not_life_data"),
        ("Hours,Wear (mm) / 130,0.11 / 475,0.19 / 702,0.32 / 1130,0.40", "not_life_data"),
        ("Weeks,Unit A / 1,99.1 / 2,98.0 / 4,96.2 / 8,93.0 / 16,88.1", "not_life_data"),
        (
            "Weeks,Voltage / " + " / ".join(f"{w},{90 - w + 7 * n}" for w in (1, 3, 9) for n in range(3)),
            "not_life_data",
        ),
        ("Hours,Lumen / 1000,99.1 / 2000,97.0 / 3000,96.2 / 4000,93.5", "not_life_data"),
        (
            "Unit,Cycles,Zq / "
            + " / ".join(f"{u},{t}0,{t * k}" for u, k in (("A", 1.1), ("B", 1.3)) for t in range(1, 6)),
            "not_life_data",
        ),
        ("Pump,Operating hours,Failures / C1,6120,4 / C2,7640,7 / C3,8390,2", "not_life_data"),
        ("Hours,No. of failures / 8120,4 / 7640,7 / 8390,2 / 6910,5 / 7770,3", "not_life_data"),
        (
            "Start,End / " + " / ".join(f"2022-{day} 07:10,2022-{day} 11:40" for day in ("02-13", "04-19", "07-28")),
            "time_column_assumed",
        ),
        ("Cycles,N / 9120,350 / 7440,350 / 4100,400", "count_assumed"),
        ("Cycles,N / 9120,347 / 7440,361 / 4100,412", "count_assumed"),
        ("Cycles,Freq / 9120,2 / 7440,12 / 4100,12 / 3300,2 / 2100,12", "count_assumed"),
        ("Hours,Status / 5,R / 7,R / 9,S", "status_assumed"),
        ("Hours,Status / 5,L / 7,F / 9,S", "status_assumed"),
        ("Hours,Status / 5,C / 7,F / 9,S", "status_assumed"),
        ("Hours,Failure mode / 5,Suspension / 7,Brakes / 6,Suspension / 9,Engine", "status_assumed"),
        ("Installed,Failed / 2021-01-05,2022-03-20 / 2021-02-15,2049-12-31", "implausible_dates"),
        (
            "Installed,Failed / 1970-01-01,2022-03-20 / 1970-01-01,2022-04-01 / 2021-02-15,2022-06-21",
            "implausible_dates",
        ),
    ],
)
def test_warns(text, code):
    assert code in warned(lines(text))


def test_a_letter_that_names_a_failure_is_read_so_by_the_remedy():
    content = lines("Hours,Status / 5,L / 7,F / 9,S")
    assert units(content, remedy(content, "status_assumed")) == "5 7 9+"


ORDERS = lines(
    "Equipment,Raised,Accepted,Finished / "
    + " / ".join(
        f"{unit},2021-{day} 08:00,2021-{day} 09:00,2021-{day} 15:00"
        for unit, day in (("A", "01-01"), ("A", "01-21"), ("A", "03-02"), ("B", "02-01"), ("B", "02-11"))
    )
)


def test_the_questions_about_work_orders_lead_to_the_gaps():
    assert asked(ORDERS) == ("asset_column", ["Equipment", "none"])
    assert units(ORDERS, "asset_column=Equipment") == "20 40 10"


def test_gaps_are_those_of_each_part_of_each_machine():
    content = lines("Machine,Part,Hours / A,belt,10 / A,seal,14 / A,belt,25 / B,belt,12 / A,seal,40")
    lives = read(content, "asset_column=Machine&split_by=Part").lives
    assert [level.observations.lower.tolist() for level in lives.levels] == [[10, 15, 12], [14, 26]]
    assert lives.histories.names == ["A / belt", "A / seal", "B / belt"]


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        ("Cycles,N / 912,350 / 744,350 / 410,400 / 356,400", "", "912 744 410 356"),
        ("Cycles,N / 912,0.25 / 744,0.5", "", "912 744"),
        ("Lower,Zq / 10,15 / 20,25 / 30,35 / 40,", "", "10..15 20..25 30..35 40+"),
        ("Zq,Status,Cost / 410,F,7 / 920,S,3", "", "410 920+"),
        ("Years,Start of observation / 33,26 / 19,4", "", "33@26 19@4"),
        ("weeks,fail / 4,3 / 8,7 / 12,0 / 16,6", "", "4x3 8x7 16x6"),
        ("Hours,Failed (0 yes) / 5,0 / 7,1", "", "5 7+"),
        ("Hours,Failed (1 yes) / 5,0 / 7,1", "", "5+ 7"),
        ("Hours;Failed (yes=0, no=1) / 5;0 / 7;1", "", "5 7+"),
        ("Hours;Status (1=censored, 2=dead) / 5;2 / 7;1", "", "5 7+"),
        ("Hours,Censored [0: yes] / 5,0 / 7,1", "", "5+ 7"),
        ("Hours,Failed (1/0) / 5,0 / 7,1", "", "5+ 7"),
        ("Age,Inspected,Failed / 6,40,1 / 12,35,3 / 18,50,9", "", "<6 6+x39 <12x3 12+x32 <18x9 18+x41"),
        ("Hours,Units tested,Failed / 168,77,0 / 500,77,2 / 1000,75,3", "", "168..500x2 500..1000x3 1000+x72"),
        ("Years,Number inspected,Number cracked / 4,39,0 / 10,53,4", "", "4+x39 <10x4 10+x49"),
        ("Hours,n,failed / 4,39,0 / 10,53,4", "", "4+x39 <10x4 10+x49"),
        ("Hours,Devices tested,Rejects / 5,77,2 / 9,75,3", "", "<5x2 5..9x3 9+x72"),
        ("Id,10^6 cycles / A,5 / B,7", "", "5 7"),
        ("Temp,Hours / °C,h / 85,7 / 85,5", "split_by=Temp", "7 5"),
        ("Hours,At risk,Failures / 5,50,2 / 9,40,3", "", "<5x2 5+x8 5..9x3 9+x37"),
        ("Hours,Sample size,Failures / 5,50,2 / 9,50,3", "tested_units=same", "<5x2 5..9x3 9+x45"),
        ("Hours,Sample size,Failures / 5,50,2 / 9,50,3", "tested_units=separate", "<5x2 5+x48 <9x3 9+x47"),
        ("Hours,Tested,Cumulative failures / 5,50,2 / 9,50,3", "", "<5x2 5..9 9+x47"),
        (
            "Lot,Hours,Tested,Failures / A,5,9,2 / B,5,8,0 / A,9,7,1 / B,9,8,4",
            "split_by=Lot&tested_units=remaining",
            "<5x2 5..9 9+x6 5..9x4 9+x4",
        ),
        ("Hours,Tested,Failed / 168,77,0 / 500,77,1 / 1000,76,0", "", "168..500 1000+x76"),
        ("Installed,Failed / 2021-01-01,2021-01-11 / 2021-01-01,06/06/2079", "as_of=2021-02-01", "10 31+"),
        ("Installed,Failed / 2021-01-01,2021-01-11 / 2021-01-01,0001-01-01", "as_of=2021-02-01", "10 31+"),
        ("Installed,Failed / 21-Jan-05,21-Feb-04 / 98-Dec-31,99-Jan-10", "date_order=year_first", "30 10"),
        ("Install date;Failure date / 44201,5;44640,25 / 44242;44250,75", "", "438.75 8.75"),
        ("Run time / PT100H30M / PT200H / PT1.5H / P1DT2H", "", "100.5 200 1.5 26"),
        ("Run time / 10h 30m / 1d 2h 30m", "", "10.5 26.5"),
        ('Installed,Failed / "February 14, 2022","March 1, 2022" / "May 1, 2022","May 31, 2022"', "", "15 30"),
        ("Gearbox,10% life / G1,5 / G2,7", "", "5 7"),
        ("Burst load lower (kN),Burst load upper (kN) / 0,30 / 30,45 / 75,", "", "<30 30..45 75+"),
        ("Laite,Zq,Site / U1,,North / U2,,South / U3,5.5,North / U4,7.5,East", "bad_rows=skip", "5.5 7.5"),
        ("Hours,Status / 5,F / n/a,F / 7,X / -1,S / 9,S / 12x,S", "bad_rows=skip", "5 9+"),
        ("Symptom,Hours / Leak,500 / Total loss,120 / Noise,300 / Total loss,410", "", "500 120 300 410"),
        ("Hours,Symptom / 500,Leak / 120,Perda total", "", "500 120"),
        ("Hours,Failure mode / 5,Seal / 7,Gear / 9, / 9,", "", "5 7 9+ 9+"),
        ("Hours,Failure mode / 5,Seal / 7,Gear / 9,", "mode_column=Failure mode", "5:Seal 7:Gear 9+"),
        ("85 °C,125 °C / 410,52 / 520,", "level_column=85 °C&level_column=125 °C", "410 52 520"),
        ("85,125 / 410,52 / 520,60+", "level_column=85&level_column=125&separator=comma", "410 52 520 60+"),
    ],
)
def test_reads(text, query, expected):
    assert units(lines(text), query) == expected


@pytest.mark.parametrize(
    ("text", "option", "choices"),
    [
        ("Hours,Fail / 130,3 / 95,1 / 410,4", "count_column", ["Fail", "none"]),
        ("Hours,Tested,Failures / 5,50,3 / 9,50,2", "tested_units", ["separate", "same"]),
        ("Hours,Status,Zq / 5,F,1 / 6,F,2 / 7,S,12 / 9,S,40", "count_column", ["Zq", "none"]),
        ("Installed,Failed / 21-Jan-05,22-Mar-20 / 21-Feb-15,22-Jun-21", "date_order", ["day_first", "year_first"]),
        ("Lot,Hours / A,5 / A,7 / Total lot A,12 / B,9", "summary_rows", ["skip", "keep"]),
    ],
)
def test_asks(text, option, choices):
    assert asked(lines(text)) == (option, choices)


@pytest.mark.parametrize(
    ("text", "query", "cause"),
    [
        ("Life / P6M / P20D", "", "Row 2.*no fixed length"),
        ("Hours,Tested,Failed / ,77,0 / 500,77,2 / 900,75,3", "", "Row 2.*not a time"),
        ("Life / P20D / P1Y2M", "", "Row 3.*no fixed length"),
        (
            "Installed,Failed / 2021-01-01T00:00Z,2021-02-01T00:00Z / 2021-01-01T00:00Z,2021-02-01T00:00+99:00",
            "",
            "Row 3",
        ),
        ("Age,Inspected,Failed / 6,4,5 / 12,35,3", "", "Row 2.*more than the units tested"),
        ("Hours,Tested,Failures / 5,9,2 / 9,8,1", "tested_units=remaining", "Row 3.*more than were left"),
        ("Hours,Status / x,F / y,S / 0,F", "bad_rows=skip", "time 0"),
    ],
)
def test_refuses(text, query, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(lines(text), query)


@pytest.mark.parametrize("query", ["all_units=survived", "runout_time=7"])
def test_a_status_is_never_overruled_in_silence(query):
    with pytest.raises(InvalidRequest):
        read(lines("Hours,Status / 5,F / 7,S"), query)


def test_skipped_rows_are_counted_and_reported():
    table = read(lines("Hours,Status / 5,F / n/a,F / 7,X / 9,S"), "bad_rows=skip").table
    assert sorted(table.skipped_as("unreadable")) == [2, 3]
    assert [warning.message[:15] for warning in table.warnings] == ["2 of the rows c"]


@pytest.mark.parametrize("from_1904", [False, True])
def test_durations_in_a_clocks_format_may_last_for_days(from_1904):
    book = xlsx_book(Data=[["Run time"], [0.5], [1], [1.25], [100], [400.25]])
    book.epoch = CALENDAR_MAC_1904 if from_1904 else book.epoch
    for [cell] in book["Data"]["A2:A6"]:
        cell.number_format = "h:mm"
    assert units(saved(book)) == "12 24 30 2400 9606"


@pytest.mark.parametrize("make", [xlsx_book, xls_book])
def test_serial_dates_count_from_the_workbooks_own_first_day(make):
    book = make(Data=[["Install date", "Failure date"], [42735, 42745], [42735]])
    book.epoch, book.dates_1904 = CALENDAR_MAC_1904, True
    as_of = datetime.date(1904, 1, 1) + datetime.timedelta(42735 + 31)
    assert units(saved(book), f"as_of={as_of}") == "10 31+"


def test_a_merged_count_is_not_taken_once_for_each_row():
    book = xlsx_book(Data=[["Hours", "Count"], [5, 9], [6], [7], [8, 1]])
    book["Data"].merge_cells("B2:B4")
    with pytest.raises(UnreadableFile, match=r"Row 3.*merged"):
        read(saved(book))
    book["Data"].merge_cells("A2:A4")
    assert units(saved(book)) == "5x9 8"


@pytest.mark.parametrize(
    ("header", "cells", "stresses", "unit"),
    [
        ("Temp", ("185 °F", "257 °F"), [185, 257], "°F"),
        ("Temp", ("185F", "257F"), [185, 257], "°F"),
        ("Temperature (F)", ("185", "257"), [185, 257], "°F"),
        ("DegreesF", ("185", "257"), [185, 257], "°F"),
        ("temp_K", ("358", "398"), [358, 398], "K"),
        ("Oven", ("358 K", "398 K"), [358, 398], "K"),
        ("Oven", ("85℃", "125℃"), [85, 125], "°C"),
        ("Temp", ("85", "125"), [85, 125], None),
        ("Resistor", ("10K", "47K"), [10, 47], None),
    ],
)
def test_a_temperature_keeps_its_unit(header, cells, stresses, unit):
    reading = read(lines(f"{header},Hours / {cells[0]},50 / {cells[1]},7"), f"split_by={header}")
    assert [(level.stresses[header], level.units.get(header)) for level in reading.lives.levels] == [
        (s, unit) for s in stresses
    ]
    assert [warning.code for warning in reading.table.warnings] == ["temperature_not_celsius"] * (unit in ("°F", "K"))


@pytest.mark.parametrize("cell", [None, "#N/A", "ambient", "n/a"])
def test_a_missing_level_leaves_the_others_their_stress(cell):
    content, query = xlsx(Data=[["Temp", "Hours"], [120, 61], [cell, 65], [150, 11]]), "split_by=Temp"
    assert [level.stresses for level in read(content, query).lives.levels] == [{"Temp": 120}, {}, {"Temp": 150}]
    assert units(content, f"{query}&{remedy(content, 'level_missing', query)}") == "61 11"


def test_a_column_for_each_supplier_is_reached_from_the_question():
    content = lines("North,South / 410,2300 / 520,2950 / 640,")
    assert "all" in asked(content)[1]
    by_remedy = urlencode(read(content, "time_column=North").table.remedies[-1][1].options)
    for query in ("time_column=all", f"time_column=North&{by_remedy}"):
        levels = [(level.name, level.observations.lower.tolist()) for level in read(content, query).lives.levels]
        assert levels == [("North", [410, 520, 640]), ("South", [2300, 2950])]


def test_a_status_beside_a_column_for_each_level_is_not_passed_over_in_silence():
    assert warned(lines("North,South,Status / 5,6,F / 7,9,S"), "level_column=North&level_column=South") == [
        "unused_columns"
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Month,Shipped,2024-02,2024-03,2024-04 / 2024-01,100,3,3,5 / 2024-02,140,,2,4 / 2024-03,150,,,4",
        "Lot,Zq,1,2,3 / A,100,3,3,5 / B,140,2,4, / C,150,4,,",
        "Month,Jan,Feb,Mar / Shipped,100,140,150 / Feb,3,, / Mar,3,2, / Apr,5,4,4",
    ],
)
@pytest.mark.parametrize("query", ["", "time_column=2&status_column=none&count_column=none&header_row=1"])
def test_a_warranty_chart_is_sent_to_its_own_route(client, text, query):
    assert "Send it to /v1/data/cohorts" in client.post(f"/v1/data?{query}", content=lines(text)).text
    assert client.post("/v1/data/cohorts?cumulative=false", content=lines(text)).status_code == 200


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Zq", (2, 1, 3, 10, 9)), ("Zq", (1, 2, 3, 14, 19)), ("Tread (mm)", (2, 1, 3, 19, 14))],
)
def test_a_rating_a_tally_or_a_measure_is_not_asked_about_as_a_count(header, cells):
    rows = (f"{row},{cell}" for row, cell in zip(("110,F", "230,F", "350,F", "1470,S", "1990,S"), cells, strict=True))
    assert units(lines(f"Hours,Status,{header} / " + " / ".join(rows))) == "110 230 350 1470+ 1990+"


def test_a_header_may_say_that_0_is_a_failure():
    assert units(lines("time,Event (0=failed) / 5,1 / 7,0")) == "5+ 7"
