import pytest

from tests.files.reading import asked, lines, units, warned


def column(header, values):
    return lines(f"Hours,{header} / " + " / ".join(f"{row + 5},{value}" for row, value in enumerate(values.split("|"))))


@pytest.mark.parametrize(
    ("header", "values", "query", "expected", "warnings"),
    [
        ("Failure mode", "Hinge|Censored|Display", "", "5 6+ 7", []),
        ("Cause", "A|Running|B|C", "", "5 6+ 7 8", []),
        ("Status", "Seized|Suspended|Leaking", "", "5 6+ 7", ["status_assumed"]),
        ("Befund", "Riss|zensiert|Leck", "", "5 6+ 7", ["status_assumed"]),
        ("Cause", "Seal|Censored|SEAL|Shaft", "mode_column=Cause", "5:Seal 6+ 7:Seal 8:Shaft", []),
        ("Status,Cause", "F,Seal|S,|F,", "mode_column=Cause", "5:Seal 6+ 7", ["modes_missing"]),
        ("Status", "Seized|Turning|Leaking", "censored_code=Turning", "5 6+ 7", []),
        ("Status", "Seized|Running|Spare", "censored_code=Spare", "5 6+ 7+", []),
        ("Failure mode", "Seal||Gear", "status_column=Failure mode", "5 6+ 7", []),
        ("Status", "1|0|2", "censored_code=0", "5 6+ 7", []),
        ("Status", "1|0|2", "failure_code=1&failure_code=2", "5 6+ 7", []),
        ("Status", "Failed|Seized|Leaking", "failure_code=Seized&censored_code=(none)", "5 6 7", []),
    ],
)
def test_reads(header, values, query, expected, warnings):
    assert (units(column(header, values), query), warned(column(header, values), query)) == (expected, warnings)


@pytest.mark.parametrize(
    ("values", "query", "option", "choices"),
    [
        ("Failed|Seized|Leaking", "failure_code=Seized", "censored_code", ["Leaking", "(none)"]),
        ("Worn|Seized|Leaking", "failure_code=Seized&failure_code=Worn", "censored_code", ["Leaking", "(none)"]),
        ("Suspended|Seized|Standby", "", "censored_code", ["Seized", "Standby", "(none)"]),
        ("OK|OK", "", "censored_code", ["OK", "(none)"]),
        ("Failed|Preventive", "", "censored_code", ["Preventive", "(none)"]),
        ("Seized|Turning||Worn", "censored_code=Turning", "censored_code", ["(blank)", "(none)"]),
        ("0|1|-1", "failure_code=0", "censored_code", ["-1", "1", "(none)"]),
        ("0|1|-1", "censored_code=1", "left_censored_code", ["-1"]),
    ],
)
def test_a_value_that_nothing_explains_is_a_question(values, query, option, choices):
    assert asked(column("Status", values), query) == (option, choices)


def test_dates_of_failure_may_be_the_status_of_any_number_of_rows():
    content = column("Failure date", "|".join(f"2020-01-01 0:{row // 60:02}:{row % 60:02}" for row in range(300)) + "|")
    assert units(content, "censored_code=(blank)").endswith("303 304 305+")
