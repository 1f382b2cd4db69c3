import datetime as dt
import io
import zipfile

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from xlmss.report.worksheet import QuickWorksheet


def sheet_xml(kind):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Cells", kind)
        for row, look in enumerate((None, book.add_format(), book.add_format({"bold": True}))):
            sheet.write_row(
                row, 25, [0, -1 / 3, 1e21, "<a & b>", "=1+1", dt.date(2027, 1, 4), True, None], look
            )
    return zipfile.ZipFile(buffer).read("xl/worksheets/sheet1.xml")


def test_the_short_cut_writes_what_the_library_would():
    assert sheet_xml(QuickWorksheet) == sheet_xml(Worksheet)
