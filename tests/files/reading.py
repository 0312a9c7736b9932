"""Reading a file in a test, and workbooks to read."""

import datetime
import io
import math
from urllib.parse import urlencode

import odf.opendocument
import odf.table
import odf.text
import openpyxl
import pytest
import xlwt

from lotproof.api.schemas.file_options import FileOptions
from lotproof.api.transport.query import parse_query
from lotproof.datasets.lives.mapping import LifeMapping, LifeOptions, parse_mapping
from lotproof.datasets.lives.reading import read_lives
from lotproof.errors import AmbiguousFile
from lotproof.guessing.lives.reader import read_file
from lotproof.tables.options import FileLimits, TableOptions
from lotproof.tables.upload import Upload

LIMITS = FileLimits(unpacked_bytes=2**24, observations=10_000, levels=1000)


def read(content, query="", limits=LIMITS):
    options = parse_query(FileOptions, query.encode()).to_core()
    return read_file(content.encode() if isinstance(content, str) else content, options, limits)


def replayed(content, reading):
    """The lives that the reading's mapping gives through `tables` and `datasets`, which have no words for roles."""
    stored, given = parse_mapping(str(reading.roles.stored())), reading.roles.asked
    options = LifeOptions(stored.table_options(TableOptions(skip_rows=given.table.skip_rows)), as_of=given.as_of)
    upload = Upload(
        content.encode() if isinstance(content, str) else content, options.table, LIMITS, options.hints(stored)
    )
    roles = LifeMapping(upload.table(options.table), options)
    roles.restore(stored)
    assert roles.table.assumptions == []
    return read_lives(roles)


def lines(text):
    """In the tests' files, ' / ' is a line break."""
    return text.replace(" / ", "\n") + "\n"


def units(content, query=""):
    """The observations in short: '5 7+ <2 3..4x6' is a failure, a suspension, a left-censored unit and six more.

    '5@2:seal' was watched from age 2, and failed by the mode 'seal'.
    Every fixture is read twice: by the proposer, and by its mapping alone.
    """
    reading = read(content, query)
    assert in_short(replayed(content, reading)) == in_short(reading.lives)
    return in_short(reading.lives)


def in_short(lives):
    shown = []
    for lower, upper, count, _, entry, mode in zip(*lives.observations, strict=True):
        text = f"{lower:.12g}"
        if upper != lower:
            text = f"{text}+" if math.isinf(upper) else f"{text}..{upper:.12g}" if lower else f"<{upper:.12g}"
        text += f"@{entry:g}" * bool(entry) + (f":{lives.modes[mode]}" if mode >= 0 else "")
        shown.append(text if count == 1 else f"{text}x{count:.0f}")
    return " ".join(shown)


def warned(content, query=""):
    return [warning.code for warning in read(content, query).table.warnings]


def remedy(content, warning, query=""):
    """The query that the warning's first remedy makes."""
    return urlencode(next(found for code, found in read(content, query).table.remedies if code == warning).options)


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
