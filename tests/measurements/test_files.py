"""Reading measurements and counts from files."""

import io
from urllib.parse import parse_qsl

import openpyxl
import pytest

LONG = "Subgroup,Diameter,LSL,USL\n1,9.1,8,10\n1,9.3,8,10\n2,9.2,8,10\n2,9.0,8,10\n3,9.4,8,10\n3,8.9,8,10\n"
WIDE = "Sample,x1,x2,x3,Mean,R\n1,9.1,9.2,9.3,9.2,.2\n2,9.0,9.4,9.2,9.2,.4\n3,9.1,,9.3,9.2,.2\n"
COUNTS = "Date,Lot size,Inspected,Defective,% defective\n2024-01-03,999,50,2,4\n2024-01-02,900,80,0,0\n"
RECURRING = "Group,W\nA,1.5\nA,1.6\nB,1.7\nB,1.4\nA,1.2\nA,1.3\n"
MIXED = "Feature,Value\n" + "".join(f"A,9.{n}\nB,3.{n}\n" for n in range(4))


@pytest.fixture
def read(client):
    def send(content, query="", status=200):
        response = client.post(
            "/v1/data/measurements", params=parse_qsl(query) if isinstance(query, str) else query, content=content
        )
        assert response.status_code == status, response.text
        return response.json()

    return send


def data(answer):
    if answer["samples"]:
        return [(sample["count"], sample["size"]) for sample in answer["samples"]]
    return answer["measurements"] or [subgroup["measurements"] for subgroup in answer["subgroups"]]


@pytest.mark.parametrize(
    ("text", "query", "expected", "warnings"),
    [
        ("-1.2\n0\n−0.3\n", "", [-1.2, 0, -0.3], []),
        ("Nr;Abweichung\n1;-0,5\n2;\n3;0,25\n", "", [-0.5, 0.25], ["values_missing"]),
        ("Serial,Max force\n1001,49.6\n1007,47.6\n1012,49.9\n", "", [49.6, 47.6, 49.9], []),
        ("Gap\n0.12 mm\n-0.15 mm\n", "", [0.12, -0.15], []),
        ("Pb\n0.3\nx\n0.4\n0.5\n", "bad_rows=skip", [0.3, 0.4, 0.5], ["rows_skipped"]),
        ("Gap\nabout -0.3\n0.4\n0.5\n", "", [0.4, 0.5], ["rows_skipped"]),
        (LONG, "", [[9.1, 9.3], [9.2, 9], [9.4, 8.9]], []),
        (LONG, "subgroup_column=none", [9.1, 9.3, 9.2, 9, 9.4, 8.9], []),
        (LONG, "subgroup_size=4", [[9.1, 9.3, 9.2, 9], [9.4, 8.9]], []),
        (LONG, "row_order=newest_first", [[8.9, 9.4], [9, 9.2], [9.3, 9.1]], []),
        ("Sample,Reading,Value\n1,1,5.5\n1,2,5.6\n2,1,5.4\n2,2,5.7\n", "", [[5.5, 5.6], [5.4, 5.7]], []),
        ("Sample,Weight\nA,1.5\n,1.6\nB,1.4\n,1.3\n", "", [[1.5, 1.6], [1.4, 1.3]], ["blanks_filled"]),
        (RECURRING, "", [[1.5, 1.6, 1.2, 1.3], [1.7, 1.4]], ["subgroups_merged"]),
        (RECURRING, "grouping=runs", [[1.5, 1.6], [1.7, 1.4], [1.2, 1.3]], []),
        (WIDE, "", [[9.1, 9.2, 9.3], [9, 9.4, 9.2], [9.1, 9.3]], ["values_missing"]),
        (WIDE, "value_column=x3&value_column=x1", [[9.3, 9.1], [9.2, 9], [9.3, 9.1]], []),
        ("Subgroup,1,2\n1,9.1,9.2\n2,9.4,9.0\n3,9.1,9.5\n", "", [[9.1, 9.2], [9.4, 9], [9.1, 9.5]], []),
        ("Lot 1,Lot 2\n9.1,9.2\n9.0,9.4\n9.3,\n", "", [[9.1, 9, 9.3], [9.2, 9.4]], []),
        ("Sample,1,2,3\nx1,9.1,9.4,9.2\nx2,9.3,9.0,9.1\n", "", [[9.1, 9.3], [9.4, 9], [9.2, 9.1]], []),
        ("Lot,1,2,3\nLot 1,9.1,9.4,9.2\nLot 2,9.3,9.0,9.1\n", "", [[9.1, 9.4, 9.2], [9.3, 9, 9.1]], []),
        ("Setting,Value\nNominal,9.1\nNominal,9.2\nHigh,9.4\n", "", [9.1, 9.2, 9.4], []),
        ("Name,Value\nSpec 1,9.1\nSpec 2,9.2\nControl,9.4\n", "", [9.1, 9.2, 9.4], []),
        ("x1,x2\nNA,9.2\n9,9.4\n9.1,9\n9.3,9\n", "", [[9.2], [9, 9.4], [9.1, 9], [9.3, 9]], ["values_missing"]),
        (COUNTS, "", [(2, 50), (0, 80)], ["not_in_time_order"]),
        (COUNTS, "row_order=newest_first", [(0, 80), (2, 50)], []),
        ("Board,Defects\n1,21\n2,24\n3,16\n", "", [(21, None), (24, None), (16, None)], []),
        ("Defects\n1\n2\n3\n", "sample_size=50", [(1, 50), (2, 50), (3, 50)], []),
        ("Roll,Area,Flaws\nA,9.5,7\nB,10,3\n", "", [(7, 9.5), (3, 10)], []),
        (MIXED, "", [9, 3, 9.1, 3.1, 9.2, 3.2, 9.3, 3.3], ["groups_pooled"]),
        ("Gap,Unit\n0.1,mm\n0.2,cm\n", "", [0.1, 0.2], ["units_differ"]),
        ("Value,Count\n9.1,3\n9.2,8\n9.3,2\n", "", [9.1, 9.2, 9.3], ["unused_columns"]),
    ],
)
def test_a_file_is_read_its_mapping_reads_it_again_and_every_remedy_works(read, text, query, expected, warnings):
    answer = read(text, query)
    assert (data(answer), [warning["code"] for warning in answer["warnings"]]) == (expected, warnings)
    again = read(text, {"mapping": answer["mapping"]})
    assert (data(again), again["mapping"], again["assumptions"]) == (expected, answer["mapping"], [])
    remedies = [remedy for assumption in answer["assumptions"] for remedy in assumption["remedies"]]
    for remedy in () if query else remedies + answer["remedies"]:
        if (options := [(option["name"], option["value"]) for option in remedy["options"]]) != [("header_row", "0")]:
            assert read(text, options)["mapping"] != answer["mapping"]


@pytest.mark.parametrize(
    ("text", "code", "pointer"),
    [
        ("Length,Width\n91,32\n90,34\n91,33\n", "ambiguous_file", "/value_column"),
        ("Dia 1,Dia 2\n9.1,3.2\n9.0,3.4\n9.1,3.3\n", "ambiguous_file", "/value_column"),
        ("No,Gap\n1,OK\n2,OK\n3,NOK\n", "ambiguous_file", "/value_column"),
        ("Day,Inspected\nMon,50\nTue,80\n", "ambiguous_file", "/value_column"),
        ("10,012\n9,991\n", "ambiguous_file", "/decimal_mark"),
        ("Inspected,Scratch defects,Dent defects\n50,1,2\n50,0,3\n", "ambiguous_file", "/count_column"),
        ("about 0.3\n0.4\n0.5\n", "unreadable_file", "/bad_rows"),
        ("Pb\n0.3\n<0.1\n0.4\n", "unreadable_file", "/bad_rows"),
        ("Gap\n0.12 mm\n0.15 cm\n0.11 mm\n", "unreadable_file", "/bad_rows"),
        ("Defects,n\n3,50\n,50\n1,50\n", "unreadable_file", "/bad_rows"),
        ("Defects,n\n3,50\n-1,50\n1,50\n", "unreadable_file", "/bad_rows"),
    ],
)
def test_a_doubt_is_a_question_and_a_bad_cell_a_refusal(read, text, code, pointer):
    problem = read(text, status=422)
    assert (problem["code"], problem["errors"][0]["pointer"]) == (code, pointer)


def test_a_mapping_finds_its_columns_in_any_order_and_format_and_guesses_nothing(read):
    mapping, book, saved = {"mapping": read(LONG)["mapping"]}, openpyxl.Workbook(), io.BytesIO()
    for row in (["Diameter", "Defects", "Subgroup"], [-1.5, 3, "a"], [2.5, 1, "a"], [0.5, 0, "b"]):
        book.active.append(row)
    book.save(saved)
    answer = read(saved.getvalue(), mapping)
    assert (data(answer), answer["subgroup_names"]) == ([[-1.5, 2.5], [0.5]], ["a", "b"])
    assert [warning["code"] for warning in answer["warnings"]] == ["unused_columns"]
    assert data(read(saved.getvalue(), mapping | {"subgroup_column": "none"})) == [-1.5, 2.5, 0.5]
    assert "'Diameter'" in read("Subgroup,Width\n1,2.5\n", mapping, 422)["detail"]


def test_what_is_read_can_be_sent_on_unchanged(read, post):
    answer = read(COUNTS)
    body = {name: answer[name] for name in ("measurements", "subgroups", "samples")}
    assert post("/v1/control/limits", {"kind": "p", **body})["chart"]["rate"] == pytest.approx(2 / 130)


@pytest.mark.parametrize(
    "label", ["USL", "Lower limit", "+Tol", "Nominal", "Target:", "Cp", "High limit", "Cote visée"]
)
@pytest.mark.parametrize("form", ["Part,Value\n{row}{parts}", "Part,Value\n{parts}{row}"])
def test_a_row_of_limits_is_never_read_as_a_part_unasked(read, label, form):
    parts = "P1,9.9\nP2,10.1\nP3,10.0\n"
    text, mapping = form.format(row=f"{label},10.5\n", parts=parts), read(form.format(row="", parts=parts))["mapping"]
    for query in {}, {"mapping": mapping}:
        assert read(text, query, 422)["errors"][0]["pointer"] == "/summary_rows"
    skipped = read(text, "summary_rows=skip")
    assert data(skipped) == data(read(text, {"mapping": skipped["mapping"]})) == [9.9, 10.1, 10]
    assert 10.5 in data(read(text, "summary_rows=keep"))


def test_a_row_of_limits_is_known_by_its_name_among_parts_that_have_no_numbers(read):
    text = "Part,Value\nUpper Spec Limit,10.5\nNominal,10\nA,9.9\nB,10.1\n"
    assert data(read(text, "summary_rows=skip")) == [9.9, 10.1]


def test_whole_numbers_beside_sample_sizes_are_not_silently_measurements(read):
    (assumption,) = read("Day,Inspected,Passed\nMon,100,99\nTue,100,97\nWed,100,100\n")["assumptions"]
    assert "'Inspected'" in assumption["message"]
    assert read("Day,n,Weight\nMon,5,9.9\nTue,5,9.7\nWed,5,10.1\n")["assumptions"] == []
