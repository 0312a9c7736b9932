"""Each choice of a column or a meaning that was made unasked, with the ways to overrule it."""

from lotproof.datasets.lives import mapping as m
from lotproof.datasets.lives.observations import Censoring
from lotproof.datasets.lives.reading import Lives
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.counts import TESTED_UNITS
from lotproof.guessing.lives.headings import Heading
from lotproof.guessing.lives.proposal import Proposal
from lotproof.tables.formats.worksheet import listing, quoted
from lotproof.tables.text.words import code_of

_READINGS = {
    m.TIME: "the lives",
    m.LOWER: "the last age at which each unit was known to work",
    m.UPPER: "the age by which each unit had failed",
    m.COUNT: "numbers of units",
    m.SUSPENSION_TIME: "the ages of units that survived",
    m.SUSPENSION_COUNT: "the numbers of units that survived",
    m.ENTRY: "the age from which each unit was watched",
    m.START_DATE: "the date on which each life began",
    m.END_DATE: "the date on which each life ended",
    m.SUSPENSION_DATE: "the date on which each unit was last seen working",
}
_MEANINGS = ("failed", "still working", "failed before that time", "failed between the bounds")
_MOST_RIVALS = 3


def state_assumptions(roles: Proposal, lives: Lives) -> None:
    table = roles.table
    for role, column in ((role, roles[role]) for role in _READINGS if role in roles and role not in roles.given):
        remedies = [roles.use(rival, role) for rival in _rivals(roles, role)[:_MOST_RIVALS]]
        if role in (m.LOWER, m.UPPER) and not roles.given.keys() & {m.LOWER, m.UPPER}:
            remedies.append(roles.use(column, m.TIME))
        elif role == m.TIME and roles.dated and roles.layout is m.Layout.ROWS and m.ENTRY not in roles:
            remedies.append(roles.denial(role))
        elif role not in (m.TIME, m.LOWER, m.UPPER, m.END_DATE):
            remedies.append(roles.denial(role, **({"time_column": roles[m.TIME]} if m.TIME in roles else {})))
        if remedies:
            table.assume(f"{column.title} was read as {_READINGS[role]}.", *remedies)
    if (how := roles.options.tested_units) and not roles.asked.tested_units:
        others = [table.remedy(label, tested_units=other) for other, label in TESTED_UNITS.items() if other != how]
        table.assume(f"{TESTED_UNITS[how]}: so {roles[m.TESTED].label} was read.", *others, roles.denial(m.TESTED))
    if roles.options.end_dates and not roles.asked.end_dates:
        message = "Each failure was read as found at an inspection, some time after the unit was last seen working."
        table.assume(message, table.remedy("The dates of failure are exact", end_dates="exact"))
    if m.STATUS in roles:
        _of_status(roles, lives)
    elif roles.may_lack_survivors and (failed := lives.observations.units_by_kind()[Censoring.FAILED]):
        which = "all" if failed == lives.observations.counts.sum() else "these"
        message = f"No column says which units survived, so {which} {failed:,} were read as failures."
        table.assume(message, table.remedy("They were all still working", all_units="survived"))


def _rivals(roles: Proposal, role: str) -> list[Clues]:
    if role != m.TIME:
        return roles.dated if role in m.DATE_ROLES else []
    numbers = roles.free(test=lambda c: c.is_timed and not (c.is_dated or c.is_flag or c.counts_the_rows))
    return sorted(numbers, key=lambda column: column.heading not in (Heading.TIME, Heading.MAYBE_TIME))


def lists_modes(roles: Proposal, lives: Lives) -> bool:
    """Whether the status says how units failed, and has not been read for that."""
    failures = {code_of(cell) for cell, kind in lives.cells.statuses.items() if kind is Censoring.FAILED}
    return m.MODE not in roles and len(failures - v.STATUS_WORDS.keys()) > 1 and not roles[m.STATUS].is_dated


def _of_status(roles: Proposal, lives: Lives) -> None:
    table, column = roles.table, roles[m.STATUS]
    values = [[cell for cell, meant in lives.cells.statuses.items() if meant is kind] for kind in Censoring]
    if not roles.asked.codes:
        two = m.LOWER not in roles and max(map(len, values)) == 1 and not any(values[2:])
        swap = table.remedy("It is the other way round", failure_code=values[1], censored_code=values[0])
        read = [f"{listing(map(quoted, own), 5)} as {_MEANINGS[kind]}" for kind, own in enumerate(values) if own]
        message = f"{column.title} was read as the status: {'; '.join(read)}."
        table.assume(message, *([swap] if two else []), roles.denial(m.STATUS))
    if lists_modes(roles, lives) and m.MODE not in roles.given:
        message = f"The failures named in {column.label} were read as one kind."
        table.assume(message, table.remedy("Keep each failure's mode", mode_column=column))
