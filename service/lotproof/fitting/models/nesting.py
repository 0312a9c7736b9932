"""The simpler models that a model contains."""

from functools import lru_cache

from lotproof.distributions.composition import Composition
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.fitting.models.composed import Model

# Families that any power of the survival function leaves the same, so that `topp_leone` at 1 only reparametrises them.
_PROPORTIONAL_HAZARDS = {
    "exponential",
    "weibull",
    "rayleigh",
    "lomax",
    "modified_weibull",
    "weibull_extension",
}
# The families that a generator reaches as it magnifies one tail of a family whose power of time is free.
_LIMITS_OVER_A_POWER = {
    "exponentiated": ("inverse_weibull",),
    "marshall_olkin": ("loglogistic",),
    "mit": ("loglogistic",),
    "topp_leone": ("inverse_weibull",),
    "kumaraswamy": ("weibull", "inverse_weibull"),
    "beta": ("weibull", "inverse_weibull", "lognormal", "gamma"),
    "mcdonald": ("weibull", "inverse_weibull", "lognormal", "gamma"),
    "exponentiated_generalized": ("weibull", "inverse_weibull"),
    "zografos_balakrishnan": ("lognormal",),
    "odd_gamma": ("lognormal",),
    "alpha_power": ("weibull", "inverse_weibull"),
}
# The same for the other families, where there is such a limit.
_LIMITS = {
    "exponential+kumaraswamy": ("weibull",),
    "exponential+beta": ("gamma",),
    "exponential+mcdonald": ("weibull", "gamma"),
    "gamma+marshall_olkin": ("loglogistic",),
    "gamma+mit": ("loglogistic",),
    "gamma+kumaraswamy": ("weibull",),
    "gamma+alpha_power": ("weibull",),
    "gamma+exponentiated_generalized": ("weibull",),
    "loglogistic+odd_muth": ("weibull",),
    "q_weibull+topp_leone": ("weibull", "loglogistic", "lomax", "inverse_weibull"),
    "lomax+exponentiated": ("inverse_weibull",),
    "lomax+topp_leone": ("inverse_weibull",),
    "lomax+marshall_olkin": ("loglogistic",),
    "lomax+mit": ("loglogistic",),
    "lomax+kumaraswamy": ("weibull", "inverse_weibull"),
    "lomax+beta": ("gamma", "inverse_weibull"),
    "lomax+zografos_balakrishnan": ("gamma", "lognormal"),
    "inverted_kumaraswamy+marshall_olkin": ("loglogistic",),
    "inverted_kumaraswamy+mit": ("loglogistic",),
}


@lru_cache(maxsize=1024)
def parents(model: Model) -> tuple[tuple[Model, dict[str, float]], ...]:
    """Each model that this one equals with a generator at its identity, and the values that put it there."""
    family, generators = model.composition.family, model.composition.generators
    found = []
    for name in generators:
        identity = {p.name: p.identity for p in GENERATORS[name].parameters if p.identity is not None}
        held = dict(model.fixed)
        if GENERATORS[name].has_identity and all(held.pop(key, value) == value for key, value in identity.items()):
            rest = Composition(family, tuple(other for other in generators if other != name))
            found.append((Model(rest).holding(held), identity))
    return tuple(found)


@lru_cache(maxsize=1024)
def contained_models(model: Model) -> tuple[Model, ...]:
    """The parents, and the plain families that this model equals or reaches as a limit."""
    family, generators = FAMILIES[model.composition.family], model.composition.generators
    names: tuple[str, ...] = ()
    if not model.fixed and not generators:
        names = family.contains
    elif not model.fixed and len(generators) == 1:
        has_power = any(parameter.time_power for parameter in family.parameters)
        names = _LIMITS.get(model.composition.name, _LIMITS_OVER_A_POWER.get(generators[0], ()) if has_power else ())
        if generators == ("topp_leone",) and family.name in _PROPORTIONAL_HAZARDS:
            names = (family.name, *names)
    return tuple(dict.fromkeys([*(parent for parent, _ in parents(model)), *map(Model.named, names)]))
