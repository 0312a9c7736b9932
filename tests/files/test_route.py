import json
from contextlib import suppress
from pathlib import Path

import pytest

from lotproof.api.routes.files import _answer
from lotproof.api.schemas.file_options import FileOptions
from lotproof.api.schemas.files import FileData
from lotproof.api.settings import Settings, active_settings
from lotproof.errors import LimitExceeded

EXAMPLES = Path(__file__).parents[2] / "examples"


def upload(client, content, status=200, **options):
    response = client.post("/v1/data", content=content, params=options)
    assert response.status_code == status, response.text
    return response.json()


def test_the_answer_tells_what_was_read_and_how(client):
    text = "Bench 4\n\nSerial;Hours;Status;Qty\nA;1.254,5;F;1\nB;3000;S;1\nC;3000;S;4\nD;3000;S;2\nTotal;;;8\n"
    answer = upload(client, text.encode("utf-16"))
    FileData.model_validate(answer)
    intervals = [{"lower": 3000, "upper": None, "count": 6}]
    assert answer["data"] == {"failures": [1254.5], "suspensions": [3000], "intervals": intervals}
    assert answer["counts"] == {"failures": 1, "right_censored": 7, "left_censored": 0, "interval_censored": 0}
    reading = answer["reading"]
    conventions = [reading[name] for name in ("encoding", "separator", "decimal_mark", "header_row")]
    assert conventions == ["utf-16", "semicolon", "comma", 3]
    assert [column["role"] for column in reading["columns"]] == ["unused", "time", "status", "count"]
    assert reading["status_codes"] == [
        {"value": "F", "meaning": "failure"},
        {"value": "S", "meaning": "right_censored"},
    ]
    assert [(row["row"], row["reason"]) for row in reading["skipped_rows"]] == [
        (1, "title"),
        (8, "summary"),
        (2, "blank"),
    ]
    assert reading["preview"][1]["cells"] == ["B", "3000", "S", "1"]
    assert [warning["code"] for warning in answer["warnings"]] == ["rows_skipped"]


def test_the_examples_are_read(client):
    assert list(upload(client, (EXAMPLES / "pumps.csv").read_bytes())["counts"].values()) == [13, 7, 0, 0]
    assert list(upload(client, (EXAMPLES / "inspections.csv").read_bytes())["counts"].values()) == [0, 19, 2, 39]


def test_the_data_are_input_to_a_fit_unchanged(client, post):
    data = upload(client, b"Hours,Status,Count\n10,F,1\n20,F,2\n30,S,1\n40,S,3\n")["data"]
    fit = post("/v1/fits", {"data": data, "model": {"family": "exponential"}})
    # The total time on test over the number of failures.
    assert fit["distribution"]["parameters"]["scale"] == pytest.approx(200 / 3)


def test_an_ambiguity_offers_choices_that_settle_it(client):
    content = b"time,status\n5,1\n7,0\n"
    problem = upload(client, content, 422)
    [error] = problem["errors"]
    assert (problem["code"], error["pointer"]) == ("ambiguous_file", "/failure_code")
    failures = [
        upload(client, content, failure_code=choice["value"])["data"]["failures"] for choice in error["choices"]
    ]
    assert failures == [[7], [5]]


STRESSED = "Temp (C),Maker,Hours\n" + "".join(
    f"{temperature},{'AB'[unit % 2]},{life * (10 + unit)}\n"
    for temperature, life in ((120, 9), (80, 70))
    for unit in range(8)
)


def test_a_warnings_remedy_gives_levels_that_are_input_elsewhere(client):
    pooled = upload(client, STRESSED)
    assert pooled["levels"] is None
    assert [column["account"] for column in pooled["reading"]["columns"]] == ["warning", "warning", "used"]
    remedy = pooled["remedies"][0]
    assert (remedy["warning"], remedy["options"]) == ("levels_pooled", [{"name": "split_by", "value": "Temp (C)"}])
    answer = upload(client, STRESSED, split_by=["Temp (C)", "Maker"])
    FileData.model_validate(answer)
    assert (answer["data"], answer["warnings"]) == (pooled["data"], [])
    assert [level["name"] for level in answer["levels"]] == ["120 / A", "120 / B", "80 / A", "80 / B"]
    last = answer["levels"][-1]
    assert (last["stresses"], last["data"]["failures"]) == ({"Temp (C)": 80}, [770, 910, 1050, 1190])
    assert last["counts"]["failures"] == 4


def test_entry_and_mode_are_left_out_of_rows_that_have_none(client):
    content = b"Entry age,Hours,Mode\n2,5,seal\n0,7,Seal\n0,9,censored\n3,9,censored\n3,9,censored\n"
    assert upload(client, content, mode_column="Mode")["data"] == {
        "failures": [],
        "suspensions": [9],
        "intervals": [
            {"lower": 5, "upper": 5, "count": 1, "entry": 2, "mode": "seal"},
            {"lower": 7, "upper": 7, "count": 1, "mode": "seal"},
            {"lower": 9, "upper": None, "count": 2, "entry": 3},
        ],
    }


def test_a_column_that_is_both_status_and_mode_says_so(client):
    content = b"Life (cycles),Mode\n5,seal\n7,gear\n9,censored\n"
    [way] = upload(client, content)["assumptions"][-1]["remedies"]
    reading = upload(client, content, **{option["name"]: option["value"] for option in way["options"]})["reading"]
    assert [(column["role"], column["roles"]) for column in reading["columns"]] == [
        ("time", ["time"]),
        ("status", ["status", "mode"]),
    ]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Life (cycles)\n5\n7", "cycles"),
        ("Life\n5 h\n7 h", "hours"),
        ("Installed,Failed\n2021-01-01,2021-02-01", "days"),
        ("Thousands of cycles\n5\n7", None),
        ("Life\n5\n7", None),
    ],
)
def test_the_unit_is_that_of_the_cells_the_header_or_the_dates(client, text, unit):
    assert upload(client, text)["reading"]["stated_unit"] == unit


def test_a_bad_cell_points_to_the_option_that_skips_it(client):
    assert upload(client, b"Hours\n5\nx\n7\n", 422)["errors"][0]["pointer"] == "/bad_rows"


def test_as_of_must_be_an_iso_date(client):
    assert upload(client, b"5\n7\n", 422, as_of="30/06/2024")["errors"][0]["pointer"] == "/as_of"


@pytest.mark.parametrize("setting", ["max_body_bytes", "max_json_values"])
def test_data_that_a_fit_would_refuse_as_too_large_are_not_returned(setting):
    def bounds(rows):
        return ("Lower,Upper\n" + "".join(f"{row},{row + 1}\n" for row in range(rows))).encode()

    def answer(rows):
        with suppress(LimitExceeded):
            return json.loads(_answer(bounds(rows), FileOptions().to_core()).body)

    token = active_settings.set(Settings(**{setting: 600}))
    try:
        most = next(rows for rows in range(2, 600) if not answer(rows + 1))
        request = json.dumps({"data": answer(most)["data"], "model": {"family": "weibull"}})
    finally:
        active_settings.reset(token)
    assert 500 < {"max_body_bytes": len(request), "max_json_values": request.count(",") + 1}[setting] <= 600


def test_lists_in_the_reading_are_capped(client):
    reading = upload(client, b"5\n\n" * 200)["reading"]
    assert (reading["skipped_row_count"], len(reading["skipped_rows"]), len(reading["preview"])) == (199, 50, 10)


def test_a_form_upload_of_one_file_is_read_and_one_with_fields_is_refused(client):
    files = {"file": ("life.csv", b"5\r\n7")}
    assert client.post("/v1/data", files=files).json()["data"]["failures"] == [5, 7]
    assert client.post("/v1/data", files=files, data={"failure_code": "1"}).json()["code"] == "unreadable_file"


def test_an_unknown_option_is_refused_with_the_nearest_name(client):
    problem = upload(client, b"5\n7\n", 422, failurecode="1")
    assert problem["code"] == "invalid_request"
    assert "Did you mean 'failure_code'" in problem["detail"]


def test_an_option_that_takes_one_value_is_refused_when_given_two(client):
    assert upload(client, b"a,b\n5,6\n", 422, time_column=["a", "b"])["errors"][0]["pointer"] == "/time_column"


def test_generated_clients_see_a_binary_body(client):
    body = client.get("/openapi.json").json()["paths"]["/v1/data"]["post"]["requestBody"]
    assert body["content"]["application/octet-stream"] == {"schema": {"type": "string", "format": "binary"}}


def test_options_that_were_released_keep_their_places(client):
    parameters = client.get("/openapi.json").json()["paths"]["/v1/data"]["post"]["parameters"]
    names = [parameter["name"] for parameter in parameters]
    assert (names[:3], names.index("summary_rows")) == (["sheet", "time_column", "lower_column"], 27)
