"""The parts of an .xlsx file as plain XML trees, less every extension that a program may have added."""

import posixpath
import zipfile
from collections.abc import Iterable, Iterator
from functools import cached_property
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

_SCHEMAS = "http://schemas.openxmlformats.org"
_NAMESPACES = {
    "": f"{_SCHEMAS}/spreadsheetml/2006/main",
    "r": f"{_SCHEMAS}/officeDocument/2006/relationships",
    "a": f"{_SCHEMAS}/drawingml/2006/main",
    "c": f"{_SCHEMAS}/drawingml/2006/chart",
    "xdr": f"{_SCHEMAS}/drawingml/2006/spreadsheetDrawing",
}
_PREFIXES = {uri: prefix for prefix, uri in _NAMESPACES.items()} | {
    "http://www.w3.org/XML/1998/namespace": "xml"
}


class Package:
    """Tags come with their usual prefix, such as c:chart, and those of a worksheet with none."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._book = self._only_link("", "officeDocument") or "xl/workbook.xml"
        self.workbook = self.tree(self._book)

    def tree(self, part: str) -> Element:
        return _simplified(ElementTree.fromstring(self._archive.read(part)))

    def links(self, part: str, kind: str) -> dict[str, str]:
        """By their ids, the parts of this kind that a part refers to."""
        folder = posixpath.dirname(part)
        if links_part(part) not in self._archive.namelist():
            return {}
        return {
            link.attrib["Id"]: posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))[1:]
            for link in ElementTree.fromstring(self._archive.read(links_part(part)))
            if link.attrib["Type"].endswith(f"/{kind}") and link.get("TargetMode") != "External"
        }

    def sheets(self) -> Iterator[tuple[str, str | None]]:
        """Each tab's name and part. A hidden sheet, or one that is only a chart, has no part here."""
        parts = self.links(self._book, "worksheet")
        for sheet in self.workbook.iter("sheet"):
            visible = sheet.get("state", "visible") == "visible"
            yield sheet.attrib["name"], parts.get(sheet.get("r:id", "")) if visible else None

    @cached_property
    def styles(self) -> Element:
        return self.tree(self._only_link(self._book, "styles"))

    @cached_property
    def strings(self) -> list[str]:
        part = self._only_link(self._book, "sharedStrings")
        return [_text(item) for item in self.tree(part)] if part else []

    def text(self, cell: Element) -> str | None:
        """None unless the cell holds text."""
        kind, value = cell.get("t"), cell.findtext("v")
        if kind == "s" and value:
            return self.strings[int(value)]
        if (inline := cell.find("is")) is not None:
            return _text(inline)
        return value if kind == "str" else None

    def stamp(self, part: str) -> str:
        """The text of cell A3, without reading the rest of a long sheet."""
        with self._archive.open(part) as stream:
            for _, element in ElementTree.iterparse(stream):
                if element.get("r") == "A3":
                    return self.text(_simplified(element)) or ""
                if element.tag.endswith("}row") and int(element.get("r", "3")) >= 3:
                    break
        return ""

    def _only_link(self, part: str, kind: str) -> str:
        return next(iter(self.links(part, kind).values()), "")


def links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def links_xml(kind: str, targets: Iterable[str]) -> bytes:
    """Their ids are rId1, rId2 and so on."""
    root = Element("Relationships", xmlns=f"{_SCHEMAS}/package/2006/relationships")
    for number, target in enumerate(targets, start=1):
        root.append(
            Element("Relationship", Id=f"rId{number}", Type=f"{_NAMESPACES['r']}/{kind}", Target=target)
        )
    return _serialised(root)


def to_xml(root: Element) -> bytes:
    names = [name for element in root.iter() for name in (element.tag, *element.attrib)]
    prefixes = {name.partition(":")[0] for name in names if ":" in name} & _NAMESPACES.keys()
    declared = {f"xmlns:{prefix}": _NAMESPACES[prefix] for prefix in sorted(prefixes)}
    default = {} if ":" in root.tag else {"xmlns": _NAMESPACES[""]}
    root.attrib = {**default, **declared, **root.attrib}
    return _serialised(root)


def keep_attributes(element: Element, *names: str) -> None:
    element.attrib = {name: value for name, value in element.items() if name in names}


def _serialised(root: Element) -> bytes:
    return bytes(ElementTree.tostring(root, "UTF-8", xml_declaration=True))


def _text(item: Element) -> str:
    return "".join(piece.text or "" for piece in (*item.findall("t"), *item.findall("r/t")))


def _simplified(element: Element) -> Element:
    element.tag = _short(element.tag) or ""
    element.attrib = {short: value for name, value in element.items() if (short := _short(name))}
    element[:] = [
        _simplified(each) for each in element if _short(each.tag) and not each.tag.endswith("}extLst")
    ]
    return element


def _short(name: str) -> str | None:
    """None if the name is of a namespace that we do not know."""
    uri, brace, local = name[1:].rpartition("}")
    if not brace:
        return name
    prefix = _PREFIXES.get(uri)
    return None if prefix is None else f"{prefix}:{local}".lstrip(":")
