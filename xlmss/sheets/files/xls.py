"""Workbooks of Excel 97 to 2003."""

import io

import xlrd

from xlmss.sheets.files.refusals import damaged, protected, refusal
from xlmss.sheets.files.serials import cell_for, format_kind
from xlmss.sheets.grid import Grid, Unreadable

# A password turns a modern workbook into a file of the old kind, with one stream of this name.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


class XlsSource:
    def __init__(self, name: str, data: bytes) -> None:
        if _ENCRYPTED in data:
            raise protected(name)
        try:
            book = xlrd.open_workbook(
                file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
            )
        except Exception as error:  # xlrd fails in many ways on a damaged file
            if "encrypted" in str(error):
                raise protected(name) from error
            if "Can't find workbook" in str(error):
                raise refusal(
                    name, "This Office file is not a workbook.", "Choose the table itself."
                ) from error
            raise damaged(name) from error
        self.name, self.sheet_names, self._book = name, book.sheet_names(), book
        codes = {key: each.format_str for key, each in book.format_map.items()}
        self._kinds = [format_kind(xf.format_key, codes.get(xf.format_key)) for xf in book.xf_list]

    def grid(self, sheet: str) -> Grid:
        found = self._book.sheet_by_name(sheet)
        rows = [[self._value(cell) for cell in row] for row in found.get_rows()]
        merged = tuple((top, left, bottom - 1, right - 1) for top, bottom, left, right in found.merged_cells)
        return Grid(sheet, rows, bool(self._book.datemode), merged)

    def _value(self, cell: xlrd.sheet.Cell) -> object:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and cell.xf_index < len(self._kinds):
            return cell_for(cell.value, self._kinds[cell.xf_index], bool(self._book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Unreadable(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
