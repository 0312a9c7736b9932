"""Lives between dates, durations, and the choice between them and a column of numbers."""

import datetime

import pytest

from lotproof.errors import UnreadableFile
from tests.files.reading import asked, lines, read, units, warned

STARTS = [datetime.datetime(2019, 12, 5, 8, 30), datetime.datetime(1999, 3, 14, 0, 15)]
LIVES = [100, 401]


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%d. %m. %Y", "%d-%m-%Y"),
        *("%d-%b-%y", "%d %B %Y", "%b %d, %Y", "%A, %B %d, %Y", "%d%b%Y", "%Y-%b-%d", "%a %d.%m.%Y", "%Y年%m月%d日"),
        *("%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S.%f", "%m/%d/%Y %I:%M %p", "%d.%m.%Y, %H:%M", "%d%b%Y:%H:%M:%S"),
        *("%B %d, %Y at %I:%M:%S %p", "%Y-%m-%d %H:%M CET", "%d/%m/%Y %H:%M:%S GMT+2", "%a %b %d %H:%M:%S UTC %Y"),
    ],
)
def test_dates_as_programs_write_them(form):
    rows = (f"{s:{form}};{s + datetime.timedelta(life):{form}}" for s, life in zip(STARTS, LIVES, strict=True))
    assert units(lines("Installed;Failed on / " + " / ".join(rows))) == "100 401"


READABLE = [
    ("Date de pose;Date de panne / 3 janv. 2021;13 févr. 2021 / 1er août 2021;6 sept. 2021", "", "41 36"),
    ("Data de instalação;Data da falha / 5 de março de 2021;15 de março de 2021", "", "10"),
    ("Einbaudatum;Ausfalldatum / 6. Mai 2020;16. Mai 2020 / 15. Dez. 2020;", "as_of=2021-01-14", "10 30+"),
    ("Einbau;Ausfall / Montag, 4. Januar 2021;Donnerstag, 14. Januar 2021", "", "10"),
    ("Installed,Removed,Year / 44197,44227,2021 / 44200,44300,2021", "", "30 100"),
    (
        "Installed,Last OK,Found failed / 2021-01-01,2021-01-11,2021-01-21 / 2021-01-01,2021-02-01,",
        "",
        "10..20 31+",
    ),
    (
        "In,Out,Cause / 2020-01-01,2020-01-09,seal / 2020-01-01,2020-01-05,gear / 2020-01-01,2099-12-31,",
        "as_of=2020-02-01",
        "8 4 31+",
    ),
    ("Install date,Failure date / 44197,44227 / 44200,44300", "", "30 100"),
    (
        "Equipment;Start date;End date / 7001;20210104;20210203 / 7002;20210104;99991231",
        "as_of=2021-03-04",
        "30 59+",
    ),
    (
        "Installed;Failed / 14.01.2021;00.00.0000 / 14.01.2021;in service / 14.01.2021;-",
        "as_of=2021-01-16",
        "2+ 2+ 2+",
    ),
    ("Laite;Poistettu;Asennettu / A1;14.1.2021;4.1.2021 / A2;24.2.2021;4.1.2021", "", "10 51"),
    ("2020-01-01,2020-01-11,F / 2020-01-01,2020-02-01,S", "", "10 31+"),
    ("Log / Exported,2024-03-01 /  / Tag,Installed,Failed / P1,2020-01-01,2020-01-11", "", "10"),
    ("Tag   Installed    Failed on / P1    2020-01-01   2020-01-11", "", "10"),
    ("Start,End,event / 2021-03-27T12:00:00+01:00,2021-03-28T12:00:00+02:00,1", "age_unit=hours", "23"),
    ("Start,End / 1/13/2021 12:00 AM,1/14/2021 12:30 PM", "age_unit=hours", "36.5"),
    ("Start date,Start time,End date,End time / 2021-01-13,08:00,2021-01-14,10:30", "age_unit=hours", "26.5"),
    ("Installed,Failed,Last inspected / 2021-01-01,2021-01-11, / 2021-01-01,,2021-02-01", "", "10 31+"),
    ("Installed,Failure date,Repair date / 2021-01-01,2021-01-11,2021-01-12", "", "10"),
    ("In,Out,Status / 2020-01-01,2020-01-09,Replaced / 2020-01-01,,Active", "as_of=2020-02-01", "8 31+"),
    ("Installed,Failed,Qty / 2020-01-01,2020-01-01,2 / 2020-01-01,2020-01-05,3", "", "<1x2 4x3"),
    ("Installed,Failed / 03/02/2021,05/02/2021", "date_order=day_first", "2"),
    ("Installed,Failed / 21-03-15,21-04-02", "date_order=year_first", "18"),
    # A row that the filter leaves out settles the order.
    ("Site,Installed,Failed / A,03/02/2021,05/02/2021 / B,13/02/2021,15/02/2021", "filter=Site:A", "2"),
    ("Installed,Failed,Watched / 2020-01-01,2020-01-21,2020-01-06", "entry_column=Watched", "20@5"),
    ("Run time,Status / 812:30:00,F / 0:15:00,F / 1000:00:00,S", "age_unit=days", "812.5 0.25 1000+"),
    ('Elapsed,Cost / "1 day, 6:00:00",5 / 33 days 20:30:00,7 / 2.03:00:00,9', "", "30 812.5 51"),
    ("TTF / 812h 30m / PT95H15M / 95:45+", "", "812.5 95.25 95.75+"),
    ("Lower,Upper / 0:00:00,24:00:00 / 48:00:00,", "", "<24 48+"),
]


@pytest.mark.parametrize(("text", "query", "expected"), READABLE)
def test_reads(text, query, expected):
    assert units(lines(text), query) == expected


@pytest.mark.parametrize(
    ("text", "query", "code"),
    [
        ("Installed,Failed / 2021-01-01,2021-01-01", "", "same_day_failures"),
        ("Installed,Removed / 2021-01-01,2021-09-01", "", "status_assumed"),
        ("Alku,Loppu,Status / 2021-01-01,2021-09-01,F", "", "time_column_assumed"),
        ("Machine,Downtime (h) / M1,3.5 / M2,2", "", "time_column_assumed"),
        ("Time / 12:30:00 / 14:00:00", "", "time_column_assumed"),
        ("Hours / 5 / 7", "age_unit=days", "options_ignored"),
    ],
)
def test_warns(text, query, code):
    assert warned(lines(text), query) == [code]


def test_a_failure_after_the_date_of_the_export_puts_both_in_doubt():
    content = lines("Installed,Failed / 2021-01-01,2021-09-01 / 2021-01-01,")
    assert warned(content, "as_of=2021-06-30") == ["implausible_dates", "as_of_early"]


def log(header, cells):
    ends = ("2020-04-10", "2020-07-19", "2021-02-04")
    return lines(
        f"Installed,Removed,{header} / " + " / ".join(f"2020-01-01,{e},{c}" for e, c in zip(ends, cells, strict=True))
    )


@pytest.mark.parametrize("header", ["Downtime (h)", "Repair hours", "Stillstand", "Cost", "Equipment", "Labour hours"])
def test_some_other_number_never_beats_the_dates(header):
    assert units(log(header, [7, 3, 4])) == "100 200 400"


@pytest.mark.parametrize("header", ["Operating hours", "Age", "km", "Betriebsstunden", "Pump hours", "Hours"])
def test_a_real_age_beats_the_dates(header):
    assert units(log(header, [3000, 1200, 2500])) == "3000 1200 2500"


@pytest.mark.parametrize("header", ["Hours", "Seisokki", "Hours lost", "Duration", "Lost production (t)"])
def test_a_number_that_does_not_look_like_an_age_is_a_question(header):
    assert asked(log(header, [7, 3, 4])) == ("time_column", [header, "none"])
    assert units(log(header, [7, 3, 4]), "time_column=none") == "100 200 400"


def test_an_unknown_number_that_grows_with_the_dates_is_an_age_with_a_warning():
    content = log("Käyttö", [1100, 1900, 4200])
    assert (units(content), warned(content)) == ("1100 1900 4200", ["time_column_assumed"])


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,Hours / 2021-01-01,12:30:00,5 / 2021-01-02,13:30:00,7",
        "Produced,Test date,Strength / 2021-01-01,2021-01-29,5 / 2021-02-01,2021-03-01,7",
        "Time,Cycles / 12:30:00,5 / 13:30:00,7",
        "Lot,Firmware,Strength,Date / 2021-03,1.2.10,5,2021-05-01 / 2021-04,1.3.11,7,2021-06-01",
    ],
)
def test_what_only_looks_like_dates_or_durations_raises_no_question(text):
    assert units(lines(text)) == "5 7"


@pytest.mark.parametrize(
    ("text", "option", "choices"),
    [
        ("Installed,Failed / 03/02/2021,05/06/2022", "date_order", ["day_first", "month_first"]),
        ("Installed,Failed / 21-03-15,21-04-02 / 20-11-28,21-01-05", "date_order", ["year_first"]),
        ("Shipped,Failed / 2023-01-10,2023-08-01 / 2023-09-20,", "as_of", ["2023-09-20"]),
        ("Built,Installed,Failed / 2020-12-01,2021-01-01,2021-01-11", "start_date_column", ["Built", "Installed"]),
        ("In,Out,Why / 2020-01-01,2020-03-01,upgrade / 2020-01-01,2020-04-01,wear", "status_column", ["Why", "none"]),
        ("Laite,Date / 4711,2021-01-01 / 4712,2021-02-01", "time_column", ["Laite", "none"]),
        ("Machine,Date,Downtime (h) / M1,2021-01-01,24 / M1,2021-02-01,48", "time_column", ["Downtime (h)", "none"]),
        (
            "Machine,Start,End / M1,2021-01-01,2021-01-02 / M1,2021-02-01,2021-02-03 / M1,2021-04-01,2021-04-02",
            "asset_column",
            ["Machine", "none"],
        ),
    ],
)
def test_asks(text, option, choices):
    assert asked(lines(text)) == (option, choices)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2021-03-20,2022-01-15,F / 2022-05-17,2021-11-30,F", "Row 3, column 2.*before the row's start"),
        ("13/03/2021,14/03/2021,F / 14/03/2021,04/25/2021,F", "Row 3, column 2.*day first"),
        ("13/03/2021,14/03/2021,F / 14/03/2021,31/02/2022,F", "Row 3, column 2.*not a full date"),
        ("3 stycznia 2021,5 lutego 2021,F", "Row 2.*not a full date"),
        ("32/01/21,32/01/21,F", "Row 2.*no date when read day first"),
        ("Mar-21,Apr-22,F", "Row 2.*not a full date"),
        ("2021-03-20,2021-04-20,F / 2021-03-20,soon,S", "Row 3, column 2"),
        ("2021-03-20,2021-04-20,F / ,2021-04-20,F", "Row 3, column 1"),
        ("2021-03-20,2021-04-20,F / 2021-03-20,,F", "Row 3, column 2.*yet the unit failed"),
        ("2021-03-20,2021-04-20,F / 2025-03-20,,S", "Row 3, column 1.*after the date up to which"),
    ],
)
def test_refuses_by_row(rows, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(lines(f"Installed,Removed,Status / {rows}"), "as_of=2024-01-01")


@pytest.mark.parametrize("last", ["0:00:36", "0:00:36+", "36m 0s"])
def test_durations_are_the_same_whether_or_not_all_are_written_alike(last):
    assert units(lines(f"Run time / 812:30:00 / 007:00:09 / {last}")).split()[:2] == ["812.5", "7.0025"]
