"""Which columns hold the times, the status and the counts."""

from collections.abc import Callable
from dataclasses import dataclass, field

from lotproof.errors import InvalidRequest, Notice, UnreadableFile, pointer_to
from lotproof.files import clues
from lotproof.files import vocabulary as v
from lotproof.files.formats.sheet import listing
from lotproof.files.names import Name
from lotproof.files.numbers import readings
from lotproof.files.options import EVERY_COLUMN, NO_COLUMN, Options
from lotproof.files.table import Column, Table
from lotproof.files.vocabulary import words

ROLES = ("time", "lower", "upper", "status", "count", "suspension_time", "suspension_count")
_CLASHES = {
    "time": ("lower", "upper"),
    "suspension_time": ("lower", "upper", "status", "count", "suspension_count"),
    "suspension_count": ("lower", "upper", "status"),
}
_FAILURE_WORDS, _SUSPENSION_WORDS = v.FAILED | v.FAILURES, v.SUSPENDED | v.SUSPENSIONS | {"censoring"}
_NARROWEST_WRAPPED_LIST = 5


@dataclass
class Layout:
    roles: dict[str, Column] = field(default_factory=dict)
    is_list: bool = False
    """Every cell of every column is a time."""


def find_layout(table: Table, options: Options, filtered: list[Column]) -> Layout:
    finder = _Finder(table, options, filtered)
    if finder.wants_list():
        return Layout(is_list=True)
    finder.find_times()
    if "time" in finder.roles and not finder.codes:
        finder.find_suspension_times()
        finder.find_tallies()
    finder.find_status()
    finder.find_count()
    finder.check_uncounted()
    finder.check_unused()
    return Layout(finder.roles)


def _clash(role: str, other: str) -> bool:
    return other in _CLASHES.get(role, ()) or role in _CLASHES.get(other, ())


def _labels(columns: list[Column]) -> str:
    return listing(column.label for column in columns)


class _Finder:
    def __init__(self, table: Table, options: Options, filtered: list[Column]) -> None:
        self.table, self.filtered = table, filtered
        self.codes = set(map(v.code_of, [*options.failure_code, *options.censored_code, *options.left_censored_code]))
        self.roles: dict[str, Column] = {}
        self.given = {role: name for role in ROLES if (name := getattr(options, f"{role}_column")) is not None}
        for role, reference in self.given.items():
            if reference != NO_COLUMN and (role, reference) != ("time", EVERY_COLUMN):
                self._assign(role, table.find(reference, f"{role}_column"))

    def _assign(self, role: str, column: Column) -> None:
        for other, taken in self.roles.items():
            if taken is column or _clash(role, other):
                how = "name the same column" if taken is column else "belong to different layouts"
                raise InvalidRequest(f"{role}_column and {other}_column {how}. Give one.", pointer_to(f"{role}_column"))
        self.roles[role] = column

    def _free(self, *names: Name, test: Callable[[Column], bool] = lambda column: True) -> list[Column]:
        """Columns without a role, with one of these names if any are given."""
        taken = list(self.roles.values())
        return [c for c in self.table.columns if c not in taken and (not names or c.name in names) and test(c)]

    def _is_open(self, role: str) -> bool:
        return role not in self.given and not any(other == role or _clash(role, other) for other in self.roles)

    def _is_bare(self) -> bool:
        """Whether the table is nothing but numbers, with no header to say what they are."""
        return all(not column.header and clues.is_numeric(column) for column in self.table.columns)

    def _is_row_names(self, column: Column) -> bool:
        """pandas and R leave the header of their row numbers blank."""
        unheaded = self.table.header_row is not None and column.index == 0 and not column.header
        return unheaded and clues.is_whole(column) and clues.is_distinct(column)

    def wants_list(self) -> bool:
        if self.given.get("time") == EVERY_COLUMN:
            if self.roles:
                raise InvalidRequest("time_column=all leaves no column for anything else.", "/time_column")
            return True
        # A list wrapped over lines, as papers print it, has full lines and then ends part of the way through one.
        columns, widths = self.table.columns, self.table.sheet.widths[self.table.rows]
        wrapped = widths.size > 1 and widths[-1] < widths[:-1].min() and len(columns) >= _NARROWEST_WRAPPED_LIST
        return bool(wrapped) and not self.given and self._is_bare() and not any(map(clues.is_flag, columns))

    def find_times(self) -> None:
        if "time" in self.roles:
            return
        rivals = self._free(Name.TIME, Name.MAYBE_TIME, test=clues.is_numeric)
        lowers, uppers = self._free(Name.LOWER, test=clues.is_bound), self._free(Name.UPPER, test=clues.is_bound)
        bounded = bool(lowers and uppers) and self._is_open("lower") and self._is_open("upper")
        if self.roles.keys() & {"lower", "upper"} or "time" in self.given or (bounded and not rivals):
            self._find_bounds()
        elif bounded:
            bounds = (NO_COLUMN, f"Use the bounds in {lowers[0].label} and {uppers[0].label}")
            raise self.table.ask("The file has both times and bounds.", "time_column", rivals, bounds)
        else:
            ends = [column for column in lowers + uppers if clues.is_numeric(column)]
            self.roles["time"] = self._choose_time(rivals + ends)

    def _find_bounds(self) -> None:
        for role, name in (("lower", Name.LOWER), ("upper", Name.UPPER)):
            if role not in self.roles:
                found = self._free(name)
                if len(found) != 1 or role in self.given:
                    doubt = f"It is not clear which column holds the {role} bounds."
                    raise self.table.ask(doubt, f"{role}_column", self._free(test=clues.is_bound))
                self._assign(role, found[0])
        bounds = [self.roles["lower"], self.roles["upper"]]
        if clues.are_in_different_units(bounds):
            raise UnreadableFile(f"The bounds in {_labels(bounds)} are in different units. Convert them to one.")

    def _choose_time(self, named: list[Column]) -> Column:
        if len(named) == 1 and named[0].name is Name.TIME:
            return named[0]
        candidates = named + self._free(test=lambda c: clues.may_be_times(c) and not self._is_row_names(c))
        if not candidates and not self._free(Name.UNRELATED, Name.COUNT, Name.MAYBE_COUNT, test=clues.is_numeric):
            candidates = self._free(test=lambda column: clues.may_list(column, _FAILURE_WORDS))
        # A column named as the time that holds no numbers is no reason to settle for another.
        unreadable = self._free(Name.TIME, Name.LOWER, Name.UPPER, test=lambda column: not clues.is_numeric(column))
        if len(candidates) == 1 and not unreadable and candidates[0].name not in (Name.LOWER, Name.UNRELATED):
            return candidates[0]
        if unreadable and not candidates:
            return unreadable[0]
        if len(self.table.columns) == 1 and not self.roles and not self.table.columns[0].says(v.IDENTIFIERS):
            return self.table.columns[0]
        numeric = self._free(test=lambda column: column.numeric_share > 0)
        if not numeric:
            raise UnreadableFile(
                f"No column is left that holds numbers, among {_labels(self.table.columns)}. Times must be plain "
                "numbers, not dates or h:mm:ss. Set separator if the columns were not told apart."
            )
        doubt = "It is not clear which column holds the times (for bounds, set lower_column and upper_column instead)."
        every = [(EVERY_COLUMN, "Every number is a time")] if self._is_bare() and not self.roles else []
        raise self.table.ask(doubt, "time_column", list(dict.fromkeys(candidates + numeric)), *every)

    def find_suspension_times(self) -> None:
        """Failures and suspensions as two lists, side by side."""
        time = self.roles["time"]
        lists = self._free(test=lambda column: clues.may_list(column, _SUSPENSION_WORDS))
        if not (lists and self._is_open("suspension_time")):
            return
        if set(self._free(Name.SUSPENSIONS)) - set(lists):
            raise UnreadableFile(
                f"The suspensions in {_labels(lists)} seem to be a list with counts of its own. Put all the times in "
                "one column, with a status and a count beside it."
            )
        if self._free(Name.FAILURES, test=clues.is_whole):
            return
        others = self._free(Name.COUNT, Name.MAYBE_COUNT, Name.FAILURES, Name.STATUS)
        if time.says(_FAILURE_WORDS) and time.name is not Name.TIME and len(lists) == 1 and set(others) <= set(lists):
            self.roles["suspension_time"] = lists[0]
        elif timed := [column for column in lists if column.name is Name.TIME or time.name is not Name.TIME]:
            doubt = f"The suspensions may be listed apart from the failures in {time.label}."
            raise self.table.ask(doubt, "suspension_time_column", timed, (NO_COLUMN, "They are not"))

    def find_tallies(self) -> None:
        """The numbers failed and suspended at each time."""
        failed = self._free(test=lambda column: clues.may_tally(column, Name.FAILURES, v.FAILED))
        suspended = self._free(test=lambda column: clues.may_tally(column, Name.SUSPENSIONS, v.SUSPENDED))
        open_roles = self._is_open("count") and self._is_open("suspension_count")
        if open_roles and len(failed) == len(suspended) == 1 and not self._free(Name.COUNT):
            self.roles |= {"count": failed[0], "suspension_count": suspended[0]}

    def find_status(self) -> None:
        if not self._is_open("status"):
            return
        found = self._free(test=clues.is_surely_status) or self._free(test=clues.is_named_status)
        hinting = self._free(test=lambda column: clues.hints_at_status(column) and not self._is_row_names(column))
        doubtful = [column for column in hinting if column not in self.filtered]
        doubtful = doubtful or self._free(test=lambda c: not self.codes.isdisjoint(c.codes) and not c.numeric_share)
        if not found and not doubtful and "time" in self.roles:
            doubtful = self._marking_the_longest()
        if not found and len(doubtful) == 1 and (self.codes or (self._is_bare() and clues.is_flag(doubtful[0]))):
            found = doubtful
        if len(found) == 1:
            self.roles["status"] = found[0]
        elif found or (doubtful and ("time" in self.roles or self.codes)):
            columns = found or doubtful
            doubt = f"Which units failed may be told by {_labels(columns)} (0 and 1 may also need failure_code)."
            raise self.table.ask(doubt, "status_column", columns, (NO_COLUMN, "No column gives the status"))

    def _marking_the_longest(self) -> list[Column]:
        """In any language, a value found only beside the longest time, which several units share, may mean survived."""
        columns = self._free(Name.UNKNOWN, Name.STATUS, test=lambda c: c not in self.filtered and not c.numeric_share)
        if not columns:
            return []
        times = self.table.cells(self.roles["time"])
        at_end = times == max(
            self.roles["time"].sample, key=lambda cell: max(x or 0 for x in readings(cell)), default=""
        )
        if not 1 < at_end.sum() < at_end.size:
            return []
        return [c for c in columns if (((cells := self.table.cells(c)) == cells[at_end.argmax()]) == at_end).all()]

    def find_count(self) -> None:
        if not self._is_open("count"):
            return
        named = self._free(Name.COUNT) + self._free(Name.FAILURES, test=clues.is_numeric)
        doubtful = self._free(Name.MAYBE_COUNT, test=lambda c: clues.is_whole(c) and not self._is_serial_number(c))
        doubtful += self._free(test=lambda c: not c.header and clues.is_whole(c) and not self._is_row_names(c))
        if len(named) == 1 and not clues.is_doubtful_count(named[0]):
            self.roles["count"] = named[0]
        elif columns := [column for column in named + doubtful if column not in self.filtered]:
            doubt = f"How many units each row stands for may be told by {_labels(columns)}."
            raise self.table.ask(doubt, "count_column", columns, (NO_COLUMN, "Each row is one unit"))

    def _is_serial_number(self, column: Column) -> bool:
        return column is self.table.columns[0] and column.says(v.IDENTIFIERS) and clues.is_distinct(column)

    def check_uncounted(self) -> None:
        """Refuse a summary table that would lose units, unless the caller has chosen its columns."""
        if "count" in self.given or "status" in self.roles or "suspension_count" in self.roles:
            return
        count, apart = self.roles.get("count"), self._free(Name.SUSPENSIONS, test=clues.is_numeric)
        rows = "Give the survivors rows of their own, with a status, or a blank upper bound."
        if count is None and (totals := self._free(test=clues.is_running_total)):
            lost, remedy = f"The counts in {_labels(totals)} are cumulative.", "Give the number failed in each row."
        elif apart and "lower" in self.roles:
            lost, remedy = f"Nothing says when, between the bounds, the units in {_labels(apart)} were suspended.", rows
        elif (
            count
            and count.name is Name.FAILURES
            and not apart
            and (on_test := self._free(test=clues.counts_the_exposed))
        ):
            lost, remedy = f"The survivors among the units in {_labels(on_test)} would be left out.", rows
        else:
            return
        raise UnreadableFile(f"{lost} {remedy} To read the file as it is, set count_column.", "/count_column")

    def check_unused(self) -> None:
        table, time = self.table, self.roles.get("time")
        if "suspension_count" in self.roles and "count" not in self.roles:
            raise table.ask("A column with the numbers failed is needed too.", "count_column", self._free())
        if time and "time" not in self.given and self._is_open("status") and clues.names_only_suspensions(time):
            raise table.ask(f"{time.title} names suspensions, yet would be read as failures.", "time_column", [time])
        apart = self._free(Name.SUSPENSIONS, test=clues.is_numeric)
        if apart and self._is_open("suspension_count") and "suspension_time" not in self.given:
            doubt = f"Suspensions may be counted in {_labels(apart)} (for their times, set suspension_time_column)."
            raise table.ask(doubt, "suspension_count_column", apart, (NO_COLUMN, "They are not"))
        if time and set(words(time.header)[:1]) & v.LOGARITHM:
            message = f"{time.title} may hold logarithms, and was read as it stands. Fits need the times themselves."
            table.notices.append(Notice("logarithms_suspected", message))
        unused = [column for column in self._free(test=clues.is_filled) if column not in self.filtered]
        for column in unused:
            if clues.mixes_units(column):
                raise UnreadableFile(f"{column.title} gives the times several units. Convert them to one.")
            if column.says(v.TRUNCATION) and clues.is_numeric(column):
                message = f"{column.title} may hold truncation times, which no fit here takes into account."
                table.notices.append(Notice("truncation_ignored", message))
        unused = [
            c for c in unused if not self._is_row_names(c) and (clues.is_flag(c) or not self._is_serial_number(c))
        ]
        unexplained = [c for c in unused if c.name is not Name.UNRELATED or clues.is_flag(c)]
        if self._is_open("status") and "time" in self.roles and unexplained:
            message = f"No status column was found, and these went unused: {_labels(unexplained)}. Check status_column."
            table.notices.append(Notice("unused_columns", message))
        whole = [column for column in unexplained if clues.is_whole(column) and not clues.is_flag(column)]
        if "count" not in self.roles and "count" not in self.given and whole:
            message = f"Each row was read as one unit, and these went unused: {_labels(whole)}. Check count_column."
            table.notices.append(Notice("unused_columns", message))
