import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lotproof.fitting.checks.diagnostics import empirical_points
from lotproof.fitting.checks.nonparametric import empirical_steps
from lotproof.fitting.data.life_data import LifeData
from tests.support.datasets import DATASETS

times = st.lists(st.integers(1, 30).map(float), min_size=1, max_size=25)
rows = st.tuples(st.integers(0, 12), st.sampled_from([0, 1, 2, 5, np.inf]), st.sampled_from([1, 2, 7, 1000]))


def ask(post, data, family="weibull", method="maximum_likelihood", **options):
    return post("/v1/fits", {"data": data, "model": {"family": family}, "method": method, "diagnostics": options})


def column(points, name):
    return np.array([point[name] for point in points])


@given(times, times)
def test_kaplan_meier_agrees_with_scipy(failures, suspensions):
    steps = empirical_steps(LifeData.from_times(failures, suspensions))
    peer = stats.ecdf(stats.CensoredData(failures, right=suspensions)).sf
    assert np.exp(steps.after.log_sf) == pytest.approx(peer.evaluate(np.unique(failures)))


@given(st.lists(rows.filter(lambda row: row[0] or 0 < row[1] < np.inf), max_size=20))
def test_no_distribution_is_more_likely_than_turnbulls(drawn):
    lower, width, counts = np.array([(3, 2, 1), *drawn], dtype=float).T
    upper = lower + width
    steps = empirical_steps(LifeData.from_bounds(lower, upper, counts))

    def covers(points):
        return ((lower[:, None] < points) | (width[:, None] == 0) & (lower[:, None] == points)) & (
            points <= upper[:, None]
        )

    chances = covers(np.append(steps.end, 99)) @ -np.diff([1, *np.exp(steps.after.log_sf), 0])
    # The likelihood is concave, so it is greatest where moving probability to no time raises it.
    assert steps.converged
    assert (counts / chances @ covers(np.arange(0.5, 20, 0.5))).max() <= counts.sum() * (1 + 1e-6)


def test_turnbull_on_single_inspections_pools_adjacent_violators(post):
    # 2 of 10, 5 of 10, 3 of 10 and 9 of 10 had failed at times 1 to 4.
    intervals = [{"lower": 0, "upper": t, "count": failed} for t, failed in enumerate([2, 5, 3, 9], start=1)]
    intervals += [{"lower": row["upper"], "upper": None, "count": 10 - row["count"]} for row in intervals]
    found = ask(post, {"intervals": intervals})["diagnostics"]
    assert found["estimator"] == "turnbull"
    assert [(step["start"], step["time"]) for step in found["survival"]] == [(0, 1), (1, 2), (3, 4)]
    assert column(found["pp"], "empirical") == pytest.approx([0.2, 0.4, 0.9])
    assert found["total_time_on_test"] == []


@pytest.mark.parametrize("method", ["maximum_likelihood", "least_squares"])
def test_the_points_of_complete_data_follow_their_definitions(post, method):
    x = np.unique(DATASETS["electric_carts"])
    ranks = np.arange(1, x.size + 1)
    answer, positions = ask(post, {"failures": x.tolist()}, method=method), ranks / (x.size + 1)
    found, (shape, scale) = answer["diagnostics"], answer["distribution"]["parameters"].values()
    peer = stats.weibull_min(shape, scale=scale)
    assert column(found["survival"], "fitted") == pytest.approx(peer.sf(x))
    assert column(found["curve"], "survival") == pytest.approx(peer.sf(column(found["curve"], "time")))
    assert column(found["pp"], "empirical") == pytest.approx(positions)
    assert column(found["pp"], "fitted") == pytest.approx(peer.cdf(x))
    assert column(found["qq"], "fitted") == pytest.approx(peer.ppf(positions))
    assert column(found["probability_plot"], "empirical") == pytest.approx(np.log(-np.log1p(-positions)))
    assert column(found["probability_plot"], "fitted") == pytest.approx(shape * np.log(x / scale))
    total = (np.cumsum(x) + (x.size - ranks) * x) / x.sum()
    assert column(found["total_time_on_test"], "share_of_time") == pytest.approx([0, *total])


def test_a_lognormal_fit_is_plotted_on_its_own_paper(post):
    found = ask(post, {"failures": [1, 2, 5]}, "lognormal")["diagnostics"]
    assert found["paper"] == "lognormal"
    assert column(found["probability_plot"], "empirical") == pytest.approx(stats.norm.ppf([0.25, 0.5, 0.75]))


@given(times, times)
def test_total_time_on_test_counts_the_suspended_units(failures, suspensions):
    totals = np.minimum(np.unique(failures)[:, None], failures + suspensions).sum(axis=1)
    found = empirical_points(LifeData.from_times(failures, suspensions)).total_time
    assert found.share_of_time == pytest.approx([0, *totals / totals[-1]])


def test_large_data_are_thinned_to_true_points_that_keep_the_extremes(post):
    x = np.sort(np.random.default_rng(0).weibull(2, 5000))
    found = ask(post, {"failures": x.tolist()}, max_points=40)["diagnostics"]
    kept = column(found["survival"], "time")
    assert found["thinned"]
    assert all(30 < len(points) <= 40 for points in found.values() if isinstance(points, list))
    assert (kept[0], kept[-1]) == (x[0], x[-1])
    assert column(found["survival"], "empirical") == pytest.approx((x > kept[:, None]).mean(axis=1))


def test_huge_counts_keep_the_digits_of_a_tiny_fraction():
    data = LifeData.from_bounds(np.array([0.0, 1, 2]), np.array([1, 2, np.inf]), np.array([3, 5, 1e15]))
    assert np.exp(empirical_steps(data).after.log_cdf) * 1e15 == pytest.approx([3, 8])
