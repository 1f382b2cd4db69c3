"""The look of every sheet."""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeVar

Group = TypeVar("Group")

NAVY, BLUE, TEAL, ORANGE, RED, GREEN = "#1F3A5F", "#2F6FB0", "#1B8A8F", "#E08E2B", "#B3261E", "#2E7D4F"
INK, GREY, SILVER, RULE, WHITE = "#1D2329", "#5F6B76", "#A9B4BE", "#D5DBE1", "#FFFFFF"
PALE_BLUE, PALE_GREY, PALE_YELLOW, PALE_RED, PALE_GREEN = (
    "#E4EDF7",
    "#F1F3F5",
    "#FFF6D6",
    "#FBE0DD",
    "#DFF0E4",
)
CURRENT, PROPOSED, LIMIT = SILVER, BLUE, RED  # in every chart

# Pale enough for black text. They repeat, so a label has to say the same as the colour.
_GROUP_FILLS = (
    "#BBD6F2", "#F9CF9E", "#BFE3B4", "#F4B6B6", "#D5C4EC", "#F5E79A", "#A8E0DC", "#F3C4DF",
    "#D9C7B2", "#D3DBA0", "#C5CBE9", "#FBDDD0", "#D7F0F7", "#DADDE0", "#E6F5D0", "#EADCF0",
)  # fmt: skip

WHOLE, ONE_DECIMAL, TWO_DECIMALS, PERCENT, FINE_PERCENT = "#,##0", "#,##0.0", "#,##0.00", "0%", "0.0%"
DATE, DAY_AND_DATE, MOMENT, CLOCK = "yyyy-mm-dd", "ddd yyyy-mm-dd", "yyyy-mm-dd hh:mm", "hh:mm"
AS_TEXT = "@"


def group_fills(groups: Iterable[Group]) -> dict[Group, str]:
    """A colour for each group, in the order of their first mention."""
    return dict(zip(dict.fromkeys(groups), itertools.cycle(_GROUP_FILLS)))


class Style(NamedTuple):
    """A tuple, because one is looked up for every cell that is written."""

    number: str = ""
    bold: bool = False
    italic: bool = False
    size: float = 11
    colour: str = INK
    fill: str = ""
    align: str = ""  # left, center or right; blank follows the value
    valign: str = "vcenter"
    wrap: bool = False
    indent: int = 0
    underline: bool = False
    edges: str = ""  # any of t, b, l and r
    edge_colour: str = RULE

    def but(self, **changes: Any) -> "Style":
        return self._replace(**changes)

    def properties(self) -> dict[str, object]:
        """As XlsxWriter takes them."""
        sides = [side for side in ("top", "bottom", "left", "right") if side[0] in self.edges]
        # LibreOffice drops the indent of some right-aligned numbers, so their format pads them instead.
        padded = self.align == "right" and self.indent and self.number and ";" not in self.number
        given = {
            "num_format": f"{self.number}_-_-" if padded else self.number,
            "bold": self.bold,
            "italic": self.italic,
            "font_size": self.size,
            "font_color": self.colour,
            "bg_color": self.fill,
            "align": self.align,
            "valign": self.valign,
            "text_wrap": self.wrap,
            "indent": 0 if padded else self.indent,
            "underline": int(self.underline),
            **dict.fromkeys(sides, 1),
            **{f"{side}_color": self.edge_colour for side in sides},
        }
        return {name: value for name, value in given.items() if value}


PLAIN = Style()
TITLE = Style(bold=True, size=16, colour=NAVY)
HEADLINE = Style(bold=True, size=13, colour=NAVY, fill=PALE_BLUE, indent=1)
HEADING = Style(bold=True, size=12, colour=NAVY)
QUIET = Style(colour=GREY)
STAMP = Style(colour=GREY, size=8, valign="top")
WARNING = Style(fill=PALE_YELLOW, indent=1)
ALARM = Style(bold=True, colour=RED, fill=PALE_RED, indent=1)
LINK = Style(colour=BLUE, underline=True, edges="b")
HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True)
CELL = Style(edges="b")
ENTRY = Style(fill=PALE_YELLOW, colour=BLUE, edges="tblr")  # a cell of a result that the reader may change
