"""The cells of a file, whatever its format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, TypeAlias

import numpy as np
from numpy.dtypes import StringDType
from numpy.typing import NDArray

from lotproof.arrays import Integers, Mask
from lotproof.errors import UnreadableFile
from lotproof.tables.options import FileLimits, Separator

# Of numpy's StringDType, in which a short string takes 16 bytes: a quarter of what a Python string does.
Cells: TypeAlias = NDArray[Any]
_BATCH_ROWS = 500
# As many as a spreadsheet has.
_MOST_COLUMNS = 16_384
_LONGEST_LINE = 2**20


@dataclass(frozen=True)
class Worksheet:
    """A rectangle of cells. Row i is the row that a spreadsheet would number i + 1."""

    cells: Cells
    widths: Integers
    """How many cells each row was written with."""
    stored_numbers: Mask
    """Cells that a workbook holds as numbers, so that no decimal mark applies to them."""
    separator: Separator | None = None
    encoding: str | None = None
    format: str = "text"
    name: str | None = None
    sheet_names: Sequence[str] = ()
    """Of its workbook."""
    merged: Mask | None = None
    """Cells that only repeat the one above, with which they are merged."""
    serial_shift: int = 0
    """The days by which the workbook's serial dates start later than usual."""


def sheet_from_rows(rows: Iterable[Sequence[str]], limits: FileLimits, separator: Separator) -> Worksheet:
    batches: list[Cells] = []
    widths: list[int] = []
    width, rows = 1, iter(rows)
    while batch := list(islice(rows, _BATCH_ROWS)):
        widths += map(len, batch)
        width = max(width, max(widths[-len(batch) :]))
        _check_size(len(widths), width, limits)
        batches.append(np.array(list(map(str.strip, chain.from_iterable(batch))), dtype=StringDType()))
    return _filled(batches, widths, width, separator)


def sheet_from_unquoted(text: str, delimiter: str, limits: FileLimits, separator: Separator) -> Worksheet:
    """The cells of text without quotation marks, in half the time, since no list is made for each row."""
    _check_size(text.count("\n"), 1, limits)
    lines = text.removesuffix("\n").split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        raise UnreadableFile(f"A row is too long: at most {_LONGEST_LINE:,} characters are read.")
    widths = [line.count(delimiter) + 1 if line else 0 for line in lines]
    width = max(max(widths), 1)
    _check_size(len(widths), width, limits)
    blocks = (delimiter.join(filter(None, lines[at : at + _BATCH_ROWS])) for at in range(0, len(lines), _BATCH_ROWS))
    batches = (list(map(str.strip, block.split(delimiter))) if block else [] for block in blocks)
    return _filled(batches, widths, width, separator)


def _check_size(rows: int, width: int, limits: FileLimits) -> None:
    if rows * width > limits.cells:
        raise limits.too_large(f"The file spans at least {rows:,} rows by {width:,} columns")
    if width > _MOST_COLUMNS:
        raise limits.too_large(f"A row has {width:,} cells (at most {_MOST_COLUMNS:,} are read)")


def _filled(batches: Iterable[Cells | list[str]], widths: list[int], width: int, separator: Separator) -> Worksheet:
    """The worksheet of these batches. Each holds the cells of `_BATCH_ROWS` rows, one after another."""
    lengths = np.array(widths, dtype=np.int64)
    cells = np.zeros((lengths.size, width), dtype=StringDType())
    for index, written in enumerate(batches):
        block = slice(index * _BATCH_ROWS, (index + 1) * _BATCH_ROWS)
        if len(written) == cells[block].size:
            cells[block].reshape(-1)[:] = written
        else:
            cells[block][np.arange(width) < lengths[block, None]] = np.asarray(written, dtype=StringDType())
    return Worksheet(cells, lengths, np.zeros(cells.shape, dtype=bool), separator)


def shorten(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def quoted(text: str) -> str:
    """The user's text, fit for a message."""
    return "'" + shorten(" ".join(text.split())) + "'"


def listing(items: Iterable[str], most: int = 12) -> str:
    shown = list(islice(items, most + 1))
    return ", ".join(shown[:most]) + (", …" if len(shown) > most else "")
