"""Text to rows of cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import compress, islice, product
from statistics import median_high

from lotproof.errors import AmbiguousFile, UnreadableFile
from lotproof.tables.formats.worksheet import Worksheet, quoted, sheet_from_rows, sheet_from_unquoted
from lotproof.tables.options import FileLimits, Heads, Hints, Separator, TableOptions
from lotproof.tables.text.dates import hold_values, is_duration, is_value
from lotproof.tables.text.numbers import is_number, readings
from lotproof.tables.text.units import UNITS
from lotproof.tables.text.words import words

_DELIMITERS: dict[Separator, str] = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "spaces": " "}
_PUNCTUATION: tuple[Separator, ...] = ("tab", "semicolon", "pipe", "comma")
_SAMPLE_LINES, _SAMPLE_WIDTH = 150, 2000
_LINE = re.compile(r"\S.*")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_VECTOR = re.compile(r"(?:[\w.]{1,50} ?(?:<-|=) ?)?(?:c\(|(?:np\.)?array\(\[|\[)([^][()]+)(?:\]\)?|\))")
_SENTENCE = re.compile(r"((?:[\d.]++\+?,\s++)++\d++(?:\.\d++)?\+?)\.")
_GAP = re.compile(r"(?<=\S)(?:[ \t]{2,}|\t)(?=\S)")
_QUOTED_CELL = re.compile(r'(?<![^,;\t|\n])"(?:[^"]++|"")*+"(?![^,;\t|\n])')
_USE_DATA_BINARY = "If curl -d @file has removed the line breaks, use --data-binary @file."


def read_delimited(text: str, options: TableOptions, limits: FileLimits, hints: Hints) -> Worksheet:
    separator = options.separator
    if hint := _EXCEL_HINT.match(text):
        separator = separator or next((name for name, mark in _DELIMITERS.items() if mark == hint[1]), None)
        text = text[hint.end() - 1 :]
    if separator in (None, "none") and (values := _pasted_list(text)):
        return sheet_from_rows(([value] for value in values), limits, "none")
    lines = _first_lines(text)
    separator = separator or _detect(lines, options, hints)
    if separator in _PUNCTUATION and len(lines) > 1 and '"' not in text:
        return sheet_from_unquoted(text, _DELIMITERS[separator], limits, separator)
    if separator == "spaces" and _is_aligned(lines):
        # Wide gaps part the columns, so a single space belongs to its cell.
        rows = _rows(_GAP.sub("\t", re.sub(r"(?m)^[ \t]+", "", text)), "tab")
    else:
        rows = _rows(text, separator)
    if len(lines) == 1:
        rows = _one_to_a_row(rows, separator, ended="\n" in text)
    return sheet_from_rows(rows, limits, separator)


def _first_lines(text: str) -> list[str]:
    """The first rows, each on one line even if its quoted cells hold line breaks."""
    if '"' in (head := text[: _SAMPLE_LINES * _SAMPLE_WIDTH]):
        text = _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", " "), head) + text[len(head) : 2 * len(head)]
    return [found[0][:_SAMPLE_WIDTH].rstrip() for found in islice(_LINE.finditer(text), _SAMPLE_LINES)]


def _pasted_list(text: str) -> list[str]:
    """The numbers of a vector as R or Python writes it, or of a sentence of numbers from a paper."""
    text = text.strip()
    if text.startswith("[1] "):
        values = re.sub(r"(?m)^ *\[\d+\] ", "", text).split()
    elif found := _VECTOR.fullmatch(text) or _SENTENCE.fullmatch(text):
        # Where spaces part the numbers, a comma without one is inside a number.
        values = [value.removesuffix(",") for value in found[1].split() if value != ","]
        if len(values) == 1:
            values = values[0].split(",")
    else:
        return []
    return values if all(map(is_number, values)) else []


def _one_to_a_row(rows: Iterable[list[str]], separator: Separator, ended: bool) -> Iterator[list[str]]:
    """A list on one line. Without a final line break, it may instead be a table whose lines have run together."""
    for row in filter(None, rows):
        cells = [cell.strip() for cell in row]
        texts = [cell for cell in (cells[:1] if ended else cells) if cell and not is_number(cell)]
        if spoilt := [cell for cell in texts if re.search(r"\d", cell) and not is_duration(cell)]:
            raise UnreadableFile(f"The body is one line, and {quoted(spoilt[0])} is not a number. {_USE_DATA_BINARY}")
        headed = separator != "spaces" and len(texts) > 1 and not is_duration(texts[1])
        if not ended and (headed or "" in cells[1:-1] or any(re.match(r"0\d", cell) for cell in cells[1:])):
            raise UnreadableFile(f"The body is one line, yet looks like a table. {_USE_DATA_BINARY}")
        yield from ([cell] for cell in row)


def _rows(text: str, separator: Separator) -> Iterator[list[str]]:
    delimiter = _DELIMITERS.get(separator, "\x1f")
    has_quotes = '"' in text
    if has_quotes and separator != "spaces":
        text = re.sub(rf'" +(?=[{delimiter}\n]|\Z)', '"', text)
    # StringIO would take four bytes for each character.
    lines: Iterable[str] = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="\n")
    if separator == "spaces":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = lines_read = 0
    try:
        for number, row in enumerate(reader, 1):
            if has_quotes:
                if reader.line_num > lines_read + 1:
                    _check_for_swallowed_rows(row, number, delimiter)
                lines_read = reader.line_num
            yield row
    except csv.Error:
        raise UnreadableFile(
            f"Row {number + 1} has a quotation mark that does not enclose a whole cell, or a cell that is too long. "
            "Correct it, or say what parts the columns."
        ) from None


def _check_for_swallowed_rows(row: list[str], number: int, delimiter: str) -> None:
    """Refuse two stray quotation marks, such as ditto marks, which make one cell of the rows between them."""
    first, *others = (line.split(delimiter) for line in delimiter.join(row).split("\n"))
    # The lines of a note are of any length. Swallowed rows are as long as this one, with numbers in the same places.
    places = [place for place, cell in enumerate(first) if is_value(cell.strip())]
    if all(len(line) == len(row) for line in (first, *others)) and any(
        is_value(line[place].strip()) for line in others for place in places
    ):
        raise UnreadableFile(f"Row {number} has a quotation mark that runs on into the next rows. Remove it.")


def _split(line: str, separator: Separator) -> list[str]:
    line = line.replace("\t", " ") if separator == "spaces" else line
    cells = next(csv.reader([line], delimiter=_DELIMITERS.get(separator, "\x1f"), skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _has_header(rows: list[list[str]], ragged: bool = False) -> bool:
    """Whether a line of names stands directly above lines with numbers, most of them with as many cells as it has.

    With `ragged`, it is enough that the longest has as many.
    """
    numeric = hold_values(rows)
    for index, row in enumerate(rows[:-1]):
        if len(row) > 1 and not numeric[index] and numeric[index + 1]:
            below = [len(cells) for cells, found in zip(rows[index:], numeric[index:], strict=True) if found]
            if 2 * below.count(len(row)) > len(below) or (ragged and max(below) == len(row)):
                return True
    return False


def _is_aligned(lines: list[str]) -> bool:
    by_gaps = [_GAP.split(line) for line in lines]
    return _has_header(by_gaps) and not any(re.fullmatch(r"[\d.,]+ [\d.,]+", c) for row in by_gaps for c in row)


def _is_aligned_with_tabs(rows: list[list[str]]) -> bool:
    """Whether runs of tabs pad the columns: each row has a cell for every name, but not always beneath it."""
    first = next((index for index, found in enumerate(hold_values(rows)) if found), 0)
    filled = [tuple(index for index, cell in enumerate(row) if cell) for row in rows[max(0, first - 1) :]]
    patterns = {places for places in filled if len(places) > 1}
    return first > 0 and len(patterns) > 1 and {len(places) for places in patterns} == {len(filled[0])}


def _detect(lines: list[str], options: TableOptions, hints: Hints) -> Separator:
    lines = [line for line in lines if not line.startswith("```")]
    text = "\n".join(lines)
    splits = cache(lambda separator: [_split(line, separator) for line in lines])
    if "\t" in text and _is_aligned_with_tabs(splits("tab")) and _is_aligned(lines):
        return "spaces"
    for ragged, separator in product((False, True), _PUNCTUATION):
        if _DELIMITERS[separator] in text and _has_header(splits(separator), ragged):
            return "none" if separator == "comma" and _is_one_column(lines, options, hints) else separator
    # Even cells that cannot be read are best refused under their own headers.
    for separator in _PUNCTUATION:
        rows = splits(separator) if _DELIMITERS[separator] in text and not re.search(r"\d", lines[0]) else []
        if len(rows) > 1 and {len(row) for row in rows} == {max(2, len(rows[0]))} and not any(hold_values(rows)):
            return separator
    if _is_aligned(lines) or _has_header(splits("spaces")):
        return "spaces"
    # Otherwise, whichever leaves the most of the text in cells that make sense. Of equals, the earlier is likelier.
    order: list[Separator] = ["none", *_PUNCTUATION, "spaces"]
    best = max(order, key=lambda separator: _sense(splits(separator), hints))
    return _within_numbers([row[0] for row in splits("none")], options, hints) if best == "none" else best


def _is_one_column(lines: list[str], options: TableOptions, hints: Hints) -> bool:
    """Whether, above numbers such as 12,5, the comma in 'Time, h' or 'Failures, lot A' is mere punctuation."""
    names = [line for line in lines if not is_number(line)]
    if not 0 < len(names) < len(lines) or any(is_number(cell) for name in names for cell in _split(name, "comma")):
        return False
    _, spaced, last = names[-1].rpartition(", ")
    if options.decimal_mark == "comma" or (spaced and last in ("h", "min", "s")):
        return True
    if not spaced or options.decimal_mark or hints.heads(last) & ~Heads.DATES in (Heads.CODES, Heads.NUMBERS):
        return False
    raise AmbiguousFile(
        f"{quoted(names[-1])} could head two columns, or one with decimal commas.",
        "/separator",
        [("comma", "Two columns"), ("none", "One number on each line")],
    )


def _sense(rows: list[list[str]], hints: Hints) -> int:
    rows = list(compress(rows, hold_values(rows)))
    usual = median_high(map(len, rows)) if rows else 0
    cells = [cell for row in rows if len(row) <= usual for cell in row]
    return sum(sum(map(str.isalnum, cell)) for cell in cells if cell and (is_value(cell) or hints.is_code(cell)))


def _within_numbers(lines: list[str], options: TableOptions, hints: Hints) -> Separator:
    """The separator where each line reads as one number, though '12,5' or '1 234' could also be two."""
    numbers = [line for line in lines if is_number(line)]
    titled = bool(lines) and not is_number(lines[0])
    spaced = [line for line in numbers if re.search(r"\d \d", line)]
    if spaced and not titled:
        if len(lines) == 1:
            return "spaces"
        raise AmbiguousFile(
            f"{quoted(spaced[0])} could be one number or several.",
            "/separator",
            [("none", "One number on each line"), ("spaces", "Spaces separate the numbers")],
        )
    if not numbers or not all("," in line for line in numbers):
        return "none"
    if len(lines) == 1 and lines[0].count(",") > 1:
        return "comma"
    if options.decimal_mark:
        fits = all(readings(line)[options.decimal_mark == "comma"] is not None for line in numbers)
        return "none" if fits else "comma"
    tails = {line.rpartition(",")[2] for line in numbers}
    if tails <= {"0", "1"} and (hints.has_flags or (len(tails) == 2 and not titled)):
        return "comma"
    leading_zero = any(re.search(r",0\d", line) for line in numbers)
    if (titled and tails != {"0", "1"}) or leading_zero or set(words(numbers[0])) & UNITS:
        return "none"
    raise AmbiguousFile(
        f"The comma in {quoted(numbers[0])} could be a decimal mark, or could separate thousands or two columns.",
        "/decimal_mark",
        [("comma", "The comma is a decimal mark"), ("point", "The comma separates thousands or columns")],
    )
