"""Evidence, in what was read, that the reading is wrong: survivors taken for failures, or a table that is no lives."""

import numpy as np

from lotproof.datasets.lives.mapping import COUNT, END_DATE, ENTRY, STATUS, TESTED, TIME, TIME_ROLES, Layout
from lotproof.datasets.lives.observations import Observations
from lotproof.datasets.lives.reading import Lives
from lotproof.errors import UnreadableFile
from lotproof.guessing.lives import vocabulary as v
from lotproof.guessing.lives.clues import Clues
from lotproof.guessing.lives.headings import Heading
from lotproof.guessing.lives.logs import Occasion, names_no_life
from lotproof.guessing.lives.proposal import Proposal
from lotproof.tables.formats.worksheet import listing, quoted
from lotproof.tables.table import labels
from lotproof.tables.text.units import UNITS, VAGUE_UNITS, units_among
from lotproof.tables.text.words import plain, words

_NEIGHBOURS, _MOST_LEVELS = 5, 50
# A rig may run this share past the time at which its test is to stop.
_OVERRUN = 0.01


def spells_units(column: Clues) -> bool:
    """Whether its cells are several units. Letters may be anything, and 'week' or 'month' a schedule."""
    plural = any(code not in VAGUE_UNITS or code == "min" for code in column.codes if len(code) > 1)
    return column.codes <= UNITS and len(units_among(column.codes)) > 1 and plural


def refuse_mixed_units(roles: Proposal) -> None:
    times, before = [roles[role] for role in TIME_ROLES if role in roles], {c.index + 1: c for c in roles.columns}
    for column in roles.free(test=lambda column: times and column.index not in roles.table.filtered):
        other = before.get(column.index, column)
        # Units after some other number are that number's.
        named = column.says(v.UNIT_HEADERS) and (other in times or not names_no_life(other.header))
        given = named or (other in times and not other.unit and spells_units(column))
        if given and len(units_among(plain(cell).rstrip(".") for cell in roles.table.levels(column)[0])) > 1:
            raise UnreadableFile(f"{column.title} gives the times several units. Convert them to one.")


def doubt_the_reading(roles: Proposal, lives: Lives) -> list[Clues]:
    """Returns the unused columns that a warning names."""
    table, found, time, end = roles.table, lives.observations, roles.get(TIME), roles.get(END_DATE)
    if time and set(words(time.header)[:1]) & v.LOGARITHM:
        message = f"{time.title} may hold logarithms, and was read as it stands. Fits need the times themselves."
        table.warn("logarithms_suspected", message)
    if time and time.has_durations and any(cell.count(":") == 1 for cell in time.sample):
        table.warn("time_column_assumed", f"{time.title} was read as hours and minutes, not as minutes and seconds.")
    elif time and time.has_durations and found.times.max() < 24 and time.words <= v.CLOCK:
        table.warn("time_column_assumed", f"{time.title} was read as durations, though it may be times of day.")
    if end and roles.is_open(STATUS) and end.occasion is not Occasion.FAILURE and not roles.options.all_units:
        message = f"Every date in {end.label} was read as a failure. If some units were sound, add a status column."
        table.warn("status_assumed", message, table.remedy("They are all failures", all_units="failed"))
    if found.entries.any():
        table.warn(
            "late_entry_read",
            f"Units were read as watched only from the ages in {roles[ENTRY].label}. Keep each row's entry when you "
            "pass the data on: a client generated for release 0.1 drops it, and the fit then overstates the life.",
            roles.denial(ENTRY, **({"time_column": time} if time else {})),
        )
    if (roles.asked.as_of or roles.asked.age_unit) and not end and not (time and time.has_durations):
        table.warn("options_ignored", "The ages were not read from dates, so the options for dates did not apply.")
    if not np.isfinite(found.upper).all() or roles.options.all_units or lives.histories:
        return []
    if time and STATUS not in roles and roles.layout is Layout.ROWS and (named := _doubt_lives(roles, time)):
        return named
    _doubt_failures(roles, lives)
    return []


def _doubt_lives(roles: Proposal, time: Clues) -> list[Clues]:
    """Warn of hours run beside the failures in them, and of measurements that drift with the time."""
    steps, (times, repeats) = np.diff(time.numbers), np.unique(time.numbers, return_counts=True)
    if (count := roles.get(COUNT)) and count.says(v.FAILED | v.FAILURES):
        names = roles.free(test=lambda c: c.is_distinct and (c.says(v.ASSETS) or not (c.is_timed or c.is_dated)))
        if not time.says(v.LIVES) and (names or steps.size / 4 < (steps > 0).sum() < 3 * steps.size / 4):
            roles.table.warn(
                "not_life_data",
                f"Each row was read as units that all failed at one age, but {time.label} looks like the time run, "
                f"and {count.label} like the failures in it. The two totals give an MTBF (/v1/fits/mtbf).",
            )
            return [count]
    if count or times.size < 3 or time.says(v.LIVES) or not np.isfinite(times).all():
        return []
    # Lives fall at any time, but measurements follow a schedule: steps recur, or all are multiples of one.
    gaps = np.diff(times)
    multiples = gaps.min() >= 5 and not (times % gaps.min()).any()
    recurring = min(np.unique(each.round(6)).size for each in (gaps, gaps / times[1:])) <= gaps.size / 2
    scheduled = times.size > 3 and gaps.min() > times[-1] / 200 and (multiples or recurring)
    measures = roles.free(Heading.UNKNOWN, Heading.UNRELATED, Heading.MAYBE_COUNT, test=lambda c: _follows(c, time))
    drifting = [column for column in measures if column.says(v.WEAR) or (scheduled and not column.says(v.STRESSES))]
    if not drifting and repeats.min() > 2 and np.ptp(repeats) == 0:
        # No lives fall in equal numbers on each of a few times, as specimens that are measured and destroyed do.
        drifting = roles.free(test=lambda column: column.has_numbers and len(column.codes) > 2 * times.size)
    if drifting:
        roles.table.warn(
            "not_life_data",
            f"Each time in {time.label} was read as a failure, but the table looks like measurements over time, in "
            f"{labels(drifting)}. No analysis here takes those: list the time at which each unit crossed its limit.",
        )
    return drifting


def _follows(column: Clues, time: Clues) -> bool:
    """Whether it is a measurement that rises or falls with the time."""
    if not column.has_numbers or column.counts_the_rows or column.says(v.RANKS | v.LOGARITHM | v.IDENTIFIERS):
        return False
    ranks = [each.numbers.argsort().argsort() for each in (column, time)]
    return 2 * len(column.codes) > len(column.sample) and bool(abs(np.corrcoef(ranks[0], ranks[1])[0, 1]) > 0.7)


def _doubt_failures(roles: Proposal, lives: Lives) -> None:
    """Warn where every unit was read as failed, though the file speaks of survivors or looks as if it had some."""
    table, time, unsaid = roles.table, roles.get(TIME), roles.may_lack_survivors
    parts = [lives.observations, *(level.observations for level in lives.levels[:_MOST_LEVELS])]
    titles = [row for row in table.skipped_as("title") if v.SURVIVAL.intersection(words(table.text(row)))]
    claims = [column for column in roles.columns if column.says(v.CLAIMS) and not column.says({"period", "limit"})]
    tested = roles.free(test=lambda c: c.counts_the_tested and TESTED not in roles.given and not c.says({"risk"}))
    fleet = roles.free(test=lambda column: column.says(v.ASSETS | v.IDENTIFIERS) and column.is_distinct)
    running = time and (time.says(v.RUNNING) or (time.says(v.METERS) and fleet))
    remedies = []
    if unsaid and END_DATE not in roles and (ends := sorted({end for end in map(_runout_time, parts) if end})):
        shown = [repr(end).removesuffix(".0") for end in ends]
        evidence = f"several share the longest time, {listing(shown)}, as units do when a test is stopped"
        if ends[-1] * (1 + _OVERRUN) >= lives.observations.upper.max():
            remedies.append(table.remedy("Those were still working", runout_time=shown))
    elif titles and STATUS not in roles:
        evidence = f"row {titles[0] + 1} says {quoted(table.text(titles[0]))}"
    elif unsaid and time and tested:
        evidence = f"{tested[0].label} may count the units tested"
        remedies = [roles.use(tested[0], TESTED)] if roles.is_open(TESTED) else []
    elif claims:
        evidence = f"{claims[0].label} speaks of claims, and the units without one are not listed"
    elif time and running and unsaid and not any(column.says(v.LIVES | v.MODES) for column in roles.columns):
        evidence = f"{time.label} may be how long they have run so far"
        remedies = [table.remedy("They were all still working", all_units="survived")]
    else:
        return
    if unsaid:
        remedies.append(table.remedy("They all failed", all_units="failed"))
    message = f"Every unit was read as failed, yet {evidence}. Without its survivors, a fit understates the life."
    table.warn("survivors_not_listed", message, *remedies)


def _runout_time(found: Observations) -> float | None:
    """The longest time, if many more units share it than rounding makes share the times before it."""
    longest = float(found.upper.max())
    nominal = float(f"{longest:.0e}")
    alone = found.upper[found.upper < nominal].max(initial=0) < nominal / 1.2
    if alone and nominal <= longest <= nominal * (1 + _OVERRUN):
        longest = nominal
    tied, earlier = (found.upper >= longest) @ found.counts, found.upper < longest
    if tied < 2 or (found.lower != found.upper).any():
        return None
    others = np.bincount(np.unique(found.upper[earlier], return_inverse=True)[1], found.counts[earlier])
    if tied == 2:
        apart = others.max(initial=0) == 1 or found.upper[earlier].max(initial=0) < longest / 2
        return longest if others.size > 1 and apart else None
    usual = others[-_NEIGHBOURS:].max(initial=0)
    return longest if tied >= max(1.5 * usual, usual + 2) else None
