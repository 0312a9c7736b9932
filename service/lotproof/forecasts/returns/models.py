"""Which model a forecast is made with, and which others its bounds also cover."""

from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.comparison import STANDARD, compare, support_warnings
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model
from lotproof.titles import title

# Early returns can seldom tell the Weibull from the lognormal, and their forecasts part widely.
_RIVALS, _RIVALS_WITHIN = STANDARD[:2], 10.0
_REMEDIES = (
    "Try another model, or name none. Returns that stop when the warranty ends call for its length, and those that die "
    "out for a model with limited failure. Early returns of a weak few are two populations (/v1/fits/mixture)."
)


def choose_fits(data: LifeData, model: Model | None, pointer: str) -> tuple[list[Fit], list[Caution]]:
    """The named or the recommended model's fit, then those of its rivals. `pointer` says where the data are."""
    try:
        fitter = Fitter(data)
        fits, others = ([fitter.fit(model)], []) if model else _recommended_with_rivals(fitter)
    except NoEstimate as error:
        error.pointer = pointer if error.pointer == "/data" else error.pointer
        raise
    contradiction = fits[0].misfit.warning(title(fits[0].model.name), _REMEDIES) if fits[0].misfit else None
    warnings: dict[str, Caution] = {}
    for warning in filter(None, [contradiction, *fits[0].warnings, *others]):
        warnings.setdefault(warning.code, warning)
    return fits, list(warnings.values())


def _recommended_with_rivals(fitter: Fitter) -> tuple[list[Fit], list[Caution]]:
    comparison = compare(fitter)
    if (chosen := comparison.recommended) is None:
        raise NoEstimate(
            "These returns determine no model. Wait for more, or name a model with a known shape.", "/data"
        )
    rivals = [
        entry.fit
        for entry in comparison.ranking
        if entry is not chosen and entry.fit.model in _RIVALS and comparison.behind(entry, chosen) <= _RIVALS_WITHIN
    ]
    # The other doubts about the support are too often false alarms on returns.
    dying_out = [each for each in support_warnings(fitter, comparison) if each.code == "limited_failure_suspected"]
    warnings = comparison.warnings + dying_out
    if undetermined := [title(fit.model.name) for fit in rivals if not fit.is_regular]:
        message = (
            f"The data allow the {' and the '.join(undetermined)} but do not determine a shape, so the bounds cover "
            f"only the form of the {title(chosen.fit.model.name)}, and may be far too narrow."
        )
        warnings.append(Caution("rivals_not_covered", message))
    return [chosen.fit, *(fit for fit in rivals if fit.is_regular)], warnings
