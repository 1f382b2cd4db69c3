"""The copy of a result that may leave the hospital.

Nothing is deleted from the user's file, since a list of bad things is never complete. A new workbook is made
with clean input sheets, and the cells and charts of the result sheets are carried over into it.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, SubElement

from xlmss.mail.charts import own_charts
from xlmss.mail.looks import Looks
from xlmss.mail.package import Package, links_part, links_xml, to_xml
from xlmss.mail.result_sheet import SheetCleaner
from xlmss.mail.screening import Identifiers
from xlmss.model.errors import InputError, Problem
from xlmss.model.settings.groups import SETTINGS
from xlmss.report.book import render
from xlmss.report.canvas import Canvas
from xlmss.report.content import Page
from xlmss.sheets.files import open_source
from xlmss.sheets.inputs import Inputs
from xlmss.sheets.schema.hospital import SETTINGS_SHEET
from xlmss.sheets.schema.sheet import PRIVATE_MARK, RESULT_MARK, Rows
from xlmss.sheets.schema.workbook import INPUT_SHEETS

_CONTENT_TYPES = {
    "xl/drawings/drawing": "application/vnd.openxmlformats-officedocument.drawing+xml",
    "xl/charts/chart": "application/vnd.openxmlformats-officedocument.drawingml.chart+xml",
}


@dataclass(frozen=True)
class Attachment:
    content: bytes
    left_out: tuple[str, ...]  # sheets
    emptied: tuple[str, ...]  # cells that were added to a result sheet, or that name a patient


def clean_copy(file: Path, include_patients: bool = False) -> Attachment:
    contents = Inputs(open_source(file)).contents()
    try:
        with zipfile.ZipFile(file) as archive:
            return _copy(Package(archive), contents, include_patients, file.name)
    except (zipfile.BadZipFile, zlib.error, ParseError, LookupError, ValueError):
        message = f"'{file.name}' cannot be emailed in this form."
        raise InputError(Problem(message, "Open it and save it as an Excel workbook (.xlsx).")) from None


def _copy(source: Package, contents: Mapping[str, Rows], include_patients: bool, name: str) -> Attachment:
    results = {
        sheet: part
        for sheet, part in source.sheets()
        if part and _may_go(source.stamp(part), include_patients) and sheet not in contents
    }
    if not results:
        raise InputError(
            Problem(f"'{name}' holds no result to email.", "Run a command first, and email its result.")
        )
    inputs = _known_inputs(contents, include_patients)
    identifiers = Identifiers({} if include_patients else contents)
    dates_1904 = any(each.get("date1904") in ("1", "true") for each in source.workbook.iter("workbookPr"))
    with zipfile.ZipFile(
        io.BytesIO(render(_blank_pages(source, results), inputs, date_1904=dates_1904))
    ) as new:
        parts, target = {part: new.read(part) for part in new.namelist()}, Package(new)
        looks, strings = Looks(source.styles, target.styles), list(target.strings)
        footer = next(target.tree("xl/worksheets/sheet1.xml").iter("headerFooter"))
    cleaner = SheetCleaner(source, looks, identifiers, {*results, *inputs}, strings)
    emptied = []
    for number, (sheet, part) in enumerate(results.items(), start=1):
        tree = source.tree(part)
        cells = cleaner.clean(sheet, tree, footer)
        emptied += [f"{sheet}!{cell}" for cell in cells]
        _add_sheet(parts, number, tree, list(own_charts(source, sheet, part, cells, identifiers)))
    parts["xl/styles.xml"], parts["xl/sharedStrings.xml"] = to_xml(looks.tree()), _strings_xml(strings)
    left_out = (sheet for sheet, _ in source.sheets() if sheet not in results and sheet not in inputs)
    return Attachment(_zipped(parts), tuple(left_out), tuple(emptied))


def _may_go(stamp: str, include_patients: bool) -> bool:
    return stamp.startswith(RESULT_MARK) and (include_patients or PRIVATE_MARK not in stamp)


def _known_inputs(contents: Mapping[str, Rows], include_patients: bool) -> dict[str, Rows]:
    """A column or a setting that the user made up could hold anything."""
    known: dict[str, Rows] = {}
    for sheet in INPUT_SHEETS:
        if sheet.name in contents and (include_patients or not sheet.private):
            rows = [
                row
                for row in contents[sheet.name]
                if sheet is not SETTINGS_SHEET or row["Setting"] in SETTINGS
            ]
            known[sheet.name] = [{field.name: row.get(field.name) for field in sheet.columns} for row in rows]
    return known


def _blank_pages(source: Package, results: Mapping[str, str]) -> list[Page]:
    """They hold the result sheets' places, and the header rows to repeat in print."""
    names = [name for name, _ in source.sheets()]
    repeated = {
        names[int(each.get("localSheetId", "0"))]: rows
        for each in source.workbook.iter("definedName")
        if each.get("name") == "_xlnm.Print_Titles"
        and (rows := re.search(r"!\$(\d+):\$(\d+)", each.text or ""))
    }

    def draw(canvas: Canvas) -> None:
        if rows := repeated.get(canvas.sheet.name):
            canvas.sheet.repeat_rows(int(rows[1]) - 1, int(rows[2]) - 1)

    return [Page(name, "", draw) for name in results]


def _add_sheet(
    parts: dict[str, bytes], number: int, sheet: Element, charts: list[tuple[Element, Element]]
) -> None:
    part = f"xl/worksheets/sheet{number}.xml"
    if number == 1:
        for view in sheet.iter("sheetView"):
            view.set("tabSelected", "1")
    if charts:
        drawing, drawing_part = Element("xdr:wsDr"), f"xl/drawings/drawing{number}.xml"
        first = 1 + sum(name.startswith("xl/charts/") for name in parts)
        for offset, (anchor, chart) in enumerate(charts):
            next(anchor.iter("c:chart")).set("r:id", f"rId{offset + 1}")
            drawing.append(anchor)
            parts[f"xl/charts/chart{first + offset}.xml"] = to_xml(chart)
        targets = [f"../charts/chart{first + offset}.xml" for offset in range(len(charts))]
        parts[drawing_part], parts[links_part(drawing_part)] = to_xml(drawing), links_xml("chart", targets)
        parts[links_part(part)] = links_xml("drawing", [f"../drawings/drawing{number}.xml"])
        SubElement(sheet, "drawing", {"r:id": "rId1"})
    parts[part] = to_xml(sheet)


def _strings_xml(strings: list[str]) -> bytes:
    root = Element("sst")
    for text in strings:
        SubElement(SubElement(root, "si"), "t", {"xml:space": "preserve"}).text = text
    return to_xml(root)


def _zipped(parts: dict[str, bytes]) -> bytes:
    declared = "".join(
        f'<Override PartName="/{part}" ContentType="{kind}"/>'
        for part in parts
        for stem, kind in _CONTENT_TYPES.items()
        if part.startswith(stem)
    )
    types = parts["[Content_Types].xml"].replace(b"</Types>", f"{declared}</Types>".encode())
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for part, content in {**parts, "[Content_Types].xml": types}.items():
            archive.writestr(part, content)
    return buffer.getvalue()
