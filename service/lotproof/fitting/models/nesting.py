"""The simpler models that a model contains, from what its family and generators declare."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from lotproof.distributions.composition import Composition
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.fitting.models.composed import Model
from lotproof.fitting.models.identifiability import find_redundancy


class NullModel(NamedTuple):
    """The simpler model of a likelihood-ratio test."""

    model: Model
    on_boundary: bool = False
    # Whether the added parameters can still be told from the rest where they give this model.
    identified: bool = True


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
        names = tuple(submodel.family for submodel in family.submodels)
    elif not model.fixed and len(generators) == 1:
        generator, has_power = GENERATORS[generators[0]], any(p.time_power for p in family.parameters)
        names = generator.limits_over.get(family.name, generator.limits if has_power else ())
        if generator.scales_hazard_at and family.proportional_hazards:
            names = (family.name, *names)
    return tuple(dict.fromkeys([*(parent for parent, _ in parents(model)), *map(Model.named, names)]))


def null_models(model: Model) -> Iterator[NullModel]:
    """The contained models against which a likelihood-ratio test can be made."""
    generators, fixed = model.composition.generators, dict(model.fixed)
    for parent, identity in parents(model):
        at_an_end = any(p.domain.closed_end == identity[p.name] for p in model.free if p.name in identity)
        yield NullModel(parent, at_an_end, _stays_identified(model, identity))
    for name in generators:
        if (values := GENERATORS[name].scales_hazard_at) and not values.keys() & fixed:
            yield NullModel(model.holding(values))
    for submodel in () if generators else FAMILIES[model.composition.family].submodels:
        if submodel.at and fixed.keys() <= set(submodel.shared):
            yield NullModel(Model.named(submodel.family).holding(fixed))
        elif submodel.at and submodel.at[0] not in fixed:
            yield NullModel(model.holding(dict([submodel.at])))
        elif submodel.at_an_end and not fixed:
            yield NullModel(Model.named(submodel.family), on_boundary=True)


def _stays_identified(model: Model, identity: dict[str, float]) -> bool:
    """False for kumaraswamy over weibull, say: at kw_a = 1, kw_b only repeats the scale."""
    subsets = (subset for size in range(1, len(identity)) for subset in combinations(identity.items(), size))
    return not any(find_redundancy(model.holding(dict(subset))).confounded for subset in subsets)
