"""Loads a workbook in a process of its own: `python workbook_process.py MEMORY_BYTES MOST_CELLS`, with pickles piped.

calamine allocates whatever a file's extents or repeats call for, and aborts the process when it cannot. Here the
allocation is refused by a memory limit, and the abort harms nothing.
"""

import gc
import pickle
import sys
from contextlib import suppress
from io import BytesIO
from itertools import chain

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_CPU_SECONDS = 60


def _restrain(memory_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_AS: memory_bytes, resource.RLIMIT_CPU: _CPU_SECONDS, resource.RLIMIT_CORE: 0}
        for kind, limit in limits.items():
            # Refused where a tighter limit is already in force.
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (limit, limit))


def _grid(sheet: CalamineSheet, most_cells: int) -> tuple[int, list[object]]:
    if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > most_cells:
        raise MemoryError
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
    # A cell merged downwards speaks for every row that it spans.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return (len(rows[0]) if rows else 1), list(chain.from_iterable(rows))


def _load(content: bytes, wanted: str | None, most_cells: int) -> object:
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if wanted is None:
        chosen = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    else:
        chosen = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        chosen = chosen or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    grids = {}
    for name in chosen:
        grids[name] = _grid(book.get_sheet_by_name(name), most_cells)
        most_cells -= len(grids[name][1])
    return names, grids


if __name__ == "__main__":
    gc.disable()
    _restrain(int(sys.argv[1]))
    try:
        content, wanted = pickle.load(sys.stdin.buffer)
        pickle.dump(_load(content, wanted, int(sys.argv[2])), sys.stdout.buffer)
    except PasswordError:
        sys.exit("PasswordError")
