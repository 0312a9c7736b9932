"""Levels on one probability paper, and life against stress."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution
from lotproof.errors import InvalidRequest
from lotproof.fitting.checks.diagnostics import Paper, thin
from lotproof.fitting.data.levels import Level
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.intervals.confidence import IntervalMethod
from lotproof.fitting.levels.accelerated import AcceleratedFit
from lotproof.fitting.levels.common_shape import CommonShapeFit
from lotproof.fitting.levels.hypotheses import LevelTests
from lotproof.fitting.models.relations import Condition, Relation, describe
from lotproof.reports.chart import (
    BLUE,
    DATA_PEN,
    GREY,
    INK,
    SERIES_PENS,
    VERMILION,
    Chart,
    Layer,
    Line,
    Pen,
    Points,
    Region,
)
from lotproof.reports.charts.fit import paper_axis, paper_title, plotted, time_axis
from lotproof.reports.charts.fitted import METHOD_NAMES, BandWanted, Series, doubt_about, plottable, unwatched_note
from lotproof.reports.rendering.axes import Axis, linear_or_log_axis, round_step
from lotproof.reports.text import Unit, capitalised, plain
from lotproof.titles import title
from lotproof.words import percentage

_MARKERS = "osD^vPXph<>*"
_USE_PEN, _OUTER_PEN = Pen(INK, width=2.4), Pen(BLUE, (4, 2), width=1.0)
_KINDS = {
    "Failures": DATA_PEN,
    "Failed between inspections": Pen(INK, marker="s"),
    "Failed by then": Pen(INK, marker="v"),
    "Still working": Pen(GREY, marker="^"),
}
# Marks of one kind at one level, and the stresses at which the band is found.
_MOST_MARKS, _BAND_POINTS = 60, 13
# The lives drawn beside the one asked for, to show the spread.
_OUTER_FRACTIONS = (0.1, 0.5, 0.9)


@np.errstate(all="ignore")
def levels_chart(
    fit: CommonShapeFit | AcceleratedFit, levels: Sequence[Level], confidence: float, method: IntervalMethod, unit: Unit
) -> Chart:
    """Each level's points and line: its own, if lots differ in shape. With relations, also the line in use."""
    plottable(fit.data)
    paper = Paper.for_family(fit.model.composition.family)
    relations: Sequence[Relation] = ()
    tests, about_lines = LevelTests(fit, levels), f"Lines: {_shape_words(fit)}."
    if isinstance(fit, AcceleratedFit):
        relations = fit.extrapolation.relations
        distributions: list[Distribution | None] = [*fit.distributions_at([level.stresses for level in levels])]
        about_lines += " The levels do not seem to share that shape." * tests.shapes_differ
    elif tests.shapes_differ:
        distributions = [own.distribution if own and own.is_regular else None for own in tests.own_fits]
        about_lines = f"Lines: each level's own {title(fit.model.name)}, since their shapes differ."
    else:
        fitted = iter(fit.distributions)
        distributions = [next(fitted) if level.has_scale else None for level in levels]
    points = [_level_points(level, each, paper) for level, each in zip(levels, distributions, strict=True)]
    times, heights = (np.concatenate(column) for column in zip(*points, strict=True))
    if not times.size:
        raise InvalidRequest("No level has a time by which some units had failed and others had not.", "/levels")
    y = paper_axis(paper, heights)
    if relations:
        # The use line is shown over the heights that the points cover.
        ends = paper.law.point(np.array([heights.min(), heights.max()])).tails
        times = np.append(times, np.exp(fit.distribution.log_z_at(ends)) * fit.distribution.scale)
    x = time_axis(times[np.isfinite(times) & (times > 0)], unit)

    grid, layers, named = x.grid(150), list[Layer](), len(levels) <= len(_MARKERS)
    for index, (level, distribution, marks) in enumerate(zip(levels, distributions, points, strict=True)):
        pen = Pen(SERIES_PENS[index % len(SERIES_PENS)].colour, marker=_MARKERS[index % len(_MARKERS)], width=1.3)
        label = _name(level, index, relations) + _why_no_line(level, distribution) if named else ""
        if marks[0].size or not distribution:
            layers.append(Points(*marks, pen, label))
        if distribution:
            line_pen = pen._replace(marker="", dashes=() if marks[0].size else (3, 2))
            curve = paper.height(distribution.point(grid).tails)
            layers.append(Line(grid, curve, line_pen, "" if marks[0].size else label))
    notes = [f"{about_lines} Points that bend away from their line speak against it."]
    if isinstance(fit, AcceleratedFit):
        use = f"In use: {_briefly(relations, fit.extrapolation.use)}"
        layers.append(Line(grid, paper.height(fit.distribution.point(grid).tails), _USE_PEN, use))
        band = BandWanted(fit, confidence, method).across(x)
        layers.append(Region(band.times, paper.height(band.least), paper.height(band.most), GREY, band.label))
        notes.append(band.note)
    if any(unwatched_note(level.data) for level in levels):
        notes.append("Where no unit of a level was watched, its line stands in for the data.")
    if not named:
        notes.append(f"The {len(levels)} levels are too many to name.")
    return Chart(f"{paper_title(paper)} by level", x, y, layers, note=" ".join(notes))


@np.errstate(all="ignore")
def life_stress_chart(
    fit: AcceleratedFit, stress: str | None, fraction: float, confidence: float, method: IntervalMethod, unit: Unit
) -> Chart:
    """Life against one stress, on the axes that make its relation straight. Any other stress is at its value in use."""
    relations, use = fit.extrapolation.relations, fit.extrapolation.use
    relation = next((each for each in relations if stress in (None, each.stress)), None)
    if relation is None:
        names = ", ".join(repr(each.stress) for each in relations)
        raise InvalidRequest(f"Choose a stress that has a relation: {names}.", "/stress")
    stress, tested = relation.stress, np.array([level.stresses[relation.stress] for level in fit.levels])
    x = _stress_axis(relation, use[stress], tested)
    values = relation.stress_at(-x.grid(_BAND_POINTS))
    conditions = [{**use, stress: value} for value in values.tolist()]
    across, lives = x.grid(_BAND_POINTS), fit.lives_at([*conditions, use], fraction, confidence, method)
    estimate, lower, upper = np.array([(life.estimate, life.lower.value, life.upper.value) for life in lives]).T
    if not np.isfinite(estimate[-1]):
        raise InvalidRequest(
            "Fewer units than this can ever fail under the fit. Ask for a smaller percent.", "/percent"
        )

    found = np.isfinite(lower + upper).any()
    layers: list[Layer] = [
        Region(across, lower[:-1], upper[:-1], BLUE, f"{percentage(confidence)} confidence band" * bool(found)),
        Line(across, estimate[:-1], Pen(BLUE), _life_name(fraction)),
    ]
    outer = [each for each in _OUTER_FRACTIONS if each != fraction]
    for index, each in enumerate(outer):
        ratio = fit.distribution.quantile(each) / fit.distribution.quantile(fraction)
        label = " and ".join(percentage(each) for each in outer) + " failed" if index == 0 else ""
        layers.append(Line(across, estimate[:-1] * ratio, _OUTER_PEN, label))
    marks = _observations(fit, relation)
    at_use = Points(
        _across(relation, np.array([use[stress]])), estimate[-1:], Pen(VERMILION, marker="D"), prominent=True
    )
    layers += [*marks, replace(at_use, label=f"In use: {_briefly([relation], use)}")]

    shown = np.concatenate([*(each.y for each in marks), estimate, lower, upper])
    y = time_axis(shown[np.isfinite(shown) & (shown > 0)], unit)
    notes = [f"{capitalised(_shape_words(fit))}."]
    notes.append(f"Band: pointwise, by {METHOD_NAMES[method]}." if found else "No band can be found for this fit.")
    if others := [each for each in relations if each is not relation]:
        notes.append(f"Times are converted by the fit to {plain(describe(others, use))}.")
    return Chart(f"{capitalised(relation.form.title)} plot of life against stress", x, y, layers, note=" ".join(notes))


def _level_points(level: Level, distribution: Distribution | None, paper: Paper) -> tuple[Array, Array]:
    if distribution:
        # A level whose data give no point still has its line.
        with suppress(InvalidRequest):
            seen = plotted(level.data, Series(distribution, DATA_PEN, ""))
            return seen.times, paper.height(seen.positions)
    return np.empty(0), np.empty(0)


def _why_no_line(level: Level, distribution: Distribution | None) -> str:
    return " (no failures)" if not level.has_failures else "" if distribution else " (no fit)"


def _name(level: Level, index: int, relations: Sequence[Relation]) -> str:
    """A level that a file's column named by its value is better named by the condition."""
    name = plain(level.name)
    if relations and not any(letter.isalpha() for letter in name):
        return _briefly(relations, level.stresses)
    return name or plain(level.stress_words) or f"Level {index + 1}"


def _briefly(relations: Sequence[Relation], condition: Condition) -> str:
    """The only temperature needs no name."""
    alone = sum(relation.is_thermal for relation in relations) == 1
    parts = (
        each.words(condition[each.stress]).removeprefix(each.stress * (alone and each.is_thermal)) for each in relations
    )
    return plain(", ".join(part.strip() for part in parts))


def _shape_words(fit: CommonShapeFit | AcceleratedFit) -> str:
    shapes = ", ".join(f"{p.name} {float(fit.distribution.parameters[p.name]):.3g}" for p in fit.model.shapes)
    words = title(fit.model.name) + f" with a common {shapes}" * bool(shapes)
    if isinstance(fit, AcceleratedFit):
        both = zip(fit.relations, fit.extrapolation.relations, strict=True)
        words += "".join(
            f"; {plain(each.summary)}{' (assumed)' * (given.coefficient is not None)}" for each, given in both
        )
    return words + doubt_about(fit)


def _life_name(fraction: float) -> str:
    return "Median life" if fraction == 0.5 else f"B{100 * fraction:.4g} life"


def _across(relation: Relation, values: Array) -> Array:
    return -relation.covariate(values)


def _stress_axis(relation: Relation, use: float, tested: Array) -> Axis:
    """Linear in the relation's covariate, with stress rising to the right. Ticks at the conditions come first."""
    values = [use, tested.max(), *np.unique(tested)[:12]]
    ends = _across(relation, np.array([min(values), max(values)]))
    room = 0.04 * float(np.ptp(ends)) or 0.01 * max(abs(ends[0]), 1.0)
    least, most = (float(end) for end in relation.stress_at(-(ends + np.array([-room, room]))))
    if relation.name == "inverse_power":
        values += [value for value, _ in linear_or_log_axis("", least, most).ticks]
    elif least < most:
        step = float(round_step((most - least) / 9))
        values += [step * count for count in range(math.ceil(least / step), math.floor(most / step) + 1)]
    ticks = tuple(zip(_across(relation, np.array(values)).tolist(), (f"{value:.5g}" for value in values), strict=True))
    unit = relation.shown_unit
    named = not unit or any(form in relation.stress for form in (f"({unit})", f"[{unit}]", f" {unit}"))
    label = capitalised(plain(relation.stress if named else f"{relation.stress} ({unit})"))
    return Axis(f"{label}, on {relation.form.axis}", ends[0] - room, ends[1] + room, ticks, margins=(0.0, 0.0))


def _observations(fit: AcceleratedFit, relation: Relation) -> list[Points]:
    """Each kind of observation, with its times converted to the other stresses' values in use."""
    own = [level.stresses for level in fit.levels]
    alone = [{**fit.extrapolation.use, relation.stress: each[relation.stress]} for each in own]
    factors = np.exp(fit.log_scales_at(alone) - fit.log_scales_at(own))
    kinds = [_times_by_kind(level.data) for level in fit.levels]
    layers = []
    for (label, pen), by_level in zip(_KINDS.items(), zip(*kinds, strict=True), strict=True):
        each = [times[thin(times.size, _MOST_MARKS)] * factor for times, factor in zip(by_level, factors, strict=True)]
        values = np.repeat([stresses[relation.stress] for stresses in own], [times.size for times in each])
        if values.size:
            layers.append(Points(_across(relation, values), np.concatenate(each), pen, label))
    return layers


def _times_by_kind(data: LifeData) -> tuple[Array, ...]:
    """In the order of `_KINDS`."""
    middles = np.sort(np.sqrt(data.intervals.lower * data.intervals.upper))
    return data.failures.times, middles, data.left_censored.times, data.right_censored.times
