"""What an action is given."""

import datetime as dt
import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from xlmss.exports.choices import Entry
from xlmss.model.settings.common import SearchSettings
from xlmss.sheets.grid import Source
from xlmss.sheets.inputs import Inputs
from xlmss.solving.budget import Budget
from xlmss.solving.monitor import Monitor

if TYPE_CHECKING:  # it needs numba
    from xlmss.theatre.outcome import Outcome

_MOST_FOR_STARTING, _MOST_FOR_FILES = 0.2, 0.8  # of a time limit
_FILES = 2.2  # times the reading, for it and the writing
_LONG_READ = 2  # seconds
_TOO_SHORT = "Time limit is too short for a workbook this large, so the search was brief."


@dataclass(frozen=True)
class Job:
    inputs: Inputs
    monitor: Monitor = field(default_factory=Monitor)
    files: Mapping[str, Path | Source] = field(default_factory=dict)  # by the key of the action's OtherFile
    today: dt.date = field(default_factory=dt.date.today)
    began: float = field(default_factory=time.monotonic, kw_only=True)
    starting: float = field(default=0.0, kw_only=True)  # seconds since then that went on loading the program
    # What reading the hospital's exports leaves for the Columns sheet and for the Summary.
    entries: list[Entry] = field(default_factory=list, kw_only=True)
    warnings: list[str] = field(default_factory=list, kw_only=True)
    offers: dict[str, str] = field(
        default_factory=dict, kw_only=True
    )  # a question on each file that would help
    # Within Run all: whether `load` leaves booked cases in their rooms, and what `plan` then puts in order.
    keeps_rooms: bool = field(default=False, kw_only=True)
    loading: "Outcome | None" = field(default=None, kw_only=True)

    @property
    def seed(self) -> int:
        return self.inputs.settings(SearchSettings).seed

    def budget(self) -> Budget:
        """The user's time limit, less starting, reading and the writing to come. Some is always left."""
        limit = self.inputs.settings(SearchSettings).time_limit
        if limit is None:
            return Budget(None, self.monitor)
        self.inputs.fingerprint()  # it reads the sheets that only the result's copy needs
        reading = time.monotonic() - self.began - self.starting
        others = min(self.starting, _MOST_FOR_STARTING * limit) + _FILES * reading
        if others > _MOST_FOR_FILES * limit and reading > _LONG_READ and not self._is_warned:
            self.warnings.append(f"{_TOO_SHORT} Allow {math.ceil(2 * others)} seconds or more.")
        return Budget(limit - min(others, _MOST_FOR_FILES * limit), self.monitor)

    @property
    def _is_warned(self) -> bool:
        return any(warning.startswith(_TOO_SHORT) for warning in self.warnings)

    @contextmanager
    def compiled_search(self) -> Iterator[Budget]:
        """A budget for a search with kernels, which tells the user if they have to be compiled first."""
        from xlmss.solving.compiled import watching_compiler  # numba is slow to import

        with watching_compiler(self.monitor):
            yield self.budget()
