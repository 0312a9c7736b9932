"""A stored mapping reads the next file the same way or refuses it, and every guess can be overruled."""

from contextlib import suppress
from urllib.parse import urlencode

import pytest

from lotproof.errors import AmbiguousFile, InvalidRequest, UnreadableFile
from lotproof.guessing.lives import logs, vocabulary
from tests.files import test_reader
from tests.files.layouts import test_dates
from tests.files.reading import in_short, lines, read, units, warned, xlsx

FIXTURES = [
    (text, "") for text, _ in test_reader.LISTS + test_reader.STATUSES + test_reader.BOUNDS + test_reader.EXPORTS
]
FIXTURES += [(text, query) for text, query, _ in test_dates.READABLE]
FIRST = "Serial,Hours,Status,Qty / A,5.5,F,2 / B,7,S,3"


def by_mapping(text, query="", also=""):
    return urlencode({"mapping": str(read(lines(text), query).roles.stored())}) + f"&{also}"


def test_every_fixture_is_read_the_same_by_its_mapping_with_the_words_for_roles_emptied(monkeypatch):
    first = [read(lines(text), query) for text, query in FIXTURES]
    for name, words in vars(vocabulary).items():
        if name.isupper() and isinstance(words, frozenset | dict | list):
            monkeypatch.setattr(vocabulary, name, type(words)())
    monkeypatch.setattr(logs, "_OCCASIONS", ())
    with pytest.raises(AmbiguousFile):
        read(lines(FIRST))
    for (text, _), reading in zip(FIXTURES, first, strict=True):
        mapping, as_of = str(reading.roles.stored()), reading.roles.asked.as_of
        again = read(lines(text), urlencode({"mapping": mapping} | ({"as_of": as_of} if as_of else {})))
        assert (in_short(again.lives), str(again.roles.stored())) == (in_short(reading.lives), mapping), text
        assert again.table.assumptions == []


def test_a_mapping_is_readable():
    assert str(read(lines(FIRST)).roles.stored()) == (
        "life/1; separator=comma; decimal_mark=point; time_column=Hours; status_column=Status; count_column=Qty; "
        "failure_code=F; censored_code=S; unused_column=Serial"
    )


@pytest.mark.parametrize(
    ("first", "query", "later", "also", "expected"),
    [
        (FIRST, "", "March export /  / QTY,Status,Serial,Hours / 4,s,C,9 / 1,F,D,2", "", "9+x4 2"),
        (FIRST, "", "Hours,Status,Qty / 9,S,1", "", "9+"),
        (FIRST, "", FIRST, "count_column=none", "5.5 7+"),
        (FIRST, "", FIRST, "failure_code=S&censored_code=F", "5.5+x2 7x3"),
        (FIRST, "", FIRST, "all_units=survived", "5.5+x2 7+x3"),
        (FIRST, "", FIRST + " / C,9,X,1", "failure_code=X", "5.5x2 7+x3 9"),
        (FIRST, "", FIRST + " / C,9,X,1", "bad_rows=skip", "5.5x2 7+x3"),
        (
            "Id,Hours / A,5 / B,7",
            "",
            "Hours,Status / 5,F / 7,S",
            "status_column=Status&failure_code=F&censored_code=S",
            "5 7+",
        ),
        ("Hours,Failed / 5,1 / 7,1", "", "Hours,Failed / 5,1 / 7,0", "", "5 7+"),
        ("Id,Hours,Failed / A,5,1 / B,7,0 / Total,12,1", "", "Id,Hours,Failed / C,6,1 / Total,6,1", "", "6"),
        ("Hours,Lot / 5,A / 7,B", "filter=Lot:A", "Hours,Lot / 6,B / 8,A", "", "8"),
        ("Hours;Status / 1,5;F", "", "Hours;Status / 1.250;F", "", "1250"),
        ("In,Out / 13/01/2021,23/01/2021", "", "In,Out / 01/02/2021,01/03/2021", "", "28"),
        ("Serial,Hours / A,5 / B,7 / Total,12", "", "Serial,Hours / C,6 / Total,6", "", "6"),
        ("a;b #2,c%3B / 5,F / 7,S", "separator=comma&time_column=1", "c%3B,a;b #2 / S,9", "", "9+"),
    ],
)
def test_a_later_file_is_read_the_same_way(first, query, later, also, expected):
    assert units(lines(later), by_mapping(first, query, also)) == expected


def test_the_mapping_of_a_text_file_serves_for_a_workbook():
    assert units(xlsx(Data=[["Status", "Hours", "Qty"], ["S", 9, 4]]), by_mapping(FIRST)) == "9+x4"


@pytest.mark.parametrize(
    ("first", "query", "later", "cause"),
    [
        (FIRST, "", "Serial,Cycles,Status,Qty / A,5,F,2", "needs 'Hours'"),
        (FIRST, "", FIRST.replace(",", ";"), "No row has the mapping's headers"),
        (FIRST, "", "Serial,Hours,Status / A,5,F", "needs 'Qty'"),
        (FIRST, "", "Hours,Hours,Status,Qty / 4,5,F,2", "needs 'Hours'"),
        (FIRST, "", FIRST + " / C,9,Suspended,1", "Row 4.*not a known status"),
        (FIRST, "", FIRST.replace("5.5", '"5,5"'), "decimal point"),
        ("Hours,Mode / 5,Seal / 7,Run", "status_column=Mode&censored_code=Run", "Hours,Mode / 5,Spare", "not a known"),
        ("Life / 5 h / 7 h", "", "Life / 5 min / 7 min", "in minutes"),
        ("5,F / 7,S", "", "1,5,F / 2,7,S", "more unnamed"),
        ("5 / 7", "", "Cycles / 5 / 7", "Row 1"),
        ("In,Out / 13/01/2021,23/01/2021", "", "In,Out / 01/13/2021,01/23/2021", "day first"),
    ],
)
def test_a_later_file_that_differs_is_refused(first, query, later, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(lines(later), by_mapping(first, query))


@pytest.mark.parametrize("later", ["Serial\tHours / A\t1.234 / B\t2.345", "Serial\tHours / A\t5 / B\t7 / Total\t12"])
def test_what_the_mapping_left_open_is_asked_and_not_guessed(later):
    assert read(lines(later)).table.assumptions[0].remedies[0].options[0][0] in ("decimal_mark", "summary_rows")
    with pytest.raises(AmbiguousFile):
        read(lines(later), by_mapping("Serial\tHours / A\t5 / B\t7"))


def test_only_a_new_column_warns():
    first = "Hours,Zq / 5,kept / 7,sold / 9,gone"
    assert (warned(lines(first)), warned(lines(first), by_mapping(first))) == (["unused_columns"], [])
    later = read(lines("Hours,Zq,Status / 5,kept,F / 7,sold,S"), by_mapping(first))
    assert (in_short(later.lives), [w.code for w in later.table.warnings]) == ("5 7", ["unused_columns"])


@pytest.mark.parametrize(
    "mapping",
    [
        *("", "life/2; time_column=Hours", "cohorts/1", "life/1", "life/1; colour=red", "life/1; time_column"),
        *("life/1; status_column=Status", "life/1; time_column=Hours; separator=dots"),
        *("life/1; time_column=Hours; header_row=x", "life/1; time_column=Hours; runout_time=nan"),
        *("life/1; time_column=Hours; time_column=Qty", "life/1; time_column=Hours; lower_column=Qty"),
    ],
)
def test_a_damaged_mapping_is_refused(mapping):
    with pytest.raises(InvalidRequest) as refusal:
        read(lines(FIRST), urlencode({"mapping": mapping}))
    assert refusal.value.pointer == "/mapping"


def test_a_file_without_a_status_says_what_was_assumed():
    [(order, _), (message, [survived])] = read(lines("Hours / 5 / 7 / 9")).table.assumptions
    assert "sorted lives" in order
    assert message == "No column says which units survived, so all 3 were read as failures."
    assert units(lines("Hours / 5 / 7 / 9"), urlencode(survived.options)) == "5+ 7+ 9+"


def test_what_the_caller_said_is_no_assumption():
    query = "time_column=Hours&status_column=Status&count_column=Qty&failure_code=F&censored_code=S"
    assert (len(read(lines(FIRST)).table.assumptions), read(lines(FIRST), query).table.assumptions) == (2, [])


@pytest.mark.slow
def test_every_assumption_has_remedies_that_are_valid_options_and_change_the_mapping():
    for text, query in FIXTURES:
        reading = read(lines(text), query)
        for message, remedies in reading.table.assumptions:
            assert remedies, message
            for remedy in remedies:
                # The other reading may raise a question, or not suit the cells.
                with suppress(AmbiguousFile, UnreadableFile):
                    other = read(lines(text), f"{query}&{urlencode(remedy.options)}")
                    assert str(other.roles.stored()) != str(reading.roles.stored()), (text, remedy)
