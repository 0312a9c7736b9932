"""The distributions that the battery runs over: each family, each generator, and seeded chains of three."""

import numpy as np
import pytest

from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.distributions.parameters import BELOW_TWO, POSITIVE, UNIT

# Fixed here, so that retuning the optimiser's starting ranges does not change the cases.
RANGES = {POSITIVE: (0.4, 6.0), UNIT: (0.02, 0.99), BELOW_TWO: (-1.0, 1.8)}
# The other two change the support, and have their own tests.
RESHAPING = [name for name in GENERATORS if name not in ("threshold", "limited_failure")]


def make(name, **parameters):
    """make("weibull+mit", shape=2, mit_alpha=3)"""
    family, *generators = name.split("+")
    return Distribution.checked(Composition(family, tuple(generators)), parameters)


def drawn(rng, family, generators=()):
    composition = Composition(str(family), tuple(map(str, generators)))
    values = {
        p.name: float(p.domain.from_unconstrained(rng.uniform(*p.domain.to_unconstrained(np.array(RANGES[p.domain])))))
        for p in composition.parameters
    }
    return Distribution.checked(composition, values | {"scale": 10 ** rng.uniform(-3, 3)})


def chain(rng, depth=3):
    return drawn(rng, rng.choice(list(FAMILIES)), rng.choice(RESHAPING, depth, replace=False))


def extreme_chain(rng, decades):
    """A chain of any depth, with half its shapes moved by up to this many powers of ten."""
    usual = chain(rng, depth=rng.integers(4))
    values = dict(usual.parameters)
    for p in usual.composition.parameters[:-1]:
        if rng.random() < 0.5:
            position = rng.uniform(-1, 1) * rng.random() * decades * np.log(10)
            values[p.name] = np.clip(
                p.domain.from_unconstrained(position), p.limits[0], min(p.limits[1], p.domain.upper - 1e-15)
            )
    return Distribution.checked(usual.composition, values)


_rng = np.random.default_rng(0)
SINGLES = [drawn(_rng, family) for family in FAMILIES for _ in range(2)]
GENERATED = [drawn(_rng, family, [name]) for name in RESHAPING for family in ("weibull", "lomax")]
CHAINS = [chain(_rng) for _ in range(40)]
EDGES = [
    make("muth", alpha=1),
    make("muth", alpha=1e-9),
    make("weibull+odd_muth", shape=1.5, muth_a=1),
    make("weibull+odd_muth", shape=1.5, muth_a=1 - 1e-12),
    make("q_weibull", shape=2, q=1),
    make("q_weibull", shape=2, q=1 + 1e-13),
    make("q_weibull+topp_leone", shape=2, q=1 - 1e-13, tl_alpha=3),
    make("q_weibull", shape=0.7, q=0.8),
    make("weibull", shape=200),
    make("gamma", shape=2000),
    make("akash", theta=1e-7),
    make("weibull+alpha_power", shape=2, apt_alpha=1 + 1e-12),
    make("weibull+alpha_power", shape=2, apt_alpha=1e40),
    make("bilal+marshall_olkin", tilt=1e30),
    make("weibull+beta", shape=2, beta_a=500, beta_b=0.1),
]
ALL = SINGLES + GENERATED + CHAINS + EDGES


def over(distributions):
    return pytest.mark.parametrize("distribution", distributions, ids=lambda d: d.composition.name)
