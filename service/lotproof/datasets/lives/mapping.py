"""The mapping of life data: which column has which role, and what each status means."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import reduce
from itertools import permutations
from typing import Any, Generic, Literal, TypeAlias, TypeVar, cast, get_args

from lotproof.datasets.lives.observations import Censoring
from lotproof.datasets.mapping import Mapping
from lotproof.errors import InvalidRequest, pointer_to
from lotproof.tables.options import EVERY_COLUMN, NO_COLUMN, Hints, TableOptions
from lotproof.tables.table import Column, Table
from lotproof.tables.text.numbers import is_number
from lotproof.tables.text.words import code_of

AgeUnit: TypeAlias = Literal["days", "hours"]
AllUnits: TypeAlias = Literal["failed", "survived"]
BadRows: TypeAlias = Literal["refuse", "skip"]
TestedUnits: TypeAlias = Literal["separate", "remaining", "same", "cumulative"]
SurvivorsAt: TypeAlias = Literal["lower", "upper"]
EndDates: TypeAlias = Literal["exact", "found"]
RowsAre: TypeAlias = Literal["units", "repairs"]
SomeColumn = TypeVar("SomeColumn", bound=Column)

# As a censored_code: every value that is still unexplained is a failure.
NO_OTHER_CODE = "(none)"
# In the order of `Censoring`.
CODE_OPTIONS = ("failure_code", "censored_code", "left_censored_code", "interval_censored_code")
_SETTINGS = {"age_unit": AgeUnit, "all_units": AllUnits, "bad_rows": BadRows, "tested_units": TestedUnits}
_SETTINGS |= {"survivors_at": SurvivorsAt, "end_dates": EndDates, "rows_are": RowsAre}

# Each is the option of its name followed by `_column`.
TIME, LOWER, UPPER, ENTRY, SUSPENSION_TIME = "time", "lower", "upper", "entry", "suspension_time"
COUNT, SUSPENSION_COUNT, TESTED = "count", "suspension_count", "tested"
STATUS, ASSET, MODE = "status", "asset", "mode"
DATE_ROLES = START_DATE, END_DATE, SUSPENSION_DATE = "start_date", "end_date", "suspension_date"
TIME_ROLES = TIME, LOWER, UPPER, ENTRY, SUSPENSION_TIME
ALL_ROLES = (
    TIME,
    LOWER,
    UPPER,
    STATUS,
    COUNT,
    SUSPENSION_TIME,
    SUSPENSION_COUNT,
    TESTED,
    ENTRY,
    *DATE_ROLES,
    ASSET,
    MODE,
)


class Layout(Enum):
    """The roles that it needs, and those that it allows. A table has the first whose needs it meets."""

    TWO_LISTS = (TIME, SUSPENSION_TIME), ()
    TALLIES = (TIME, COUNT, SUSPENSION_COUNT), ()
    INSPECTIONS = (TIME, COUNT, TESTED), ()
    BOUNDS = (LOWER, UPPER), (STATUS, COUNT, ENTRY, MODE)
    AGE_HISTORY = (TIME, ASSET), (STATUS, MODE)
    ROWS = (TIME,), (STATUS, COUNT, ENTRY, MODE)
    DATED_HISTORY = (START_DATE, END_DATE, ASSET), (SUSPENSION_DATE, STATUS, MODE)
    DATES = (START_DATE, END_DATE), (SUSPENSION_DATE, STATUS, COUNT, ENTRY, MODE)
    EVENT_LOG = (END_DATE,), (ASSET, STATUS, MODE)
    LISTS = (), ()


_TOGETHER = {pair for layout in Layout for pair in permutations(sum(layout.value, ()), 2)}


@dataclass(frozen=True)
class LifeOptions:
    """The caller's options. Columns are as the caller wrote them."""

    table: TableOptions = field(default_factory=TableOptions)
    mapping: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    """By role."""
    split_by: Sequence[str] = ()
    level_column: Sequence[str] = ()
    failure_code: Sequence[str] = ()
    censored_code: Sequence[str] = ()
    left_censored_code: Sequence[str] = ()
    interval_censored_code: Sequence[str] = ()
    no_date_code: Sequence[str] = ()
    runout_time: Sequence[float] = ()
    as_of: datetime.datetime | None = None
    age_unit: AgeUnit | None = None
    all_units: AllUnits | None = None
    bad_rows: BadRows | None = None
    tested_units: TestedUnits | None = None
    survivors_at: SurvivorsAt | None = None
    end_dates: EndDates | None = None
    rows_are: RowsAre | None = None

    @property
    def codes(self) -> list[str]:
        return [code for option in CODE_OPTIONS for code in getattr(self, option)]

    def hints(self, stored: Mapping | None = None) -> Hints:
        """The statuses that the caller or a mapping names, which only rows of data would hold."""
        codes = set(map(code_of, self.codes + [code for name in CODE_OPTIONS if stored for code in stored.all(name)]))
        return Hints(is_code=lambda cell: bool(cell) and code_of(cell) in codes and not is_number(cell))

    def answered(self, answers: Iterable[tuple[str, str]]) -> "LifeOptions":
        """These options with some questions' choices, as a caller would send them."""
        return reduce(lambda options, answer: options._with(*answer), answers, self)

    def _with(self, option: str, value: str) -> "LifeOptions":
        if option.endswith("_column"):
            return replace(self, columns=self.columns | {option.removesuffix("_column"): value})
        if not hasattr(self, option):
            return replace(self, table=self.table.answered(option, value))
        given: Any = datetime.datetime.fromisoformat(value) if option == "as_of" else value
        given = [*getattr(self, option), value] if option in CODE_OPTIONS else given
        return replace(self, **{option: given})


def parse_mapping(text: str) -> Mapping:
    columns = [
        f"{role}_column" for role in (*ALL_ROLES, "level", "list", *(f"{r}_clock" for r in (*DATE_ROLES, ENTRY)))
    ]
    others = ["split_by", "no_date_code", "runout_time", "cell_unit", *CODE_OPTIONS, *_SETTINGS]
    return Mapping.parse(text, "life", columns + others)


class LifeMapping(dict[str, SomeColumn], Generic[SomeColumn]):
    """The column of each role in one table. It starts with the caller's options, and is restored or proposed."""

    def __init__(self, table: Table, options: LifeOptions) -> None:
        self.table, self.options, self.given = table, options, dict(options.columns)
        self.levels, self.split = self._found("level_column"), self._found("split_by")
        self.lists = self.levels
        """Columns in which every cell is a life."""
        self.clocks: dict[str, SomeColumn] = {}
        """The times of day that complete a role's dates."""
        self.codes: dict[str, Censoring] = {}
        """What each status means, as it is written."""
        self.others_failed = NO_OTHER_CODE in options.censored_code
        self.cell_unit: str | None = None
        """That of cells such as '120 h'."""
        for role in filter(self.given.__contains__, ALL_ROLES):
            if self.given[role] != NO_COLUMN and (role, self.given[role]) != (TIME, EVERY_COLUMN):
                column = cast(SomeColumn, table.find(self.given[role], f"{role}_column"))
                if column not in self.levels:
                    self.assign(role, column)
        if self.given.get(TIME) == EVERY_COLUMN and not self.levels:
            self.lists = cast(list[SomeColumn], [column for column in table.columns if column not in self.split])
        if self.lists and (self or (self.levels and self.split)):
            pointer = "/level_column" if self.levels else "/time_column"
            raise InvalidRequest("Where whole columns are lists of lives, no other column can have a role.", pointer)
        for role, column in self.items():
            if column in self.split and role not in (STATUS, ASSET, MODE):
                raise InvalidRequest(f"The levels and the {_spoken(role)} name the same column.", "/split_by")

    def _found(self, option: str) -> list[SomeColumn]:
        found = dict.fromkeys(self.table.find(reference, option) for reference in getattr(self.options, option))
        return cast(list[SomeColumn], list(found))

    def assign(self, role: str, column: SomeColumn) -> None:
        for other, taken in self.items():
            # A column of modes may have a word for survivors too.
            if (taken is column and {role, other} != {STATUS, MODE}) or (role, other) not in _TOGETHER:
                how = "name the same column" if taken is column else "belong to different layouts"
                message = f"The {_spoken(role)} and the {_spoken(other)} {how}. Give one."
                raise InvalidRequest(message, pointer_to(f"{role}_column"))
        self[role] = column

    def is_open(self, role: str) -> bool:
        """Whether the role is still to be found."""
        return role not in self.given and not self.lists and all((role, other) in _TOGETHER for other in self)

    @property
    def layout(self) -> Layout:
        return next(layout for layout in Layout if self.keys() >= set(layout.value[0]))

    @property
    def is_history(self) -> bool:
        """Whether the rows are events in the history of repaired units, whose lives are the gaps."""
        one_system = self.layout is Layout.ROWS and ENTRY not in self and self.options.rows_are == "repairs"
        return one_system or ASSET in self or self.layout is Layout.EVENT_LOG

    def check_layout(self, pointer: str | None = None) -> None:
        if not (self or self.lists) or not self.keys() <= set(sum(self.layout.value, ())):
            named = ", ".join(map(_spoken, self)) or "none"
            raise InvalidRequest(f"The columns named ({named}) are not enough to give the lives.", pointer)

    @property
    def tells_survivors(self) -> bool:
        """Whether a column says which units survived."""
        return not self.keys().isdisjoint({STATUS, SUSPENSION_TIME, SUSPENSION_COUNT, TESTED, UPPER})

    @property
    def used(self) -> list[SomeColumn]:
        return [*self.values(), *self.lists, *self.split, *self.clocks.values()]

    def restore(self, stored: Mapping) -> None:
        """Take from a stored mapping whatever the caller's options leave open."""

        def columns(name: str) -> list[SomeColumn]:
            return cast(list[SomeColumn], stored.columns(self.table, name))

        options, own = self.options, set(self.values())
        mapped = [role for role in ALL_ROLES if stored.one(f"{role}_column")]
        if not set(permutations(mapped, 2)) <= _TOGETHER:
            raise InvalidRequest("The mapping names columns of different layouts.", "/mapping")
        for role in (role for role in mapped if self.is_open(role) and not (role == STATUS and options.all_units)):
            for column in columns(f"{role}_column"):
                if column not in self.split and (column not in own or role in (STATUS, MODE)):
                    self.assign(role, column)
        if not (self or self.lists):
            self.levels = columns("level_column")
            self.lists = self.levels or columns("list_column")
        self.split = self.split or ([] if self.levels else columns("split_by"))
        self.clocks = {role: clock for role in self for clock in columns(f"{role}_clock_column")}
        self.check_layout("/mapping")
        self.given = dict.fromkeys(ALL_ROLES, NO_COLUMN) | self.given
        for kind, option in zip(Censoring, CODE_OPTIONS, strict=True):
            overridden = set(map(code_of, options.codes))
            values = [v for v in stored.all(option) if code_of(v) not in overridden] + [*getattr(options, option)]
            self.codes |= dict.fromkeys(values, kind)
        self.others_failed = self.codes.pop(NO_OTHER_CODE, None) is not None
        self.cell_unit = None if TIME in options.columns else stored.one("cell_unit")
        settings: dict[str, Any] = {name: stored.one(name, get_args(kind)) for name, kind in _SETTINGS.items()}
        settings |= {"no_date_code": stored.all("no_date_code"), "runout_time": stored.numbers("runout_time")}
        if STATUS in options.columns and STATUS in self:
            settings |= {"all_units": None, "runout_time": ()}
        self.options = replace(options, **{name: getattr(options, name) or value for name, value in settings.items()})

    def stored(self) -> Mapping:
        return Mapping.of("life", self.table, self._entries())

    def _entries(self) -> Iterator[tuple[str, Column | str]]:
        yield from ((f"{role}_column", self[role]) for role in ALL_ROLES if role in self)
        yield from ((f"{role}_clock_column", clock) for role, clock in self.clocks.items())
        yield from (("level_column" if self.levels else "list_column", column) for column in self.lists)
        yield from (("split_by", column) for column in self.split)
        if STATUS in self:
            yield from ((CODE_OPTIONS[kind], c) for kind in Censoring for c in self.codes if self.codes[c] is kind)
        if STATUS in self and self.others_failed:
            yield "censored_code", NO_OTHER_CODE
        yield from (("no_date_code", word) for word in self.options.no_date_code)
        yield from (("runout_time", repr(time).removesuffix(".0")) for time in self.options.runout_time)
        settings: Iterable[tuple[str, str | None]] = ((name, getattr(self.options, name)) for name in _SETTINGS)
        yield from ((name, value) for name, value in (*settings, ("cell_unit", self.cell_unit)) if value)


def _spoken(role: str) -> str:
    return f"{role.replace('_', ' ')} column"
