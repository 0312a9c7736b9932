"""What a column can be for. A role is one declaration here, and an option of its name followed by `_column`."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from lotproof.files import clues
from lotproof.files.tables.table import Column
from lotproof.files.text.headings import Heading


class Content(Enum):
    """How a role's cells are read."""

    TIMES = auto()
    COUNTS = auto()
    LABELS = auto()


@dataclass(frozen=True)
class Role:
    """Two roles exclude each other when no layout has both."""

    name: str
    content: Content
    is_candidate: Callable[[Column], bool]
    """Whether a column's header and cells suggest the role."""
    denial: str = "They are not"
    """The label of the choice `none` in a question."""

    @property
    def option(self) -> str:
        return f"{self.name}_column"


TIME = Role("time", Content.TIMES, lambda c: c.heading in (Heading.TIME, Heading.MAYBE_TIME) and clues.is_numeric(c))
LOWER = Role("lower", Content.TIMES, lambda c: c.heading is Heading.LOWER and clues.is_bound(c))
UPPER = Role("upper", Content.TIMES, lambda c: c.heading is Heading.UPPER and clues.is_bound(c))
STATUS = Role("status", Content.LABELS, clues.is_surely_status, "No column gives the status")
COUNT = Role("count", Content.COUNTS, clues.is_named_count, "Each row is one unit")
SUSPENSION_TIME = Role("suspension_time", Content.TIMES, clues.may_list_suspensions)
SUSPENSION_COUNT = Role("suspension_count", Content.COUNTS, clues.may_tally_suspensions)

ROLES = (TIME, LOWER, UPPER, STATUS, COUNT, SUSPENSION_TIME, SUSPENSION_COUNT)
