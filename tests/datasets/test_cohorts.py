import datetime
import io
from urllib.parse import parse_qsl

import numpy as np
import openpyxl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lotproof.api.schemas.cohort_files import CohortQuery
from lotproof.errors import AmbiguousFile, LimitExceeded, LotproofError, UnreadableFile
from lotproof.guessing.cohorts.reader import read_cohorts
from lotproof.tables.options import FileLimits

LIMITS = FileLimits(unpacked_bytes=2**24, observations=10_000, levels=100)
THREE = "100: 3 3 1; 140: 2 4; 150: 4"
CALENDAR = "Month,Sold,2024-02,2024-03,2024-04 / 2024-01,100,3,3,1 / 2024-02,140,,2,4 / 2024-03,150,,,4"
BY_AGE = "Month,Sold,1,2,3 / 2024-01,100,3,3,1 / 2024-02,140,2,4, / 2024-03,150,4,,"
SHIPMENTS = [["Ship month", "Units shipped"], ["2024-01", 100], ["2024-02", 140], ["2024-03", 150]]
RETURNS = [["Ship month", "Return month", "Returns"]] + [
    [f"2024-0{ship}", f"2024-0{back}", n]
    for ship, back, n in [(1, 2, 3), (1, 3, 3), (1, 4, 1), (2, 3, 2), (2, 4, 4), (3, 4, 4)]
]


def read(content, query="", **options):
    """In these files, ' / ' is a line break."""
    options |= {name: [value] if name in ("filter", "skip_rows") else value for name, value in parse_qsl(query)}
    asked = CohortQuery(**options)
    content = (content.replace(" / ", "\n") + "\n").encode() if isinstance(content, str) else content
    return read_cohorts(content, asked.table_options(), asked.choices(), asked.mapping, LIMITS)


def shown(reading):
    """Such as '100: 3 3 1; 140: 2 4', with ½ in front where the first period is half a one."""
    cohorts = reading.cohorts
    each = zip(cohorts.shipped, cohorts.each_returns, strict=True)
    text = "; ".join(" ".join([f"{units:.0f}:", *(f"{n:.0f}" for n in returns)]) for units, returns in each)
    return f"½ {text}" if cohorts.first_periods[0] == 0.5 else text


def warned(reading):
    return [warning.code for warning in reading.table.warnings]


def text_of(*tables):
    return " /  / ".join(" / ".join(",".join(map(str, row)) for row in rows) for rows in tables)


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def reads_as(content, expected, query=""):
    """And again by its own mapping, with no guess."""
    reading = read(content, query)
    again = read(content, mapping=str(reading.mapping), **{k: v for k, v in parse_qsl(query) if k == "as_of"})
    assert (shown(reading), shown(again)) == (expected, expected)
    assert (again.table.assumptions, str(again.mapping)) == ([], str(reading.mapping))
    return reading


@pytest.mark.parametrize(
    "labels",
    [
        "Nov-23 Dec-23 Jan-24 Feb-24",
        "23-Nov 23-Dec 24-Jan 24-Feb",
        "November Dezember janvier Feb.",
        "202311 202312 202401 202402",
        "11/2023 12/2023 1/2024 2/2024",
        "2023年11月 2023年12月 2024年1月 2024年2月",
        "01.11.2023 01.12.2023 01.01.2024 01.02.2024",
        "11/1/23 12/1/23 1/1/24 2/1/24",
        "1/1/2024 1/2/2024 1/3/2024 1/4/2024",
        "2023-11-30 2023-12-31 2024-01-31 2024-02-29",
        "45231 45261 45292 45323",
        "Q3 Q4 Q1 Q2",
        "2023-Q3 2023-Q4 2024-Q1 2024-Q2",
        "2020-W52 2020-W53 2021-W01 2021-W02",
        "W51 W52 W1 W2",
        "01/01/2024 08/01/2024 15/01/2024 22/01/2024",
        "2020 2021 2022 2023",
        "11 12 1 2",
    ],
)
def test_labels_of_every_kind_place_the_periods(labels):
    a, b, c, d = labels.split()
    reading = reads_as(f"Period,Sold,{b},{c},{d} / {a},100,3,3,1 / {b},140,,2,4 / {c},150,,,4", THREE)
    assert (reading.layout, reading.cohorts.names) == ("calendar", [a, b, c])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ship,Month1,Month2,Month3 / 100,3,3,1 / 140,*,2,4 / 150,*,*,4", THREE),
        ("Sold,M1,M2,M3 / 100,3,3,1 / 140,0,2,4 / 150,0,0,4", THREE),
        ("Apr,Mar,Feb,Sold,Month / 1,3,3,100,Jan / 4,2,,140,Feb / 4,,,150,Mar", THREE),
        ("Period,Monthly sales,1,2,3 / 1,100,3,3,1 / 2,140,,2,4 / 3,150,,,4", THREE),
        ("Week,Amount shipped,W1,W2 / W1,100,3,1 / W2,140,,2", "½ 100: 3 1; 140: 2"),
        ("100,3,3,1 / 140,,2,4 / 150,,,4", THREE),
        ("100,3,3,1 / 140,2,4 / 150,4 / 390,9,7,1", THREE),
        ("100,140,150 / 3,2,4 / 3,4, / 1,,", THREE),
        ("Month,Sold,0-30 days,31-60 days,61-90 days / Jan,100,3,3,1 / Feb,140,2,4, / Mar,150,4,,", THREE),
        ("Month,Sold,1,2,3 / Jan,150,4,, / Dec,140,2,4, / Nov,100,3,3,1", THREE),
        ("Lot,Sold,1,2,3 / C,150,4,, / B,140,2,4, / A,100,3,3,1", THREE),
        ("Lot,Sold,1,2,3 / 1041,100,3,3,1 / 1043,140,2,4, / 1044,150,4,,", THREE),
        (
            "Report / ,Jan,Feb,Mar,Total / Sold,100,140,150,390 / Feb,3,,,3 / Mar,3,2,,5 / "
            "Apr,1,4,4,9 / Total,7,6,4,17",
            THREE,
        ),
        (
            "Month,Sold,Jan,Feb,Mar,Apr,May,Jun,Jul / Mar,100,,,,3,3,1, / Apr,140,,,,,2,4, / "
            "May,150,,,,,,4, / Jun,,,,,,,,",
            THREE,
        ),
        (
            ",,2023,2024, / Month,Sold,Dec,Jan,Feb / Nov,100,3,3,1 / Dec,140,,2,4 / Jan,150,,,4 / "
            "Source: our own books",
            THREE,
        ),
        ("Monat;Stück;Feb;Mrz / Jan;2.100;3;1 / Feb;950;-;2", "2100: 3 1; 950: 2"),
        ("Month,Sold,Feb,Mar / Jan,2100.000,3.000,1.000 / Feb,950.000,,2.000", "2100: 3 1; 950: 2"),
        ("Month,Sold,Jan,Feb / Jan,100,0,3 / Feb,140,,0", "½ 100: 0 3; 140: 0"),
        ("Month,Sold,Jan,Feb,Mar / Jan,100,,3,1 / Feb,140,,,2 / Mar,150,,,", "100: 3 1; 140: 2; 150:"),
        ("Month,Sold,0,1 / Jan,100,0,3 / Feb,140,0,", "½ 100: 0 3; 140: 0"),
        ("Month,Sold,1,2,3,4 / Jan,100,2,3,1,1 / Feb,140,1,2,0, / Apr,150,1,,,", "100: 2 3 1 1; 140: 1 2 0; 150: 1"),
        ("Month,Sold,Feb,Apr / Jan,100,3,1 / Feb,140,,4", "100: 3 0 1; 140: 0 4"),
    ],
)
def test_charts_as_people_keep_them(text, expected):
    reads_as(text, expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (text_of(SHIPMENTS, RETURNS), THREE),
        (text_of(RETURNS, SHIPMENTS), THREE),
        (text_of(SHIPMENTS + RETURNS[:3] + RETURNS[:1] + RETURNS[3:]), THREE),
        ("Week,Sold / W1,100 / W2,140 /  / Ship week,Return week / W1,W2 / W1,W3 / W2,W3", "100: 1 1; 140: 1"),
        (text_of([RETURNS[0], ["(month)", "(month)", "[pcs]"], *RETURNS[1:]], SHIPMENTS), THREE),
        (text_of([[*left, *right] for left, right in zip([*SHIPMENTS, *[["", ""]] * 3], RETURNS, strict=True)]), THREE),
        ("Ship month,Shipped,Return month,Returns / 2024-01,100,2024-02,3 / ,,2024-03,1 / Total,100,,4", "100: 3 1"),
        (
            "Ship month,Shipped,Return month,Returns / Nov,100,Dec,3 / Nov,100,Jan,1 / Dec,140,Jan,2 / Jan,90,,",
            "100: 3 1; 140: 2; 90:",
        ),
        (
            "Ship month,Shipped,Months in service,Returns / 2024-01,100,1,3 / 2024-01,100,2,1 / 2024-02,140,1,2",
            "100: 3 1; 140: 2",
        ),
        ("Ship period,Shipped,Return period,Returns / 1,100,2,3 / 1,100,3,1 / 2,140,3,2", "100: 3 1; 140: 2"),
        (
            "Month,Sold,,Claim no,Ship date,Claim date,Cost / 2024-01,100,,9001,2024-01-05,2024-01-21,40.5 / "
            "2024-02,140,,9002,2024-01-20,2024-03-01,10 / ,,,9003,2024-02-02,2024-03-09,12",
            "½ 100: 1 0 1; 140: 0 1",
        ),
    ],
)
def test_lists_as_people_keep_them(text, expected):
    assert reads_as(text, expected).layout == "list"


def test_workbooks_with_true_dates_and_with_shipments_on_another_sheet():
    months = [datetime.date(2024, month, 1) for month in range(1, 5)]
    chart = [
        ["Month", "Sold", *months[1:]],
        [months[0], 100, 3, 3, 1],
        [months[1], 140, None, 2, 4],
        [months[2], 150, None, None, 4],
    ]
    assert shown(read(workbook(Chart=chart, Prices=[["Part", "Price"], ["Seal", 4.5]]))) == THREE
    reads_as(workbook(Sales=SHIPMENTS, Returns=RETURNS), THREE)
    with pytest.raises(AmbiguousFile, match="Several sheets"):
        read(workbook(A=chart, B=chart))


@settings(max_examples=60)
@given(
    st.integers(3, 14),
    st.sampled_from(["calendar", "age", "list"]),
    st.sampled_from(["%Y-%m", "%b-%y", "%B %Y", "%d/%m/%Y", "%m/%d/%Y"]),
    st.sampled_from(["", "-", "*"]),
    st.booleans(),
    st.randoms(use_true_random=True),
)
def test_any_record_survives_being_written_out(count, layout, form, blank, transposed, random):
    first = 12 * 2022 + random.randrange(12)
    names = [datetime.date(month // 12, month % 12 + 1, 1).strftime(form) for month in range(first, first + count + 1)]
    shipped = [random.randrange(200, 60_000) for _ in range(count)]
    returns = [[random.randrange(6) for _ in range(count - i)] for i in range(count)]
    assume(returns[0][-1] and returns[-1][0])
    if layout == "list":
        rows = [["Ship month", "Shipped", "Return month", "Returns"]]
        rows += [[names[i], shipped[i], names[i + 1 + k], n] for i in range(count) for k, n in enumerate(returns[i])]
    else:
        rows = [["Month", "Shipped", *(names[1:] if layout == "calendar" else range(1, count + 1))]]
        for i in range(count):
            cells = [blank] * i + returns[i] if layout == "calendar" else returns[i] + [blank] * i
            rows.append([names[i], shipped[i], *cells])
        rows = list(zip(*rows, strict=True)) if transposed else rows
    found = read(text_of(rows), cumulative=False)
    assert (found.layout, found.cohorts.shipped.tolist()) == (layout, shipped)
    assert [each.tolist() for each in found.cohorts.each_returns] == returns


CELLS = [
    "",
    "-",
    "0",
    "1",
    "2",
    "3",
    "100",
    "2.5",
    "-1",
    "Jan",
    "Feb",
    "2024-01",
    "2024-03",
    "1/2/24",
    "Total",
    "Q1",
    "W1",
]
NAMES = ["Month", "Sold", "Ship month", "Return month", "Returns", "Age", "1", "2", "Feb", "2024-02", ""]


@pytest.mark.slow
@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(NAMES), max_size=5),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=5), max_size=4),
    st.sampled_from(
        ["", "layout=age", "layout=calendar", "layout=list", "cumulative=true", "as_of=Mar", "period=week"]
    ),
)
def test_any_table_is_refused_or_gives_cohorts_that_a_forecast_takes(header, rows, query):
    try:
        cohorts = read(text_of([header, *rows]), query).cohorts
    except LotproofError as error:
        assert error.message  # noqa: PT017
    else:
        assert len(cohorts.checked()) > 0


@pytest.mark.parametrize(
    ("text", "query", "expected", "warnings"),
    [
        (CALENDAR, "as_of=2024-05", "100: 3 3 1 0; 140: 2 4 0; 150: 4 0", []),
        (CALENDAR, "as_of=2024-03-31", "100: 3 3; 140: 2; 150:", ["implausible_dates"]),
        (CALENDAR, "first_period=0.5", "½ 100: 0 3 3 1; 140: 0 2 4; 150: 0 4", []),
        (
            "Month,Sold,1,2,3 / Nov,100,3,3,0 / Dec,140,2,0,0 / Jan,150,0,0,0",
            "",
            "100: 3 3; 140: 2; 150:",
            ["zeros_ignored"],
        ),
        (
            "Month,Sold,1,2,3 / Nov,100,3,3,0 / Dec,140,2,0,0 / Jan,150,0,0,0",
            "as_of=Feb",
            "100: 3 3 0; 140: 2 0; 150: 0",
            [],
        ),
        ("Month,Sold,1,2,3 / Jan,100,3,6,7 / Feb,140,2,6,0 / Mar,150,4,,", "cumulative=true&as_of=Apr", THREE, []),
        (
            "Month,Sold,Feb,Mar,Apr / Jan,900,30,25,0 / Feb,900,,28,0",
            "",
            "900: 30 25 0; 900: 28 0",
            ["returns_missing"],
        ),
        ("Month,Sold,Feb,Mar,Apr / Jan,900,30,25,9 / Feb,900,,,22", "", "900: 30 25 9; 900: 0 22", ["returns_missing"]),
        (
            "Model,Month,Sold,1,2 / A,Jan,9,2,1 / A,Feb,8,1, / B,Jan,7,1,0 / B,Feb,6,0,",
            "filter=Model:B",
            "7: 1 0; 6: 0",
            [],
        ),
        ("Month,Sold,At once,1,2 / Jan,100,5,3,1 / Feb,140,4,2,", "", "100: 3 1; 140: 2", ["unused_columns"]),
        ("Month,Sold,Returned,1,2 / Jan,100,4,3,1 / Feb,140,2,2,", "", "100: 3 1; 140: 2", []),
        ("Month,Sold,1,2,3+ / Jan,100,3,1,9 / Feb,140,2,,", "", "100: 3 1; 140: 2", ["unused_columns"]),
    ],
)
def test_the_present_and_the_warnings(text, query, expected, warnings):
    assert warned(reads_as(text, expected, query)) == warnings


def test_a_chart_by_age_closes_at_its_last_column():
    cohorts = read("Month,Sold,1,2 / Jan,100,3,1 / Feb,140,2,1 / Mar,150,4,2 / Apr,90,1,").cohorts
    assert (cohorts.ages.tolist(), cohorts.recorded.tolist()) == ([4, 3, 2, 1], [2, 2, 2, 1])


def test_a_few_returns_among_blanks_are_no_running_totals():
    text = "Sold,1,2,3,4,5,6 / 90,,,,,,1 / 90,,,,,1, / 90,1,1,,,, / 90,,,1,,, / 90,,,,,, / 90,,,,,,"
    assert read(text, layout="age").table.assumptions == []


def test_running_totals_are_mentioned_and_then_asked_about():
    def totals(count):
        rows = [[f"2024-{i + 1:02}", 500, *np.cumsum([2] * (count - i))] for i in range(count)]
        return text_of([["Month", "Sold", *range(1, count + 1)], *rows])

    assert read(totals(2)).table.assumptions == []
    assert read(totals(4)).table.assumptions[0].remedies[0].options == [("cumulative", "true")]
    with pytest.raises(AmbiguousFile) as question:
        read(totals(5))
    assert question.value.pointer == "/cumulative"
    assert set(read(totals(5), cumulative=True).cohorts.returns) == {2}


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Month,Built,Sold,1,2 / Jan,110,100,3,1 / Feb,150,140,2,", "/shipped_column"),
        ("Sold,1,2,3 / 100,0,3,0 / 140,0,0,0 / 150,0,0,0", "/layout"),
        (
            "Ship date,Shipped,Return date,Returns / 2/1/2024,100,3/9/2024,1 / 5/2/2024,50,7/8/2024,1 / 3/7/2024,9,,",
            "/date_order",
        ),
    ],
)
def test_a_guess_that_would_change_the_data_is_a_question(text, option):
    with pytest.raises(AmbiguousFile) as question:
        read(text)
    assert question.value.pointer == option
    assert read(text, **{option[1:]: question.value.choices[-1][0]}).cohorts.returns.any()


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (BY_AGE.replace("140,2", "140,-2"), "Row 3, column 3: '-2' is negative"),
        (BY_AGE.replace("140,2", "140,0.2"), "not a whole number"),
        (BY_AGE.replace("140,2", "140,two"), "not a number"),
        (BY_AGE.replace("140", ""), "no number of units"),
        (BY_AGE.replace("140", "5"), "6 returns from '2024-02'"),
        (BY_AGE.replace("1,2,3", "3,6,9"), "one column for each period"),
        (CALENDAR.replace("150,,", "150,2,"), "before their shipment"),
        (CALENDAR.replace(",2024-03,", ",2O24-03,"), "is not a period"),
        (CALENDAR.replace("/ 2024-02", "/ Febury"), "'Febury' is not a period"),
        ("Month,1,2,3 / Jan,30,3,1 / Feb,20,2, / Mar,10,,", "No warranty chart"),
        ("Hours,Status / 410,F / 620,S", "use /v1/data"),
        (text_of(SHIPMENTS, [*RETURNS[:3], ["", "2024-04", 1], *RETURNS[3:]]), "a blank cell is not a date"),
        (text_of(SHIPMENTS, [*RETURNS[:3], ["unknown", "soon", "some"], *RETURNS[3:]]), "'some' is not a number"),
        (text_of(RETURNS), "not how many units"),
        (text_of(SHIPMENTS[:3], RETURNS), "nothing was shipped"),
        (text_of(SHIPMENTS, [*RETURNS, ["2024-03", "2024-01", 1]]), "before the shipment"),
        ("Ship month,Shipped,Return month,Returns / Jan,100,Feb,3 / Jan,90,Mar,1", "an earlier row"),
        ("Ship month,Shipped,Return month,Returns / Jan,100,Feb,3 / Mar,90,Feb,1", "Write the years"),
    ],
)
def test_refusals_say_what_is_wrong(text, phrase):
    with pytest.raises(UnreadableFile, match=phrase):
        read(text)


def test_a_filter_by_cause_leaves_a_separate_table_of_shipments_whole():
    causes = [[*row, cause] for row, cause in zip(RETURNS, ["Cause", *"ababab"], strict=True)]
    reads_as(text_of(SHIPMENTS, causes), "100: 3 0 1; 140: 0 4; 150: 0", "filter=Cause:a")


def test_a_span_of_too_many_periods_is_refused():
    with pytest.raises(LimitExceeded):
        read("Ship date,Shipped,Return date,Returns / 1990-01-01,100,2090-01-01,1", period="day")


def test_a_mapping_reads_next_months_file_and_refuses_another_kind():
    mapping = str(read(CALENDAR).mapping)
    later = "Sold,Month,Note,Feb-24,Mar-24 / 100,Jan-24,new,3,4 / 140,Feb-24,,,2"
    assert (shown(read(later, mapping=mapping)), warned(read(later, mapping=mapping))) == (
        "100: 3 4; 140: 2",
        ["unused_columns"],
    )
    for other in (BY_AGE, CALENDAR.replace("Sold", "Built")):
        with pytest.raises(UnreadableFile) as refusal:
            read(other, mapping=mapping)
        assert refusal.value.pointer == "/mapping"


def test_the_answer_chains_to_a_forecast_and_its_life_data_to_the_same_fit(client, post):
    answer = client.post("/v1/data/cohorts", content=CALENDAR.replace(" / ", "\n")).json()
    assert answer["cohorts"][1] == {"name": "2024-02", "shipped": 140, "returns": [2, 4], "first_period": 1, "age": 2}
    model = {"model": {"family": "weibull"}}
    forecast = post("/v1/forecasts/returns", {"cohorts": answer["cohorts"], **model, "periods": 1})
    assert forecast["fit"]["distribution"] == post("/v1/fits", {"data": answer["data"], **model})["distribution"]
    assert (answer["period"], forecast["units_at_risk"]) == ("month", 373)


def test_a_choice_that_would_be_refused_is_not_offered(client):
    # As each period's own, the first row's returns would outnumber its units.
    rows = ["A,100,9,19,30,38,47", "B,100,8,20,29,41,", "C,100,11,18,31,,", "D,100,10,21,,,", "E,100,9,,,,"]
    answer = client.post("/v1/data/cohorts", content="\n".join(["Lot,Shipped,1,2,3,4,5", *rows])).json()
    assert [choice["value"] for choice in answer["errors"][0]["choices"]] == ["true"]
