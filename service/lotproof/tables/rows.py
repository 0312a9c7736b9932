"""Rows below the header that are not data: repeated headers, totals, notes, and what a filter leaves out."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from lotproof.arrays import Mask
from lotproof.errors import AmbiguousFile, InvalidRequest, UnreadableFile
from lotproof.tables.formats.worksheet import listing, quoted
from lotproof.tables.header import is_rule
from lotproof.tables.options import Hints
from lotproof.tables.table import Column, Remedy, Table
from lotproof.tables.text.dates import is_value
from lotproof.tables.text.numbers import is_number, readings
from lotproof.tables.text.units import UNITS
from lotproof.tables.text.words import plain, word_set, words

_FOOT_ROWS, _SUMMED_ROWS = 30, 200
# As psql, mysql, sqlcmd and pandas end a listing.
_ROW_COUNT = re.compile(r"\(\d+ rows?( affected)?\)|\d+ rows? in set.*|\[\d+ rows x \d+ columns\]")
_SUMMARIES = word_set("""total totals subtotal sum mean average avg median stdev stddev sd std variance min max minimum
    maximum count summe gesamt gesamtergebnis zwischensumme mittelwert durchschnitt anzahl somme moyenne suma media
    promedio totale""")
_SUBTOTAL = word_set("total subtotal summe ergebnis gesamt")
_STEMS = {word for word in _SUMMARIES if not any(other in word for other in _SUMMARIES - {word})} | {"ergebnis"}
_QUALIFIERS = word_set("grand sub dev deviation standard of general all time life hours")
_STATISTICS = word_set("n mttf mtbf beta eta shape scale b10 b50 l10 mu sigma cv range")
# Beside these, "media", "average", "min" and "max" are grades.
_GRADES = word_set("alta alto baja bajo baixa baixo bassa basso leve grave critica high low poor good nom nominal typ")


def skip_other_rows(table: Table, hints: Hints) -> None:
    if table.header_row is not None and table.columns[0].header:
        first = table.columns[0]
        header = table.row(table.header_row)
        alike = table.rows[table.cells(first) == first.header].tolist()
        table.skip_rows([row for row in alike if table.row(row) == header], "header")
    _skip_notes(table)
    if table.options.summary_rows != "keep":
        _skip_summaries(table, hints)
        _skip_notes(table)
    if not table.rows.size:
        raise UnreadableFile("The file has no rows of data.")
    _check_widths(table)


def _skip_notes(table: Table) -> None:
    """Skip comments anywhere, and rules and sentences below the last observation."""
    hashed = table.rows[np.strings.startswith(table.cells(table.columns[0]), "#")].tolist()
    table.skip_rows([row for row in hashed if re.match(r"# (\| )?[^\W\d]{2}", table.text(row))], "note")
    rules, sentences = [], []
    for row in table.rows[: -_FOOT_ROWS - 1 : -1].tolist():
        cells = list(filter(None, table.row(row)))
        one_text = len(cells) == 1 or (table.sheet.separator == "spaces" and not any(map(is_value, cells)))
        # Such as 'Printed:' and a date.
        one_text |= len(cells) == 2 and cells[0].endswith(":") and not is_number(cells[1])
        if is_rule(cells) or _ROW_COUNT.fullmatch(" ".join(cells)):
            rules.append(row)
        elif one_text and _is_prose(" ".join(cells)) and not is_value(cells[0]):
            sentences.append(row)
        else:
            break
    table.skip_rows(rules, "note")
    _skip_and_warn(table, sentences, "note")


def _is_prose(text: str) -> bool:
    """Whether the text is like 'Source: lab' or several words, and unlike 'Unit 9: 120' or '120 at second try'."""
    return not text[0].isdigit() and not re.search(r": [\d.,]+$", text) and (": " in text or len(words(text)) > 2)


def _skip_and_warn(table: Table, rows: list[int], reason: str, *remedies: Remedy) -> None:
    if rows:
        shown = listing((f"{row + 1} ({quoted(table.text(row))})" for row in sorted(set(rows))), 5)
        table.warn(
            "rows_skipped", message := f"These rows were each taken for a {reason}, not data: {shown}.", *remedies
        )
        if remedies:
            table.assume(message, *remedies)
        table.skip_rows(rows, reason)


def _names_only_a_summary(cell: str) -> bool:
    said = set() if is_number(cell) else set(words(cell))
    return bool(said & _SUMMARIES) and said <= _SUMMARIES | _QUALIFIERS


def is_summary_label(cell: str) -> bool:
    said = [] if is_number(cell) else words(cell)
    return _names_only_a_summary(cell) or not _SUBTOTAL.isdisjoint(said[:1] + said[-1:])


def _summary_labels(table: Table, column: Column) -> Mask:
    # Most columns are ruled out at once, by their few different values or their few letters.
    repetitive = 2 * len(set(column.sample)) < len(column.sample)
    cells, levels = table.levels(column) if column.common_values else (table.cells(column).tolist(), slice(None))
    letters = "".join(set(cells) if repetitive else cells).encode().lower().translate(None, b"0123456789.,-:")
    stems = [stem for stem in _STEMS if stem.encode() in letters]
    # 'min' among units is no minimum.
    if not stems or (not column.has_blanks and set(map(plain, column.sample)) <= UNITS):
        return np.zeros(table.rows.size, dtype=bool)
    suspect = re.compile("|".join(stems), re.IGNORECASE).search
    return _matching(cells, lambda cell: bool(suspect(cell)) and is_summary_label(cell))[levels]


def _matching(cells: list[str], test: Callable[[str], bool]) -> Mask:
    passed = set(filter(test, set(cells)))
    return np.fromiter(map(passed.__contains__, cells), dtype=bool, count=len(cells))


def _statistics_at_foot(table: Table) -> Mask:
    """Rows that begin with a label such as MTTF, which no other row has."""
    labels = table.cells(table.columns[0])
    found = np.zeros(labels.size, dtype=bool)
    for position in range(max(1, labels.size - _FOOT_ROWS), labels.size):
        label = labels[position]
        found[position] = plain(label).rstrip(" :=") in _STATISTICS and (labels == label).sum() == 1
    return found


def _are_values(table: Table, column: Column) -> Mask:
    """The rows in which a summary's label is a cell like any other, such as the grade 'media'."""
    values = np.zeros(table.rows.size, dtype=bool)
    if not column.codes.isdisjoint(_GRADES):
        grades = ("media", "average", "min", "max")
        values |= _matching(table.cells(column).tolist(), lambda cell: plain(cell) in grades)
    # A summary has no serial number or date of its own to the left of its label.
    for other in table.columns[: table.columns.index(column)]:
        coded = not other.numeric_share and all(re.search(r"\d", cell) for cell in other.sample[:2])
        if other.has_dates or (coded and len(set(other.sample)) == len(other.sample)):
            values |= _matching(table.cells(other).tolist(), lambda cell: bool(re.search(r"\d", cell)))
    return values


def _is_named_total(table: Table, position: int) -> bool:
    """Whether 'Total loss' is a name: its row is as full as the one above, and adds up none of the rows above."""
    rows = table.sheet.cells[table.rows[max(0, position - _SUMMED_ROWS) : position + 1]].tolist()
    *above, cells = rows
    if any(map(_names_only_a_summary, cells)) or (above and sum(map(bool, cells)) < sum(map(bool, above[-1]))):
        return False
    # The last row may total more rows than are added up here, or a filtered few.
    if position == table.rows.size - 1 and words(next(filter(None, cells)))[:1] in ([word] for word in _SUBTOTAL):
        return (table.sheet.cells[table.rows, 0] == cells[0]).sum() > 1 and bool(cells[0])
    numbers = np.array([[readings(cell) for cell in row] for row in rows], dtype=float)
    return not np.isclose(np.nancumsum(numbers[-2::-1], axis=0), numbers[-1], rtol=1e-3).any()


def _skip_summaries(table: Table, hints: Hints) -> None:
    """Skip rows labelled 'Total' or 'Max' at the foot. Elsewhere ask: a supplier or a person may have the name."""
    choice, labelled = table.options.summary_rows, np.zeros(table.rows.size, dtype=bool)
    for column in table.columns:
        if (found := _summary_labels(table, column)).any():
            labelled |= found & ~_are_values(table, column)
    tried = np.flatnonzero(labelled)[:_FOOT_ROWS].tolist() if choice != "skip" else []
    if tried and all(_is_named_total(table, position) for position in tried):
        labelled[:] = False
    labelled[tried] &= np.array([not _is_named_total(table, position) for position in tried], dtype=bool)
    labelled |= _statistics_at_foot(table)
    for column in table.columns if labelled.any() else ():
        labelled &= ~_matching(table.cells(column).tolist(), hints.is_code)
    rows, data = table.rows[labelled].tolist(), table.rows[~labelled]
    for row in () if choice == "skip" else rows:
        cells = list(filter(None, table.row(row)))
        at_foot = data.size and row > data[-1] and (choice or not table.options.stored)
        if not (at_foot and (is_summary_label(cells[0]) or len(cells) < sum(map(bool, table.row(data[-1]))))):
            raise ask_about_summary(table, row, "could be a summary of other rows")
    _skip_and_warn(table, rows, "summary", *([] if choice else [table.remedy("They are data", summary_rows="keep")]))


def ask_about_summary(table: Table, row: int, doubt: str) -> AmbiguousFile:
    choices = [("skip", "It is a summary: leave it out"), ("keep", "It is data")]
    return AmbiguousFile(f"Row {row + 1} ({quoted(table.text(row))}) {doubt}.", "/summary_rows", choices)


def _check_widths(table: Table) -> None:
    """Refuse a row with a cell too many, or one missing between spaces: its cells are under the wrong headers."""
    if table.header_row is None:
        return
    sheet = table.sheet
    width = sheet.widths[table.header_row]
    wrong = (sheet.cells[:, width:] != "").any(axis=1)
    if sheet.separator == "spaces":
        wrong |= sheet.widths < width
    if (rows := table.rows[wrong[table.rows]]).size:
        raise UnreadableFile(
            f"Row {rows[0] + 1} has {sheet.widths[rows[0]]} cells, and the header in row {table.header_row + 1} has "
            f"{width}. Give every column a name and every cell a value, and put quotation marks around cells that hold "
            "the separator, as a decimal comma may."
        )


def apply_filter(table: Table, conditions: Sequence[str]) -> None:
    """Keep the rows that have, in each column named, one of the values given for it."""
    wanted: dict[Column, list[str]] = {}
    for condition in conditions:
        column, value = _parse_condition(table, condition)
        wanted.setdefault(column, []).append(value)
    kept = np.ones(table.rows.size, dtype=bool)
    for column, values in wanted.items():
        cells = table.cells(column).tolist()
        kept &= np.logical_or.reduce([_equal_to(value, cells, column) for value in values])
        if "" in cells and "" not in values:
            message = f"The filter left out the rows in which {column.label} is blank: {cells.count(''):,} of them."
            table.warn("blank_filter_cells", message)
    if not kept.any():
        raise InvalidRequest("No row meets every condition of the filter.", "/filter")
    table.filtered_rows, table.rows = int((~kept).sum()), table.rows[kept]
    table.filtered = [column.index for column in wanted]


def _parse_condition(table: Table, condition: str) -> tuple[Column, str]:
    # A header may itself hold a colon.
    cuts = [found.start() for found in re.finditer("[:=]", condition)]
    if not cuts:
        raise InvalidRequest("Write a filter as column:value, such as Supplier:Acme.", "/filter")
    headers = {plain(column.header) for column in table.columns}
    cut = next((cut for cut in cuts if plain(condition[:cut]) in headers), cuts[0])
    return table.find(condition[:cut], "filter"), condition[cut + 1 :].strip()


def _equal_to(value: str, cells: list[str], column: Column) -> Mask:
    def whole(text: str) -> str:
        return re.sub(r"(?<=\d)[.,]0+$", "", plain(text)) if is_number(text) and None in readings(text) else plain(text)

    target = whole(value)
    matches = _matching(cells, lambda cell: whole(cell) == target)
    if not matches.any():
        message = (
            f"No row has {quoted(value)} in {column.label}, which holds {listing(map(quoted, dict.fromkeys(cells)))}."
        )
        raise InvalidRequest(message, "/filter")
    return matches
