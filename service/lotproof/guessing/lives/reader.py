"""From a file's bytes to life data: parse, take or propose a mapping, apply it, and then doubt the result."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from lotproof.datasets.lives.mapping import STATUS, TIME, LifeOptions, parse_mapping
from lotproof.datasets.lives.reading import Lives, read_lives
from lotproof.datasets.mapping import Mapping
from lotproof.errors import AmbiguousFile, LotproofError, UnreadableFile
from lotproof.guessing.cohorts.chart import is_chart
from lotproof.guessing.lives import counts, times
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.accounts import account_for_columns
from lotproof.guessing.lives.assumptions import state_assumptions
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.codes import find_codes
from lotproof.guessing.lives.doubts import doubt_the_reading, refuse_mixed_units
from lotproof.guessing.lives.headings import heads
from lotproof.guessing.lives.proposal import Proposal
from lotproof.guessing.lives.repairs import doubt_one_history
from lotproof.guessing.lives.status import find_status
from lotproof.guessing.questions import without_refused_choices
from lotproof.tables.options import EVERY_COLUMN, NO_COLUMN, FileLimits, Hints
from lotproof.tables.table import Table
from lotproof.tables.text.words import code_of, forgetting, words
from lotproof.tables.upload import Upload

_WARRANTY_CHART = "This looks like a warranty (Nevada) chart of shipments and returns. Send it to /v1/data/cohorts."
# A larger sheet is not parsed a second time to look for one.
_CHART_CELLS = 20_000


class Reading(NamedTuple):
    lives: Lives
    roles: Proposal
    accounts: dict[Clues, str]

    @property
    def table(self) -> Table:
        return self.roles.table

    @property
    def stated_unit(self) -> str | None:
        cells = self.lives.cells
        unit, column = next(iter(cells.units.items()), (cells.unit, None))
        header = column.header if column and not cells.unit else ""
        return None if v.MULTIPLES.intersection(words(header)) or re.search(r"\d", header) else unit


@forgetting()
def read_file(body: bytes, options: LifeOptions, limits: FileLimits) -> Reading:
    if stored := None if options.mapping is None else parse_mapping(options.mapping):
        options = replace(options, table=stored.table_options(options.table))
        hints = options.hints(stored)
    else:
        named = [*options.columns.values(), *options.split_by]
        headers = [name for name in named if name not in (NO_COLUMN, EVERY_COLUMN) and not name.strip().isdigit()]
        # Levels are often headed by their stress, which no table of them has as many columns as.
        headers += [name for name in options.level_column if not re.fullmatch("1?[0-9]", name.strip())]
        options, given = replace(options, table=replace(options.table, headers=headers)), options.hints().is_code
        hints = Hints(heads, lambda cell: code_of(cell) in v.STATUS_WORDS or given(cell), has_flags=bool(options.codes))
    upload = Upload(body, options.table, limits, hints)
    try:
        roles, lives = _read(upload, options, stored)
    except (AmbiguousFile, UnreadableFile) as error:
        refusal: LotproofError = error.with_traceback(None)
    else:
        return _reviewed(upload, roles, lives, stored)
    if isinstance(refusal, AmbiguousFile):
        refusal = without_refused_choices(refusal, lambda a: _read(upload, options.answered(a), stored), upload.cells)
    if not stored and _is_warranty_chart(upload, options):
        refusal.message = f"{_WARRANTY_CHART} {refusal.message}"
    raise refusal


def _reviewed(upload: Upload, roles: Proposal, lives: Lives, stored: Mapping | None) -> Reading:
    """With its assumptions, its warnings and the account of each column."""
    if stored:
        new = stored.warn_of_new_columns(roles.table, roles.used)
        warned = [column for column in roles.columns if column in new]
    else:
        warned = doubt_one_history(roles, lives.observations)
        state_assumptions(roles, lives)
        if sum(column.has_numbers for column in roles.columns) > 2 and _is_warranty_chart(upload, roles.asked):
            roles.table.warn("not_life_data", _WARRANTY_CHART)
    warned += doubt_the_reading(roles, lives)
    return Reading(lives, roles, account_for_columns(roles, lives, warned))


def _is_warranty_chart(upload: Upload, options: LifeOptions) -> bool:
    with suppress(LotproofError):
        return upload.cells <= _CHART_CELLS and is_chart(upload.worksheet(options.table), options.table, upload.limits)
    return False


def _read(upload: Upload, options: LifeOptions, stored: Mapping | None) -> tuple[Proposal, Lives]:
    roles = Proposal(upload.table(options.table), options)
    if stored:
        roles.restore(stored)
    elif not times.find_lists(roles):
        _propose(roles)
    refuse_mixed_units(roles)
    return roles, read_lives(roles)


def _propose(roles: Proposal) -> None:
    times.find_times(roles)
    counts.find_tallies(roles)
    find_status(roles)
    times.tell_spells_from_bounds(roles)
    if STATUS in roles:
        find_codes(roles)
    counts.find_count(roles)
    time = roles.get(TIME)
    if time and TIME not in roles.given and roles.may_lack_survivors and times.names_only_suspensions(time):
        raise roles.ask(f"{time.title} names suspensions, yet would be read as failures.", TIME, [time])
