"""Every route that takes life data either honours a feature of the data, or refuses it by name."""

import json
from pathlib import Path

import numpy as np
import pytest

from lotproof.fitting.data.life_data import Feature

DOCUMENT = json.loads((Path(__file__).parents[1] / "openapi/openapi.json").read_text())
WEIBULL = {"model": {"family": "weibull"}}
PLAN = {
    "life_test": {"measure": "median", "specified_life": 100, "test_time": 70},
    "consumer": {"risk": 0.1},
    "acceptance_number": 0,
}
LIVES = np.sort(100 * np.random.default_rng(0).weibull(2, 16)).round(1).tolist()
BASE = [{"lower": time, "upper": time, "mode": "ab"[index % 2]} for index, time in enumerate(LIVES)]
# A method that ignored a feature would leave its rows out, or read them as these.
FAILED_AT = [{"lower": 60, "upper": 60, "count": 6, "mode": "a"}]
ROWS = {
    Feature.RIGHT_CENSORING: [{"lower": 60, "upper": None, "count": 6}],
    Feature.LEFT_CENSORING: [{**FAILED_AT[0], "lower": 0}],
    Feature.INTERVAL_CENSORING: [{**FAILED_AT[0], "lower": 20}],
    Feature.LATE_ENTRY: [{**FAILED_AT[0], "entry": 50}],
}
# A forecast needs units that still work, and a mixture a second population.
MORE = {
    "returns": [{"lower": 90, "upper": None, "count": 30}],
    "mixture": [{"lower": time / 50, "upper": time / 50} for time in LIVES[::2]],
}
INEXACT = {Feature.LEFT_CENSORING, Feature.INTERVAL_CENSORING}
RANKED = INEXACT | {Feature.LATE_ENTRY}
ARRHENIUS = {"relations": [{"stress": "heat", "relation": "arrhenius"}], "use": {"heat": 40}}
# A curve that is given shows that the points change, and not only the fit.
GIVEN = {"distributions": [{"family": "weibull", "parameters": {"shape": 2, "scale": 100}}]}
# The path, the field that takes the data, the rest of the request, the part of the answer, and the features refused.
METHODS = [
    ("fits", "data", WEIBULL, "distribution", set()),
    ("fits", "data", {**WEIBULL, "uncertainty": {}}, "uncertainty", set()),
    ("fits", "data", {**WEIBULL, "likelihood_ratio_tests": True}, "likelihood_ratio_tests", set()),
    (
        "fits",
        "data",
        {"model": {"family": "exponential", "fixed": {"scale": 90}}, "diagnostics": {}},
        "diagnostics",
        set(),
    ),
    ("fits", "data", {**WEIBULL, "bootstrap": {"replications": 19}}, "goodness_of_fit", RANKED),
    *(
        ("fits", "data", {**WEIBULL, "method": method}, "distribution", RANKED)
        for method in ("least_squares", "weighted_least_squares", "percentile", "rank_regression")
    ),
    ("fits/compare", "data", {"models": [{"family": "weibull"}, {"family": "lognormal"}]}, "fits", set()),
    ("fits/modes", "data", {**WEIBULL, "uncertainty": {"method": "wald"}}, "system", INEXACT),
    ("fits/weibayes", "data", {"shape": 2}, "scale", set()),
    ("fits/weibayes", "data", {"shape_range": {"lower": 1, "upper": 3}}, "scale", set()),
    ("fits/weibayes", "data", {"shape": 2, "stopped_at_failure": True}, "scale", INEXACT),
    ("fits/levels", "levels", WEIBULL, "level_fits", set()),
    ("fits/accelerated", "levels", {**WEIBULL, **ARRHENIUS}, "distribution", set()),
    ("plans/from-data", "data", {**WEIBULL, **PLAN}, "guarded", set()),
    *(
        (f"plots/{name}", "data", GIVEN, None, set())
        for name in ("probability", "survival", "histogram", "hazard", "pp", "qq")
    ),
    ("plots/probability", "data", {"method": "rank_regression"}, None, RANKED),
    ("plots/total-time-on-test", "data", {}, None, RANKED),
    ("plots/levels", "levels", WEIBULL, None, set()),
    ("plots/life-stress", "levels", WEIBULL | ARRHENIUS, None, set()),
    ("plots/modes", "data", WEIBULL, None, INEXACT),
    ("forecasts/returns", "data", {**WEIBULL, "period_length": 10}, "fit", set()),
    ("plots/returns", "data", {**WEIBULL, "period_length": 10}, None, set()),
    ("fits/mixture", "data", WEIBULL, "populations", set()),
    ("plots/mixture", "data", WEIBULL, None, set()),
]


def test_the_matrix_has_every_feature_and_every_route_that_takes_life_data():
    schemas = DOCUMENT["components"]["schemas"]

    def takes_life_data(node):
        if isinstance(node, dict) and "$ref" in node:
            name = node["$ref"].rpartition("/")[2]
            return name == "LifeData" or takes_life_data(schemas[name])
        children = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
        return any(map(takes_life_data, children))

    paths = {
        path for path, item in DOCUMENT["paths"].items() if takes_life_data(item.get("post", {}).get("requestBody"))
    }
    assert paths == {f"/v1/{path}" for path, *_ in METHODS}
    assert set(ROWS) == set(Feature)


@pytest.mark.parametrize(
    ("path", "field", "rest", "part", "refused"),
    [
        pytest.param(*method, marks=[pytest.mark.slow] * method[0].startswith("plots"), id=method[0])
        for method in METHODS
    ],
)
def test_a_feature_changes_the_answer_or_is_refused_by_name(client, path, field, rest, part, refused):
    def send(rows):
        data = {"intervals": BASE + MORE.get(path.rpartition("/")[2], []) + rows}
        hot = {"stresses": {"heat": 90}, "data": {"failures": [time / 5 for time in LIVES]}}
        given = data if field == "data" else [{"stresses": {"heat": 60}, "data": data}, hot]
        return client.post(f"/v1/{path}", json={field: given, **rest})

    def result(response):
        assert response.status_code == 200, response.text
        return response.json()[part] if part else response.text

    misread = [result(send(rows)) for rows in (FAILED_AT, [])]
    for feature, rows in ROWS.items():
        response = send(rows)
        if feature in refused:
            assert (response.status_code, response.json()["code"]) == (422, "invalid_request")
            assert feature.value in response.json()["detail"]
        else:
            assert result(response) not in misread, feature
