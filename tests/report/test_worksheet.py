import datetime as dt
import io
import random
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from xlmss.report.cells import Formula, Pen
from xlmss.report.style import Style
from xlmss.report.worksheet import QuickWorksheet


def sheet_xml(kind):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Cells", kind)
        for row, look in enumerate((None, book.add_format(), book.add_format({"bold": True}))):
            sheet.write_row(
                row, 25, [0, -1 / 3, 1e21, "<a & b>", "=1+1", dt.date(2027, 1, 4), True, None], look
            )
    return re.sub(rb' spans="[^"]*"', b"", zipfile.ZipFile(buffer).read("xl/worksheets/sheet1.xml"))


def test_the_short_cut_writes_what_the_library_would():
    assert sheet_xml(QuickWorksheet) == sheet_xml(Worksheet)


VALUES = [1, 1.0, True, -0.5, "1", "<a & b>", "=1+1", "", None, dt.date(2027, 1, 4), dt.time(8, 30)]


@pytest.mark.parametrize("values", [VALUES, [*VALUES, "<r>rich</r>", Formula("=1+1", 2)]])
@pytest.mark.parametrize("way", ["column", "last rows"])
def test_whole_columns_read_back_as_if_each_cell_had_been_written(values, way):
    dice = random.Random(1)
    columns = [dice.choices(values, k=60) for _ in range(28)]
    look, buffer = Style(bold=True), io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        pen, plain, quick = Pen(book), book.add_worksheet("a"), book.add_worksheet("b", QuickWorksheet)
        for at, cells in enumerate(columns):
            pen.write(quick, 0, at, "Header", look)
            for row, value in enumerate(["Header", *cells]):
                pen.write(plain, row, at, value, look)
            if way == "column":
                pen.write_column(quick, 1, at, cells, look)
        if way == "last rows":
            made = [
                [pen.cell(quick, 1, at, each, look) for each in cells] for at, cells in enumerate(columns)
            ]
            quick.put_last_rows(1, made)
    expected, found = (
        (sheet.calculate_dimension(), [(c.value, c.number_format, c.font.b) for row in sheet for c in row])
        for sheet in openpyxl.load_workbook(buffer, read_only=True)
    )
    assert found == expected
