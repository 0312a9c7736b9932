"""Limits and run lengths, against published tables, Markov chains and exact sums."""

import math

import numpy as np
import pytest
from scipy import stats

from lotproof.measurements.control.charts import MeasuredChart
from lotproof.measurements.control.design import Choices, chart_from_measurements
from lotproof.measurements.control.run_lengths import run_lengths
from lotproof.measurements.data import Measurements
from tests.support.answers import codes

LIMITS = "/v1/control/limits"
GROUPS = np.random.default_rng(2).normal(-40, 3, (25, 5))
SUBGROUPS = [{"measurements": row} for row in GROUPS.tolist()]
KNOWN = {"mean": 0, "standard_deviation": 1}


def samples(counts, size=100):
    return [{"count": count, "size": size} for count in counts]


def test_classical_limits_are_those_of_the_tabulated_factors(post):
    by_range, by_deviation = (post(LIMITS, {"kind": kind, "subgroups": SUBGROUPS}) for kind in ("xbar_r", "xbar_s"))
    mean, r, s = GROUPS.mean(), np.ptp(GROUPS, axis=1).mean(), GROUPS.std(axis=1, ddof=1).mean()
    # A₂, D₄, A₃ and B₄ for subgroups of 5.
    assert (by_range["limits"]["upper"] - mean) / r == pytest.approx(0.577, abs=5e-4)
    assert by_range["spread_limits"] == pytest.approx({"center": r, "lower": 0, "upper": 2.114 * r}, rel=3e-4)
    assert (mean - by_deviation["limits"]["lower"]) / s == pytest.approx(1.427, abs=5e-4)
    assert by_deviation["spread_limits"]["upper"] / s == pytest.approx(2.089, abs=5e-4)
    ratio = by_range["spread_limits"]["upper"] / by_range["chart"]["standard_deviation"]
    assert by_range["spread_false_alarm_rate"] == pytest.approx(stats.studentized_range.sf(ratio, 5, np.inf))


# Montgomery's table for k = ½, after Lucas.
@pytest.mark.parametrize(("width", "table"), [(4, [168, 26.6, 8.38, 3.34, 2.19]), (5, [465, 38.0, 10.4, 4.01, 2.57])])
def test_a_cusums_run_lengths_are_the_published_ones(post, width, table):
    answer = post(LIMITS, {"kind": "cusum", "width": width, **KNOWN})
    found = [answer["nominal_run_length"], *(each["run_length"] for each in answer["detection"])]
    assert found == pytest.approx(table, rel=4e-3)


def ewma_by_markov_chain(smoothing, width, shift, cells=301):
    """Brook and Evans's chain, on cells that widen with the limits."""
    places, mass, total = np.zeros(1), np.ones(1), 0.0
    for step in range(1, 60):
        limit = width * math.sqrt(smoothing / (2 - smoothing) * (1 - (1 - smoothing) ** (2 * step)))
        edges = np.linspace(-limit, limit, cells + 1)
        moves = np.diff(stats.norm._cdf((edges - (1 - smoothing) * places[:, None]) / smoothing - shift))
        total, mass, places = total + mass.sum(), mass @ moves, (edges[1:] + edges[:-1]) / 2
    return total + mass @ np.linalg.solve(np.eye(cells) - moves, np.ones(cells))


@pytest.mark.parametrize(("smoothing", "width", "shift"), [(0.1, 2.7, 0), (0.3, 4.5, 0.4), (0.05, 25, 5), (1, 3, 1)])
def test_an_ewmas_run_length_is_a_markov_chains(smoothing, width, shift):
    chart = MeasuredChart("ewma", 0, 1, 1, width, smoothing=smoothing)
    expected = ewma_by_markov_chain(smoothing, width, shift)
    assert run_lengths(chart, np.array([shift]))[0] == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize("n", [10, 25])
@pytest.mark.parametrize("guarded", [False, True])
def test_an_ewma_without_smoothing_has_the_shewhart_charts_bounds(n, guarded):
    """The two are found in different ways: from a table of run lengths, and from a tolerance factor."""
    data = Measurements.single(GROUPS.ravel()[:n])
    plain = chart_from_measurements(Choices("i_mr", 3, guarded=guarded, confidence=0.8), data)
    smoothed = chart_from_measurements(Choices("ewma", 3, guarded=guarded, confidence=0.8, smoothing=1), data)
    assert smoothed.chart.width == pytest.approx(plain.chart.width, rel=5e-4)
    assert np.minimum(smoothed.run_length, 1e9) == pytest.approx(np.minimum(plain.run_length, 1e9), rel=1e-2)


@pytest.mark.parametrize("guarded", [False, True])
def test_simulated_baselines_fall_beyond_each_bound_as_often_as_stated(post, guarded):
    answer = post(LIMITS, {"kind": "xbar_r", "subgroups": SUBGROUPS, "guarded": guarded})
    baselines = np.random.default_rng(0).normal(size=(20_000, 25, 5))
    errors, ratios = baselines.mean(axis=(1, 2)) * 5**0.5, np.ptp(baselines, axis=2).mean(axis=1) / 2.326
    reach = answer["chart"]["width"] * ratios
    true = 1 / (stats.norm.cdf(errors - reach) + stats.norm.sf(errors + reach))
    beyond = np.mean(true < answer["run_length"]["lower"]), np.mean(true > answer["run_length"]["upper"])
    assert beyond == pytest.approx((0.1, 0.1), abs=0.007)
    assert np.mean(true >= 370.4) == pytest.approx(0.9 if guarded else 0.41, abs=0.015)
    assert ("frequent_false_alarms" in codes(answer), "with classical limits" in answer["statement"]) == (
        not guarded,
        guarded,
    )


def test_a_guarded_cusum_reaches_its_nominal_run_length_for_nine_baselines_in_ten():
    choices = Choices("cusum", 4, guarded=True, allowance=0.5)
    design = chart_from_measurements(choices, Measurements.grouped(GROUPS))
    # An even grid of the two errors' quantiles. 0.9975 is c₄ for 100 degrees of freedom.
    grid = (np.arange(60) + 0.5) / 60
    shifts, ratios = stats.halfnorm.ppf(grid) / 5, stats.chi.ppf(grid, 100) / 10 / 0.9975
    true = np.array([run_lengths(design.chart, shifts, ratio) for ratio in ratios])
    assert np.mean(true >= design.nominal_run_length) == pytest.approx(0.9, abs=0.004)
    assert np.mean(true <= design.run_length.upper) == pytest.approx(0.9, abs=0.004)


@pytest.mark.parametrize("kind", ["np", "c"])
@pytest.mark.parametrize("guarded", [False, True])
def test_a_count_charts_false_alarms_are_the_exact_sum(post, kind, guarded):
    counts, size = [19, 25, 22, 14, 21, 18, 23, 17], 100 if kind == "np" else 1
    answer = post(LIMITS, {"kind": kind, "samples": samples(counts, size), "guarded": guarded})
    possible, (_, lower, upper) = np.arange(101), answer["limits"].values()

    def law(rate):
        return stats.binom(size, rate) if kind == "np" else stats.poisson(rate)

    def chance(rate):
        return law(rate).pmf(possible)[(possible < lower) | (possible > upper)].sum()

    total = sum(counts)
    ends = (
        stats.binomtest(total, 800).proportion_ci(0.9)
        if kind == "np"
        else stats.chi2.ppf([0.05, 0.95], [2 * total, 2 * total + 2]) / 16
    )
    assert answer["false_alarm_rate"] == pytest.approx(chance(total / 8 / size))
    assert answer["run_length"]["lower"] == pytest.approx(1 / max(map(chance, ends)))
    if guarded:
        assert (lower, upper) == (law(ends[0]).ppf(stats.norm.sf(3)), law(ends[1]).isf(stats.norm.sf(3)))


@pytest.mark.parametrize(
    ("body", "code", "words"),
    [
        ({"kind": "p", "samples": samples([2, 30, 4, 3])}, "overdispersed", "times the variance"),
        ({"kind": "p", "samples": samples([2, 30, 4, 3])}, "baseline_signals", "1 point beyond its limits (2)"),
        ({"kind": "i_mr", "measurements": list(range(20))}, "unstable", "drifts"),
        ({"kind": "i_mr", "measurements": np.exp(GROUPS.ravel() / 3 + 13).tolist()}, "not_normal", "logarithm"),
        ({"kind": "xbar_r", "subgroups": [{"measurements": [-70, -10]}, *SUBGROUPS]}, "baseline_signals", "spread (1)"),
        ({"kind": "p", "rate": 0.5, "size": 9}, "sample_too_small", "larger samples"),
        ({"kind": "i_mr", "rules": [1, 2], **KNOWN}, "extra_rules", "73"),
    ],
)
def test_a_doubtful_chart_is_warned_of(post, body, code, words):
    assert words in {warning["code"]: warning["message"] for warning in post(LIMITS, body)["warnings"]}[code]


@pytest.mark.parametrize(
    ("body", "code", "pointer"),
    [
        ({"kind": "i_mr"}, "invalid_request", "/measurements"),
        ({"kind": "i_mr", "mean": 0}, "invalid_request", "/standard_deviation"),
        ({"kind": "i_mr", "measurements": [1, 2] * 4}, "invalid_request", "/measurements"),
        ({"kind": "i_mr", "measurements": [1, 2] * 5, **KNOWN}, "invalid_request", "/mean"),
        ({"kind": "i_mr", "subgroups": SUBGROUPS}, "invalid_request", "/subgroups"),
        ({"kind": "i_mr", "smoothing": 0.2, **KNOWN}, "invalid_request", "/smoothing"),
        ({"kind": "i_mr", "width": 5, **KNOWN}, "invalid_request", "/width"),
        ({"kind": "xbar_r", **KNOWN}, "invalid_request", "/size"),
        ({"kind": "ewma", "rules": [1, 2], **KNOWN}, "invalid_request", "/rules"),
        ({"kind": "ewma", "size": 200, "subgroups": SUBGROUPS}, "invalid_request", "/size"),
        ({"kind": "p", "rate": 2, "size": 50}, "invalid_request", "/rate"),
        ({"kind": "p", "samples": [{"count": 1}, {"count": 2}]}, "invalid_request", "/samples/0/size"),
        ({"kind": "c", "samples": samples([1, 2])}, "invalid_request", "/samples/0/size"),
        ({"kind": "np", "samples": samples([100, 100])}, "no_estimate", "/samples"),
    ],
)
def test_a_refusal_names_the_field(post, body, code, pointer):
    problem = post(LIMITS, body, 422)
    assert (problem["code"], problem["errors"][0]["pointer"]) == (code, pointer)


@pytest.mark.parametrize(("rate", "size"), [(0.005, 50), (0.02, 50), (0.3, 25)])
def test_a_chart_of_counts_states_what_runs_on_one_side_cost(post, rate, size):
    counts, center = stats.binom(size, rate), size * rate
    below, above = counts.cdf(math.ceil(center) - 1), counts.sf(math.floor(center))
    # A Markov chain on the present run: up to 8 below, none, or up to 8 above.
    moves = np.zeros((17, 17))
    for run in range(-8, 9):
        for to, chance in (min(run, 0) - 1, below), (0, 1 - below - above), (max(run, 0) + 1, above):
            if abs(to) < 9:
                moves[run, to] += chance
    expected = np.linalg.solve(np.eye(17) - moves, np.ones(17))[0]
    message = post(LIMITS, {"kind": "p", "rate": rate, "size": size, "rules": [1, 2]})["warnings"][-1]["message"]
    assert float(message.split()[-2].replace(",", "")) == pytest.approx(expected, rel=5e-3)
