"""What settles a cell that could be read in two ways."""

from dataclasses import dataclass

from xlmss.model.settings.reading import ReadingSettings
from xlmss.sheets.grid import Grid


@dataclass(frozen=True)
class Conventions:
    """What is known about a sheet's cells before they are read. Blank is not known."""

    date_order: str = ""  # by a setting, which wins
    decimal_mark: str = ""
    likely_mark: str = ""  # by the whole file, for a column that does not show its own
    date_1904: bool = False
    live: bool = False
    dated_clocks: bool = False  # a time of day that comes with a date keeps it

    @classmethod
    def of(cls, grid: Grid, settings: ReadingSettings) -> "Conventions":
        mark = {"point": ".", "comma": ","}.get(settings.decimal_mark or "", "")
        return cls(settings.date_order or "", mark, grid.decimal_mark, grid.date_1904, grid.live)
