"""What makes Excel offer to repair a file, beyond a breach of the schema."""

import re
import zipfile
from xml.etree import ElementTree

from openpyxl.worksheet.cell_range import CellRange

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: ElementTree.fromstring(package.read(name)) for name in package.namelist()}


def faults(path):
    xml = parts(path)
    names = [sheet.get("name") for sheet in xml["xl/workbook.xml"].iter(f"{MAIN}sheet")]
    if len({name.lower() for name in names}) < len(names):
        yield "two sheets share a name"
    for number, name in enumerate(names, start=1):
        if len(name) > 31 or re.search(r"[\[\]:*?/\\]|^'|'$", name) or name.lower() == "history":
            yield f"bad sheet name {name}"
        sheet = xml[f"xl/worksheets/sheet{number}.xml"]
        found = (*_cell_faults(sheet), *_rule_faults(sheet), *_layout_faults(sheet, names))
        yield from (f"{name}: {fault}" for fault in found)
        for chart in _charts(xml, number):
            yield from (f"{name}: {fault}" for fault in _chart_faults(chart, name))
    if any(len("".join(text.itertext())) > 32_767 for text in xml["xl/sharedStrings.xml"]):
        yield "a text is too long"


def _cell_faults(sheet):
    for cell in sheet.iter(f"{MAIN}c"):
        value, formula = cell.findtext(f"{MAIN}v") or "", cell.findtext(f"{MAIN}f") or ""
        if cell.get("t") == "e" or value.lower() in ("nan", "inf", "-inf"):
            yield f"{cell.get('r')} holds {value}"
        if len(formula) > 8192 or "!" in formula:
            yield f"the formula in {cell.get('r')} is too long, or leaves its sheet"


def _rule_faults(sheet):
    rules = list(sheet.iter(f"{MAIN}dataValidation"))
    for rule in rules:
        limits = {"promptTitle": 32, "errorTitle": 32, "prompt": 255, "error": 255}
        too_long = any(len(rule.get(name, "")) > most for name, most in limits.items())
        if too_long or len(rule.findtext(f"{MAIN}formula1") or "") > 257:
            yield f"the validation of {rule.get('sqref')} is too long"
    if _overlap([area for rule in rules for area in rule.get("sqref").split()]):
        yield "validations overlap"


def _layout_faults(sheet, names):
    if _overlap([merge.get("ref") for merge in sheet.iter(f"{MAIN}mergeCell")]):
        yield "merged cells overlap"
    if any(float(column.get("width")) > 255.8 for column in sheet.iter(f"{MAIN}col")):
        yield "a column is too wide"
    if any(float(row.get("ht", 0)) > 409.5 for row in sheet.iter(f"{MAIN}row")):
        yield "a row is too high"
    if len(list(sheet.iter(f"{MAIN}brk"))) > 1026:
        yield "too many page breaks"
    for link in sheet.iter(f"{MAIN}hyperlink"):
        if link.get("location", "").rpartition("!")[0].strip("'") not in names:
            yield f"the link in {link.get('ref')} leads nowhere"


def _overlap(areas):
    ranges = sorted(map(CellRange, areas), key=lambda area: area.min_row)
    for index, area in enumerate(ranges):
        for other in ranges[index + 1 :]:
            if other.min_row > area.max_row:
                break
            if not area.isdisjoint(other):
                return True
    return False


def _charts(xml, sheet):
    def targets(part):
        return [f"xl/{link.get('Target').removeprefix('../')}" for link in xml.get(part, ())]

    for drawing in targets(f"xl/worksheets/_rels/sheet{sheet}.xml.rels"):
        yield from (
            xml[chart] for chart in targets(drawing.replace("drawings/", "drawings/_rels/") + ".rels")
        )


def _chart_faults(chart, sheet):
    for reference in chart.iter(f"{CHART}f"):
        if reference.text.rpartition("!")[0].strip("'") != sheet:
            yield f"a chart refers to {reference.text}"
    if not any(
        list(values.iter(f"{CHART}pt")) for tag in ("val", "yVal") for values in chart.iter(CHART + tag)
    ):
        yield "a chart is empty"
    if len(list(chart.iter(f"{CHART}ser"))) > 255:
        yield "a chart has too many series"
