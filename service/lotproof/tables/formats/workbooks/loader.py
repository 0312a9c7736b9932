"""Loads a workbook in a process of its own, with pickles piped. Arguments: PARENT_PID MEMORY_BYTES MOST_CELLS.

calamine allocates whatever a file's extents or repeats call for, and aborts the process when it cannot. Here the
allocation is refused by a memory limit, and the abort harms nothing.
"""

import ctypes
import gc
import os
import pickle
import signal
import sys
from contextlib import suppress
from io import BytesIO
from itertools import chain

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from lotproof.tables.formats.workbooks.amendments import Amendments, Grid, fill_merged, mark

_CPU_SECONDS = 60
_PR_SET_PDEATHSIG = 1


def _restrain(parent: int, memory_bytes: int) -> None:
    if sys.platform == "linux":
        # A worker is killed at its deadline. Only the kernel can then end this process in the middle of calamine.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:
            sys.exit("The parent has already ended.")
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_AS: memory_bytes, resource.RLIMIT_CPU: _CPU_SECONDS, resource.RLIMIT_CORE: 0}
        for kind, limit in limits.items():
            # Refused where a tighter limit is already in force.
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (limit, limit))


def _grid(sheet: CalamineSheet, amendments: Amendments, most_cells: int) -> Grid:
    if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > most_cells:
        raise MemoryError
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
    mark(rows, amendments.marks, most_cells)
    fill_merged(rows, merged := sheet.merged_cell_ranges or amendments.merged)
    return (len(rows[0]) if rows else 1), list(chain.from_iterable(rows)), merged


def _amendments(content: bytes, file_format: str) -> dict[int, Amendments]:
    # Imported only when needed, since every workbook pays for this process's start.
    if file_format == "xls":
        from lotproof.tables.formats.workbooks import xls

        return xls.find_amendments(content)
    if file_format == "ods":
        from lotproof.tables.formats.workbooks import ods

        return ods.find_amendments(content)
    return {}


def _load(content: bytes, file_format: str, wanted: str | None, most_cells: int) -> object:
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if wanted is None:
        chosen = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    else:
        chosen = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        chosen = chosen or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    grids, amendments = {}, _amendments(content, file_format)
    for name in chosen:
        amended = amendments.get(book.sheet_names.index(name), Amendments())
        grids[name] = _grid(book.get_sheet_by_name(name), amended, most_cells)
        most_cells -= len(grids[name][1])
    return names, grids, amendments.get(-1, Amendments()).from_1904


if __name__ == "__main__":
    gc.disable()
    _restrain(int(sys.argv[1]), int(sys.argv[2]))
    try:
        content, file_format, wanted = pickle.load(sys.stdin.buffer)
        pickle.dump(_load(content, file_format, wanted, int(sys.argv[3])), sys.stdout.buffer)
    except PasswordError:
        sys.exit("PasswordError")
