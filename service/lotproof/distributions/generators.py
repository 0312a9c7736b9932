"""The generators. Each turns a distribution function G (Ḡ = 1 − G) into a new one, F."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from lotproof.distributions.elementary import Muth
from lotproof.distributions.incomplete import BETA_LIMITS, GAMMA_LIMITS, BetaPrime, Gamma
from lotproof.distributions.law import Law
from lotproof.distributions.parameters import FAILING_FRACTION, THRESHOLD, UNIT, Parameter
from lotproof.distributions.support import Defective, Shifted
from lotproof.distributions.transforms import AlphaPower, CdfPower, GammaOnHazard, OnOdds, SurvivalPower, Tilted


@dataclass(frozen=True)
class Generator:
    name: str
    formula: str
    parameters: tuple[Parameter, ...]
    # Takes the law so far, then the parameters in order; a threshold as ln(threshold / scale).
    apply: Callable[..., Law]
    # The families that it reaches as limits, by magnifying one tail of any family whose power of time is free.
    limits: tuple[str, ...] = ()
    # The same over the families named, in place of `limits`.
    limits_over: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # For a generator without an identity: the values at which it only multiplies the hazard by a constant.
    scales_hazard_at: Mapping[str, float] = field(default_factory=dict)

    @property
    def has_identity(self) -> bool:
        return all(parameter.identity is not None for parameter in self.parameters)


def _exponent(name: str) -> Parameter:
    return Parameter(name, (0.08, 20.0), reach=200.0, identity=1.0)


def _tilt(name: str) -> Parameter:
    return Parameter(name, (0.005, 200.0), reach=200.0, identity=1.0)


def _special_shape(name: str, limits: tuple[float, float] = BETA_LIMITS, identity: float | None = 1.0) -> Parameter:
    """A shape of the incomplete gamma or beta function, which slows and coarsens when it is huge."""
    return Parameter(name, (0.08, 20.0), reach=16.0, identity=identity, limits=limits)


_TILT_LIMITS = dict.fromkeys(("gamma", "lomax", "inverted_kumaraswamy"), ("loglogistic",))
_EXTREMES = ("weibull", "inverse_weibull")

_DECLARED = (
    Generator(
        "exponentiated",
        "F = G^power",
        (_exponent("power"),),
        CdfPower,
        ("inverse_weibull",),
        {"lomax": ("inverse_weibull",)},
    ),
    Generator(
        "marshall_olkin",
        "F = G / (G + tilt·Ḡ)",
        (_tilt("tilt"),),
        lambda base, tilt: Tilted(base, np.log(tilt)),
        ("loglogistic",),
        _TILT_LIMITS,
    ),
    Generator(
        "mit",
        "F = mit_alpha·G / (1 − (1 − mit_alpha) G)",
        (_tilt("mit_alpha"),),
        lambda base, alpha: Tilted(base, -np.log(alpha)),
        ("loglogistic",),
        _TILT_LIMITS,
    ),
    Generator(
        "topp_leone",
        "F = (1 − Ḡ²)^tl_alpha",
        (Parameter("tl_alpha", (0.08, 20.0), reach=200.0),),
        lambda base, alpha: CdfPower(SurvivalPower(base, 2.0), alpha),
        ("inverse_weibull",),
        {"q_weibull": (*_EXTREMES, "loglogistic", "lomax"), "lomax": ("inverse_weibull",)},
        scales_hazard_at={"tl_alpha": 1.0},
    ),
    Generator(
        "odd_muth",
        "F = the Muth distribution function, with alpha = muth_a, at G/Ḡ",
        (Parameter("muth_a", (0.05, 0.98), UNIT),),
        lambda base, a: OnOdds(base, Muth(a)),
        limits_over={"loglogistic": ("weibull",)},
    ),
    Generator(
        "kumaraswamy",
        "F = 1 − (1 − G^kw_a)^kw_b",
        (_exponent("kw_a"), _exponent("kw_b")),
        lambda base, a, b: SurvivalPower(CdfPower(base, a), b),
        _EXTREMES,
        {"exponential": ("weibull",), "gamma": ("weibull",), "lomax": _EXTREMES},
    ),
    Generator(
        "beta",
        "F = I(G; beta_a, beta_b), the regularised incomplete beta function",
        (_special_shape("beta_a"), _special_shape("beta_b")),
        lambda base, a, b: OnOdds(base, BetaPrime(a, b)),
        (*_EXTREMES, "lognormal", "gamma"),
        {"exponential": ("gamma",), "lomax": ("gamma", "inverse_weibull")},
    ),
    Generator(
        "mcdonald",
        "F = I(G^mc_c; mc_a, mc_b)",
        (_special_shape("mc_a"), _special_shape("mc_b"), _exponent("mc_c")),
        lambda base, a, b, c: OnOdds(CdfPower(base, c), BetaPrime(a, b)),
        (*_EXTREMES, "lognormal", "gamma"),
        {"exponential": ("weibull", "gamma")},
    ),
    Generator(
        "exponentiated_generalized",
        "F = (1 − Ḡ^eg_a)^eg_b",
        (_exponent("eg_a"), _exponent("eg_b")),
        lambda base, a, b: CdfPower(SurvivalPower(base, a), b),
        _EXTREMES,
        {"gamma": ("weibull",)},
    ),
    Generator(
        "zografos_balakrishnan",
        "F = P(zb_a, −ln Ḡ)",
        (_special_shape("zb_a", GAMMA_LIMITS),),
        GammaOnHazard,
        ("lognormal",),
        {"lomax": ("gamma", "lognormal")},
    ),
    Generator(
        "odd_gamma",
        "F = P(og_a, G/Ḡ)",
        (_special_shape("og_a", GAMMA_LIMITS, None),),
        lambda base, a: OnOdds(base, Gamma(a)),
        ("lognormal",),
    ),
    Generator(
        "alpha_power",
        "F = (apt_alpha^G − 1) / (apt_alpha − 1); G at apt_alpha = 1",
        (Parameter("apt_alpha", (0.002, 500.0), reach=200.0, identity=1.0),),
        lambda base, alpha: AlphaPower(base, np.log(alpha)),
        _EXTREMES,
        {"gamma": ("weibull",)},
    ),
    Generator("threshold", "F = G at time − threshold, and 0 before the threshold", (THRESHOLD,), Shifted),
    Generator(
        "limited_failure", "F = failing_fraction · G: the other units never fail", (FAILING_FRACTION,), Defective
    ),
)

GENERATORS = {generator.name: generator for generator in _DECLARED}
