"""XlsxWriter's worksheet, with short cuts for the cells that make up nearly all of a large file."""

from collections.abc import Iterable
from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet


class QuickWorksheet(Worksheet):  # type: ignore[misc]
    """The library still decides what each cell becomes. This only spares it the repetition."""

    def taken(self, row: int, column: int) -> Any:
        """What was just written there, for `put_column`. The place is then empty."""
        return self.table[row].pop(column, None)

    def put_column(self, top: int, column: int, cells: Iterable[Any]) -> None:
        """Cells from `taken`, downwards. None leaves a gap."""
        table, last = self.table, top
        for row, cell in zip(range(top, self.xls_rowmax), cells, strict=False):
            if cell is not None:
                table[last := row][column] = cell
        self._check_dimensions(last, column)

    def _write_rows(self) -> None:
        if self.comments or not hasattr(self, "row_info"):  # another version of the library
            super()._write_rows()
            return
        write, letters = self.fh.write, [xl_col_to_name(each) for each in range((self.dim_colmax or 0) + 1)]
        endings: dict[int, str] = {}
        for row in sorted({row for row, cells in self.table.items() if cells} | self.row_info.keys()):
            number, cells = str(row + 1), self.table[row]
            if row in self.row_info:
                self._write_row(row, None, self.row_info[row])
            else:
                write(f'<row r="{number}">')
            for column in sorted(cells):
                if (ending := endings.get(id(cell := cells[column]))) is None:
                    ending = endings[id(cell)] = _ending(cell)
                if ending:
                    write(f'<c r="{letters[column]}{number}{ending}')
                else:
                    self._write_cell(row, column, cell)
            write("</row>")


def _ending(cell: Any) -> str:
    """The XML that follows a cell's address, if the cell is of a simple kind."""
    kind = type(cell).__name__
    if not cell.format or kind not in ("Number", "Datetime", "String", "Blank"):
        return ""
    start = f'" s="{cell.format._get_xf_index()}"'
    if kind == "String":
        return f'{start} t="s"><v>{cell.string}</v></c>'
    return f"{start}/>" if kind == "Blank" else f"{start}><v>{cell.number:.16G}</v></c>"
