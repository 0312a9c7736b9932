"""What a column can be for. A role is one declaration here, and an option of its name followed by `_column`."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from lotproof.files import clues
from lotproof.files.tables.table import Column
from lotproof.files.text.headings import Heading
from lotproof.files.text.logs import Occasion
from lotproof.files.text.vocabulary import MODES


class Content(Enum):
    """How a role's cells are read."""

    TIMES = auto()
    COUNTS = auto()
    DATES = auto()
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


TIME = Role("time", Content.TIMES, lambda c: c.heading in (Heading.TIME, Heading.MAYBE_TIME) and clues.is_timed(c))
LOWER = Role("lower", Content.TIMES, lambda c: c.heading is Heading.LOWER and clues.is_bound(c))
UPPER = Role("upper", Content.TIMES, lambda c: c.heading is Heading.UPPER and clues.is_bound(c))
STATUS = Role("status", Content.LABELS, clues.is_surely_status, "No column gives the status")
COUNT = Role("count", Content.COUNTS, clues.is_named_count, "Each row is one unit")
SUSPENSION_TIME = Role("suspension_time", Content.TIMES, clues.may_list_suspensions)
SUSPENSION_COUNT = Role("suspension_count", Content.COUNTS, clues.may_tally_suspensions)

ENTRY = Role("entry", Content.TIMES, clues.may_be_entry, "Every unit was watched from new")
START_DATE = Role("start_date", Content.DATES, lambda c: c.is_dated and c.occasion is Occasion.START)
END_DATE = Role("end_date", Content.DATES, clues.may_be_end_dates)
SUSPENSION_DATE = Role(
    "suspension_date", Content.DATES, lambda c: c.is_dated and c.occasion in (Occasion.END, Occasion.LAST_SEEN)
)
ASSET = Role("asset", Content.LABELS, clues.repeats_names, "All rows are events of one unit")
MODE = Role("mode", Content.LABELS, lambda c: c.says(MODES))

ROLES = (
    *(TIME, LOWER, UPPER, STATUS, COUNT, SUSPENSION_TIME, SUSPENSION_COUNT),
    *(ENTRY, START_DATE, END_DATE, SUSPENSION_DATE, ASSET, MODE),
)
