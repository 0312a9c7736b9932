"""Requests that the tests of plots and sheets share."""

LIFE_TEST = {
    "distribution": {"family": "weibull", "parameters": {"shape": 2}},
    "measure": "median",
    "specified_life": 1000,
    "test_time": 500,
}
RISKS = {"consumer": {"risk": 0.1}, "producer": {"risk": 0.05, "life_ratio": 2}}
FRACTION_RISKS = {"consumer": {"risk": 0.1, "fraction": 0.06}, "producer": {"risk": 0.05, "fraction": 0.01}}
FAILURES = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386]
DATA = {"failures": FAILURES, "suspensions": [500] * 10}
INSPECTIONS = {
    "intervals": [
        {"lower": lower, "upper": upper, "count": count}
        for lower, upper, count in [(0, 250, 2), (250, 500, 5), (500, 1000, 20), (1000, 1500, 14), (1500, None, 19)]
    ]
}


def rows(names, *values):
    return [dict(zip((names, "acceptance_number", "rejection_number"), row, strict=True)) for row in values]


PLANS = {
    "single": {"kind": "single", "sample_size": 57, "acceptance_number": 5},
    "group": {"kind": "group", "groups": 172, "group_size": 5, "acceptance_number": 2},
    "multiple": {"kind": "multiple", "stages": rows("sample_size", (34, 2, 6), (34, 5, 6))},
    "sequential": {"kind": "sequential", "steps": rows("last_unit", (5, None, 2), (16, 0, 3), (28, 1, 4), (40, 3, 4))},
    "mtbf": {"kind": "mtbf", "specified_mtbf": 1000, "total_time": 14206, "acceptance_number": 9},
}
AWKWARD_TEXT = "_$x^2$ \\frac{ <script>alert(1)</script> \"&' Насос 冷却 مضخة"


def in_use(kind):
    return {"plan": PLANS[kind]} | ({} if kind == "mtbf" else {"life_test": LIFE_TEST})


def failing_by(life):
    """The fraction that fails LIFE_TEST in a lot of this median life."""
    return 1 - 0.5 ** ((500 / life) ** 2)


def plot_requests(scale=1):
    """A request for every plot, with its times multiplied by `scale`."""
    data = {name: [scale * time for time in times] for name, times in DATA.items()}
    life_test = LIFE_TEST | {"specified_life": 1000 * scale, "test_time": 500 * scale}
    fitted = {"data": data, "models": [{"family": "weibull"}, {"family": "lognormal"}]}
    sampling = [{"plan": plan, "life_test": life_test} for kind, plan in PLANS.items() if kind != "mtbf"]
    levels = [
        {"stresses": {"load": load}, "data": {"failures": [time / load for time in data["failures"]]}}
        for load in (2, 3, 5)
    ]
    relation = {"relations": [{"stress": "load", "relation": "inverse_power"}], "use": {"load": 1}}
    modes = [{"lower": time, "upper": time, "mode": "AB"[i % 2]} for i, time in enumerate(data["failures"])]
    weibull = {"model": {"family": "weibull"}}
    return {
        **dict.fromkeys(["levels", "life-stress"], {"levels": levels} | weibull | relation),
        "modes": {"data": {"intervals": modes}} | weibull,
        "oc": {"plans": sampling, **RISKS},
        "sequential": {**sampling[-1], "results": [{"failures": 1}, {"failures": 0, "withdrawn": 1}]},
        "trade-off": {"life_test": life_test, **RISKS},
        **dict.fromkeys(["probability", "histogram", "survival", "hazard", "pp", "qq"], fitted),
        "total-time-on-test": {"data": data},
    }


def layer(chart, label):
    (found,) = [each for each in chart.layers if each.label.startswith(label)]
    return found
