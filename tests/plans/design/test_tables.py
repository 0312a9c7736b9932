"""plan_tables.json has the grids of the source papers' plan tables (see docs/papers.md), each cell recomputed exactly
by a separate program. A line holds the values of all `keys` but the last, then a cell for each value in `last`."""

import csv
import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.support.datasets import DATA

EXACT = json.loads((DATA / "plan_tables.json").read_text())
WEIBULL = {"family": "weibull", "parameter": "shape:2", "measure": "median", "consumer_risk": 0.1, "time_ratio": 0.5}
QUERIES = {"single": {**WEIBULL, "acceptance_number": 1}, "group": {**WEIBULL, "life_ratio": 2, "group_size": 5}}


@pytest.fixture(scope="module")
def ready(client):
    return {table["name"]: table["url"] for table in client.get("/v1/tables").json()["tables"]}


@pytest.fixture(scope="module")
def table(client):
    def get(kind, status=200, **changes):
        query = {name: value for name, value in {**QUERIES[kind], **changes}.items() if value is not None}
        response = client.get(f"/v1/tables/{kind}", params=query)
        assert response.status_code == status, response.text[:2000]
        return response

    return get


def exact_cells(name):
    return {
        (*keys, last): cell
        for *keys, cells in EXACT[name]["lines"]
        for last, cell in zip(EXACT[name]["last"], cells, strict=True)
    }


def served_cells(client, url, name, field):
    return {tuple(row[key] for key in EXACT[name]["keys"]): row[field] for row in client.get(url).json()["rows"]}


def named(part):
    return pytest.mark.parametrize("name", [name for name in EXACT if part in name])


@named("sample-size")
def test_sample_sizes_are_exact(client, ready, name):
    assert exact_cells(name).items() <= served_cells(client, ready[name], name, "sample_size").items()


@named("least-life-ratio")
def test_least_life_ratios_are_exact(client, ready, name):
    served, exact = served_cells(client, ready[name], name, "least_life_ratio"), exact_cells(name)
    assert {key: served[key] for key in exact} == pytest.approx(exact, rel=1e-8)


@named("-oc")
def test_operating_characteristics_are_exact(client, post, ready, name):
    answer, exact = client.get(ready[name]).json(), exact_cells(name)
    curves = {(row["sample_size"], row["acceptance_number"], row["time_ratio"]): row["oc"] for row in answer["rows"]}
    misprinted = {key[:3] for key in exact} - set(curves)
    # Two printed plans have a wrong sample size, so no table holds them.
    assert misprinted == ({(3, 2, 4), (15, 2, 1)} if name == "moeik-oc" else set())
    for n, c, time in misprinted:
        life_test = {"distribution": answer["distribution"], "measure": "scale", "test_time": time}
        plan = {"kind": "single", "sample_size": n, "acceptance_number": c}
        points = post("/v1/plans/oc", {"plan": plan, "life_test": life_test, "life_ratios": answer["life_ratios"]})
        curves[n, c, time] = [point["acceptance_probability"] for point in points["points"]]
    served = {key: curves[key[:3]][answer["life_ratios"].index(key[3])] for key in exact}
    assert served == pytest.approx(exact, abs=1e-9)


@named("group")
def test_group_plans_are_exact(client, ready, name):
    for index, field in enumerate(("groups", "acceptance_number", "acceptance_probability")):
        exact = {key: cell[index] for key, cell in exact_cells(name).items()}
        assert served_cells(client, ready[name], name, field) == pytest.approx(exact, abs=1e-9)


@pytest.mark.parametrize("shape", [1, 1.5, 2, 3])
def test_zero_failure_tables_follow_the_success_run_formula(client, ready, shape):
    rows = client.get(ready[f"weibull-zero-failure-shape-{shape}"]).json()["rows"]
    needed = [math.log(row["consumer_risk"]) / math.log(0.9) / row["time_ratio"] ** shape for row in rows]
    assert [row["sample_size"] for row in rows] == [math.ceil(units) for units in needed]


def test_every_ready_table_is_served(client, ready):
    assert set(EXACT) < set(ready)
    assert all(client.get(url).json()["rows"] for url in ready.values())


@given(st.floats(0.3, 5), st.floats(1e-4, 0.9), st.floats(0.05, 3), st.integers(0, 300), st.booleans())
def test_a_single_row_is_the_plan_that_the_design_route_gives(table, post, shape, risk, time, c, poisson):
    asked = {"acceptance_number": c, "counts": "poisson" if poisson else "binomial"}
    answer = table("single", parameter=f"shape:{shape}", measure="mean", consumer_risk=risk, time_ratio=time, **asked)
    (row,), life_test = answer.json()["rows"], {"distribution": answer.json()["distribution"], "measure": "mean"}
    body = {"life_test": {**life_test, "test_time": time}, "consumer": {"risk": risk}, **asked}
    if row["sample_size"] is None:
        assert post("/v1/plans/single", body, 422)["code"] == "limit_exceeded"
        return
    design = post("/v1/plans/single", body)
    assert row["sample_size"] == design["plan"]["sample_size"]
    assert 1 - 1e-12 <= row["least_life_ratio"] / design["producer"]["life_ratio"] < 1 + 2e-10


def test_group_tables_under_the_total_rule_equal_exhaustive_search(table):
    asked = {"life_ratio": [1.000001, 2, 4], "group_size": [1, 7], "time_ratio": [0.5, 1.5]}
    groups, allowed = np.arange(1, 101)[:, None], np.arange(100)
    for row in table("group", rule="total", **asked).json()["rows"]:
        # A Weibull of shape 2, at a time measured in medians.
        fractions = (1 - 0.5 ** (row["time_ratio"] / life) ** 2 for life in (1, row["life_ratio"]))
        bad, good = (stats.binom.cdf(allowed, groups * row["group_size"], p) for p in fractions)
        plans = [(g + 1, c, pytest.approx(good[g, c])) for g, c in np.argwhere((bad <= 0.1) & (good >= 0.95))[:1]]
        found = row["groups"], row["acceptance_number"], row["acceptance_probability"]
        assert found == (plans[0] if plans else (None, None, None))


@pytest.mark.parametrize(("kind", "lives"), [("single", [2, 2.5]), ("group", [1.01, 4])])
def test_csv_has_the_same_rows(table, kind, lives):
    asked = {"life_ratio": lives, "time_ratio": [1e-6, 1]}
    rows, response = table(kind, **asked).json()["rows"], table(kind, format="csv", **asked)
    for row in rows if kind == "single" else ():
        row.update(zip(["oc_2", "oc_2.5"], row.pop("oc") or [None, None], strict=True))
    lines = csv.DictReader(response.text.splitlines())
    assert [{name: float(text) if text else None for name, text in line.items()} for line in lines] == rows
    assert response.headers["content-type"] == "text/csv; charset=utf-8"


def test_a_row_without_a_plan_is_null_and_noted(table):
    answer = table("single", time_ratio=[1e-6, 1], life_ratio=2).json()
    assert [(row["sample_size"], len(row["oc"])) for row in answer["rows"]] == [(None, 0), (7, 1)]
    assert [warning["code"] for warning in answer["warnings"]] == ["rows_without_plan"]


def test_a_time_given_as_a_time_ratio_is_noticed(table):
    assert [warning["code"] for warning in table("single", time_ratio=500).json()["warnings"]] == ["nearly_all_fail"]


def test_a_large_table_agrees_with_its_rows_alone(table):
    rows = table("single", acceptance_number=list(range(200)), time_ratio=[0.1 * k for k in range(1, 21)]).json()[
        "rows"
    ]
    assert rows[7 * 20 + 4] == table("single", acceptance_number=7).json()["rows"][0]


EXTREMES = st.sampled_from([5e-324, 1e-300, 1e-20, 0.5, 1, 1e20, 1e300])
RISKS = st.sampled_from([5e-324, 1e-300, 1e-12, 0.5, 1 - 1e-16])
LAWS = [
    {"parameter": "shape:1e-3"},
    {"parameter": "shape:1e50"},
    {"family": "q_weibull", "parameter": ["shape:1", "q:0"]},
    {"family": "gamma", "generator": "odd_muth", "parameter": ["shape:3", "muth_a:1"]},
]


@settings(max_examples=150)
@given(st.sampled_from(LAWS), RISKS, RISKS, EXTREMES, EXTREMES, st.sampled_from([1, 50, 10**6]), st.booleans())
def test_extreme_numbers_give_probabilities(table, law, risk, other, time, life, count, poisson):
    asked = {**law, "consumer_risk": risk, "producer_risk": other, "time_ratio": time}
    counts = "poisson" if poisson else "binomial"
    (single,) = table("single", life_ratio=life, acceptance_number=count, counts=counts, **asked).json()["rows"]
    assert all(0 <= chance <= 1 for chance in single["oc"])
    (group,) = table("group", life_ratio=life + 1.5, group_size=count, **asked).json()["rows"]
    assert group["groups"] is None or 1 - other - 1e-10 <= group["acceptance_probability"] <= 1


@pytest.mark.parametrize(
    ("kind", "changes", "pointer", "words"),
    [
        ("single", {"time_ratio": None, "time_ratios": 1}, "/time_ratios", "Did you mean 'time_ratio'"),
        ("group", {"acceptance_number": 1}, "/acceptance_number", "Unknown"),
        ("single", {"measure": None}, "/measure", "required"),
        ("single", {"measure": ["mean", "median"]}, "/measure", "once"),
        ("single", {"measure": "percentile"}, "/percent", "Add percent"),
        ("single", {"family": "lomax", "parameter": "shape:1", "measure": "mean"}, "/measure", "infinite"),
        ("single", {"family": "weibul"}, "/family", "Did you mean 'weibull'"),
        ("single", {"generator": "marshal_olkin"}, "/generator", "Did you mean"),
        ("single", {"parameter": None}, "/parameter", "Add shape"),
        ("single", {"parameter": "shape=2"}, "/parameter", "name:value"),
        ("single", {"parameter": "shape:-2"}, "/parameter", "greater than 0"),
        ("single", {"parameter": ["shape:2", "shape:3"]}, "/parameter", "once"),
        ("single", {"consumer_risk": "0.1,0.05"}, "/consumer_risk", "repeating"),
        ("single", {"consumer_risk": [0.1, 5]}, "/consumer_risk/1", "less than 1"),
        ("single", {"time_ratio": "nan"}, "/time_ratio/0", "finite"),
        ("single", {"acceptance_number": 2**53}, "/acceptance_number", "limit"),
        ("group", {"life_ratio": 1}, "/life_ratio/0", "greater than 1"),
    ],
)
def test_a_bad_query_names_its_parameter(table, kind, changes, pointer, words):
    fault = table(kind, 422, **changes).json()["errors"][0]
    assert fault["pointer"] == pointer
    assert words in fault["message"]


def test_too_many_cells_are_refused(table):
    many = list(range(1, 51))
    problem = table("single", 422, acceptance_number=many, time_ratio=many, life_ratio=many).json()
    assert problem["code"] == "limit_exceeded"


@pytest.mark.parametrize("kind", QUERIES)
def test_a_confidence_given_as_a_risk_is_pointed_out(table, kind):
    assert "risk_may_be_confidence" in [each["code"] for each in table(kind, consumer_risk=0.9).json()["warnings"]]
    assert table(kind).json()["warnings"] == []
