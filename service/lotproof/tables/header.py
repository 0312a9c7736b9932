"""Finding a sheet's header and its rows of data, among the titles and blank rows around them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress, pairwise

import numpy as np

from lotproof.arrays import Mask
from lotproof.errors import AmbiguousFile, InvalidRequest, UnreadableFile
from lotproof.tables.formats.worksheet import Worksheet, listing, quoted
from lotproof.tables.options import FileLimits, Heads, Hints, TableOptions
from lotproof.tables.table import Column, Table
from lotproof.tables.text.dates import hold_values, is_duration, is_value
from lotproof.tables.text.numbers import has_number, is_number
from lotproof.tables.text.units import UNITS
from lotproof.tables.text.words import INFINITE, MISSING, SPREADSHEET_ERROR, plain, words

_HEAD_ROWS, _HEAD_CELLS, _SAMPLE_CELLS = 150, 50_000, 100_000
_RULE = re.compile(r"[-=_+:| ]*(?:--|==|__)[-=_+:| ]*|```\w*")
_Head = dict[int, list[str]]


def find_table(sheet: Worksheet, options: TableOptions, limits: FileLimits, hints: Hints) -> Table:
    filled = np.any(sheet.cells.astype(bool), axis=1)
    if not filled.any():
        raise UnreadableFile("The file is empty. Send its bytes as the body, as curl --data-binary @life.csv does.")
    table = Table(sheet, np.arange(np.flatnonzero(filled)[-1] + 1), options, limits)
    table.skip(~filled[table.rows], "blank")
    table.skip(requested_skips(table, options), "requested")
    head = {int(row): table.row(row) for row in table.rows[: min(_HEAD_ROWS, _HEAD_CELLS // sheet.cells.shape[1])]}
    rules = [row for row, cells in head.items() if is_rule(cells)]
    table.skip_rows(rules, "note")
    head = {row: cells for row, cells in head.items() if row not in rules}

    valued = list(compress(head, hold_values(list(head.values()))))
    if options.header_row is None:
        found = None if options.stored else _find_header(head, valued, hints)
        # A name that the caller mistyped may be a cell of the data.
        last = len(sheet.cells) if options.stored else max([*valued[:1], found or 0])
        rows = {row: cells for row, cells in head.items() if row <= last}
        table.header_row = _row_with(options.headers, rows, found)
    elif options.header_row > 0:
        table.header_row = options.header_row - 1
        if table.header_row not in table.rows:
            raise InvalidRequest(f"Row {options.header_row} is blank, skipped or past the end.", "/header_row")
    _skip_titles(table, head, valued, hints)
    headers = _take_header(table, hints)
    if not table.rows.size:
        raise UnreadableFile("The file has no rows of data.")
    name_columns(table, headers)
    return table


def is_rule(cells: list[str]) -> bool:
    return all(_RULE.fullmatch(cell[:300]) for cell in cells if cell)


def requested_skips(table: Table, options: TableOptions) -> Mask:
    skipped = np.zeros(len(table.sheet.cells), dtype=bool)
    for span in (span.strip() for spans in options.skip_rows for span in spans.split(",")):
        found = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", span)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= min(last, skipped.size):
            message = f"{quoted(span)} is not a row or a range of rows, such as 7 or 10-12, within 1-{skipped.size}."
            raise InvalidRequest(message, "/skip_rows")
        skipped[first - 1 : last] = True
    return skipped[table.rows]


def _row_with(headers: Sequence[str], head: _Head, found: int | None) -> int | None:
    """The first row with the most of these headers, unless the row that was found has as many."""
    wanted = set(map(plain, headers))
    matches = {row: len(wanted.intersection(map(plain, cells))) for row, cells in head.items() if wanted}
    best = max(matches, key=matches.__getitem__, default=None)
    return best if best is not None and matches[best] > (0 if found is None else matches[found]) else found


def _find_header(head: _Head, valued: list[int], hints: Hints) -> int | None:
    """The first row that names a measure above a number; else the first row of text that spans the numbers."""

    def recognised(row: int) -> int:
        return sum(
            bool(hints.heads(cell) & (Heads.NUMBERS | Heads.CODES)) for cell in head[row] if cell[:1] not in "°("
        )

    # A header may have a number beside it, such as a statistic worked out in a corner of the sheet.
    named = {row for row, after in pairwise(head) if _names_the_main(head[row], head[after], hints)}
    numeric = {row: head[row] for row in valued if row not in named}
    if not numeric:
        dated = {row for row, cells in head.items() if sum(Heads.DATES in hints.heads(cell) for cell in cells) > 1}
        return next((row for row in head if recognised(row) or row in dated), None)
    usual = Counter(sum(map(bool, cells)) for cells in numeric.values()).most_common(1)[0][0]
    fallback = None
    for block, below in _text_blocks(head, numeric):
        rows = [row for row in block if _spans(head[row], usual, below) and not _is_damaged(head[row], below, hints)]
        if not rows:
            continue
        # Rows of data whose values are blank leave no name above the values.
        over_values = {row for row in rows if any(c and is_value(v) for c, v in zip(head[row], below, strict=True))}
        best = max(rows, key=lambda row: (row in over_values, recognised(row), not _is_units(head[row], hints), row))
        if any(_names_its_value(name, cell, hints) for name, cell in zip(head[best], below, strict=True)):
            return best
        if fallback is None or recognised(best) > recognised(fallback):
            fallback = best
    return fallback


def _names_its_value(name: str, cell: str, hints: Hints) -> bool:
    if is_number(cell) or is_duration(cell):
        return Heads.NUMBERS in hints.heads(name)
    return Heads.DATES in hints.heads(name) and is_value(cell)


def _names_the_main(cells: list[str], below: list[str], hints: Hints) -> bool:
    pairs = zip(cells, below, strict=True)
    return any(not re.search(r"\d", c) and is_number(under) and Heads.MAIN in hints.heads(c) for c, under in pairs)


def _text_blocks(head: _Head, numeric: _Head) -> Iterator[tuple[list[int], list[str]]]:
    """Each run of rows without a number, with the row that follows it."""
    block: list[int] = []
    for row in head:
        if row not in numeric:
            block.append(row)
        elif block:
            yield block, numeric[row]
            block = []


def _spans(cells: list[str], usual: int, below: list[str]) -> bool:
    """Whether the row could head a table this wide. One cell of text that starts the row, above several, is a title."""
    names = [index for index, cell in enumerate(cells) if cell]
    return len(names) > 1 or usual == 1 or (any(below[: names[0]]) and is_value(below[names[0]]))


def _is_damaged(cells: list[str], below: list[str], hints: Hints) -> bool:
    """Whether a row without a number is data all the same, such as '12x, F' or 'A1, n/a, failed'."""
    pairs = list(zip(cells, below, strict=True))
    names = sum(not is_number(cell) and _names_its_value(name, cell, hints) for name, cell in pairs)
    if names > 1 or _names_the_main(cells, below, hints):
        return False
    over_values = [cell for cell, under in pairs if cell and is_value(under)]
    if over_values and all(map(_is_spoilt_number, over_values)):
        return True
    # 'Event' is a status and a header too, but no row of data has words in place of three values.
    alike = len(over_values) < 3 and any(hints.is_code(cell) and hints.is_code(under) for cell, under in pairs)
    return alike and not any(hints.heads(cell) & (Heads.NUMBERS | Heads.PERHAPS_MAIN) for cell in cells)


def _is_spoilt_number(cell: str) -> bool:
    # '80% life', '10^6 cycles' and '85 °C' are names.
    garbled = re.match(r"(?:[-~<>(]|ca\.? |about |approx\.? )?\d", cell) and len(words(cell)) < 2
    name = re.search(r"% ?[^\W\d]|[°℃℉^×]|\d ?(k?V|[kMG]?Pa|k?N|k?Hz|rpm)$", cell)
    return bool((garbled and not name) or SPREADSHEET_ERROR.fullmatch(cell)) or cell.lower() in MISSING | INFINITE


def _is_units(cells: list[str], hints: Hints) -> bool:
    filled = [cell for cell in cells if cell]
    if any(map(is_value, filled)) or any(hints.is_code(cell) for cell in filled if cell != "s"):
        return False
    bracketed = all(re.fullmatch(r"[(\[].*[)\]]|-", cell) for cell in filled)
    others = [cell for cell in filled if plain(cell.strip("()[]")) not in UNITS]
    symbols = all(cell[0] in "([-" or (len(cell) < 6 and cell.lower() not in MISSING) for cell in others)
    return bracketed or (len(others) < len(filled) and symbols)


def _skip_titles(table: Table, head: _Head, valued: list[int], hints: Hints) -> None:
    options, header = table.options, table.header_row
    if header is None and options.stored and options.headers:
        wanted = listing(map(quoted, options.headers))
        raise UnreadableFile(f"No row has the mapping's headers, {wanted}, with its separator.", "/mapping")
    if header is None and options.header_row is None:
        if not valued:
            raise UnreadableFile(
                "No numbers or dates were found in the first rows. Say what parts the columns, or in which row the "
                "header is."
            )
        above = [row for row in head if row < valued[0] and not _is_damaged(head[row], head[valued[0]], hints)]
        table.skip_rows(above[: options.title_rows] if options.stored else above, "title")
    if header is None:
        return
    above = [row for row in head if row < header and options.header_row is None]
    if data := [row for row in above if is_number(next(filter(None, head[row])))]:
        raise AmbiguousFile(
            f"Row {data[0] + 1} could be data, yet row {header + 1} looks like the header.",
            "/header_row",
            [(str(header + 1), f"The header is {quoted(table.text(header))}"), ("0", "There is no header")],
        )
    if with_numbers := [str(row + 1) for row in above if has_number(head[row]) or sum(map(is_value, head[row])) > 1]:
        table.warn("rows_skipped", f"Rows above the header hold numbers, which were not read: {listing(with_numbers)}.")
    table.skip(table.rows < header, "title")


def _take_header(table: Table, hints: Hints) -> list[str]:
    if table.header_row is None:
        return [""] * table.sheet.cells.shape[1]
    headers, widths = table.row(table.header_row), table.sheet.widths
    table.rows = table.rows[1:]
    if table.rows.size and _is_units(table.row(table.rows[0]), hints):
        table.skip(table.rows == table.rows[0], "units")
    if table.sheet.separator == "spaces" and headers[0] == "#":
        # numpy and gnuplot write the header as a comment.
        widths[table.header_row] -= 1
        return [*headers[1:], ""]
    wider = table.sheet.separator != "comma" and (widths[table.rows] == widths[table.header_row] + 1).all()
    if wider and table.rows.size and is_numbering(table.sheet.cells[table.rows[:_HEAD_ROWS], 0].tolist()):
        # R and pandas number the rows in a column that the header leaves out.
        widths[table.header_row] += 1
        return ["", *headers[:-1]]
    return headers


def is_numbering(cells: list[str]) -> bool:
    return any(cells == [str(number) for number in range(first, first + len(cells))] for first in (0, 1))


def name_columns(table: Table, headers: list[str]) -> None:
    step = 1 + table.rows.size // min(1000, _SAMPLE_CELLS // len(headers))
    sample = table.sheet.cells[table.rows[::step]].T.tolist()
    filled = table.sheet.cells.astype(bool)[table.rows].sum(axis=0)
    units = next(map(table.row, table.skipped_as("units")), [""] * len(headers))
    table.columns = [
        Column(i, header, [*filter(None, sample[i])] or _first_filled(table, i), filled[i] < table.rows.size, units[i])
        for i, header in enumerate(headers)
        if header or filled[i]
    ]


def _first_filled(table: Table, index: int) -> list[str]:
    cells = table.sheet.cells[table.rows, index]
    return cells[cells != ""][:10].tolist()  # type: ignore[no-any-return]
