"""Two questions about what a user may have added to a result sheet: does it name a patient, or reach out?"""

import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

from xlmss.sheets.schema.sheet import Rows, Sheet
from xlmss.sheets.schema.workbook import INPUT_SHEETS

_LONGEST_NAME = 4  # words
_MOSTLY_DISTINCT = 0.8
_ADDRESS = re.compile(r"[A-Z]{1,3}\d+(:[A-Z]{1,3}\d+)?|[A-Z]{1,3}:[A-Z]{1,3}|\d+:\d+")
_REACHING_FUNCTIONS = ("INDIRECT(", "HYPERLINK(", "WEBSERVICE(", "CELL(", "RTD(")


class Identifiers:
    """The case numbers of a workbook, and the names and numbers in the user's own columns beside them."""

    def __init__(self, contents: Mapping[str, Rows]) -> None:
        private: set[str] = set()
        public: set[str] = set()
        for sheet in INPUT_SHEETS:
            rows = contents.get(sheet.name, ())
            if sheet.private:
                private.update(_identifying(sheet, rows))
            else:
                public.update(_folded(row.get(field.name)) for row in rows for field in sheet.columns)
        # A short one, such as 12 or 2027, turns up in any sentence.
        self._known = {each for each in private - public if len(each) >= (6 if each.isdigit() else 4)}

    def found_in(self, text: str) -> bool:
        words = _folded(text).split() if self._known else []
        spans = ((at, at + size) for at in range(len(words)) for size in range(1, _LONGEST_NAME + 1))
        return any(" ".join(words[first:last]) in self._known for first, last in spans)

    def found_under(self, root: Element) -> bool:
        """In any text or label of a chart or a rule."""
        texts = (each.text or "" for each in root.iter() if each.tag in ("a:t", "c:v", "c:name"))
        labels = (each.get(name, "") for each in root.iter() for name in ("name", "descr", "title", "text"))
        return any(map(self.found_in, (*texts, *labels)))


def own_ranges(formula: str, sheet: str) -> list[str] | None:
    """The ranges that a formula reads, or None if it may read anything beyond its own sheet."""
    try:
        tokens = Tokenizer(f"={formula}").items
    except (TokenizerError, IndexError):
        return None
    own = ("", sheet, "'" + sheet.replace("'", "''") + "'")
    ranges = []
    for token in tokens:
        if token.type == Token.FUNC and (
            token.value.upper().endswith(_REACHING_FUNCTIONS) or "!" in token.value
        ):
            return None
        if token.subtype == Token.RANGE:
            where, _, address = token.value.rpartition("!")
            ranges.append(address.replace("$", ""))
            if where not in own or not _ADDRESS.fullmatch(ranges[-1]):
                return None
    return ranges


def _identifying(sheet: Sheet, rows: Rows) -> Iterator[str]:
    described = {field.name for field in sheet.columns} - {"Case"}
    for header in {header for row in rows for header in row} - described:
        values = [_folded(row[header]) for row in rows if isinstance(row.get(header), str | int)]
        if header == "Case" or len(set(values)) >= _MOSTLY_DISTINCT * len(values):
            yield from values


def _folded(value: object) -> str:
    return " ".join(re.findall(r"\w+(?:[-./]\w+)*", str(value).casefold()))
