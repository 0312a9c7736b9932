"""However life data are saved, they are read back exactly, or the reader asks; and no bytes crash it."""

import csv
import io
import math
from contextlib import suppress
from decimal import Decimal
from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotproof.api.schemas.files import FileReading, life_data_json
from lotproof.api.schemas.life_data import LifeData
from lotproof.errors import AmbiguousFile, LotproofError, UnreadableFile
from tests.files.reading import ods, read, xls, xlsx

times = st.builds(lambda digits, places: Decimal(digits).scaleb(-places), st.integers(1, 10**7), st.integers(0, 4))
STATUS_STYLES = [
    ("Status", "F", "S"),
    ("State", "failed", "suspended"),
    ("Censoring", "Failure", "Censored"),
    ("event", "1", "0"),
    ("censored", "0", "1"),
    ("Failed?", "TRUE", "FALSE"),
    ("Ausfall", "ja", "nein"),
]
UNRELATED = {"Serial": "SN-{}", "Supplier": "Müller, Söhne; {}", "Temperature": "8{}", "Date": "2024-03-1{}"}


@st.composite
def tables(draw):
    """A header, rows with Decimals for numbers, and the (lower, upper, count) of each row."""
    size = draw(st.integers(2, 8))
    starts = draw(st.lists(times, min_size=size, max_size=size))
    layout = draw(st.sampled_from(["times", "status", "bounds"]))
    if layout == "bounds":
        shapes = [draw(st.sampled_from([(t, t), (t, None), (None, t), (t, 2 * t)])) for t in starts]
        gap = draw(st.sampled_from(["", "*", "NA"]))
        names = draw(st.sampled_from([("Lower", "Upper"), ("Start time", "End time"), ("left", "right")]))
        columns = {name: [shape[side] or gap for shape in shapes] for side, name in enumerate(names)}
    else:
        shapes = [(t, t if layout == "times" or draw(st.booleans()) else None) for t in starts]
        columns = {draw(st.sampled_from(["Time", "Hours", "Cycles to failure", "Durée (h)"])): starts}
    if layout == "status":
        name, failed, suspended = draw(st.sampled_from(STATUS_STYLES))
        columns[name] = [failed if upper else suspended for _, upper in shapes]
    counts = [1] * size
    if draw(st.booleans()):
        counts = draw(st.lists(st.integers(1, 5000), min_size=size, max_size=size))
        columns[draw(st.sampled_from(["Count", "Qty", "Anzahl"]))] = list(map(Decimal, counts))
    for name in draw(st.lists(st.sampled_from(list(UNRELATED)), unique=True)):
        columns[name] = [UNRELATED[name].format(row) for row in range(size)]
    header = draw(st.permutations(list(columns)))
    truth = [(float(a or 0), float(b or math.inf), n) for (a, b), n in zip(shapes, counts, strict=True)]
    return header, [list(row) for row in zip(*map(columns.get, header), strict=True)], truth


@st.composite
def dressed(draw, header, rows):
    case = draw(st.sampled_from([str, str.upper, str.lower]))
    lines = [list(map(case, header)), *rows]
    lines.insert(draw(st.integers(1, len(lines))), [])
    return draw(st.sampled_from([[], [["Bench report"], []], [["Exported 2024-03-01"]]])) + lines


@st.composite
def text_files(draw, lines):
    """The bytes, and the options that say how they were written."""
    separator, delimiter = draw(st.sampled_from([("comma", ","), ("semicolon", ";"), ("tab", "\t")]))
    point, group = draw(st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00a0")]))
    pad = draw(st.sampled_from(["", " "]))

    def spelled(cell):
        return pad + (cell if isinstance(cell, str) else f"{cell:,f}".translate({44: group, 46: point})) + pad

    stream = io.StringIO()
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    ending = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(
        map(spelled, line) for line in lines
    )
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]))
    facts = {"decimal_mark": "point" if point == "." else "comma", "separator": separator, "summary_rows": "keep"}
    return stream.getvalue().encode(encoding), facts


def read_answering(content, facts):
    """Reads with no options but those that the reader asks for."""
    answers = {}
    while True:
        try:
            return read(content, urlencode(answers))
        except AmbiguousFile as question:
            option = question.pointer[1:]
            assert option not in answers
            answers[option] = facts[option]


def observed(reading):
    return list(zip(*reading.lives.observations[:3], strict=True))


@pytest.mark.slow
@settings(max_examples=400)
@given(tables(), st.data())
def test_text_is_read_back_exactly(table, data):
    header, rows, truth = table
    content, facts = data.draw(text_files(data.draw(dressed(header, rows))))
    assert observed(read_answering(content, facts)) == truth


@pytest.mark.slow
@settings(max_examples=20)
@given(tables(), st.sampled_from([xlsx, xls, ods]), st.data())
def test_workbooks_are_read_back_exactly(table, save, data):
    header, rows, truth = table
    rows = [[cell or None if isinstance(cell, str) else float(cell) for cell in row] for row in rows]
    content = save(Data=data.draw(dressed(header, rows)))
    assert observed(read_answering(content, {"summary_rows": "keep"})) == truth


@settings(max_examples=150)
@given(tables(), st.sampled_from(["12x", "#REF!", "-5", "1..2", "3/4"]), st.data())
def test_a_spoilt_number_is_refused_by_its_row(table, spoilt, data):
    header, rows, _ = table
    places = [(r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if isinstance(cell, Decimal)]
    row, column = data.draw(st.sampled_from(places))
    rows[row][column] = spoilt
    content, facts = data.draw(text_files([header, *rows]))
    with pytest.raises(UnreadableFile, match=f"Row {row + 2}, column {column + 1}"):
        read_answering(content, facts)


PIECES = [
    *'\n\n\n\n,,,;\t "|#*+-.<>',
    *[
        "0",
        "1",
        "1",
        "2",
        "5",
        "12",
        "1,234",
        "1e5",
        "F",
        "S",
        "NA",
        "Inf",
        "time",
        "event",
        "status",
        "n",
        "lower",
        "upper",
        "Total",
        "h",
    ],
]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map(lambda pieces: "".join(pieces).encode()) | st.binary())
def test_any_bytes_are_refused_or_give_valid_data_with_every_row_accounted_for(content):
    with suppress(LotproofError):
        reading = read(content)
        LifeData.model_validate(life_data_json(reading.lives.observations, reading.lives.modes))
        FileReading.from_core(reading)
        table = reading.table
        header = [] if table.header_row is None else [table.header_row]
        rows = sorted([*header, *table.rows, *(row for _, skipped in table.skipped for row in skipped)])
        assert rows == list(range(len(rows)))
        assert not any(any(table.row(row)) for row in range(len(rows), len(table.sheet.cells)))
        assert set(reading.lives.observations.rows) == set(table.rows)
