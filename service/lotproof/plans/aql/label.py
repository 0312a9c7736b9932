"""An AQL plan's label, and the numbers that it stands for."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple, get_args

from lotproof.plans.aql.tables import (
    LETTERS,
    Level,
    Sampling,
    Severity,
    code_letter,
    stages_for_lot,
    tabulated,
    tabulated_aql,
)
from lotproof.plans.aql.zero_acceptance import zero_acceptance_stage
from lotproof.plans.results import Stage
from lotproof.words import number


class Label(NamedTuple):
    """Where in the tables a plan says that it came from. A part that is missing may be any."""

    aql_percent: float | None
    level: Level | None
    severity: Severity | None
    lot_size: int | None

    @property
    def words(self) -> str:
        parts = self.aql_percent and f"AQL {number(self.aql_percent)}", self.level and f"level {self.level}"
        return ", ".join(part for part in (*parts, self.severity) if part)

    @property
    def single_stage(self) -> Stage | None:
        """That of the standard's single plan, if the label is whole."""
        aql = tabulated_aql(self.aql_percent or 0.0)
        if not (aql and self.level and self.severity and self.lot_size):
            return None
        return stages_for_lot(self.severity, code_letter(self.lot_size, self.level), aql, "single", self.lot_size)[0]


@lru_cache(1024)
def labelled_stages(label: Label, zero_acceptance: bool) -> frozenset[tuple[Stage, ...]]:
    """The stages of every plan that has this label: none, if its AQL is not tabulated."""
    return frozenset(_labelled_stages(label, zero_acceptance))


def _labelled_stages(label: Label, zero_acceptance: bool) -> Iterator[tuple[Stage, ...]]:
    if (aql := tabulated_aql(label.aql_percent or 0.0)) is None:
        return
    lot_size, levels = label.lot_size, (label.level,) if label.level else get_args(Level)
    letters = {code_letter(lot_size, level) for level in levels} if lot_size else set(LETTERS)
    for letter, severity in product(letters, (label.severity,) if label.severity else get_args(Severity)):
        for sampling in ("single",) if zero_acceptance else get_args(Sampling):
            if lot_size is None:
                yield tabulated(severity, letter, aql, sampling).stages
                continue
            stages = stages_for_lot(severity, letter, aql, sampling, lot_size)
            yield (zero_acceptance_stage(stages[0], lot_size),) if zero_acceptance else stages
