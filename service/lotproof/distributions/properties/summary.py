"""Every property of a distribution, in one record."""

from collections.abc import Sequence
from dataclasses import dataclass

from lotproof.distributions.distribution import Distribution
from lotproof.distributions.properties import ageing, entropy, shapes, upper_tail
from lotproof.distributions.properties.moments import Moments, quantile_measures, raw_moment, weighted_moment
from lotproof.distributions.properties.values import Missing

# Nested maps and lists, with a `Value` at each leaf that can be missing.
PropertyTree = dict[str, object]


@dataclass(frozen=True)
class PropertyArguments:
    """The arguments of the properties that take one."""

    highest_order: int = 4
    ages: Sequence[float] = ()
    probabilities: Sequence[float] = ()
    renyi_orders: Sequence[float] = ()
    mgf_arguments: Sequence[float] = ()
    # (order, cdf_power, survival_power)
    weighted_moments: Sequence[tuple[float, float, float]] = ()

    @property
    def integrals(self) -> int:
        lists = (self.probabilities, self.renyi_orders, self.mgf_arguments, self.weighted_moments)
        return 3 * self.highest_order + len(self.ages) * (2 + self.highest_order) + sum(map(len, lists))


def location_and_spread(distribution: Distribution) -> PropertyTree:
    moments = Moments(distribution)
    return {
        "mean": moments.mean(),
        "variance": moments.central(2),
        "standard_deviation": moments.standard_deviation(),
        "median": quantile_measures(distribution).median,
    }


def _of_moments(distribution: Distribution, moments: Moments, wanted: PropertyArguments) -> PropertyTree:
    kurtosis = moments.standardized(4)
    return {
        "mean": moments.mean(),
        "variance": moments.central(2),
        "standard_deviation": moments.standard_deviation(),
        "coefficient_of_variation": moments.coefficient_of_variation(),
        "skewness": moments.standardized(3),
        "kurtosis": kurtosis,
        "excess_kurtosis": kurtosis if isinstance(kurtosis, Missing) else kurtosis - 3,
        "gini": moments.gini(),
        "l_skewness": moments.l_ratio(3),
        "l_kurtosis": moments.l_ratio(4),
        "moments": [
            {
                "order": order,
                "raw": moments.mean() if order == 1 else raw_moment(distribution, order),
                "central": moments.central(order),
                "cumulant": moments.cumulant(order),
                "l_moment": moments.l_moment(order),
            }
            for order in range(1, wanted.highest_order + 1)
        ],
        "probability_weighted_moments": [
            {"order": r, "cdf_power": j, "survival_power": k, "value": weighted_moment(distribution, r, j, k)}
            for r, j, k in wanted.weighted_moments
        ],
    }


def _of_shapes(distribution: Distribution) -> PropertyTree:
    hazard, density = shapes.hazard_shape(distribution), shapes.density_shape(distribution)
    heavy = upper_tail.is_heavy_tailed(distribution)
    return {
        "mode": shapes.mode(distribution, density),
        "hazard_shape": hazard.runs,
        "hazard_turns": [vars(turn) for turn in hazard.turns],
        "density_shape": density.runs,
        "density_turns": [vars(turn) for turn in density.turns],
        "tail_class": "heavy" if heavy else "light",
        "long_tailed": heavy,
        "tail_index": upper_tail.tail_index(distribution),
        "final_hazard": upper_tail.final_hazard(distribution),
        "support_end": upper_tail.support_end(distribution),
    }


def _at_age(distribution: Distribution, age: float, highest_order: int) -> PropertyTree:
    return {
        "age": age,
        "mean_residual_life": ageing.mean_residual_life(distribution, age),
        "mean_waiting_time": ageing.mean_waiting_time(distribution, age),
        "incomplete_moments": [
            {"order": order, "value": ageing.incomplete_moment(distribution, age, order)}
            for order in range(1, highest_order + 1)
        ],
    }


def _at_probability(distribution: Distribution, moments: Moments, probability: float) -> PropertyTree:
    lorenz, bonferroni = ageing.lorenz_and_bonferroni(distribution, moments.log_mean_z, probability)
    return {"probability": probability, "lorenz": lorenz, "bonferroni": bonferroni}


def summarize(distribution: Distribution, wanted: PropertyArguments) -> PropertyTree:
    moments = Moments(distribution)
    return {
        **_of_moments(distribution, moments, wanted),
        **vars(quantile_measures(distribution)),
        **_of_shapes(distribution),
        "shannon_entropy": entropy.shannon_entropy(distribution),
        "renyi_entropies": [
            {"order": order, "value": entropy.renyi_entropy(distribution, order)} for order in wanted.renyi_orders
        ],
        "moment_generating_function": [
            {"argument": argument, "value": upper_tail.moment_generating_function(distribution, argument)}
            for argument in wanted.mgf_arguments
        ],
        "ages": [_at_age(distribution, age, wanted.highest_order) for age in wanted.ages],
        "lorenz_curve": [_at_probability(distribution, moments, p) for p in wanted.probabilities],
    }
