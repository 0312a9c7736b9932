"""The options for reading life data from a file."""

import datetime
import re
from typing import Annotated

from pydantic import AfterValidator, Field

from lotproof.api.schemas.uploads import TableQuery, Text
from lotproof.datasets.lives import mapping as core

# A query holds only text, so its numbers cannot be strict.
_Time = Annotated[float, Field(gt=0, allow_inf_nan=False, json_schema_extra={"format": "double"})]


def _iso_date(text: str) -> str:
    # In a query, the + of a zone arrives as a space unless it was escaped.
    text = re.sub(r"(?<=:\d\d) (?=\d\d:?\d\d$)", "+", text)
    try:
        datetime.datetime.fromisoformat(text)
    except ValueError:
        raise ValueError("Give an ISO date, such as 2024-06-30 or 2024-06-30T14:00.") from None
    return text


class FileOptions(TableQuery):
    """A column is given by its header or its number, from 1; `none` says that no column has the role."""

    time_column: Text | None = None
    """The column of times, by header or by number from 1. `all` reads every cell as a time; `none` uses the bounds,
    or the dates. `120+` and `>120` are right-censored, and `<120` is left-censored."""
    lower_column: Text | None = None
    """The column of lower bounds."""
    upper_column: Text | None = None
    """The column of upper bounds. Blank, `*`, `NA` or `Inf` is an open end, and equal bounds are an exact failure."""
    status_column: Text | None = None
    """The column that says which units failed, or `none`."""
    count_column: Text | None = None
    """The column that says how many units a row stands for, or `none`."""
    suspension_time_column: Text | None = None
    """A list of suspension times, beside the failure times in `time_column`; or `none`."""
    suspension_count_column: Text | None = None
    """The number of units suspended at each time, beside the number of failures in `count_column`; or `none`."""
    tested_column: Text | None = None
    """The number of units inspected at each time, beside the number found failed in `count_column`; or `none`."""
    tested_units: core.TestedUnits | None = None
    """`separate`: each row counts other units, inspected once. Otherwise the same units are read out again, and a row
    counts those `remaining` on test; or repeats the `same` first number, with new failures or `cumulative` ones.
    A series of read-outs ends with its level, or where the time falls back."""
    survivors_at: core.SurvivorsAt | None = None
    """`upper` if a survivor with two bounds was last seen at the upper one, as Weibull++ writes it."""
    start_date_column: Text | None = None
    """The dates on which units went into service, or `none`."""
    end_date_column: Text | None = None
    """The dates on which they failed or were removed. The life is the time between the two."""
    suspension_date_column: Text | None = None
    """The dates on which units with no end date were last seen working, or `none`."""
    end_dates: core.EndDates | None = None
    """`found` if a failure happened at some time between the unit's suspension date and its end date."""
    no_date_code: list[Text] = Field(default=[], max_length=200)
    """A word that is written in place of a date, such as `running`. Blanks and databases' placeholders, such as
    `00.00.0000`, 2079-06-06 and dates in 2099 or 9999, need none."""
    as_of: Annotated[Text, AfterValidator(_iso_date)] | None = None
    """An ISO date, such as 2024-06-30: units with no end date were still working then."""
    age_unit: core.AgeUnit | None = None
    """Of the time between dates: `days` unless set. Durations such as 812:30:00 are always hours."""
    entry_column: Text | None = None
    """The age (or, beside dates, the date) from which each unit was watched, or `none`."""
    mode_column: Text | None = None
    """Why each unit failed, or `none`. Modes are read only if this is given; failures are then in `intervals`."""
    asset_column: Text | None = None
    """The repairable unit whose cumulative age or date of failure each row holds, or `none`. The lives are the gaps,
    which takes each repair to make the unit as good as new. With `split_by`, they are those of each part of a unit."""
    split_by: list[Text] = Field(default=[], max_length=20)
    """A column whose values part the data into `levels`, such as a temperature or a supplier. Repeat it for several."""
    level_column: list[Text] = Field(default=[], max_length=200)
    """A column of lives, which becomes a level named by its header. Repeat it for each."""
    all_units: core.AllUnits | None = None
    """What became of the units, in a file with no status."""
    runout_time: list[_Time] = Field(default=[], max_length=200)
    """In a file with no status, the time at which the test was stopped: units at that time or past it survived. Repeat
    it for several; units past the longest survived."""
    failure_code: list[Text] = Field(default=[], max_length=200)
    """The status that means failed, such as 1. Repeat it for several. `(blank)` stands for an empty cell."""
    censored_code: list[Text] = Field(default=[], max_length=200)
    """The status that means still working. Repeat it for several. Given alone, or with `(none)` among its values, it
    makes the other statuses failures."""
    left_censored_code: list[Text] = Field(default=[], max_length=200)
    """The status that means failed at some time before this one, such as SurPyval's -1."""
    interval_censored_code: list[Text] = Field(default=[], max_length=200)
    """The status that means failed between the row's bounds."""
    bad_rows: core.BadRows | None = None
    """`skip` leaves out the rows whose life cannot be read, and reports them. Unless set, they are refused."""
    rows_are: core.RowsAre | None = None
    """`repairs` if the times are one repaired system's ages at its failures: the lives are then the gaps, and
    `histories` has the ages. `units` if they are the lives of separate units, as they are taken to be."""

    def to_core(self) -> core.LifeOptions:
        given = self.model_dump(exclude_none=True, exclude=set(TableQuery.model_fields) - {"mapping"})
        columns = {role: given.pop(f"{role}_column") for role in core.ALL_ROLES if f"{role}_column" in given}
        given["as_of"] = self.as_of and datetime.datetime.fromisoformat(self.as_of)
        return core.LifeOptions(self.table_options(), columns=columns, **given)
