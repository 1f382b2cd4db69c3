"""A long run of XML elements, such as a sheet's rows, parsed a batch at a time in bounded memory."""

import re
from collections.abc import Callable, Iterator
from typing import IO
from xml.etree.ElementTree import Element, fromstring

from xlmss.sheets.schema.limits import LARGEST_PART

_CHUNK = 2**18
_ROOT = re.compile(rb"<((\w+:)?\w+)[^>]*>")


def without_doctype(xml: bytes) -> bytes:
    """No workbook has a document type, whose entities could expand without end."""
    if b"<!DOCTYPE" in xml.replace(b"\0", b""):
        raise ValueError("A document type is declared.")
    return xml


class Stream:
    """Cuts the text after whole elements, and parses each cut within the part's own root tag."""

    def __init__(self, part: IO[bytes], tag: str) -> None:
        self._part = part
        head = without_doctype(part.read(_CHUNK))
        root = _ROOT.search(head)
        if not root:
            raise ValueError("There is no root element.")
        self._prefix, self._tag = root[2] or b"", (root[2] or b"") + tag.encode()
        self._opening, self._closing = head[: root.end()], b"</%s>" % root[1]
        self._is_empty = root[0].endswith(b"/>")
        self.rest = head[root.end() :]  # not parsed yet; in the end, what follows the last element

    def batches(
        self, wanted: Callable[[bytes, bytes], bool] = lambda text, prefix: True
    ) -> Iterator[Element]:
        """`wanted` sees each batch's text and the prefix of its tags, and may spare it the parsing."""
        opens = re.compile(rb"<%s[\s>/]" % self._tag)
        while True:
            end = self._last_end()
            start = opens.search(self.rest, 0, end)
            if start:
                text, self.rest = self.rest[start.start() : end], self.rest[end:]
                if wanted(text, self._prefix):
                    yield fromstring(self._opening + text + self._closing)
            # Reading as much again keeps the search for an element's end linear.
            chunk = self._part.read(max(_CHUNK, len(self.rest)))
            if not chunk:
                break
            if len(self.rest) > LARGEST_PART:
                raise ValueError("An element never ends.")
            self.rest += chunk
        if not self._is_empty and self._closing not in self.rest:
            raise ValueError("The part is cut short.")

    def _last_end(self) -> int:
        """Just after the last whole element. Empty ones, as of formatted rows, have no closing tag."""
        closing = b"</%s>" % self._tag
        closed = self.rest.rfind(closing)
        end = closed + len(closing) if closed >= 0 else 0
        return max(end, self.rest.rfind(b"<%s " % self._tag, end))
