"""The speed of forecasts and mixtures, beside SurPyval in the same run: python -m benchmarks.forecast_speed [growth]

Needs SurPyval, from the `peers` extra. A figure is the median processor time of rounds with data of their own,
and lotproof's runs from the request's JSON to the answer's. `growth` times data that are 10 and 100 times as large.
The exit status is 1 if a target is missed.
"""

import json
import os
import sys
import time
import warnings
from statistics import median

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from benchmarks.forecasts import LAWS, monthly_cohorts, power_law_histories
from lotproof.api.routes.forecasts import RepairsRequest, ReturnsRequest, fit_repairs, forecast_returns
from lotproof.api.routes.mixture import MixtureRequest, fit_two_populations
from lotproof.api.schemas.cohorts import cohorts_from_core
from lotproof.api.schemas.histories import histories_from_core
from lotproof.api.settings import Settings, active_settings

rng, WEIBULL = np.random.default_rng(0), {"model": {"family": "weibull"}}


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return time.process_time() - start, result


def served(route, schema, body):
    """The time, and the answer."""
    text = json.dumps(body)
    seconds, answer = timed(lambda: route(schema.model_validate_json(text)).model_dump_json())
    return seconds, json.loads(answer)


def mixed_lives(units):
    lives = np.where(rng.random(units) < 0.1, 200 * rng.weibull(1.5, units), 5400 * rng.weibull(4, units))
    return lives.clip(0, 5000), lives > 5000


def mixture(lives, running, **more):
    data = {"failures": lives[~running].tolist(), "suspensions": lives[running].tolist()}
    return served(fit_two_populations, MixtureRequest, {"data": data, **WEIBULL, **more})


def forecast(months, **more):
    cohorts = [each.model_dump() for each in cohorts_from_core(monthly_cohorts(LAWS["weibull"], 2000, months, rng))]
    return served(forecast_returns, ReturnsRequest, {"cohorts": cohorts, "periods": 24, **more})


def fleet(units):
    lives, ages = 3000 * rng.weibull(2, units), rng.uniform(0, 1000, units)
    data = {"failures": lives[lives < ages].tolist(), "suspensions": ages[lives >= ages].tolist()}
    return served(forecast_returns, ReturnsRequest, {"data": data, "period_length": 30, **WEIBULL})


def histories(systems):
    """About 50 repairs each."""
    return power_law_histories(1.5, np.zeros(systems), rng.uniform(11, 16, systems), rng)


def repairs(given):
    body = {"histories": [each.model_dump() for each in histories_from_core(given)], "horizon": 2}
    return served(fit_repairs, RepairsRequest, body)


def targets():
    import surpyval
    from surpyval import recurrent

    warnings.simplefilter("ignore")
    ours, theirs, gains = [], [], []
    for _ in range(8):
        lives, running = mixed_lives(200)
        seconds, answer = mixture(lives, running)
        other, model = timed(lambda x, c: surpyval.MixtureModel.fit(x, c, dist=surpyval.Weibull), lives, running * 1)
        ours, theirs = [*ours, seconds], [*theirs, other]
        peer = np.log(model.df(lives[~running])).sum() + np.log(model.sf(lives[running])).sum()
        gains.append(answer["log_likelihood"] - peer)
    ours, theirs = median(ours[1:]), median(theirs[1:])
    print(f"mixture of 200 units: {ours:.3f} s; SurPyval {surpyval.__version__}: {theirs:.3f} s ({theirs / ours:.0f}×)")
    print(f"    log-likelihood less SurPyval's: {min(gains):.2g} to {max(gains):.2g}")
    print(f"    with bounds: {median(mixture(*mixed_lives(200), uncertainty={})[0] for _ in range(3)):.3f} s")

    named = median(forecast(36, **WEIBULL)[0] for _ in range(5))
    print(
        f"36 cohorts, 24 periods, Weibull: {named:.2f} s; no model: {median(forecast(36)[0] for _ in range(3)):.2f} s"
    )

    fleets = [histories(1000) for _ in range(3)]
    repaired, (_, answer), given = median(repairs(each)[0] for each in fleets), repairs(fleets[0]), fleets[0]
    rows = (
        np.append(given.ages, given.ends),
        np.append(given.systems, range(1000)),
        np.arange(given.ages.size + 1000) >= given.ages.size,
    )
    other, law = timed(recurrent.CrowAMSAA.fit, rows[0], rows[1], rows[2] * 1)
    print(f"1,000 systems, {given.ages.size:,} repairs: {repaired:.2f} s; SurPyval's power law alone: {other:.2f} s")
    print(f"    shape {answer['power_law']['shape']['estimate']:.5f}; SurPyval's {law.params[1]:.5f}")
    return theirs >= 10 * ours and min(gains) > -1e-3 and named <= 1 and repaired <= 1


def growth():
    for name, run, sizes in [
        ("mixture with bounds, units", lambda n: mixture(*mixed_lives(n), uncertainty={}), (2000, 20_000, 200_000)),
        ("forecast, cohorts", lambda n: forecast(n, **WEIBULL), (36, 114, 360)),
        ("fleet forecast, units", fleet, (2000, 20_000, 200_000)),
        ("repairs, systems", lambda n: repairs(histories(n)), (100, 1000, 10_000)),
    ]:
        print(f"{name}:", "; ".join(f"{size:,} in {run(size)[0]:.2f} s" for size in sizes), flush=True)
    return True


if __name__ == "__main__":
    active_settings.set(Settings())
    sys.exit(not (growth() if sys.argv[1:] == ["growth"] else targets()))
