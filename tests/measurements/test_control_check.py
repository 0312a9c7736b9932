from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotproof.measurements.control.charts import MeasuredChart
from lotproof.measurements.control.check import check_points
from lotproof.measurements.data import Measurements

CHECK = "/v1/control/check"
CHART = {"kind": "i_mr", "mean": 0, "standard_deviation": 1, "size": 1, "width": 3}
EVERY_RULE = MeasuredChart("i_mr", 0.0, 1.0, 1, 3.0, tuple(range(1, 9)))


def rules_completed(x):
    """The rules that the last value completes, each as its definition reads."""
    steps = [b - a for a, b in pairwise(x)]
    sides = [[side * value for value in x] for side in (1, -1)]
    return [
        rule
        for rule, holds in enumerate(
            [
                abs(x[-1]) > 3,
                len(x) >= 9 and any(min(z[-9:]) > 0 for z in sides),
                len(x) >= 6 and (min(steps[-5:]) > 0 or max(steps[-5:]) < 0),
                len(x) >= 14 and all(a * b < 0 for a, b in pairwise(steps[-13:])),
                any(z[-1] > 2 and sum(v > 2 for v in z[-3:]) >= 2 for z in sides),
                any(z[-1] > 1 and sum(v > 1 for v in z[-5:]) >= 4 for z in sides),
                len(x) >= 15 and max(map(abs, x[-15:])) <= 1,
                len(x) >= 8 and min(map(abs, x[-8:])) > 1,
            ],
            start=1,
        )
        if holds
    ]


def test_every_rule_signals_as_its_definition_reads():
    rng = np.random.default_rng(0)
    patterns = [np.zeros(20), np.linspace(-3, 3, 9), np.resize([1.5, -1.5], 16), np.full(12, 1.6), np.full(4, 2.9)]
    values = np.round(2 * np.concatenate([p + rng.normal(0, 0.4, p.size) for p in patterns * 20])) / 2
    signals = check_points(EVERY_RULE, Measurements.single(values)).signals
    expected = [(n, rule) for n in range(1, values.size + 1) for rule in rules_completed(values[:n][-15:].tolist())]
    assert [(point, rule) for point, panel, rule in signals if panel == "location"] == expected
    assert {rule for _, rule in expected} == set(range(1, 9))


@given(
    st.sampled_from(
        [
            MeasuredChart("xbar_s", 0.0, 1.0, 3, 3.0, tuple(range(1, 9))),
            MeasuredChart("ewma", 0.0, 1.0, 3, 3.0, smoothing=0.2),
            MeasuredChart("cusum", 0.0, 1.0, 3, 4.0, allowance=0.5),
        ]
    ),
    st.lists(st.lists(st.floats(-1, 3), min_size=1, max_size=4), min_size=16, max_size=24),
)
def test_points_sent_singly_or_together_give_identical_answers(chart, subgroups):
    together, state, signals, values = check_points(chart, Measurements.grouped(subgroups)), None, [], []
    for subgroup in subgroups:
        trace = check_points(chart, Measurements.grouped([subgroup]), state)
        state, signals, values = trace.after, signals + trace.signals, [*values, *trace.location.values]
    assert (state, signals, values) == (together.after, together.signals, together.location.values.tolist())


def test_a_state_carries_the_moving_range_and_the_numbers_over_http(post):
    first = post(CHECK, {"chart": CHART, "measurements": [0.5, -2]})
    second = post(CHECK, {"chart": CHART, "state": first["state"], "measurements": [2]})
    assert (first["points"][0]["spread"], first["signals"]) == (None, [])
    assert (second["points"][0]["number"], second["points"][0]["spread"]["value"]) == (3, 4)
    assert [(signal["point"], signal["panel"]) for signal in second["signals"]] == [(3, "spread")]


def test_a_value_on_a_limit_is_not_beyond_it_whatever_the_rounding(post):
    chart = CHART | {"mean": 0.7, "standard_deviation": 0.1, "rules": [1]}
    assert 0.7 - 3 * 0.1 != 0.4
    assert post(CHECK, {"chart": chart, "measurements": [0.4, 0.7, 1.0]})["signals"] == []
    assert len(post(CHECK, {"chart": chart, "measurements": [1.0000001]})["signals"]) == 1


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"chart": CHART | {"kind": "ewma"}}, "/chart/smoothing"),
        ({"chart": CHART | {"rate": 0.1}}, "/chart/rate"),
        ({"chart": CHART | {"kind": "xbar_r", "size": 5}}, "/measurements"),
        (
            {"chart": {"kind": "c", "rate": 5, "size": 1, "width": 3, "guard": {"risk": 0.01, "upper": 4}}},
            "/chart/guard",
        ),
        ({"state": {"count": 4, "ewma": 0.2}}, "/state/ewma"),
        ({"state": {"count": 1, "recent": [{"value": 0, "size": 5}]}}, "/state/recent/0/size"),
        ({"measurements": []}, "/measurements"),
    ],
)
def test_a_refusal_names_the_field(post, body, pointer):
    assert post(CHECK, {"chart": CHART, "measurements": [1], **body}, 422)["errors"][0]["pointer"] == pointer


@pytest.mark.slow
def test_the_plot_has_both_panels_and_names_the_signals(client):
    svg = client.post("/v1/plots/control", json={"chart": CHART, "measurements": [0, -1, 3.5, 1], "unit": "mm"}).text
    for text in ("Value (mm)", "Moving range", "Rule 1 (a point beyond a limit): at 3.", "Spread: at 3."):
        assert text in svg


@pytest.mark.parametrize(("kind", "value"), [("p", 10.5), ("np", 10.5), ("u", -0.2)])
def test_a_chart_of_counts_refuses_the_state_of_one_of_measurements(post, kind, value):
    state = post(CHECK, {"chart": CHART, "measurements": [value]})["state"]
    body = {"chart": {"kind": kind, "rate": 0.1, "size": 50, "width": 3}, "samples": [{"count": 1, "size": 50}]}
    assert post(CHECK, body | {"state": state}, 422)["errors"][0]["pointer"] == "/state/recent/0/value"
