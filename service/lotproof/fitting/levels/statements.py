"""What a fit to levels shows, in words."""

from collections.abc import Sequence

import numpy as np

from lotproof.fitting.data.levels import Level, level_names, listed
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.confidence import intervals_of
from lotproof.fitting.intervals.quantities import Lives, QuantitySet
from lotproof.fitting.levels.accelerated import AcceleratedFit
from lotproof.fitting.levels.allowances import allowance_for
from lotproof.fitting.levels.common_shape import CommonShapeFit
from lotproof.fitting.levels.hypotheses import SIGNIFICANCE, LevelTests
from lotproof.fitting.models.relations import describe
from lotproof.titles import title

_LIVES = {"B10 life": 0.1, "median life": 0.5}
# Two intervals of this confidence and of like width overlap unless their lives differ at about the 5% level.
_APART = 0.84


def ranking_statement(fit: CommonShapeFit, tests: LevelTests, levels: Sequence[Level]) -> str:
    """Which level lasts longest. `levels` are all that the fit was given."""
    names = level_names(levels)
    if len(fit.levels) < 2 or not fit.is_regular:
        found = "The levels cannot be ranked: that takes a regular fit, with failures at two of them."
    elif tests.shapes_differ:
        with allowance_for("own bounds", fit.model, fit.levels).in_force():
            found = _by_own_fits(list(zip(names, tests.own_fits, strict=True)))
    elif fit.contradiction:
        found = f"The data contradict the {title(fit.model.name)}, so it cannot say which level lasts longest."
    else:
        found = _by_scale(fit, tests, [name for name, level in zip(names, levels, strict=True) if level.has_scale])
    if unfailed := [
        name for name, level in zip(names, levels, strict=True) if level.data.units and not level.has_failures
    ]:
        found += f" {listed(unfailed)} had no failure, and may last longer than any."
    return found


def _by_scale(fit: CommonShapeFit, tests: LevelTests, names: list[str]) -> str:
    best, second, *_ = order = np.argsort(-fit.log_scales).tolist()
    if not (test := tests.common_scale) or test.adjusted_p_value >= SIGNIFICANCE:
        return f"The data do not show that the levels' lives differ{f' ({test.evidence})' if test else ''}."
    with np.errstate(over="ignore"):
        ratio = np.exp(fit.log_scales[best] - fit.log_scales[order[-1]])
    lead = f"{names[best]} lasts longest: about {ratio:.3g} times as long as {names[order[-1]]}"
    if len(order) == 2:
        return f"{lead} ({test.evidence})."
    pair = tests.scale_test([fit.levels[best], fit.levels[second]])
    is_clear = pair is not None and pair.adjusted_p_value < SIGNIFICANCE
    return f"{lead}, the shortest." + f" The data do not show that it outlasts {names[second]}." * (not is_clear)


@np.errstate(all="ignore")
def _by_own_fits(named: list[tuple[str, Fit | None]]) -> str:
    usable = [(name, fit) for name, fit in named if fit and fit.is_regular]
    sentences, leaders = ["The levels' shapes differ, so each is judged by its own fit."], set()
    for words, fraction in _LIVES.items():
        ranked = sorted(usable, key=lambda each: -float(each[1].distribution.quantile(fraction)))[:2]
        lives = QuantitySet([Lives(np.array([fraction]))])
        if len(ranked) < 2:
            break
        first, second = (intervals_of(fit, lives, _APART, "profile")[0] for _, fit in ranked)
        if not np.isfinite(first.estimate):
            continue
        leaders.add(ranked[0][0])
        sentences.append(
            f"{ranked[0][0]} has the longest {words}, {_rounded(first.estimate)} against {_rounded(second.estimate)} "
            f"for {ranked[1][0]}{'' if first.lower.value > second.upper.value else ', though that may be chance'}."
        )
    if len(leaders) > 1:
        sentences.append("Which lasts longest depends on how many failures can be borne.")
    if others := [name for name, fit in named if fit and not fit.is_regular]:
        sentences.append(f"{listed(others)} had no regular fit, and could not be ranked.")
    if refuted := [name for name, fit in usable if fit.contradiction]:
        sentences.append(f"The data contradict the fit of {listed(refuted)}, so its place is in doubt.")
    return " ".join(sentences)


def accelerated_statement(fit: AcceleratedFit, tests: LevelTests) -> str:
    """The life in use, and what it rests on."""
    extrapolation, median = fit.extrapolation, float(fit.distribution.quantile(0.5))
    relations = "; ".join(
        f"{found.summary} ({'estimated' if given.coefficient is None else 'assumed'})"
        for given, found in zip(extrapolation.relations, fit.relations, strict=True)
    )
    life = f"the median life is {_rounded(median)}" if np.isfinite(median) else "under half of the units ever fail"
    unallowed = " No bound allows for an error in what is assumed." * (
        len(extrapolation.estimated) < len(fit.relations)
    )
    is_refuted = bool(fit.contradiction or tests.refute_fit or not fit.is_regular)
    doubt = " The data do not support this fit: read the warnings before relying on it." * is_refuted
    return (
        f"At {describe(extrapolation.relations, extrapolation.use)}, {life}. That takes lives to follow the "
        f"{title(fit.model.name)}, and units to fail by the same mechanism in use as in the test: "
        f"{relations}.{unallowed}{doubt}"
    )


def _rounded(life: float) -> str:
    return f"{float(f'{life:.3g}'):,.0f}" if 1000 <= life < 1e12 else f"{life:.3g}"
