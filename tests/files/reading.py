"""Reading a file in a test, and workbooks to read."""

import datetime
import io
import math
from urllib.parse import parse_qs

import odf.opendocument
import odf.table
import odf.text
import openpyxl
import pytest
import xlwt

from lotproof.api.schemas.files import FileOptions
from lotproof.errors import AmbiguousFile
from lotproof.files.options import FileLimits
from lotproof.files.reader import read_file

LIMITS = FileLimits(unpacked_bytes=2**24, observations=10_000, shortest_time=1e-100, longest_time=1e100, levels=1000)
REPEATABLE = {"failure_code", "censored_code", "left_censored_code", "filter", "skip_rows", "split_by"}


def read(content, query="", limits=LIMITS):
    given = {name: values if name in REPEATABLE else values[0] for name, values in parse_qs(query).items()}
    return read_file(content.encode() if isinstance(content, str) else content, FileOptions(**given).to_core(), limits)


def lines(text):
    """In the tests' files, ' / ' is a line break."""
    return text.replace(" / ", "\n") + "\n"


def units(content, query=""):
    """The observations in short: '5 7+ <2 3..4x6' is a failure, a suspension, a left-censored unit and six more.

    '5@2:seal' was watched from age 2, and failed by the mode 'seal'.
    """
    reading, shown = read(content, query), []
    for lower, upper, count, _, entry, mode in zip(*reading.observations, strict=True):
        text = f"{lower:.12g}"
        if upper != lower:
            text = f"{text}+" if math.isinf(upper) else f"{text}..{upper:.12g}" if lower else f"<{upper:.12g}"
        text += f"@{entry:g}" * bool(entry) + (f":{reading.modes[mode]}" if mode >= 0 else "")
        shown.append(text if count == 1 else f"{text}x{count:.0f}")
    return " ".join(shown)


def warned(content, query=""):
    return [warning.code for warning in read(content, query).table.warnings]


def asked(content, query=""):
    """The option that the reader asks for, and its choices."""
    with pytest.raises(AmbiguousFile) as question:
        read(content, query)
    return question.value.pointer[1:], [value for value, _ in question.value.choices]


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def xlsx_book(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def xlsx(**sheets):
    return saved(xlsx_book(**sheets))


def xls_book(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if isinstance(cell, datetime.date):
                    sheet.write(r, c, cell, xlwt.easyxf(num_format_str="dd/mm/yyyy"))
                elif cell is not None:
                    sheet.write(r, c, cell)
    return book


def xls(**sheets):
    return saved(xls_book(**sheets))


def ods(**sheets):
    book = odf.opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = odf.table.Table(name=name)
        for row in rows:
            line = odf.table.TableRow()
            for cell in row or [None]:
                line.addElement(_ods_cell(cell))
            table.addElement(line)
        book.spreadsheet.addElement(table)
    return saved(book)


def _ods_cell(value):
    if value is None:
        return odf.table.TableCell()
    if isinstance(value, bool):
        return odf.table.TableCell(valuetype="boolean", booleanvalue=str(value).lower())
    if isinstance(value, datetime.date):
        return odf.table.TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, dict):
        return odf.table.TableCell(**value)
    if not isinstance(value, str):
        return odf.table.TableCell(valuetype="float", value=value)
    cell = odf.table.TableCell(valuetype="string")
    cell.addElement(odf.text.P(text=value))
    return cell
