"""Every family and generator in mpmath, from its definition. Each gives (F, S), both to full relative accuracy."""

from mpmath import MPContext

mp = MPContext()
mp.dps = 50
exp, expm1, log1p = mp.exp, mp.expm1, mp.log1p


def _flip(pair):
    return pair[1], pair[0]


def _from_hazard(hazard):
    return -expm1(-hazard), exp(-hazard)


def _minus_log(p, rest):
    return -mp.log(p) if p < 0.5 else -log1p(-rest)


def _power(p, rest, exponent):
    """(p^exponent, 1 − p^exponent)."""
    return _flip(_from_hazard(exponent * _minus_log(p, rest)))


def _from_survival(survival, z):
    """For a survival function that is near 1 − z³ at worst, so that enough extra digits make 1 − S safe."""
    with mp.extraprec(max(0, -3 * mp.mag(z)) + 60):
        value = survival()
        return 1 - value, value


def _gamma(a, x):
    if x < a + 1:
        lower = mp.gammainc(a, 0, x, regularized=True)
        return lower, 1 - lower
    upper = mp.gammainc(a, x, regularized=True)
    return 1 - upper, upper


def _beta(g, s, a, b):
    if g > (a + 1) / (a + b + 2):
        return _flip(_beta(s, g, b, a))
    lower = g**a * s**b / (a * mp.beta(a, b)) * mp.hyp2f1(a + b, 1, a + 1, g)
    return lower, 1 - lower


def _bilal(z):
    return _from_survival(lambda: 3 * exp(-2 * z) - 2 * exp(-3 * z), z)


def _muth(z, alpha):
    return _from_survival(lambda: exp(alpha * z - expm1(alpha * z) / alpha), z)


def _q_weibull(z, shape, q):
    if q == 1:
        return _from_hazard(z**shape)
    bend = (q - 1) * z**shape
    return (mp.one, mp.zero) if bend <= -1 else _from_hazard((2 - q) / (q - 1) * log1p(bend))


def _alpha_power(g, s, alpha):
    if alpha == 1:
        return g, s
    return mp.powm1(alpha, g) / (alpha - 1), -alpha * mp.powm1(alpha, -s) / (alpha - 1)


FAMILIES = {
    "exponential": _from_hazard,
    "weibull": lambda z, shape: _from_hazard(z**shape),
    "rayleigh": lambda z: _from_hazard(z * z / 2),
    "gamma": lambda z, shape: _gamma(shape, z),
    "lognormal": lambda z, sigma: (mp.ncdf(mp.log(z) / sigma), mp.ncdf(-mp.log(z) / sigma)),
    "loglogistic": lambda z, shape: (1 / (1 + z**-shape), 1 / (1 + z**shape)),
    "lomax": lambda z, shape: _from_hazard(shape * log1p(z)),
    "inverse_weibull": lambda z, shape: _flip(_from_hazard(z**-shape)),
    "bilal": _bilal,
    "general_bilal": lambda z, shape: _bilal(z**shape),
    "muth": _muth,
    "q_weibull": _q_weibull,
    "inverted_kumaraswamy": lambda z, beta, gamma: _power(*_from_hazard(gamma * log1p(z)), beta),
    "lindley": lambda z, t: _from_survival(lambda: (1 + t * z / (1 + t)) * exp(-t * z), t * z),
    "akash": lambda z, t: _from_survival(lambda: (1 + t * z * (t * z + 2) / (t * t + 2)) * exp(-t * z), t * z),
    "nadarajah_haghighi": lambda z, shape: _from_hazard(expm1(shape * log1p(z))),
    "modified_weibull": lambda z, shape, linear: _from_hazard(linear * z + z**shape),
    "weibull_extension": lambda z, shape, rate: _from_hazard(rate * expm1(z**shape)),
}

GENERATORS = {
    "exponentiated": _power,
    "marshall_olkin": lambda g, s, tilt: (g / (g + tilt * s), tilt * s / (g + tilt * s)),
    "mit": lambda g, s, alpha: (alpha * g / (s + alpha * g), s / (s + alpha * g)),
    "topp_leone": lambda g, s, alpha: _power(g * (1 + s), s * s, alpha),
    "odd_muth": lambda g, s, a: _muth(g / s, a),
    "kumaraswamy": lambda g, s, a, b: _flip(_power(*_flip(_power(g, s, a)), b)),
    "beta": _beta,
    "mcdonald": lambda g, s, a, b, c: _beta(*_power(g, s, c), a, b),
    "exponentiated_generalized": lambda g, s, a, b: _power(*_flip(_power(s, g, a)), b),
    "zografos_balakrishnan": lambda g, s, a: _gamma(a, _minus_log(s, g)),
    "odd_gamma": lambda g, s, a: _gamma(a, g / s),
    "alpha_power": _alpha_power,
    "threshold": lambda g, s, threshold: (g, s),
    "limited_failure": lambda g, s, fraction: (fraction * g, 1 - fraction + fraction * s),
}


def tails(distribution, time):
    """(F, S) at a positive time."""
    values = iter(mp.mpf(float(distribution.parameters[p.name])) for p in distribution.composition.parameters)

    def apply(formula, *arguments):
        return formula(*arguments, *(next(values) for _ in range(formula.__code__.co_argcount - len(arguments))))

    age = mp.mpf(time) - float(distribution.parameters.get("threshold", 0))
    pair = apply(FAMILIES[distribution.composition.family], age / float(distribution.scale))
    for name in distribution.composition.generators:
        if all(pair) or name in ("threshold", "limited_failure"):
            pair = apply(GENERATORS[name], *pair)
    return pair


def functions(distribution, time):
    """The functions of time, with the density by a central difference of the smaller tail."""
    time = mp.mpf(time)
    cdf, survival = tails(distribution, time)
    step, side = time * mp.mpf("1e-20"), int(survival < cdf)
    pdf = abs(tails(distribution, time + step)[side] - tails(distribution, time - step)[side]) / (2 * step)
    return {
        "pdf": pdf,
        "cdf": cdf,
        "survival": survival,
        "hazard": pdf / survival,
        "cumulative_hazard": _minus_log(survival, cdf),
        "reversed_hazard": pdf / cdf,
        "odds": cdf / survival,
    }
