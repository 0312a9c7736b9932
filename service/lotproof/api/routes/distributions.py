"""The catalogue of distributions, and their evaluation."""

from collections.abc import Iterable

from lotproof.api.execution.offload import expect_work
from lotproof.api.schemas.distribution import Distribution
from lotproof.api.schemas.evaluation import (
    Catalogue,
    CatalogueEntry,
    EvaluatedPoint,
    Evaluation,
    EvaluationRequest,
    NamedModel,
    ParameterEntry,
    Quantile,
)
from lotproof.api.schemas.null_reasons import explained
from lotproof.api.settings import enforce_limit
from lotproof.api.transport.routing import quick_router
from lotproof.distributions import distribution as core
from lotproof.distributions.composition import NAMED_MODELS
from lotproof.distributions.evaluation import functions_at, quantiles_at
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.distributions.parameters import SCALE, Parameter
from lotproof.distributions.properties.moments import raw_moment

router = quick_router("Distributions")


def _entry(name: str, formula: str, parameters: Iterable[Parameter]) -> CatalogueEntry:
    return CatalogueEntry(name=name, formula=formula, parameters=[ParameterEntry.from_core(p) for p in parameters])


def _evaluation_work(distribution: core.Distribution, values: int) -> int:
    """Operations for so many values and the mean, which takes many more quantiles in long chains and extreme shapes."""
    shapes = [value for name, value in distribution.parameters.items() if name != "scale"]
    plain = len(shapes) <= 3 and all(0.2 <= shape <= 100 for shape in shapes)
    return 80_000 * values + (4_000_000 if plain else 100_000_000)


@router.get("/v1/distributions")
def list_distributions() -> Catalogue:
    """The families and generators, with their formulas and parameter domains, and the papers' named models."""
    return Catalogue(
        families=[_entry(f.name, f.formula, (*f.parameters, SCALE)) for f in FAMILIES.values()],
        generators=[_entry(g.name, g.formula, g.parameters) for g in GENERATORS.values()],
        named_models=[
            NamedModel(name=name, family=c.family, generators=c.generators, parameters=[p.name for p in c.parameters])
            for name, c in NAMED_MODELS.items()
        ],
    )


@router.post("/v1/distributions/evaluate")
def evaluate_distribution(body: EvaluationRequest) -> Evaluation:
    """Density, distribution, survival, hazards and odds at given times; quantiles at given probabilities; the mean."""
    enforce_limit("max_list_length", len(body.times), "times", "/times")
    enforce_limit("max_list_length", len(body.probabilities), "probabilities", "/probabilities")
    distribution = body.distribution.to_core()
    expect_work(_evaluation_work(distribution, len(body.times) + len(body.probabilities)))
    return Evaluation(
        distribution=Distribution.from_core(distribution),
        points=EvaluatedPoint.from_core(body.times, functions_at(distribution, body.times)),
        quantiles=Quantile.from_core(body.probabilities, quantiles_at(distribution, body.probabilities)),
        **explained(mean=raw_moment(distribution, 1)),
    )
