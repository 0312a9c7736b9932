"""Two populations in one set of life data."""

from lotproof.api.schemas.mixture import MixtureFit, MixtureRequest
from lotproof.api.transport.routing import heavy_router
from lotproof.fitting.mixture.bounds import mixture_intervals
from lotproof.fitting.mixture.fit import fit_mixture

router = heavy_router("Fits")


@router.post("/v1/fits/mixture")
def fit_two_populations(body: MixtureRequest) -> MixtureFit:
    """Fit a mixture of two Weibulls or two lognormals: the weak share, each population's life, and the evidence that
    one population will not do."""
    data = body.data.to_core()
    asked = body.uncertainty.to_core(data.intervals.counts.size) if body.uncertainty else None
    fit = fit_mixture(data, body.model.to_core())
    return MixtureFit.from_core(fit, asked and mixture_intervals(fit, asked), body)
