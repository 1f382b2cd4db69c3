"""From a file to grids of cells. What a file is, is told from its content and not from its name."""

from pathlib import Path

from xlmss.sheets.files.delimited import CsvSource
from xlmss.sheets.grid import Grid, MemorySource, Source


def open_source(path: Path) -> Source:
    path = Path(path)
    data = path.read_bytes()
    if data[:2] != b"PK":
        return CsvSource(path.name, data)
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_path(path)
    grids = [Grid(n, book.get_sheet_by_name(n).to_python(skip_empty_area=False)) for n in book.sheet_names]
    return MemorySource(path.name, grids)


def grid_of(source: Source, sheet: str, encoding: str | None = None) -> Grid:
    """A sheet of any source. The Encoding setting matters to a CSV file alone."""
    return source.decoded(encoding) if isinstance(source, CsvSource) else source.grid(sheet)
