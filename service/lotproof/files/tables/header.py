"""Finding a sheet's header and its rows of data, among the titles and blank rows around them."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import compress, pairwise

import numpy as np

from lotproof.arrays import Mask
from lotproof.errors import AmbiguousFile, InvalidRequest, UnreadableFile
from lotproof.files.formats.worksheet import Worksheet, listing, quoted
from lotproof.files.options import ReadOptions
from lotproof.files.tables.table import Column, Table
from lotproof.files.text.dates import hold_values, is_date, is_duration, is_value
from lotproof.files.text.headings import Heading, classify
from lotproof.files.text.logs import Occasion, occasion_of
from lotproof.files.text.numbers import has_number, is_number
from lotproof.files.text.units import UNITS
from lotproof.files.text.vocabulary import INFINITE, MISSING, SPREADSHEET_ERROR, STATUS_WORDS, code_of, plain, words

_HEAD_ROWS, _HEAD_CELLS, _SAMPLE_CELLS = 150, 50_000, 100_000
_RULE = re.compile(r"[-=_+:| ]*(?:--|==|__)[-=_+:| ]*|```\w*")
_MEASURES = (Heading.TIME, Heading.LOWER, Heading.UPPER, Heading.COUNT, Heading.FAILURES, Heading.SUSPENSIONS)


def find_table(sheet: Worksheet, options: ReadOptions) -> Table:
    filled = np.any(sheet.cells.astype(bool), axis=1)
    if not filled.any():
        raise UnreadableFile("The file is empty. Send its bytes as the body, as curl --data-binary @life.csv does.")
    table = Table(sheet, np.arange(np.flatnonzero(filled)[-1] + 1))
    table.skip(~filled[table.rows], "blank")
    table.skip(_requested_skips(table, options), "requested")
    head = {int(row): table.row(row) for row in table.rows[: min(_HEAD_ROWS, _HEAD_CELLS // sheet.cells.shape[1])]}
    rules = [row for row, cells in head.items() if is_rule(cells)]
    table.skip_rows(rules, "note")
    head = {row: cells for row, cells in head.items() if row not in rules}

    valued = list(compress(head, hold_values(list(head.values()))))
    if options.header_row is None:
        table.header_row = _find_header(head, valued)
    elif options.header_row > 0:
        table.header_row = options.header_row - 1
        if table.header_row not in table.rows:
            raise InvalidRequest(f"Row {options.header_row} is blank, skipped or past the end.", "/header_row")
    _skip_titles(table, head, valued, chosen=options.header_row is not None)
    headers = _take_header(table)
    if not table.rows.size:
        raise UnreadableFile("The file has no rows of data.")
    _name_columns(table, headers)
    return table


def is_rule(cells: list[str]) -> bool:
    return all(_RULE.fullmatch(cell[:300]) for cell in cells if cell)


def _requested_skips(table: Table, options: ReadOptions) -> Mask:
    skipped = np.zeros(len(table.sheet.cells), dtype=bool)
    for span in (span.strip() for spans in options.skip_rows for span in spans.split(",")):
        found = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", span)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= min(last, skipped.size):
            message = f"{quoted(span)} is not a row or a range of rows, such as 7 or 10-12, within 1-{skipped.size}."
            raise InvalidRequest(message, "/skip_rows")
        skipped[first - 1 : last] = True
    return skipped[table.rows]


def _find_header(head: dict[int, list[str]], valued: list[int]) -> int | None:
    """The first row that names a measure above a number; else the first row of text that spans the numbers."""
    # A header may have a number beside it, such as a statistic worked out in a corner of the sheet.
    timed = {row for row, after in pairwise(head) if _names_a_time(head[row], head[after])}
    numeric = {row: head[row] for row in valued if row not in timed}
    if not numeric:
        return next((row for row, cells in head.items() if _recognised(cells) or _names_dates(cells)), None)
    usual = _usual_width(list(numeric.values()))
    fallback = None
    for block, below in _text_blocks(head, numeric):
        candidates = [row for row in block if not _is_damaged_data(head[row], below)]
        spanning = [row for row in candidates if _spans(head[row], usual, below)]
        if not candidates:
            continue
        best = max(candidates, key=lambda row: (row in spanning, _recognised(head[row]), not _is_units(head[row]), row))
        named = any(map(_names_its_value, head[best], below))
        if best in spanning and named:
            return best
        if best in spanning and (fallback is None or _recognised(head[best]) > _recognised(head[fallback])):
            fallback = best
    return fallback


def _names_its_value(name: str, cell: str) -> bool:
    if is_number(cell) or is_duration(cell):
        return classify(name) in _MEASURES
    return occasion_of(name) is not Occasion.UNKNOWN and is_value(cell)


def _names_a_time(cells: list[str], below: list[str]) -> bool:
    pairs = zip(cells, below, strict=True)
    return any(not re.search(r"\d", c) and is_number(under) and classify(c) is Heading.TIME for c, under in pairs)


def _usual_width(rows: list[list[str]]) -> int:
    return Counter(sum(map(bool, cells)) for cells in rows).most_common(1)[0][0]


def _text_blocks(head: dict[int, list[str]], numeric: dict[int, list[str]]) -> Iterator[tuple[list[int], list[str]]]:
    """Each run of rows without a number, with the row that follows it."""
    block: list[int] = []
    for row in head:
        if row not in numeric:
            block.append(row)
        elif block:
            yield block, numeric[row]
            block = []


def _recognised(cells: list[str]) -> int:
    return sum(classify(cell) in (*_MEASURES, Heading.STATUS) for cell in cells if cell)


def _names_dates(cells: list[str]) -> bool:
    return sum(occasion_of(cell) is not Occasion.UNKNOWN for cell in cells) > 1


def _spans(cells: list[str], usual: int, below: list[str]) -> bool:
    """Whether the row could head a table this wide. One cell of text that starts the row, above several, is a title."""
    names = [index for index, cell in enumerate(cells) if cell]
    return len(names) > 1 or usual == 1 or (any(below[: names[0]]) and is_value(below[names[0]]))


def _is_damaged_data(cells: list[str], below: list[str]) -> bool:
    """Whether a row without a number is an observation all the same, such as '12x, F' or 'A1, n/a, failed'."""
    pairs = list(zip(cells, below, strict=True))
    if _names_a_time(cells, below) or sum(not is_number(c) and _names_its_value(name, c) for name, c in pairs) > 1:
        return False
    if any(cell and is_value(under) and _is_spoilt_number(cell) for cell, under in pairs):
        return True
    alike = any(code_of(cell) in STATUS_WORDS and code_of(under) in STATUS_WORDS for cell, under in pairs)
    return alike and not any(classify(cell) in (*_MEASURES, Heading.MAYBE_TIME) for cell in cells)


def _is_spoilt_number(cell: str) -> bool:
    garbled = re.match(r"(?:[-~<>(]|ca\.? |about |approx\.? )?\d", cell) and len(words(cell)) < 2
    return bool(garbled or SPREADSHEET_ERROR.fullmatch(cell)) or cell.lower() in MISSING | INFINITE


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if any(map(is_value, filled)) or any(code_of(cell) in STATUS_WORDS for cell in filled if cell != "s"):
        return False
    bracketed = all(re.fullmatch(r"[(\[].*[)\]]|-", cell) for cell in filled)
    others = [cell for cell in filled if plain(cell.strip("()[]")) not in UNITS]
    symbols = all(cell[0] in "([-" or (len(cell) < 6 and cell.lower() not in MISSING) for cell in others)
    return bracketed or (len(others) < len(filled) and symbols)


def _skip_titles(table: Table, head: dict[int, list[str]], valued: list[int], chosen: bool) -> None:
    if table.header_row is None:
        first = next(iter(valued), None)
        if first is None and not chosen:
            raise UnreadableFile(
                "No numbers or dates were found in the first rows. Set separator if the columns were not told apart, "
                "or header_row if the table starts further down."
            )
        if first is not None and not chosen:
            above = [row for row in head if row < first and not _is_damaged_data(head[row], head[first])]
            table.skip_rows(above, "title")
        return
    above = [row for row in head if row < table.header_row and not chosen]
    for row in above:
        cells = list(filter(None, head[row]))
        if is_number(cells[0]):
            raise AmbiguousFile(
                f"Row {row + 1} could be data, yet row {table.header_row + 1} looks like the header. Set header_row to "
                f"{table.header_row + 1} to skip what is above it, or to 0 if there is no header.",
                "/header_row",
                [(str(table.header_row + 1), f"The header is {quoted(table.text(table.header_row))}"), ("0", "None")],
            )
    if with_numbers := [str(row + 1) for row in above if has_number(head[row]) or sum(map(is_value, head[row])) > 1]:
        message = f"Rows above the header hold numbers, which were not read: {listing(with_numbers)}."
        table.warn("rows_skipped", message)
    table.skip(table.rows < table.header_row, "title")


def _take_header(table: Table) -> list[str]:
    if table.header_row is None:
        return [""] * table.sheet.cells.shape[1]
    headers = table.row(table.header_row)
    table.rows = table.rows[1:]
    if table.rows.size and _is_units(table.row(table.rows[0])):
        table.skip(table.rows == table.rows[0], "units")
    width = int(table.sheet.widths[table.header_row])
    if table.sheet.separator == "spaces" and headers[0] == "#":
        # numpy and gnuplot write the header as a comment.
        headers, width = [*headers[1:], ""], width - 1
    elif table.sheet.separator != "comma" and _has_row_names(table, width):
        headers, width = ["", *headers[:-1]], width + 1
    table.sheet.widths[table.header_row] = width
    return headers


def _has_row_names(table: Table, width: int) -> bool:
    """Whether the rows are numbered in a column that the header leaves out, as R and pandas write them."""
    if not table.rows.size or (table.sheet.widths[table.rows] != width + 1).any():
        return False
    return is_numbering(table.sheet.cells[table.rows[:_HEAD_ROWS], 0].tolist())


def is_numbering(cells: list[str]) -> bool:
    return any(cells == [str(number) for number in range(first, first + len(cells))] for first in (0, 1))


def _name_columns(table: Table, headers: list[str]) -> None:
    step = 1 + table.rows.size // min(1000, _SAMPLE_CELLS // len(headers))
    sample = table.sheet.cells[table.rows[::step]].T.tolist()
    filled = table.sheet.cells.astype(bool)[table.rows].sum(axis=0)
    units = next((table.row(rows[0]) for why, rows in table.skipped if why == "units"), [""] * len(headers))
    in_log = any(
        occasion_of(name) is Occasion.START and classify(name) is not Heading.LOWER and is_date(cells[0], serial=True)
        for name, cells in zip(headers, sample, strict=True)
    )
    for index, header in enumerate(headers):
        if header or filled[index]:
            cells = list(filter(None, sample[index])) or _first_filled(table, index)
            table.columns.append(Column(index, header, cells, filled[index] < table.rows.size, units[index], in_log))


def _first_filled(table: Table, index: int) -> list[str]:
    cells = table.sheet.cells[table.rows, index]
    return cells[cells != ""][:10].tolist()  # type: ignore[no-any-return]
