"""Known life data, written in random layouts with random extra columns, and unknown or misleading headers."""

from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.messy_files import messy_file, outcomes
from lotproof.errors import AmbiguousFile, LotproofError
from tests.files.reading import asked, lines, read


@pytest.mark.slow
def test_most_files_are_read_rightly_with_no_question_and_few_wrongly():
    found = outcomes(1000)
    assert found["right"] >= 0.6 * 1000
    assert found["wrong, warned"] <= 0.02 * 1000
    assert found["wrong in silence"] == 0
    assert found["refused"] == 0


def leads_to_data(text, query):
    try:
        read(text, urlencode(query))
    except AmbiguousFile as question:
        answers = [(question.pointer[1:], value) for value, _ in question.choices]
        assert answers
        return any(leads_to_data(text, [*query, answer]) for answer in reversed(answers) if answer not in query)
    except LotproofError:
        return False
    return True


@settings(max_examples=100)
@given(st.randoms(use_true_random=True), st.sampled_from(["", "", "-", "n/a", "0", "x", "13/13/13"]))
@pytest.mark.slow
def test_every_choice_of_every_question_leads_to_data(random, damage):
    text, query = messy_file(random)[0], []
    if damage:
        place = random.choice([index for index, character in enumerate(text) if character in ",;\t"])
        text = text[: place + 1] + damage + text[place + 1 :].lstrip("0123456789.")
    while True:
        try:
            read(text, urlencode(query))
        except AmbiguousFile as question:
            answers = [(question.pointer[1:], value) for value, _ in question.choices]
            assert all(leads_to_data(text, [*query, answer]) for answer in answers)
            query.append(random.choice(answers))
        except LotproofError:
            assert not query
            return
        else:
            return


def test_a_choice_that_would_be_refused_a_question_later_is_left_out():
    text = lines("Hours,Cycles,Zq / 5,50,rikki / n/a,70,ehja / 9,90,rikki")
    assert asked(text) == ("time_column", ["Cycles"])


def test_a_choice_that_would_be_refused_is_explained_instead_of_offered():
    text = lines("Hours,Cycles / 5,50 / n/a,70 / 9,90")
    assert asked(text) == ("time_column", ["Cycles"])
    with pytest.raises(AmbiguousFile, match=r"'Hours'.*is left out, as the file is then refused: Row 3"):
        read(text)


DATED = [
    ["Gerät", "Installed", "Removed", "Status", "Downtime (h)"],
    ["A1", "14-Mar-20", "24-Mar-20", "failed", "2"],
    ["A2", "01-Dec-20", "31-Jan-21", "running", "5"],
]
STRESSED = [
    ["Temp (°C)", "Hours"],
    *([heat, life * (10 + row)] for heat, life in ((120, 9), (80, 70)) for row in range(8)),
]


@pytest.mark.parametrize("rows", [DATED, STRESSED])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", "   "])
@pytest.mark.parametrize("titles", ["", "Plant 4 report\n\n", "Printed: 2024-03-01\nAll units\n"])
def test_a_dated_log_and_a_stress_file_read_the_same_however_they_are_saved(rows, encoding, separator, titles):
    def outcome(content):
        reading = read(content)
        codes = [warning.code for warning in reading.table.warnings if warning.code != "encoding_assumed"]
        return [values.tolist() for values in reading.lives.observations[:3]], list(reading.accounts.values()), codes

    def saved(separator):
        return "\r\n".join(separator.join(map(str, row)) for row in rows)

    for case in (str.upper, str.lower):
        assert outcome(case(titles + saved(separator)).encode(encoding)) == outcome(saved(","))
