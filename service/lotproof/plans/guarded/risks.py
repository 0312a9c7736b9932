"""The two parties' true risks, as a guard bounds or averages them."""

from collections.abc import Sequence
from typing import NamedTuple

from lotproof.plans.risks import Range
from lotproof.plans.words import NEGLIGIBLE
from lotproof.words import percentage


class Risks(NamedTuple):
    """The producer's is None if that party has no life ratio."""

    consumer: float
    producer: float | None = None

    def in_words(self, limit: str = "") -> str:
        consumer, producer = (f"{limit}{percentage(max(risk or 0.0, NEGLIGIBLE))}" for risk in self)
        words = f"the consumer's risk is {consumer}"
        return words if self.producer is None else f"{words} and the producer's {producer}"


def worst_risks(ranges: Sequence[Range]) -> Risks | None:
    return Risks(*(each.upper for each in ranges)) if ranges else None
