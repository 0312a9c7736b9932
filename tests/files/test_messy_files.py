"""Known life data, written in random layouts with random extra columns and unknown headers."""

import csv
import datetime
import io
import math
from contextlib import suppress
from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotproof.errors import AmbiguousFile, LotproofError
from tests.files.reading import asked, lines, read

AS_OF = datetime.date(2040, 1, 1)
KNOWN = {
    "time": ["Hours", "Life", "Betriebsstunden"],
    "status": ["Status", "Estado"],
    "count": ["Count", "Part count"],
    "entry": ["Entry age"],
    "lower": ["Lower"],
    "upper": ["Upper"],
    "start": ["Installed", "Einbau"],
    "end": ["Failed on", "Removed"],
    "serial": ["Serial"],
    "number": ["No."],
    "label": ["Supplier"],
    "downtime": ["Downtime (h)", "Cost"],
    "equipment": ["Equipment"],
    "note": ["Notes"],
}
UNKNOWN = ["Zork", "Blen", "Quax", "Mirp", "Vunt", "Grol", "Snib", "Twem", "Plaf", "Drux", "Kesh", "Wolb"]
STATUSES = [("F", "S"), ("failed", "running"), ("rikki", "ehja"), ("seal", "censored")]


@st.composite
def messy_files(draw):
    """The text, and each row's lower bound, upper bound, count and entry."""
    random = draw(st.randoms(use_true_random=True))
    size, layout = random.randint(6, 14), random.choice(["rows", "bounds", "dates"])
    times = random.sample(range(200, 3000), size)
    failed = [row < 2 or (row > 3 and random.random() < 0.6) for row in range(size)]
    uppers = [(t + 50 * (layout == "bounds")) if f else math.inf for t, f in zip(times, failed, strict=True)]
    counts, entries, columns = [1] * size, [0] * size, {}
    if layout == "bounds":
        columns |= {"lower": times, "upper": ["" if upper == math.inf else upper for upper in uppers]}
    elif layout == "rows":
        columns["time"] = times
    else:
        form = random.choice(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%y", "%d-%b-%Y"])
        ends = [AS_OF - datetime.timedelta(random.randint(1, 900) * f) for f in failed]
        columns["start"] = [f"{end - datetime.timedelta(t):{form}}" for end, t in zip(ends, times, strict=True)]
        columns["end"] = [f"{end:{form}}" * f for end, f in zip(ends, failed, strict=True)]
    if layout == "rows" or (layout == "dates" and random.random() < 0.5):
        words = random.choice(STATUSES)
        columns["status"] = [words[not f] for f in failed]
    if random.random() < 0.3:
        columns["count"] = counts = [random.randint(1, 3) if f else random.randint(5, 40) for f in failed]
    if layout == "rows" and random.random() < 0.3:
        columns["entry"] = entries = [random.randint(1, t - 1) for t in times]
    extras = {
        "serial": [f"SN{row + 100}" for row in range(size)],
        "number": range(1, size + 1),
        "label": [random.choice(["Acme", "Bolt", "Cog"]) for _ in times],
        "downtime": [random.randint(1, 40) / 4 for _ in times],
        "equipment": random.sample(range(40_000, 41_000), size),
        "note": [random.choice(["", "noisy, hot", 'see "report"\n1, 2']) for _ in times],
    }
    columns |= {name: extras[name] for name in random.sample(sorted(extras), random.randint(0, 3))}
    names, unknown = random.sample(sorted(columns), len(columns)), random.sample(UNKNOWN, len(UNKNOWN))
    header = [unknown.pop() if random.random() < 0.3 else random.choice(KNOWN[name]) for name in names]
    stream = io.StringIO()
    csv.writer(stream, delimiter=random.choice(",;\t")).writerows([header, *zip(*map(columns.get, names), strict=True)])
    return stream.getvalue(), list(zip(times, uppers, counts, entries, strict=True))


@settings(max_examples=300)
@given(messy_files())
@pytest.mark.slow
def test_the_reading_is_right_or_warned_of_or_a_question(file):
    text, truth = file
    with suppress(AmbiguousFile):
        reading = read(text, f"as_of={AS_OF}")
        found, codes = reading.observations, {warning.code for warning in reading.table.warnings}
        right = list(zip(found.lower, found.upper, found.counts, found.entries, strict=True)) == truth
        assert right or codes & {"unused_columns", "time_column_assumed", "truncation_ignored"}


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
@given(messy_files(), st.randoms(use_true_random=True), st.sampled_from(["", "", "-", "n/a", "0", "x", "13/13/13"]))
@pytest.mark.slow
def test_every_choice_of_every_question_leads_to_data(file, random, damage):
    text, query = file[0], []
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


def test_a_choice_that_would_be_refused_is_explained_instead_of_offered():
    text = lines("Hours,Cycles / 5,50 / n/a,70 / 9,90")
    assert asked(text) == ("time_column", ["Cycles"])
    with pytest.raises(AmbiguousFile, match="'Hours', the file is refused: Row 3"):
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
        return [values.tolist() for values in reading.observations[:3]], list(reading.accounts.values()), codes

    def saved(separator):
        return "\r\n".join(separator.join(map(str, row)) for row in rows)

    for case in (str.upper, str.lower):
        assert outcome(case(titles + saved(separator)).encode(encoding)) == outcome(saved(","))
