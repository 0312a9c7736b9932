"""A distribution to be fitted."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from lotproof.distributions.composition import Composition
from lotproof.distributions.parameters import SCALE, Parameter


@dataclass(frozen=True)
class Model:
    composition: Composition
    # Pairs rather than a map, so that a model can key a cache.
    fixed: tuple[tuple[str, float], ...] = ()

    @classmethod
    def checked(cls, composition: Composition, fixed: Mapping[str, float]) -> "Model":
        composition.check(fixed, "fixed")
        return cls(composition).holding(fixed)

    @classmethod
    def named(cls, name: str) -> "Model":
        """The model written as "weibull+odd_muth"."""
        family, *generators = name.split("+")
        return cls(Composition(family, tuple(generators)))

    def holding(self, values: Mapping[str, float]) -> "Model":
        return Model(self.composition, tuple(sorted({**dict(self.fixed), **values}.items())))

    @cached_property
    def free(self) -> tuple[Parameter, ...]:
        fixed = dict(self.fixed)
        return tuple(parameter for parameter in self.composition.parameters if parameter.name not in fixed)

    @cached_property
    def shapes(self) -> tuple[Parameter, ...]:
        """The free parameters other than the scale."""
        return tuple(parameter for parameter in self.free if parameter is not SCALE)

    @property
    def has_free_scale(self) -> bool:
        return len(self.shapes) < len(self.free)

    @property
    def is_log_concave(self) -> bool:
        """Whether its likelihood is concave in some coordinates: a plain log-location-scale family, or the gamma."""
        is_concave = self.composition.family == "gamma" or all(shape.time_power for shape in self.shapes)
        return is_concave and self.has_free_scale and len(self.shapes) < 2 and not self.composition.generators

    @property
    def name(self) -> str:
        held = ", ".join(f"{name} = {value:g}" for name, value in self.fixed)
        return f"{self.composition.name} ({held})" if held else self.composition.name
