"""From a file to grids of cells. What a file is, is told from its content and not from its name."""

import itertools
import os
import re
from pathlib import Path
from typing import BinaryIO

from xlmss.model.words import did_you_mean
from xlmss.sheets.files.delimited import CsvSource
from xlmss.sheets.files.library import open_archive, refusing_damage
from xlmss.sheets.files.ods import OdsSource
from xlmss.sheets.files.refusals import refusal, too_large
from xlmss.sheets.files.xlsb import XlsbSource
from xlmss.sheets.files.xlsx import Parts, XlsxSource
from xlmss.sheets.grid import Grid, Source
from xlmss.sheets.schema.limits import LARGEST_FILE, MEGABYTE

_ZIP, _COMPOUND = b"PK", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(
    rb"<(?:\?xml|\?mso|!doctype|!--|(?:html|head|meta|style|body|div|table|title|h\d|(?:ss:)?workbook)\b)"
    rb"|mime-version:"
)
_NO_TABLES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"7z\xbc\xaf": "a compressed archive",
    b"Rar!": "a compressed archive",
    b"SQLite format": "a database",
    b"{\\rtf": "a text document",
}


def open_source(path: Path | str | Source) -> Source:
    """The file is read whole and closed, so that nothing stays locked. Its sheets are parsed on demand."""
    if not isinstance(path, str | os.PathLike):
        return path
    name, data = Path(path).name, _read(Path(path))
    if data.startswith(_ZIP) and data[2:3] < b"\x09":  # a CSV file may begin with a column named PK
        return _zipped(name, data)
    if data.startswith(_COMPOUND):
        from xlmss.sheets.files.xls import XlsSource  # xlrd is seldom needed

        return XlsSource(name, data)
    for signature, what in _NO_TABLES.items():
        if data.startswith(signature):
            raise refusal(name, f"This is {what}, not a workbook or a CSV file.", "Choose the table itself.")
    if _MARKUP.match(data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()):
        from xlmss.sheets.files.markup import markup_source  # seldom needed

        return markup_source(name, data)
    return CsvSource(name, data)


def grid_of(source: Source, sheet: str, encoding: str | None, most_rows: int) -> Grid:
    """A sheet of any source. A CSV file takes the Encoding setting. A workbook gives up past the limit."""
    if isinstance(source, CsvSource):
        return source.decoded(encoding)
    return (
        source.grid(sheet, most_rows) if isinstance(source, XlsxSource | XlsbSource) else source.grid(sheet)
    )


def _zipped(name: str, data: bytes) -> Source:
    with refusing_damage(name):
        parts = Parts(name, open_archive(name, data))
        if "mimetype" in parts.paths and b"opendocument.spreadsheet" in next(parts.chunks("mimetype"), b""):
            return OdsSource(parts, data)
        if parts.main.startswith("xl/") or "workbook" in parts.main:
            return (XlsbSource if parts.main.endswith(".bin") else XlsxSource)(parts, data)
    remedy = "If it is a zip archive, unpack it and choose the file inside."
    raise refusal(name, "This is not a workbook, whatever its name says.", remedy)


def _read(path: Path) -> bytes:
    if path.name.startswith("~$"):
        raise refusal(path.name, "This is Excel's lock file, not a workbook.", f"Choose '{path.name[2:]}'.")
    try:
        if path.is_dir():
            raise refusal(str(path), "This is a folder.", "Choose a file in it.")
        with path.open("rb") as file:
            data = _within_limit(file) if path.stat().st_size <= LARGEST_FILE else None
    except (FileNotFoundError, NotADirectoryError):
        raise refusal(str(path), "There is no such file.", _nearest(path) or "Check its path.") from None
    except OSError as error:
        remedy = "Close it in other programs, and check that you may read it."
        raise refusal(str(path), f"The file cannot be opened ({error.strerror}).", remedy) from error
    if data is None or len(data) > LARGEST_FILE:
        raise too_large(path.name, "The file", LARGEST_FILE)
    if not data:
        raise refusal(path.name, "The file is empty.", "Export or copy it again.")
    return data


def _within_limit(file: BinaryIO) -> bytes:
    """In pieces, since Windows commits all the memory that a read asks for. A pipe does not tell its size."""
    pieces = iter(lambda: file.read(MEGABYTE), b"")
    return b"".join(itertools.islice(pieces, LARGEST_FILE // MEGABYTE + 1))


def _nearest(path: Path) -> str:
    try:
        return did_you_mean(path.name, (other.name for other in path.parent.iterdir()))
    except OSError:
        return ""
