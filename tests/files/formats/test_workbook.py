import datetime
import io
import subprocess
import sys
import time
import zipfile
from contextlib import suppress

import psutil
import pytest
import xlsxwriter
import xlwt

from lotproof.errors import AmbiguousFile, InvalidRequest, LimitExceeded, UnreadableFile
from tests.files.reading import asked, ods, read, saved, units, warned, xls, xls_book, xlsx, xlsx_book

ROWS = [["Hours", "Failed"], [1.234, True], [2500, False]]
each_format = pytest.mark.parametrize("save", [xlsx, xls, ods])


def edited(content, part, old, new):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        assert old in source.read(part)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return result.getvalue()


@each_format
def test_the_one_sheet_with_numbers_is_read(save):
    content = save(About=[["Pump test"]], Data=ROWS, Empty=[])
    source = read(content).table.sheet
    assert units(content) == "1.234 2500+"
    assert (source.format, source.name, source.sheet_names) == (save.__name__, "Data", ["About", "Data", "Empty"])


@each_format
def test_several_sheets_with_numbers_are_a_question(save):
    content = save(North=ROWS, South=[[5], [7]])
    with pytest.raises(AmbiguousFile) as refusal:
        read(content)
    assert [value for value, _ in refusal.value.choices] == ["North", "South"]
    assert units(content, "sheet=south") == units(content, "sheet=2") == "5 7"
    with pytest.raises(InvalidRequest, match="'North', 'South'"):
        read(content, "sheet=West")


@each_format
def test_a_decimal_mark_applies_to_text_cells_only(save):
    assert units(save(Data=[["Hours"], [1.234], ["2,5"], ["1.500"]])) == "1.234 2.5 1500"


@each_format
def test_a_bad_cell_has_the_row_and_column_that_the_spreadsheet_shows(save):
    with pytest.raises(UnreadableFile, match=r"Row 4, column 2 \('Hours'\)"):
        read(save(Data=[[], [None, "Hours"], [None, 5], [None, "x"], [None, 7]]))


def test_merged_titles_are_skipped_and_cells_merged_downwards_fill_their_rows():
    book = xlsx_book(Data=[["Life test"], ["Supplier", "Hours"], ["Acme", 5], [None, 7], ["Bolt", 9]])
    book["Data"].merge_cells("A1:B1")
    book["Data"].merge_cells("A3:A4")
    assert units(saved(book), "filter=Supplier:Acme") == "5 7"


def test_a_hidden_sheet_is_read_only_when_asked_for():
    book = xlsx_book(Data=[[5], [7]], Old=[[1], [2]])
    book["Old"].sheet_state = "hidden"
    assert (units(saved(book)), units(saved(book), "sheet=Old")) == ("5 7", "1 2")


@pytest.mark.parametrize("cell", [datetime.date(2024, 3, 1), datetime.time(12, 30), datetime.timedelta(hours=30)])
def test_dates_and_durations_are_not_read_as_serial_numbers(cell):
    with pytest.raises(UnreadableFile, match=r"Row 3.*is a (date|duration)"):
        read(xlsx(Data=[["Hours"], [5], [cell]]))


def with_error_in_ods(rows):
    """With the attributes that LibreOffice writes."""
    plain = b' office:value-type="string"><text:p>error'
    failed = (
        b' xmlns:calcext="urn:calcext" office:value-type="string" office:string-value="" calcext:value-type="error"'
    )
    return edited(ods(Data=rows), "content.xml", plain, failed + b"><text:p>#DIV/0!")


def with_error_in_xls(rows):
    book = xls_book(Data=[row[:1] if row[1] == "error" else row for row in rows])
    book.get_sheet(0).row(2).set_cell_error(1, "#DIV/0!")
    return saved(book)


@pytest.mark.parametrize(
    "save",
    [
        lambda rows: xlsx(Data=[*rows[:2], [3, "#DIV/0!"]]),
        lambda rows: xlsx(Data=[*rows[:2], [3, "=A3+1"]]),
        with_error_in_xls,
        with_error_in_ods,
    ],
)
def test_a_formula_without_a_value_is_not_an_open_end(save):
    with pytest.raises(UnreadableFile, match="Row 3, column 2"):
        read(save([["Lower", "Upper"], [1, 2], [3, "error"]]))


def by_xlsxwriter(rows):
    """A formula is a pair of its text and the result that the writer supplies, if any."""
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write_formula(r, c, cell[0], None, cell[1]) if isinstance(cell, tuple) else sheet.write(
                    r, c, cell
                )
    return stream.getvalue()


@pytest.mark.parametrize("header", [["Hours", "Count"], ["Hours", "Censored"], ["Lower", "Upper"]])
@pytest.mark.parametrize(
    ("save", "formula"),
    [
        (by_xlsxwriter, "=A3-2"),
        (lambda rows: xlsx(Data=rows), "=A3-2"),
        (lambda rows: xls(Data=rows), xlwt.Formula("A3-2")),
        (lambda rows: ods(Data=rows), {"formula": "of:=[.A3]-2"}),
        (lambda rows: ods(Data=rows), {"formula": "of:=[.A3]-2", "valuetype": "float", "value": 0}),
    ],
)
def test_a_formula_that_was_never_calculated_is_neither_zero_nor_blank(header, save, formula):
    with pytest.raises(UnreadableFile, match=r"Row 3, column 2.*never calculated"):
        read(save([header, [1, 1], [3, formula]]))


def test_results_that_the_writer_supplied_are_read_even_if_some_are_zero():
    assert units(by_xlsxwriter([["Hours", "Censored"], [5, ("=A2>6", 0)], [7, ("=A3>6", 1)]])) == "5 7+"


def test_an_uncalculated_column_that_is_not_needed_is_only_named():
    content = by_xlsxwriter([["Hours", "Status", "Rate"], [5, "F", "=1/A2"], [7, "S", "=1/A3"]])
    assert (units(content), warned(content)) == ("5 7+", ["unused_columns"])


def test_an_error_on_another_sheet_does_not_matter():
    book = xls_book(Data=[["Lower", "Upper"], [1, 2], [3]], Scratch=[])
    book.get_sheet(1).row(2).set_cell_error(1, "#DIV/0!")
    assert units(saved(book)) == "1..2 3+"


def test_cells_merged_in_ods_or_in_blocks_fill_their_rows():
    merged = {"valuetype": "float", "value": 9, "numberrowsspanned": 2}
    assert units(ods(Notes=[["x"]], Data=[["Lower", "Upper"], [1, merged], [2], [3]])) == "1..9 2..9 3+"
    book = xlsx_book(Data=[["Lower", "Upper"], [1, 9], [2], [3], [4]])
    book["Data"].merge_cells("B2:C3")
    book["Data"].merge_cells("A5:B5")
    assert units(saved(book)) == "1..9 2..9 3+ 4"


@each_format
def test_typed_dates_are_read_without_a_question(save):
    day = datetime.date
    rows = [["Installed", "Failed"], [day(2021, 2, 3), day(2021, 3, 2)], [day(2021, 1, 4), day(2021, 4, 1)]]
    assert units(save(Cover=[["Printed", day(2024, 1, 1)]], Data=rows)) == "27 87"


def test_a_sheet_of_dates_is_a_rival_only_if_it_is_a_log():
    days = [[datetime.date(2021, 1, day), datetime.date(2021, 2, day)] for day in range(1, 9)]
    assert units(xlsx(Data=ROWS, Revisions=[["Issued", "Approved"], *days])) == "1.234 2500+"
    assert asked(xlsx(Data=ROWS, Log=[["Installed", "Failed"], *days])) == ("sheet", ["Data", "Log"])


def test_typed_durations_are_hours():
    cells = [datetime.timedelta(hours=812.5), datetime.time(12, 15), datetime.datetime(1900, 1, 2, 6)]
    assert units(xlsx(Data=[["Run time"], *([cell] for cell in cells)])) == "812.5 12.25 54"


def test_dates_that_a_spreadsheet_half_converted_are_suspected():
    rows = [
        ["Installed", "Failed"],
        [datetime.date(2021, 2, 3), "25/06/2021"],
        ["13/01/2021", datetime.date(2021, 9, 1)],
    ]
    assert warned(xlsx(Data=rows)) == ["dates_swapped_suspected"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux ends a process with its parent.")
def test_the_loader_ends_with_the_process_that_started_it():
    # The loader waits on a pipe that this test holds open, so nothing but its parent's end can stop it.
    start = (
        "import os, subprocess, sys; loader = 'lotproof.tables.formats.workbooks.loader'; "
        "subprocess.run([sys.executable, '-m', loader, str(os.getpid()), str(2**30), '9'])"
    )
    with subprocess.Popen([sys.executable, "-c", start], stdin=subprocess.PIPE) as worker:
        deadline = time.monotonic() + 30
        # The loader limits its memory after it has tied itself to its parent.
        while not (
            loaders := [c for c in psutil.Process(worker.pid).children() if c.rlimit(psutil.RLIMIT_AS)[0] == 2**30]
        ):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        worker.kill()
        with suppress(psutil.NoSuchProcess):
            while loaders[0].status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.05)


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    content = edited(xlsx(Data=ROWS), "xl/worksheets/sheet1.xml", b"<sheetData>", b"<sheetData>" + b" " * 2**24)
    assert len(content) < 50_000
    with pytest.raises(LimitExceeded, match=r"unpacks to 16,7.*LOTPROOF_MAX_UNPACKED_BYTES"):
        read(content)


def with_far_corner():
    book = xlsx_book(Data=ROWS)
    book["Data"]["XFD1048576"] = 1
    return saved(book)


def with_repeats():
    content = edited(
        ods(Data=[[5]]), "content.xml", b"<table:table-row", b'<table:table-row table:number-rows-repeated="1000000"'
    )
    return edited(content, "content.xml", b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="90"')


def with_far_corner_in_xls():
    book = xls_book(Data=ROWS)
    book.get_sheet(0).write(65535, 255, 1)
    return saved(book)


@pytest.mark.parametrize("make", [with_far_corner, with_repeats, with_far_corner_in_xls])
def test_a_small_file_that_spans_too_many_cells_is_refused(make):
    with pytest.raises(LimitExceeded, match="too large to load"):
        read(make())


@each_format
def test_a_workbook_cut_short_is_refused(save):
    content = save(Data=ROWS)
    with pytest.raises(UnreadableFile, match="damaged"):
        read(content[: len(content) // 3])


def test_another_kind_of_archive_is_refused():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("life.csv", "5\n7\n")
    with pytest.raises(UnreadableFile, match="zip archive"):
        read(stream.getvalue())
