"""The families. One declaration here gives a family to evaluation, fitting, plans, the catalogue and the tests."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from lotproof.arrays import Real
from lotproof.distributions.elementary import (
    ErlangMixture,
    Exponential,
    InverseExponential,
    LinearPlusPower,
    LogLogistic,
    LogNormal,
    Muth,
    QExponential,
)
from lotproof.distributions.incomplete import GAMMA_LIMITS, Gamma
from lotproof.distributions.law import Law
from lotproof.distributions.parameters import BELOW_TWO, UNIT, Parameter
from lotproof.distributions.transforms import CdfPower, MedianOfThree, OnOdds, SurvivalPower, TimePower


class Submodel(NamedTuple):
    """A family that a larger one equals at some parameter value, or reaches as a limit.

    The search never reports a fit worse than a submodel's. One with `at` or `at_an_end` also has a ratio test.
    """

    family: str
    # The parameter and the value, inside its range, that give it.
    at: tuple[str, float] | None = None
    # The other parameters that mean the same in both families there.
    shared: tuple[str, ...] = ("scale",)
    # Whether it lies at an end of a parameter's range where that parameter's information is finite.
    at_an_end: bool = False


@dataclass(frozen=True)
class Family:
    name: str
    formula: str
    # Without `scale`, which every family has. `law` takes them in this order.
    parameters: tuple[Parameter, ...]
    law: Callable[..., Law]
    submodels: tuple[Submodel, ...] = ()
    # Whether its members are straight lines on a probability paper of its own. The others use Weibull paper.
    own_paper: bool = False
    # Whether every power of its survival function is in the family too.
    proportional_hazards: bool = False


def _weibull(shape: Real) -> Law:
    return TimePower(Exponential(), shape)


def _lomax(shape: Real) -> Law:
    return SurvivalPower(LogLogistic(), shape)


_POWER = Parameter("shape", (0.3, 8.0), time_power=1)
_THETA = Parameter("theta", (0.05, 8.0), reach=100.0)
_EXPONENTIAL_AT_ONE = Submodel("exponential", ("shape", 1.0))
_EXPONENTIAL_AT_AN_END = Submodel("exponential", at_an_end=True)

_DECLARED = (
    Family("exponential", "S = exp(−z)", (), Exponential, proportional_hazards=True),
    Family(
        "weibull",
        "S = exp(−z^shape)",
        (_POWER,),
        _weibull,
        (_EXPONENTIAL_AT_ONE, Submodel("rayleigh", ("shape", 2.0), ())),
        proportional_hazards=True,
    ),
    Family("rayleigh", "S = exp(−z²/2)", (), lambda: SurvivalPower(_weibull(2.0), 0.5), proportional_hazards=True),
    Family(
        "gamma",
        "F = P(shape, z), the regularised incomplete gamma function",
        (Parameter("shape", (0.2, 30.0), reach=25.0, limits=GAMMA_LIMITS),),
        Gamma,
        (_EXPONENTIAL_AT_ONE,),
    ),
    Family(
        "lognormal",
        "F = Φ(ln z / sigma)",
        (Parameter("sigma", (0.15, 3.0), time_power=-1),),
        lambda sigma: TimePower(LogNormal(), 1 / sigma),
        own_paper=True,
    ),
    Family(
        "loglogistic",
        "F = 1 / (1 + z^−shape)",
        (_POWER,),
        lambda shape: TimePower(LogLogistic(), shape),
        own_paper=True,
    ),
    Family(
        "lomax",
        "S = (1 + z)^−shape",
        (Parameter("shape", (0.3, 20.0)),),
        _lomax,
        (_EXPONENTIAL_AT_AN_END,),
        proportional_hazards=True,
    ),
    Family(
        "inverse_weibull",
        "F = exp(−z^−shape)",
        (_POWER,),
        lambda shape: TimePower(InverseExponential(), shape),
        own_paper=True,
    ),
    Family("bilal", "S = 3 exp(−2z) − 2 exp(−3z)", (), lambda: MedianOfThree(Exponential())),
    Family(
        "general_bilal",
        "S = 3 exp(−2 z^shape) − 2 exp(−3 z^shape)",
        (_POWER,),
        lambda shape: MedianOfThree(_weibull(shape)),
        (Submodel("bilal", ("shape", 1.0)),),
    ),
    Family(
        "muth",
        "S = exp(alpha·z − (exp(alpha·z) − 1) / alpha)",
        (Parameter("alpha", (0.05, 0.98), UNIT),),
        Muth,
        (_EXPONENTIAL_AT_AN_END,),
    ),
    Family(
        "q_weibull",
        "S = (1 + (q − 1) z^shape)^((q − 2)/(q − 1)); Weibull at q = 1, bounded above for q < 1",
        (_POWER, Parameter("q", (-1.0, 1.8), BELOW_TWO, reach=16.0, limits=(-1e100, 2.0))),
        lambda shape, q: TimePower(QExponential(q), shape),
        (
            Submodel("weibull", ("q", 1.0), ("shape", "scale")),
            Submodel("loglogistic", ("q", 1.5), ("shape",)),
            Submodel("lomax", ("shape", 1.0), ()),
        ),
    ),
    Family(
        "inverted_kumaraswamy",
        "F = (1 − (1 + z)^−gamma)^beta",
        (Parameter("beta", (0.3, 30.0), reach=200.0), Parameter("gamma", (0.5, 20.0))),
        lambda beta, gamma: CdfPower(_lomax(gamma), beta),
        (Submodel("lomax", ("beta", 1.0)), Submodel("inverse_weibull")),
    ),
    Family(
        "lindley",
        "S = (1 + theta·z / (1 + theta)) exp(−theta·z)",
        (_THETA,),
        lambda theta: ErlangMixture(2, theta, theta),
        (Submodel("exponential"),),
    ),
    Family(
        "akash",
        "S = (1 + theta·z (theta·z + 2) / (theta² + 2)) exp(−theta·z)",
        (_THETA,),
        lambda theta: ErlangMixture(3, theta, theta * theta / 2),
        (Submodel("exponential"),),
    ),
    Family(
        "nadarajah_haghighi",
        "S = exp(1 − (1 + z)^shape)",
        (Parameter("shape", (0.15, 8.0)),),
        lambda shape: OnOdds(_lomax(shape), Exponential()),
        (_EXPONENTIAL_AT_ONE,),
    ),
    Family(
        "modified_weibull",
        "S = exp(−linear·z − z^shape)",
        (Parameter("shape", (0.25, 12.0), sharpens=True), Parameter("linear", (0.02, 8.0), reach=100.0)),
        LinearPlusPower,
        (Submodel("weibull"),),
        proportional_hazards=True,
    ),
    Family(
        "weibull_extension",
        "S = exp(rate · (1 − exp(z^shape)))",
        (Parameter("shape", (0.3, 4.0), time_power=1), Parameter("rate", (0.003, 20.0), reach=200.0)),
        lambda shape, rate: SurvivalPower(OnOdds(_weibull(shape), Exponential()), rate),
        (Submodel("weibull", at_an_end=True),),
        proportional_hazards=True,
    ),
)

FAMILIES = {family.name: family for family in _DECLARED}
