import numpy as np
import pytest
from scipy import integrate, optimize, stats

WEIBULL = {"family": "weibull"}
ROOT = stats.norm.ppf(0.95)


def competing(shapes=(0.8, 1.5, 4), scales=(6, 3, 1.2), units=70, end=1.4):
    lives = np.array(scales)[:, None] * np.random.default_rng(1).weibull(
        np.array(shapes)[:, None], (len(shapes), units)
    )
    return np.minimum(lives.min(axis=0), end), np.where(lives.min(axis=0) < end, lives.argmin(axis=0), -1)


def as_data(times, causes, entries=None):
    rows = [
        {"lower": time, "upper": time, "mode": f"m{cause:02}"} if cause >= 0 else {"lower": time, "upper": None}
        for time, cause in zip(times.tolist(), causes.tolist(), strict=True)
    ]
    return {"intervals": rows if entries is None else [r | {"entry": e} for r, e in zip(rows, entries, strict=True)]}


class Joint:
    """All modes in one likelihood, with ln(shape) and ln(scale) for each."""

    def __init__(self, times, causes, modes, entries=0.0):
        self.times, self.entries, self.failed = times, entries, causes == np.array(modes)[:, None]
        found = optimize.minimize(self.deviance, np.zeros(2 * len(modes)), method="BFGS", jac="3-point")
        self.best, self.least = found.x, found.fun

    @np.errstate(all="ignore")
    def hazards(self, values, times):
        shapes, scales = np.exp(values.reshape(-1, 2).T[..., None])
        return (times / scales) ** shapes

    @np.errstate(all="ignore")
    def deviance(self, values):
        hazards = self.hazards(values, self.times)
        rates = np.log(hazards / self.times) + values[::2, None]
        return -2 * (rates[self.failed].sum() - hazards.sum() + self.hazards(values, self.entries).sum())

    @np.errstate(all="ignore")
    def log_hazard(self, values, time):
        return np.log(self.hazards(values, time).sum())

    def log_life(self, values, fraction=0.1):
        return optimize.brentq(
            lambda y: self.log_hazard(values, np.exp(y)) - np.log(-np.log1p(-fraction)), -200, 30, xtol=1e-14
        )

    def interval(self, quantity):
        within = {"type": "ineq", "fun": lambda values: self.least + ROOT**2 - self.deviance(values)}
        box = np.column_stack([self.best - 2, self.best + 3])
        ends = [
            sign
            * optimize.minimize(
                lambda x, s=sign: s * quantity(x), self.best, method="SLSQP", constraints=within, bounds=box, tol=1e-10
            ).fun
            for sign in (1, -1)
        ]
        return np.array([quantity(self.best), *ends])


def triple(interval):
    return [interval["estimate"], interval["lower"], interval["upper"]]


def codes(answer):
    return {warning["code"] for warning in answer["warnings"]}


@pytest.mark.slow
@pytest.mark.parametrize("late", [False, True])
def test_bounds_are_those_of_the_joint_profile(post, late):
    times, causes = competing()
    entries = np.random.default_rng(0).choice([0, 0, 0.4], times.size) * late
    times, causes, entries = (column[times > entries] for column in (times, causes, entries))
    body = {"data": as_data(times, causes, entries.tolist()), "model": WEIBULL}
    found = post("/v1/fits/modes", {**body, "uncertainty": {"percents": [10], "times": [0.9]}})
    assert [(mode["mode"], mode["failures"]) for mode in found["modes"]] == [
        (f"m0{i}", (causes == i).sum()) for i in range(3)
    ]
    systems = [found["system"], *(mode["without"] for mode in found["modes"])]
    for system, modes in zip(systems, ([0, 1, 2], [1, 2], [0, 2], [0, 1]), strict=True):
        joint = Joint(times, causes, modes, entries)
        assert triple(system["b_lives"][0]) == pytest.approx(np.exp(joint.interval(joint.log_life)), rel=1e-3)
        log_hazards = joint.interval(lambda values, joint=joint: joint.log_hazard(values, 0.9))
        assert triple(system["reliabilities"][0]) == pytest.approx(np.exp(-np.exp(log_hazards[[0, 2, 1]])), rel=5e-4)
        mean = integrate.quad(lambda t, joint=joint: np.exp(-joint.hazards(joint.best, t).sum()), 0, np.inf)[0]
        assert system["mean_life"] == pytest.approx(mean, rel=1e-4)


@pytest.mark.parametrize("method", ["profile", "wald"])
@pytest.mark.parametrize("generators", [[], ["threshold"], ["limited_failure"]])
def test_a_system_of_one_mode_is_that_mode(post, method, generators):
    times = np.append(3 + np.random.default_rng(0).weibull(2.5, 90), [9.0] * 30 * (generators == ["limited_failure"]))
    asked = {"method": method, "percents": [1, 50], "times": [3.6]}
    body = {
        "data": as_data(times, -(times == 9).astype(int)),
        "model": WEIBULL | {"generators": generators},
        "uncertainty": asked,
    }
    found = post("/v1/fits/modes", body)
    (mode,) = found["modes"]
    assert mode["without"] is None
    for own, system in zip(mode["fit"]["uncertainty"]["b_lives"], found["system"]["b_lives"], strict=True):
        assert triple(system) == pytest.approx(triple(own), rel=1e-3)


def test_exponential_modes_make_an_exponential_of_all_failures(post):
    times, causes = competing(np.ones(7), np.full(7, 8), 120)
    body = {"data": as_data(times, causes), "model": {"family": "exponential"}, "uncertainty": {"percents": [10]}}
    pooled = post("/v1/fits", body)["uncertainty"]["b_lives"][0]
    assert triple(post("/v1/fits/modes", body)["system"]["b_lives"][0]) == pytest.approx(triple(pooled), rel=1e-3)


def test_a_mode_without_an_estimate_voids_only_the_systems_that_have_it(post):
    data = as_data(np.array([1.0, 2, 3, 5, 8]), np.array([0, 0, -1, 0, 1]))
    found = post("/v1/fits/modes", {"data": data, "model": WEIBULL})
    first, second = found["modes"]
    assert [part is None for part in (first["fit"], first["without"], second["fit"], second["without"])] == [
        False,
        True,
        True,
        False,
    ]
    assert found["system"] is None
    assert "mode_without_estimate" in codes(found)
    models = [{"mode": "m01", "model": {"family": "exponential"}}]
    assert post("/v1/fits/modes", {"data": data, "model": WEIBULL, "models": models})["system"]


def test_spellings_of_one_mode_get_a_warning(post):
    rows = [{"lower": t, "upper": t, "mode": mode} for t, mode in enumerate(["Seal", "seal "] * 4, start=1)]
    assert "similar_modes" in codes(post("/v1/fits/modes", {"data": {"intervals": rows}, "model": WEIBULL}))


ROWS = [{"lower": t, "upper": t, "mode": "a"} for t in (1, 2, 3)]


@pytest.mark.parametrize("path", ["/v1/fits/modes", "/v1/plots/modes"])
@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"data": {"failures": [4], "intervals": ROWS}}, "/data/failures/0"),
        ({"data": {"suspensions": [4], "intervals": [*ROWS, {"lower": 5, "upper": 5}]}}, "/data/intervals/3"),
        ({"data": {"intervals": [*ROWS, {"lower": 5, "upper": 5, "mode": "a", "entry": 5}]}}, "/data/intervals/3"),
        ({"data": {"suspensions": [4]}}, "/data"),
        ({"data": as_data(np.arange(1.0, 32), np.arange(31))}, "/data/intervals"),
        ({"models": [{"mode": "A", "model": WEIBULL}]}, "/models/0/mode"),
        ({"models": [{"mode": "a", "model": WEIBULL}] * 2}, "/models/1/mode"),
    ],
)
def test_refusals_point_at_the_fault(post, path, change, pointer):
    assert post(path, {"data": {"intervals": ROWS}, "model": WEIBULL, **change}, 422)["errors"][0]["pointer"] == pointer


def test_a_mode_that_hides_two_causes_contradicts_the_fit(post):
    times, causes = competing((0.5, 8, 2), (30, 1.2, 2), units=300)
    answer = post("/v1/fits/modes", {"data": as_data(times, np.where(causes == 1, 0, causes)), "model": WEIBULL})
    assert answer["warnings"][0]["code"] == "model_contradicted"
    assert "in mode 'm00'" in answer["warnings"][0]["message"]


def test_many_flexible_modes_get_wald_bounds(post):
    data = as_data(*competing([2] * 8, [1] * 8, units=400))
    answer = post("/v1/fits/modes", {"data": data, "model": {"family": "weibull", "generators": ["threshold"]}})
    assert (answer["method"], answer["warnings"][-1]["code"]) == ("wald", "wald_bounds_used")
