"""XlsxWriter's worksheet, with short cuts for the cells that make up nearly all of a large file."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from xlmss.model.columns import once_each

_ROW = "\0"  # stands for a row's number
_letters = cache(xl_col_to_name)


class QuickWorksheet(Worksheet):  # type: ignore[misc]
    """The library still decides what each cell becomes. This only spares it the repetition."""

    _last_rows: tuple[int, Sequence[Sequence[Any]]] = (0, ())

    def taken(self, row: int, column: int) -> Any:
        """The cell that was just written there. The place is then empty."""
        return self.table[row].pop(column, None)

    def put_column(self, top: int, column: int, cells: Sequence[Any]) -> None:
        """Cells from `taken`, downwards. None leaves a gap."""
        table, last = self.table, top
        for row, cell in zip(range(top, self.xls_rowmax), cells, strict=False):
            if cell is not None:
                table[last := row][column] = cell
        if last > top:
            self._check_dimensions(last, column)

    def put_last_rows(self, top: int, columns: Sequence[Sequence[Any]]) -> None:
        """Like `put_column` from column A on, and quicker. Nothing else may go into these rows, or below."""
        self._last_rows = top, columns
        if columns and columns[0]:
            self._check_dimensions(min(top + len(columns[0]), self.xls_rowmax) - 1, 0)

    def _write_rows(self) -> None:
        top, columns = self._last_rows
        pieces = [once_each(partial(_xml, _letters(at)), cells) for at, cells in enumerate(columns)]
        if any(None in each for each in pieces):
            for column, cells in enumerate(columns):
                self.put_column(top, column, cells)
            pieces = []
        if pieces:
            self.dim_rowmax = top - 1  # which has been written by now
        super()._write_rows()
        for row, cells in zip(range(top + 1, self.xls_rowmax + 1), zip(*pieces, strict=True), strict=False):
            self.fh.write(f'<row r="{_ROW}">{"".join(cells)}</row>'.replace(_ROW, str(row)))

    def _calculate_spans(self) -> None:
        self.row_spans: dict[int, str] = {}  # an optional hint to readers, which takes a look at every cell

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        """The library would escape each cell's address and style number."""
        if xml := _xml(_letters(col), cell, row + 1):
            self.fh.write(xml)
        else:
            super()._write_cell(row, col, cell)


def _xml(letters: str, cell: Any, row: int | str = _ROW) -> Any:
    """None unless the cell is of a simple kind."""
    if cell is None:
        return ""
    kind = type(cell).__name__
    if not cell.format or kind not in ("Number", "Datetime", "String", "Blank"):
        return None
    start = f'<c r="{letters}{row}" s="{cell.format._get_xf_index()}"'
    if kind == "String":
        return f'{start} t="s"><v>{cell.string}</v></c>'
    return f"{start}/>" if kind == "Blank" else f"{start}><v>{cell.number:.16G}</v></c>"
