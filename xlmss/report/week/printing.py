"""What the sheets that are laid out by hand for printing have in common."""

from collections.abc import Iterable

from xlmss.report import style
from xlmss.report.canvas import Canvas
from xlmss.report.style import Style

_TITLE, _BANNER = 68, 28  # heights, in points
HEAD = _TITLE + _BANNER  # of the first page

_BANNER_LOOK = Style(bold=True, size=15, colour=style.WHITE, fill=style.NAVY, indent=1, align="left")


class Pages:
    """Writes row by row, and knows how much of the printed page is used."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._begun = False
        self.used = float(_TITLE)

    def begin(self, banner: str, columns: int) -> None:
        """A new page. The first has the sheet's title above its banner."""
        if self._begun:
            self._canvas.page_break()
            self.used = 0
        self._begun = True
        self.write(0, columns, banner, _BANNER_LOOK)
        self.end_row(_BANNER)

    def write(self, first: int, end: int, value: object, look: Style) -> None:
        """Across the columns from `first` up to `end`."""
        canvas = self._canvas
        if end - first > 1:
            canvas.sheet.merge_range(canvas.row, first, canvas.row, end - 1, "", canvas.pen.format(look))
        canvas.pen.write(canvas.sheet, canvas.row, first, value, look)

    def blanks(self, first: int, looks: Iterable[Style]) -> None:
        """An empty cell for each look."""
        self._canvas.pen.write_blanks(self._canvas.sheet, self._canvas.row, first, looks)

    def end_row(self, height: float) -> None:
        self._canvas.sheet.set_row(self._canvas.row, height)
        self._canvas.skip()
        self.used += height
