"""A family with its generators: everything about a distribution but the values of its parameters."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from lotproof.arrays import Real
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.distributions.law import Law
from lotproof.distributions.parameters import SCALE, Parameter
from lotproof.distributions.tails import log_ratio
from lotproof.errors import InvalidRequest, did_you_mean, pointer_to

MAX_GENERATORS = 3


def _unknown(kind: str, name: str, known: Iterable[str]) -> str:
    guess = did_you_mean(name[:80].lower(), known)
    return f"Unknown {kind} {name[:80]!r}.{guess} Use one of: {', '.join(known)}."


@dataclass(frozen=True)
class Composition:
    family: str
    generators: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.family not in FAMILIES:
            raise InvalidRequest(_unknown("family", self.family, FAMILIES), "/family")
        if len(self.generators) > MAX_GENERATORS:
            raise InvalidRequest(f"Give at most {MAX_GENERATORS} generators.", "/generators")
        for index, name in enumerate(self.generators):
            if name not in GENERATORS:
                raise InvalidRequest(_unknown("generator", name, GENERATORS), f"/generators/{index}")
            if name in self.generators[:index]:
                raise InvalidRequest(f"'{name}' is listed twice. Give each generator once.", f"/generators/{index}")
            if name != "threshold" and "limited_failure" in self.generators[:index]:
                message = f"'{name}' reshapes the lives of the units that can fail. Put it before 'limited_failure'."
                raise InvalidRequest(message, f"/generators/{index}")

    @property
    def has_threshold(self) -> bool:
        return "threshold" in self.generators

    @property
    def has_limited_failure(self) -> bool:
        return "limited_failure" in self.generators

    @cached_property
    def plain(self) -> "Composition":
        """The same without a threshold or a limited failing fraction."""
        kept = tuple(name for name in self.generators if name not in ("threshold", "limited_failure"))
        return self if kept == self.generators else Composition(self.family, kept)

    @property
    def name(self) -> str:
        return "+".join((self.family, *self.generators))

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """The family's, then each generator's, then `scale`."""
        generated = (parameter for name in self.generators for parameter in GENERATORS[name].parameters)
        return (*FAMILIES[self.family].parameters, *generated, SCALE)

    def law(self, values: Mapping[str, Real]) -> Law:
        """The law of time / scale. The values need include the scale only if there is a threshold."""
        return self.shift(self.reshape(self.family_law(values), values), values)

    def family_law(self, values: Mapping[str, Real]) -> Law:
        family = FAMILIES[self.family]
        return family.law(*(values[parameter.name] for parameter in family.parameters))

    def reshape(self, law: Law, values: Mapping[str, Real]) -> Law:
        """Apply the generators that act on probabilities to any law."""
        for name in self.generators:
            if name != "threshold":
                generator = GENERATORS[name]
                law = generator.apply(law, *(values[parameter.name] for parameter in generator.parameters))
        return law

    def shift(self, law: Law, values: Mapping[str, Real]) -> Law:
        """Apply any threshold. It acts on time alone, so its place among the generators makes no difference."""
        if not self.has_threshold:
            return law
        return GENERATORS["threshold"].apply(law, log_ratio(values["threshold"], values["scale"]))

    def check(self, values: Mapping[str, float], field: str) -> None:
        """Refuse names that this composition does not take, and values outside their domains or limits."""
        known = {parameter.name: parameter for parameter in self.parameters}
        for name, value in values.items():
            if name not in known:
                message = f"{self.name} has no parameter {name[:80]!r}. It takes: {', '.join(known)}."
                raise InvalidRequest(message, pointer_to(field, name[:80]))
            domain, (least, most) = known[name].domain, known[name].limits
            if not domain.contains(value):
                raise InvalidRequest(f"{name} must be {domain.words}, not {value}.", pointer_to(field, name))
            if not least <= value <= most:
                span = f"{least:g} and {min(most, domain.upper):g}"
                message = f"{name} = {value:g} is too extreme to compute with accurately. Keep it between {span}."
                raise InvalidRequest(message, pointer_to(field, name))


NAMED_MODELS = {
    "OMW": Composition("weibull", ("odd_muth",)),
    "MITW": Composition("weibull", ("mit",)),
    "TLqW": Composition("q_weibull", ("topp_leone",)),
    "MOB": Composition("bilal", ("marshall_olkin",)),
    "MOEIKum": Composition("inverted_kumaraswamy", ("marshall_olkin",)),
}
