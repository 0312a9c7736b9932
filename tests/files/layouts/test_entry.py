import pytest

from lotproof.errors import UnreadableFile
from tests.files.reading import asked, lines, read, units, warned


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        ("Age at entry,Age at exit,Failed / 10,40,1 / 0,55,0", "", "40@10 55+"),
        ("time,event,entry / 12.5,1,3 / 20,0,0 / 31,1,", "", "12.5@3 20+ 31"),
        ("Hours,Count,Truntime / 690,2,500 / 940,1,700", "", "690@500x2 940@700"),
        ("start,stop,event / 0,5,1 / 2,7,0", "", "5 7+@2"),
        ("start,stop,event / 1,5,1 / 2,7,1", "", "5@1 7@2"),
        ("Start,End,Status / 10,40,F / 5,55,S", "entry_column=Start", "40@10 55+@5"),
        ("Lower,Upper,Entry age / ,9,2 / 5,7,3 / 8,,1", "", "2..9@2 5..7@3 8+@1"),
    ],
)
def test_an_entry_is_read_and_always_brings_its_warning(text, query, expected):
    assert units(lines(text), query) == expected
    assert "late_entry_read" in warned(lines(text), query)


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        ("Entry,Hours / 1,50 / 2,70 / 3,60", "50 70 60", []),
        ("Entry age,Follow-up time / 50,4 / 60,5 / 70,3", "4 5 3", ["truncation_ignored"]),
        ("Start,End,Status / 10,40,F / 5,55,F", "10..40 5..55", ["truncation_ignored"]),
        ("Hours,Status,Alku / 69,F,50.5 / 94,F,20 / 260,S,7", "69 94 260+", ["unused_columns"]),
    ],
)
def test_what_may_not_be_an_entry_is_not_read_as_one(text, expected, warnings):
    assert (units(lines(text)), warned(lines(text))) == (expected, warnings)


def test_survivors_with_two_bounds_are_a_question():
    assert asked(lines("Start,End,Status / 10,40,F / 5,55,S")) == ("entry_column", ["Start"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Entry age,Hours / 2,5 / 7,7 / 3,9", "Row 3, column 1.*not before"),
        ("Entry (days),Hours / 2,5 / 5,7", "hours and days"),
    ],
)
def test_refuses(text, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(lines(text))
