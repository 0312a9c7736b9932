"""Requests for the plots of returns, repairs and mixtures: those of the analyses, with a plot's own fields."""

from lotproof.api.schemas import mixture, repairs, returns
from lotproof.api.schemas.base import example
from lotproof.api.schemas.plots import PlotRequest


class ReturnsPlotRequest(PlotRequest, returns.ReturnsQuestion):
    """For cohorts, `unit` names the periods, such as "months"."""

    model_config = example({**returns.EXAMPLE, "unit": "months"})

    @property
    def period_name(self) -> str:
        if self.data is None:
            return self.time_unit.label("Periods from now")
        return f"Periods of {self.time_unit.amount(self.period_length)} from now"


class RepairsPlotRequest(PlotRequest, repairs.RepairsQuestion):
    model_config = example({**repairs.EXAMPLE, "unit": "h"})


class MixturePlotRequest(PlotRequest, mixture.MixtureQuestion):
    model_config = example({**mixture.EXAMPLE, "unit": "h"})
