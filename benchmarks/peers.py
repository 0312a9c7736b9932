"""lotproof beside its peers, on the same data in the same run: python -m benchmarks.peers [fits] [http] [throughput]

Needs the `test` and `peers` extras. Contestants take turns, every round has data of its own so that no cache can help,
and each figure is the median of the rounds after one to warm up. The run stops if answers disagree. The exit status
is 1 if a ratio is under its floor, a quarter under that in docs/performance.md. The goal is only printed.
"""

import argparse
import contextlib
import io
import json
import os
import sys
import time
import tracemalloc
import warnings
from http.client import HTTPConnection
from statistics import median
from urllib.parse import urlsplit

os.environ.update(OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")

import lifelines
import numpy as np
import pandas
import surpyval
from reliability import Fitters
from scipy import stats

from benchmarks.load import report, throughput
from lotproof.fitting.comparison import compare
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.levels.accelerated import Extrapolation, fit_accelerated
from lotproof.fitting.levels.common_shape import fit_common_shape
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.relations import Relation
from lotproof.fitting.optimise.search import Search
from tests.support.datasets import DATASETS
from tests.support.server import running_server

GOAL, HTTP_FLOOR = 50, 4.1
generator = np.random.default_rng(0)
WEIBULL, EXPONENTIATED = Model.named("weibull"), Model.named("weibull+exponentiated")
SHARED_MODELS = {
    "weibull": "Weibull_2P",
    "gamma": "Gamma_2P",
    "lognormal": "Lognormal_2P",
    "loglogistic": "Loglogistic_2P",
    "exponential": "Exponential_1P",
}


def censored(units):
    """Times, and which are failures. Each unit has its own censoring time, so that no ties can be merged."""
    lives, ends = 1000 * generator.weibull(1.7, units), generator.uniform(500, 2000, units)
    return np.minimum(lives, ends), lives <= ends


def windshield(copies=1):
    """In a slightly different unit each time; further copies are jittered."""
    jitter = generator.uniform(0.95, 1.05, (copies, 85)) if copies > 1 else generator.uniform(0.95, 1.05)
    times = (np.array(DATASETS["windshield"]) * jitter).ravel()
    return times, np.ones(times.size, dtype=bool)


def fitter(times, failed):
    return Fitter(LifeData.from_times(times[failed], times[~failed]))


def our_weibull(times, failed):
    fit = fitter(times, failed).fit(WEIBULL)
    return [*fit.distribution.parameters.values(), *fit.standard_errors.values()]


def surpyval_weibull(times, failed):
    fit = surpyval.Weibull.fit(times, c=(~failed).astype(int))
    return [*fit.params[::-1], *np.sqrt(fit.hess_inv.diagonal())[::-1]]


def lifelines_weibull(times, failed):
    fit = lifelines.WeibullFitter().fit(times, failed)
    return [fit.rho_, fit.lambda_, *np.sqrt(np.diagonal(fit.variance_matrix_))[::-1]]


def reliability_weibull(times, failed):
    fit = Fitters.Fit_Weibull_2P(times[failed], times[~failed], show_probability_plot=False, print_results=False)
    return [fit.beta, fit.alpha, fit.beta_SE, fit.alpha_SE]


def our_exponentiated(times, failed):
    return fitter(times, failed).fit(EXPONENTIATED).log_likelihood


def surpyval_exponentiated(times, failed):
    return -surpyval.ExpoWeibull.fit(times).neg_ll()


def entered_late(units):
    """Times, which are failures, and entry ages."""
    lives, entries = 1000 * generator.weibull(1.7, 3 * units), generator.uniform(0, 1000, 3 * units)
    lives, entries = lives[lives > entries][:units], entries[lives > entries][:units]
    return np.minimum(lives, entries + 800), lives <= entries + 800, entries


def with_threshold(units):
    times, failed = censored(units)
    return times + 500, failed


def few_can_fail(units):
    times, failed = censored(units)
    spared = generator.random(units) > 0.3
    return np.where(spared, generator.uniform(2500, 4000, units), times), failed & ~spared


def our_late_entry(times, failed, entries):
    data = LifeData.from_bounds(times, np.where(failed, times, np.inf), np.ones(times.size), entries)
    return Fitter(data).fit(WEIBULL).log_likelihood


def surpyval_late_entry(times, failed, entries):
    return -surpyval.Weibull.fit(times, c=(~failed).astype(int), tl=entries).neg_ll()


def our_generator(name):
    model = Model.named(f"weibull+{name}")
    return lambda times, failed: fitter(times, failed).fit(model).log_likelihood


def surpyval_option(option):
    def fit(times, failed):
        return -surpyval.Weibull.fit(times, c=(~failed).astype(int), **{option: True}).neg_ll()

    return {"SurPyval": fit}


def our_comparison(times, failed):
    fits = {entry.fit.model.name: entry.fit for entry in compare(fitter(times, failed)).ranking}
    return [fits[name].log_likelihood for name in SHARED_MODELS]


def reliability_comparison(times, failed):
    plots = ("histogram_plot", "PP_plot", "probability_plot", "best_distribution_probability_plot")
    fits = Fitters.Fit_Everything(times, print_results=False, **{f"show_{plot}": False for plot in plots})
    return [getattr(fits, f"{name}_loglik") for name in SHARED_MODELS.values()]


def our_refits(times):
    return Search(Samples.from_log_times(np.log(times))).estimate(WEIBULL).parameters["shape"]


def scipy_refits(times):
    return [stats.weibull_min.fit(row, floc=0)[0] for row in times]


def close(ours, theirs):
    return np.allclose(ours, theirs, rtol=2e-3, atol=0)


def no_worse(ours, theirs):
    """For log-likelihoods."""
    excess = np.subtract(ours, theirs)
    return ((excess > -1e-8) & (excess < 1e-2)).all()


def heated(units):
    """Times, which are failures, and temperatures. The test ends at 5,000 h, when the coolest have hardly begun."""
    celsius = generator.permutation(np.resize([40.0, 60.0, 80.0], units))
    lives = 1500 * np.exp(0.65 * (arrhenius(celsius) - arrhenius(80))) * generator.weibull(1.5, units)
    return np.minimum(lives, 5000), lives <= 5000, celsius


def arrhenius(celsius):
    return 1 / (8.617333262e-5 * (celsius + 273.15))


def our_accelerated(times, failed, celsius):
    levels = [
        Level(LifeData.from_times(times[failed & at], times[~failed & at]), stresses={"temperature": value})
        for value in np.unique(celsius)
        for at in [celsius == value]
    ]
    fit = fit_accelerated(levels, WEIBULL, Extrapolation([Relation("temperature", "arrhenius")], {"temperature": 10}))
    return [fit.log_likelihood, *fit.coefficients, *fit.coefficient_errors]


def surpyval_accelerated(times, failed, celsius):
    fit = surpyval.WeibullAFT.fit(times, (arrhenius(celsius) - arrhenius(60))[:, None], c=(~failed).astype(int))
    return [-fit.neg_ll(), -fit.params[-1], fit.standard_errors()[-1]]


def lifelines_accelerated(times, failed, celsius):
    table = pandas.DataFrame({"time": times, "failed": failed, "x": arrhenius(celsius) - arrhenius(60)})
    fit = lifelines.WeibullAFTFitter().fit(table, "time", "failed")
    return [fit.log_likelihood_, fit.params_["lambda_", "x"], fit.standard_errors_["lambda_", "x"]]


def our_levels(times, failed, celsius):
    parts = (LifeData.from_times(times[failed & at], times[~failed & at]) for at in celsius == np.c_[[40, 60, 80]])
    return fit_common_shape(list(map(Level, parts)), WEIBULL).log_likelihood


def lifelines_levels(times, failed, celsius):
    table = pandas.DataFrame({"time": times, "failed": failed, "cool": celsius == 40, "hot": celsius == 80})
    return lifelines.WeibullAFTFitter().fit(table, "time", "failed").log_likelihood_


def surpyval_levels(times, failed, celsius):
    indicators = (celsius[:, None] == [40, 80]).astype(float)
    return -surpyval.WeibullAFT.fit(times, indicators, c=(~failed).astype(int)).neg_ll()


def no_lower(ours, theirs):
    """For log-likelihoods, where a peer may stop well short."""
    return ours > theirs - 1e-7


def refit_data(count):
    return (1000 * generator.weibull(1.7, (count, 100)),)


WEIBULL_PEERS = {"SurPyval": surpyval_weibull, "lifelines": lifelines_weibull, "reliability": reliability_weibull}
ACCELERATED_PEERS = {"SurPyval": surpyval_accelerated, "lifelines": lifelines_accelerated}
LEVELS_PEERS = {"SurPyval": surpyval_levels, "lifelines": lifelines_levels}
# The work, its data at a multiple of the usual size, ours, the peers, the check, the floor, and the rounds.
CONTESTS = [
    ("Weibull, 100 units", lambda k: censored(100 * k), our_weibull, WEIBULL_PEERS, close, 20, 21),
    ("Weibull, 100,000 units", lambda k: censored(100_000 * k), our_weibull, WEIBULL_PEERS, close, 16, 5),
    ("Exponentiated Weibull", windshield, our_exponentiated, {"SurPyval": surpyval_exponentiated}, no_worse, 6.6, 21),
    ("Default comparison", windshield, our_comparison, {"reliability": reliability_comparison}, no_worse, 15, 5),
    ("Accelerated Weibull, 165 units", lambda k: heated(165 * k), our_accelerated, ACCELERATED_PEERS, close, 14, 21),
    ("The same, 10,000 units", lambda k: heated(10_000 * k), our_accelerated, ACCELERATED_PEERS, close, 6.8, 3),
    ("Three levels, 165 units", lambda k: heated(165 * k), our_levels, LEVELS_PEERS, no_lower, 18, 21),
    ("Late entry", lambda k: entered_late(100 * k), our_late_entry, {"SurPyval": surpyval_late_entry}, no_lower, 7, 21),
    (
        "Threshold",
        lambda k: with_threshold(100 * k),
        our_generator("threshold"),
        surpyval_option("offset"),
        no_lower,
        7.6,
        21,
    ),
    (
        "Limited failure",
        lambda k: few_can_fail(100 * k),
        our_generator("limited_failure"),
        surpyval_option("lfp"),
        no_lower,
        9,
        21,
    ),
    ("1000 Weibull refits", lambda k: refit_data(1000 * k), our_refits, {"SciPy": scipy_refits}, close, 1200, 3),
]


def timed(work, *arguments):
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        began = time.perf_counter()
        answer = work(*arguments)
        return time.perf_counter() - began, answer


def peak_mib(work, data):
    tracemalloc.start()
    work(*data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def contest(name, make, ours, peers, agree, floor, rounds):
    seconds = {who: [] for who in ("lotproof", *peers)}
    for _ in range(rounds + 1):
        data = make(1)
        took, our_answer = timed(ours, *data)
        seconds["lotproof"].append(took)
        for who, theirs in peers.items():
            took, answer = timed(theirs, *data)
            seconds[who].append(took)
            assert agree(our_answer, answer), f"{name}: {who} gives {answer}, lotproof {our_answer}"
    medians = {who: median(times[1:]) for who, times in seconds.items()}
    ratio = min(medians[who] for who in peers) / medians["lotproof"]
    times = ", ".join(f"{who} {1000 * took:,.2f} ms" for who, took in medians.items())
    held = report(f"{name}: {times}; {ratio:.1f} times the best peer (floor {floor}, goal {GOAL})", ratio >= floor)
    usual, tenfold = (median(timed(ours, *make(k))[0] for _ in range(5)) for k in (1, 10))
    memory = " to ".join(f"{peak_mib(ours, make(k)):.2f}" for k in (1, 10))
    print(f"     alone, at ten times the size: {1000 * usual:,.2f} to {1000 * tenfold:,.2f} ms; {memory} MiB")
    return held


def fits():
    return all([contest(*terms) for terms in CONTESTS])  # noqa: C419


def fit_request(times, failed, rest):
    data = {"failures": times[failed].tolist(), "suspensions": times[~failed].tolist()}
    return json.dumps({"data": data, **rest}).encode()


def http():
    """The whole call, on one kept-alive connection. The answers also carry goodness-of-fit statistics."""
    weibull = {"family": "weibull"}
    plan = {"life_test": {"measure": "median", "test_time": 0.5}, "consumer": {"risk": 0.1}}
    calls = [
        ("Weibull, 100,000 units", "fits", lambda: censored(100_000), {"model": weibull}),
        ("Exponentiated Weibull", "fits", windshield, {"model": weibull | {"generators": ["exponentiated"]}}),
        ("OMW", "fits", windshield, {"model": weibull | {"generators": ["odd_muth"]}}),
        ("Default comparison", "fits/compare", windshield, {}),
        ("Guarded plan, Weibull, 100 units", "plans/from-data", lambda: censored(100), plan | {"model": weibull}),
        ("Guarded plan, no model, 100 units", "plans/from-data", lambda: censored(100), plan),
    ]
    with running_server() as server, server.client() as client:
        for name, path, make, rest in calls:
            seconds = []
            for _ in range(12):
                body = fit_request(*make(), rest)
                began = time.perf_counter()
                client.post(f"/v1/{path}", content=body).raise_for_status()
                seconds.append(time.perf_counter() - began)
            print(f"     {name}, over HTTP: {1000 * median(seconds[1:]):.1f} ms")
        return small_fit_beside_surpyval(server)


def small_fit_beside_surpyval(server):
    """Ours over HTTP, from the standard library's client, against theirs in process: 9 turns of 21 fits each."""

    def ours(body):
        connection.request("POST", "/v1/fits", body)
        return json.loads(connection.getresponse().read())["distribution"]["parameters"]["shape"]

    turns = []
    with contextlib.closing(HTTPConnection(urlsplit(server.url).netloc)) as connection:
        for _ in range(9):
            samples = [censored(100) for _ in range(21)]
            bodies = [fit_request(*sample, {"model": {"family": "weibull"}}) for sample in samples]
            our_seconds, shapes = zip(*[timed(ours, body) for body in bodies], strict=True)
            their_seconds, fits = zip(*[timed(surpyval_weibull, *sample) for sample in samples], strict=True)
            assert close(shapes, [fit[0] for fit in fits])
            turns.append((median(our_seconds), median(their_seconds)))
    ratio = median(their / our for our, their in turns)
    our, their = (1000 * median(each) for each in zip(*turns, strict=True))
    text = f"Weibull, 100 units: {our:.2f} ms over HTTP, SurPyval {their:.1f} ms; {ratio:.1f} times"
    return report(f"{text} (floor {HTTP_FLOOR})", ratio >= HTTP_FLOOR)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (fits, http, throughput)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    results = [parts[name]() for name in parser.parse_args().parts]
    sys.exit(not all(results))
