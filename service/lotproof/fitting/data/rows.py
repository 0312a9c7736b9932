"""Life data row by row, as the caller gave them, so that a fault can be named by its row."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lotproof.arrays import Array, Mask
from lotproof.errors import InvalidRequest
from lotproof.fitting.data.life_data import LifeData

# Wide enough for any unit, and narrow enough that squares and fitted scales stay inside a double.
SHORTEST_TIME, LONGEST_TIME = 1e-100, 1e100


@dataclass(frozen=True)
class Rows:
    """The failures, then the suspensions, then the intervals. Rows that contradict themselves are refused."""

    lower: Array
    # Infinite for units still working at `lower`.
    upper: Array
    counts: Array
    # 0 for units watched from new.
    entries: Array
    modes: Sequence[str | None]
    # Where the data are in the request, and the name and length of each of their lists.
    pointer: str
    lists: tuple[tuple[str, int], ...]

    def __post_init__(self) -> None:
        lower, upper, entries = self.lower, self.upper, self.entries
        self.refuse(upper < lower, "upper is less than lower. Swap them, or use null for a unit that has not failed.")
        self.refuse(
            upper == 0,
            "A failure at time 0 has no density. Record it as left-censored: an interval with lower 0 and, as upper, "
            "the first time at which a failure could have been seen.",
        )
        times = np.array([lower, np.where(np.isinf(upper), lower, upper), entries])
        self.refuse(
            np.asarray((((times > 0) & (times < SHORTEST_TIME)) | (times > LONGEST_TIME)).any(axis=0)),
            f"Times must lie between {SHORTEST_TIME:g} and {LONGEST_TIME:g}. Change the unit.",
        )
        if entries.any():
            advice = "entry is the age at which watching began, and lower and upper are ages from new, not from then."
            self.refuse(entries >= upper, f"entry is at or after this row's failure. {advice}")
            self.refuse(np.isinf(upper) & (entries > lower), f"entry is after these units were last seen. {advice}")

    def refuse(self, faulty: Mask, message: str) -> None:
        """Refuse the first faulty row, if there is one."""
        if faulty.any():
            raise InvalidRequest(message, self.pointer_to(int(faulty.argmax())))

    def pointer_to(self, row: int) -> str:
        for name, length in self.lists:
            if row < length:
                return f"{self.pointer}/{name}/{row}"
            row -= length
        raise IndexError(row)

    def life_data(self) -> LifeData:
        """All failures together, whatever their modes."""
        return LifeData.from_bounds(self.lower, self.upper, self.counts, self.entries)
