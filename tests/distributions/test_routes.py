"""The distribution routes, over HTTP."""

import math

import pytest

EVALUATE, PROPERTIES, ORDER, STRESS, SAMPLE = (
    f"/v1/distributions/{name}" for name in ("evaluate", "properties", "order-statistics", "stress-strength", "sample")
)


def spec(name, **parameters):
    family, *generators = name.split("+")
    return {"family": family, "generators": generators, "parameters": parameters}


EXPONENTIAL = spec("exponential", scale=2)


def reasons(answer):
    return {reason["pointer"]: reason["code"] for reason in answer["null_reasons"]}


def nulls(node, pointer=""):
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    return {pointer} if node is None else {p for key, child in children for p in nulls(child, f"{pointer}/{key}")}


def test_every_catalogue_entry_can_be_evaluated(client, post):
    catalogue = client.get("/v1/distributions").json()
    assert (len(catalogue["families"]), len(catalogue["generators"])) == (18, 14)
    entries = [(e["name"], e) for e in catalogue["families"]]
    entries += [(f"rayleigh+{e['name']}", e) for e in catalogue["generators"]]
    for name, entry in entries:
        distribution = spec(name, **{parameter["name"]: 0.5 for parameter in entry["parameters"]})
        answer = post(EVALUATE, {"distribution": distribution, "probabilities": [0.3]})
        again = post(EVALUATE, {"distribution": answer["distribution"], "times": [answer["quantiles"][0]["time"]]})
        assert again["points"][0]["cdf"] == pytest.approx(0.3, rel=1e-12)


def test_the_catalogue_names_the_papers_models(client):
    models = {model.pop("name"): model for model in client.get("/v1/distributions").json()["named_models"]}
    assert set(models) == {"OMW", "MITW", "TLqW", "MOB", "MOEIKum"}
    assert models["MOB"] == {"family": "bilal", "generators": ["marshall_olkin"], "parameters": ["tilt", "scale"]}


@pytest.mark.parametrize("copies", [1, 500])
def test_evaluate_gives_every_function(post, copies):
    answer = post(EVALUATE, {"distribution": EXPONENTIAL, "times": [0, 2] * copies, "probabilities": [0, 1]})
    e = math.e
    assert list(answer["points"][0].values()) == [0, 0.5, 0, 1, 0.5, 0, None, 0]
    assert list(answer["points"][-1].values()) == pytest.approx(
        [2, 0.5 / e, 1 - 1 / e, 1 / e, 0.5, 1, 0.5 / (e - 1), e - 1]
    )
    assert [row["time"] for row in answer["quantiles"]] == [0, None]
    assert (answer["mean"], answer["null_reasons"]) == (pytest.approx(2, rel=1e-13), [])


@pytest.mark.parametrize(
    ("distribution", "code"),
    [
        (spec("lomax", shape=1), "infinite"),
        (spec("weibull", shape=0.001), "too_large"),
        (spec("lomax", shape=1 + 1e-11), "out_of_reach"),
    ],
)
def test_a_null_mean_says_why(post, distribution, code):
    answer = post(EVALUATE, {"distribution": distribution})
    assert (answer["mean"], reasons(answer)) == (None, {"/mean": code})


@pytest.mark.parametrize(
    "distribution",
    [
        spec("lomax", shape=0.9),
        spec("q_weibull", shape=1e100, q=-1e100),
        spec("weibull", shape=1e-100, scale=5e-324),
        spec("lognormal", sigma=1e100, scale=1.7e308),
        spec("exponential", scale=1.7e308),
    ],
)
def test_each_null_property_has_a_reason(post, distribution):
    extremes = [5e-324, 1, 1.7e308]
    body = {"ages": [0, *extremes], "probabilities": [0, 5e-324, 1], "renyi_orders": extremes, "highest_order": 8}
    answer = post(PROPERTIES, {"distribution": distribution, "mgf_arguments": [-1.7e308, *extremes], **body})
    assert nulls(answer) == set(reasons(answer)) != set()


def test_properties_of_the_exponential(post):
    answer = post(PROPERTIES, {"distribution": EXPONENTIAL, "probability_weighted_moments": [{"order": 0.5}]})
    expected = {
        "standard_deviation": 2,
        "excess_kurtosis": 6,
        "median": 2 * math.log(2),
        "interquartile_range": 2 * math.log(3),
        "galton_skewness": math.log(4 / 3) / math.log(3),
        "moors_kurtosis": math.log(21 / 5) / math.log(3),
        "l_skewness": 1 / 3,
        "final_hazard": 0.5,
    }
    assert {name: answer[name] for name in expected} == pytest.approx(expected, rel=1e-9)
    assert answer["probability_weighted_moments"][0]["value"] == pytest.approx(math.sqrt(math.pi / 2))
    assert (answer["hazard_shape"], answer["tail_class"], answer["long_tailed"]) == (["constant"], "light", False)


def test_order_statistics_default_to_every_rank(post):
    body = {"distribution": EXPONENTIAL, "sample_size": 2, "times": [1], "probabilities": [0.5]}
    first, last = post(ORDER, body)["order_statistics"]
    assert [first["mean"], last["mean"], last["variance"]] == pytest.approx([1, 3, 5])
    assert [first["points"][0]["hazard"], first["quantiles"][0]["time"]] == pytest.approx([1, math.log(2)])


def test_stress_strength(post):
    answer = post(STRESS, {"strength": spec("exponential", scale=6), "stress": EXPONENTIAL})
    assert answer == pytest.approx({"reliability": 0.75, "failure_probability": 0.25})


def test_a_sample_is_fixed_by_its_seed(post):
    def draw(**fields):
        return post(SAMPLE, {"distribution": EXPONENTIAL, **fields})["times"]

    assert draw(sample_size=5) == draw(sample_size=9, seed=0)[:5] != draw(sample_size=5, seed=1)


ONE = {"distribution": EXPONENTIAL}


@pytest.mark.parametrize(
    ("path", "body", "pointer", "words"),
    [
        (EVALUATE, {"distribution": spec("weibul")}, "/distribution/family", "Did you mean 'weibull'"),
        (EVALUATE, {"distribution": spec("weibull", beta=2)}, "/distribution/parameters/beta", "shape, scale"),
        (EVALUATE, {"distribution": spec("weibull")}, "/distribution/parameters", "Add shape"),
        (EVALUATE, {"distribution": spec("muth", alpha=1.1)}, "/distribution/parameters/alpha", "at most 1"),
        (EVALUATE, {"distribution": spec("gamma", shape=1e300)}, "/distribution/parameters/shape", "1e+12"),
        (EVALUATE, {"distribution": spec("bilal+mit+mit")}, "/distribution/generators/1", "twice"),
        (EVALUATE, {**ONE, "times": [-1]}, "/times/0", "0"),
        (EVALUATE, {**ONE, "times": [1] * 10_001}, "/times", "limit"),
        (PROPERTIES, {**ONE, "renyi_orders": [0]}, "/renyi_orders/0", "greater than 0"),
        (PROPERTIES, {**ONE, "ages": [1] * 1000}, "/ages", "LOTPROOF_MAX_INTEGRALS"),
        (ORDER, {**ONE, "sample_size": 3, "ranks": [1, 4]}, "/ranks/1", "at most sample_size"),
        (ORDER, {**ONE, "sample_size": 10**6}, "/ranks", "limit"),
        (ORDER, {**ONE, "sample_size": 2**53, "ranks": [1]}, "/sample_size", "limit"),
        (STRESS, {"strength": EXPONENTIAL, "stress": spec("weibull")}, "/stress/parameters", "Add shape"),
        (SAMPLE, {**ONE, "sample_size": 2**53}, "/sample_size", "limit"),
        (SAMPLE, {"distribution": spec("lomax", shape=1e-5), "sample_size": 9}, "/distribution/parameters", "range"),
    ],
)
def test_bad_requests_name_the_field_and_the_cause(post, path, body, pointer, words):
    (error,) = post(path, body, 422)["errors"]
    assert error["pointer"] == pointer
    assert words in error["message"]
