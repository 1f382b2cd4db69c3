"""The parts of an .xlsx or .xlsm workbook: its sheets' names, its shared text and its number formats.

The libraries do not do here. Calamine reads error cells and uncalculated formulas as blanks, and fills
memory up to a stray cell in the last row. Openpyxl needs a second pass to find such formulas, and is slow.
"""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO
from xml.etree.ElementTree import Element, ParseError, fromstring

from xlmss.sheets.files.bulk import in_bulk
from xlmss.sheets.files.refusals import SAVE_AGAIN, damaged, protected, refusal, too_large
from xlmss.sheets.files.serials import format_kind
from xlmss.sheets.files.worksheet import SheetReader, rich_text
from xlmss.sheets.files.xml_stream import Stream, without_doctype
from xlmss.sheets.grid import Grid
from xlmss.sheets.schema.limits import LARGEST_PART, LARGEST_UNPACKED, MOST_ROWS

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    EOFError,
    OSError,
    LookupError,
    ValueError,
    RuntimeError,
)


class XlsxSource:
    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self._grids: dict[str, Grid] = {}
        with _refusing_damage(name):
            self._zip = zipfile.ZipFile(io.BytesIO(data))
            self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
            self._check_archive()
            main = next((path for kind, path in self._links("").values() if kind == "officeDocument"), "")
            if main.endswith(".bin") or "content.xml" in self._parts:
                raise refusal(
                    name, "This is an .xlsb or OpenDocument file, which cannot be read.", SAVE_AGAIN
                )
            if not main.startswith("xl/") and "workbook" not in main:
                remedy = "If it is a zip archive, unpack it and choose the file inside."
                raise refusal(name, "This is not a workbook, whatever its name says.", remedy)
            self._read_workbook(main)

    def grid(self, sheet: str, most_rows: int = MOST_ROWS) -> Grid:
        if sheet not in self._grids:
            with _refusing_damage(sheet), in_bulk(), self._open(self._sheets[sheet]) as part:
                reader = SheetReader(sheet, self._strings, self._kinds, self._date_1904, self._stale)
                self._grids[sheet] = reader.read(part, most_rows)
        return self._grids[sheet]

    def _check_archive(self) -> None:
        # zipfile never unpacks more than a part declares, so the declared sizes can be trusted.
        if sum(part.file_size for part in self._zip.infolist()) > LARGEST_UNPACKED:
            raise too_large(self.name, "Unpacked, the workbook", LARGEST_UNPACKED)
        if any(part.flag_bits & 1 for part in self._zip.infolist()):
            raise protected(self.name)

    def _read_workbook(self, main: str) -> None:
        book, links = self._tree(main), self._links(main)
        self._sheets = {}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            if link in links and links[link][0] == "worksheet":
                self._sheets[sheet.attrib["name"]] = links[link][1]
        self.sheet_names = list(self._sheets)
        self._date_1904 = _is_set(book, "workbookPr", "date1904")
        # A program that cannot calculate asks Excel to, and may store 0 for every formula meanwhile.
        self._stale = _is_set(book, "calcPr", "fullCalcOnLoad")
        paths = {kind: path for kind, path in links.values() if path in self._parts}
        self._kinds = self._format_kinds(paths["styles"]) if "styles" in paths else {}
        self._strings: list[str] = []
        if "sharedStrings" in paths:
            with in_bulk(), self._open(paths["sharedStrings"]) as part:
                self._strings = [rich_text(item) for batch in Stream(part, "si").batches() for item in batch]

    def _format_kinds(self, path: str) -> dict[str, str]:
        """By a cell's style, where that is not a plain number."""
        styles = self._tree(path)
        codes = {f.get("numFmtId"): f.get("formatCode") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
        numbers = [style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf")]
        kinds = (format_kind(int(number), codes.get(number)) for number in numbers)
        return {str(style): kind for style, kind in enumerate(kinds) if kind}

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of what a part refers to, by the link's id."""
        folder, name = posixpath.split(part)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        links = {}
        for link in self._tree(path) if path in self._parts else ():
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"].replace("\\", "/")))
            links[link.attrib["Id"]] = (link.attrib["Type"].rpartition("/")[2], target.lstrip("/").lower())
        return links

    def _tree(self, path: str) -> Element:
        if self._parts[path].file_size > LARGEST_PART:
            raise too_large(self.name, "The workbook's list of sheets or styles", LARGEST_PART)
        return fromstring(without_doctype(self._zip.read(self._parts[path])))

    def _open(self, path: str) -> IO[bytes]:
        return self._zip.open(self._parts[path])


def _is_set(book: Element, element: str, attribute: str) -> bool:
    return any(each.get(attribute) in ("1", "true") for each in book.iterfind("{*}" + element))


@contextmanager
def _refusing_damage(place: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise damaged(place) from error
