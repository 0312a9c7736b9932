"""How often the stated confidences of measurements hold: python -m benchmarks.measurements [PART ...]

The parts are capability, families, tolerance, charts and checks. Each figure is a share of simulated samples.
"""

import sys
from collections import Counter
from dataclasses import replace

import numpy as np
from scipy import stats

from lotproof.measurements.capability import assess_capability
from lotproof.measurements.control.design import Choices, chart_from_counts, chart_from_measurements
from lotproof.measurements.control.run_lengths import run_lengths
from lotproof.measurements.data import CountedSamples, Measurements
from lotproof.measurements.fit import fit_family
from lotproof.measurements.limits import NO_LIMITS, SpecificationLimits
from lotproof.measurements.study import Study
from lotproof.measurements.tolerance import Claim, tolerance_interval
from lotproof.measurements.within import within_deviation

SAMPLES, FITS = 4000, 2000
LAWS = {
    "normal": stats.norm(),
    "lognormal": stats.lognorm(0.5),
    "weibull": stats.weibull_min(2),
    "gamma, shape 0.7": stats.gamma(0.7),
    "gamma, shape 5": stats.gamma(5),
}


def shares(name, rows):
    """Print how often each claim held, for rows of claims by name."""
    print(f"{name:38}", "  ".join(f"{key} {np.mean([row[key] for row in rows]):.1%}" for key in rows[0]), flush=True)


def arranged(values, size):
    return Measurements.single(values) if size == 1 else Measurements(values, np.full(values.size // size, size))


def capability(rng):
    """95% bounds, for standard normal values between limits of −5 and 4, with a target of −0.5."""
    limits = SpecificationLimits(-5.0, 4.0)
    truth = {"pp": 1.5, "ppk": 4 / 3, "cp": 1.5, "cpk": 4 / 3, "cpm": 1.5 / np.hypot(1, 0.5)}

    def claims(values, size, method):
        found = assess_capability(Study(arranged(values, size), limits, "normal"), 0.95, -0.5, method)
        indices = dict(zip(truth, [*found.overall[:2], *found.short_term[:2], found.cpm], strict=True))
        held = {f"{name}≥": index.lower <= truth[name] for name, index in indices.items()}
        held |= {f"{name}≤": index.upper >= truth[name] for name, index in indices.items()}
        return held | {"fraction≤": found.expected_fraction.upper >= stats.norm.sf([4, 5]).sum()}

    for count, size, method in [
        (10, 1, "moving_range"),
        (125, 1, "moving_range"),
        (25, 5, "pooled"),
        (25, 5, "range"),
        (5, 3, "range"),
        (5, 3, "standard_deviation"),
    ]:
        rows = [claims(values, size, method) for values in rng.normal(size=(SAMPLES, count * size))]
        shares(f"{count} × {size}, {method}", rows)


def families(rng):
    """95% bounds on an index of 1.33 at each limit, and one-sided 95/95 limits, by the confidence that each inverts."""
    for name, law in list(LAWS.items())[1:]:
        # A claim is that the true score is at most so much (1), or at least (−1).
        claims = {"ppu≥": (4, -1), "ppu≤": (4, 1), "ppl≥": (-4, 1), "upper": (1.645, -1), "lower": (-1.645, 1)}
        values = {score: law.ppf(stats.norm.cdf(score)) for score, _ in claims.values()}
        for n in (5, 30):
            rows = []
            for sample in law.rvs((FITS, n), random_state=rng):
                fitted = fit_family(name.partition(",")[0], Measurements.single(sample), NO_LIMITS)
                at = {score: fitted.confidence(value, score) for score, value in values.items()}
                rows.append({key: side * (at[score] - 0.5) <= 0.45 for key, (score, side) in claims.items()})
            shares(f"{name}, n {n}", rows)


def tolerance(rng):
    """Two-sided 95/95 intervals."""
    cases = [
        ("normal", "normal", 5, SAMPLES),
        ("normal", "normal", 30, SAMPLES),
        ("lognormal", "lognormal", 10, SAMPLES),
    ]
    cases += [("weibull", "weibull", 10, FITS), ("gamma, shape 5", "gamma", 10, FITS // 4)]
    for name, family, n, samples in [*cases, ("lognormal", "distribution_free", 93, SAMPLES)]:
        law, claim = LAWS[name], Claim(0.95, 0.95, "both")
        draws = map(Measurements.single, law.rvs((samples, n), random_state=rng))
        ends = np.array([list(tolerance_interval(data, NO_LIMITS, family, claim).ends.values()) for data in draws])
        shares(f"{family}, n {n}", [{"holds": held} for held in np.diff(law.cdf(ends))[:, 0] >= 0.95])


def charts(rng):
    """Baselines whose true run length reaches the nominal one, and its stated 90% bounds."""
    for choices, count, size, method in [
        (Choices("xbar_r", 3), 25, 5, "range"),
        (Choices("i_mr", 3), 50, 1, "moving_range"),
        (Choices("ewma", 3, smoothing=0.2), 100, 1, "moving_range"),
        (Choices("cusum", 5, allowance=0.5), 25, 5, "pooled"),
    ]:
        baselines = [arranged(values, size) for values in rng.normal(size=(SAMPLES, count * size))]
        errors = [
            (data.values.mean() * size**0.5, within_deviation(data, method).standard_deviation) for data in baselines
        ]
        for guarded in (False, True):
            # The width and the bounds depend only on the baseline's layout.
            design = chart_from_measurements(replace(choices, guarded=guarded), baselines[0])
            true = np.array([run_lengths(design.chart, np.array([shift]), ratio)[0] for shift, ratio in errors])
            _, lower, upper = design.run_length
            rows = [
                {"nominal": at >= design.nominal_run_length, "lower": at >= lower, "upper": at <= upper} for at in true
            ]
            shares(f"{choices.kind}, {count} × {size}, width {design.chart.width:.2f}", rows)
            print(f"{'':38} a shift of one deviation is found in {design.detection[1].run_length:.1f} points")
    for kind, size, rate in [("p", 100, 0.01), ("c", 1, 20)]:
        counts = rng.binomial(size, rate, (FITS, 25)) if kind == "p" else rng.poisson(rate, (FITS, 25))
        for guarded in (False, True):
            rows = []
            for row in counts.astype(float):
                design = chart_from_counts(
                    Choices(kind, 3, guarded=guarded), CountedSamples(row, np.full(25, size * 1.0))
                )
                true = 1 / design.chart.signal_chance(rate)
                rows.append({"nominal": true >= design.nominal_run_length, "lower": true >= design.run_length.lower})
            shares(f"{kind}, 25 × {size}, rate {rate}{', guarded' * guarded}", rows)


def checks(rng):
    """Warnings on right data, as a gauge rounds them; and passes of skewed processes that are only just at 1.33."""
    limits = SpecificationLimits(-np.inf, 4.0)
    for n, step in [(10, 0), (125, 0), (10, 0.5), (125, 0.5), (1000, 0.5), (125, 1), (125, 1.5)]:
        rows = []
        for values in rng.normal(size=(FITS, n)):
            read = step * np.round(values / step + (phase := rng.random())) - step * phase if step else values
            if np.ptp(read):
                study = Study(Measurements.single(read), limits, None)
                codes = {warning.code for warning in study.warnings()}
                rows.append({code: code in codes for code in ("not_normal", "unstable", "coarse_gauge")})
                rows[-1]["ppk≥"] = study.fitted.score_bound(4.0, 0.05) <= 4
        shares(f"n {n}, step {step}", rows)
    scores = rng.normal(size=(FITS // 2, 30))
    for name, values, limit in [
        ("lognormal, sigma 0.3", np.exp(0.3 * scores), np.exp(0.3 * 3.99)),
        ("the same, 100 from zero", 100 + np.exp(0.3 * scores), 100 + np.exp(0.3 * 3.99)),
        ("normal, Ppk 2, mean 10 deviations", 10 + scores, 16),
        ("normal, Ppk 2, mean 100 deviations", 100 + scores, 106),
    ]:
        outcomes = Counter()
        for sample in values:
            study = Study(Measurements.single(sample), SpecificationLimits(-np.inf, limit), None)
            found = assess_capability(study, 0.95, required_index=1.33)
            outcomes["bound passes"] += found.overall.nearer.lower >= 1.33
            outcomes["capable"] += found.verdict == "capable"
            outcomes["with no warning"] += found.verdict == "capable" and not found.warnings
        print(f"{name:38}", "  ".join(f"{key} {count / len(values):.1%}" for key, count in outcomes.items()))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (capability, families, tolerance, charts, checks)}
    for part in sys.argv[1:] or parts:
        print(f"\n{parts[part].__doc__}")
        parts[part](np.random.default_rng(0))
