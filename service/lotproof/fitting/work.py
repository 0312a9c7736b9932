"""The limit of work that the searches of one stage of an analysis share.

A flexible model's fit to levels runs dozens of searches, so a limit on each would bound nothing. Work is counted and
never timed, so that a request gets the same answer on any machine. Its unit is an elementary law at one time.
"""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from lotproof.distributions.incomplete import BetaPrime, Gamma
from lotproof.distributions.law import Law
from lotproof.distributions.transforms import GammaOnHazard

# About a second of processor time.
SECOND = 6e7
# A call of a law costs as much as this many of its values.
_CALL = 1000
# A pair of quantiles costs as much as so many values, and so many calls.
QUANTILES, QUANTILE_CALLS = 20, 4
# The work of an incomplete gamma or beta function.
_INCOMPLETE_FUNCTION = 20.0


@dataclass
class Allowance:
    left: float
    # Whether some work was refused.
    ran_out: bool = False

    @contextmanager
    def in_force(self, share: float = 1.0) -> Iterator["Allowance"]:
        """Limits searches to a share of what is left. Any allowance already in force limits them too, and pays too."""
        outer, granted = _current.get(), min(share * self.left, work_left())
        part = Allowance(granted)
        token = _current.set(part if granted < math.inf else None)
        try:
            yield part
        finally:
            _current.reset(token)
            for payer in (self, outer):
                if payer and granted < math.inf:
                    payer.left -= granted - part.left
                    payer.ran_out |= part.ran_out


_current: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


def share_of_work(share: float) -> AbstractContextManager[Allowance]:
    """Limits searches to a share of the allowance in force, if there is one."""
    return Allowance(work_left()).in_force(share)


def work_left() -> float:
    return current.left if (current := _current.get()) else math.inf


def can_afford(work: float) -> bool:
    """A refusal is remembered in `ran_out`."""
    if (current := _current.get()) and work > current.left:
        current.ran_out = True
        return False
    return True


def spend(law: Law, values: int, calls: int = 1) -> None:
    if current := _current.get():
        current.left -= law_work(law) * (values + calls * _CALL)


def law_work(part: object) -> float:
    """Of one value: the sum over the laws of which this one is composed."""
    if isinstance(part, Law):
        own = _INCOMPLETE_FUNCTION if isinstance(part, (BetaPrime, Gamma, GammaOnHazard)) else 1.0
        return own + sum(map(law_work, vars(part).values()))
    return sum(map(law_work, part)) if isinstance(part, tuple) else 0.0
