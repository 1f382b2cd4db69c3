"""The arrays that the timing kernels work on: a problem, and each list's cases in order."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlmss.solving.bundles import bundle
from xlmss.theatre.eligibility import Mask
from xlmss.theatre.limits import Limits
from xlmss.theatre.problem import Problem
from xlmss.theatre.records import NOWHERE, Records, record
from xlmss.theatre.timetable import Timetable, with_recovery

Orders = Mapping[int, Sequence[int]]  # by list, the numbers of its cases in order
Holds = Mapping[int, int]  # by case, the time before which it does not start

SPARE_ROWS = 3  # two for the lists that a move would make, one for the waiting cases that it brings in

CASE = record(
    # The weights of merit. `lure` is added to `left_out` while a search is steered.
    "variance left_out lure per_day other_day other_room other_time",
    # `hold` delays the case while it is on `hold_list`. `bed` is set by the genetic algorithm alone.
    "minutes recovery hold hold_list order bed home_day home_list home_place home_start pinned booked "
    "optional bars_overtime turn lowest highest rank on position start leaves best_on "
    "best_position best_hold",
    "surgeon rule team teams",
)
# A list's cases are in its `row` of `rows` and `order`. `place` is the first list of its room and date.
LIST = record("gap_from", "opens closes max_overtime wanted owner place", "day row")
ROW = record("cost", "breach finish latest", "length")  # as if nobody had to wait
DAY = record("cost", "breach offset first_list end_list")  # what waiting adds to its lists
RUN = record("", "ready finish operating", "on row done")  # a room, as a day is timed
SEARCH = np.dtype([("cost", "f8"), ("best", "f8"), ("breach", "i8"), ("epoch", "i8")])


@bundle
class Terms(NamedTuple):
    turnover: int
    rest: int
    emergency: int
    beds: int  # NOWHERE is no limit
    day_starts: int
    reach: int  # lists in a week
    timed: bool  # cases are often held back, as where bookings have times to keep
    half_days: bool  # some surgeons are away for part of a day
    by_list: bool  # surgeons' days are counted
    slack_factor: float
    room_cost: float
    overtime: float  # the weights of a minute of overtime, a broken day, an operating day and a wait
    broken: float
    day: float
    idle: float


@bundle
class Board(NamedTuple):
    terms: Terms
    search: Records  # one record
    cases: Records
    lists: Records
    rows: Records
    days: Records
    runs: Records
    order: NDArray[np.uint32]  # the cases of each row
    spare: NDArray[np.uint32]  # the rows that no list has
    by_length: NDArray[np.uint32]
    allowed: Mask  # by a case's rule, and list
    limits: Limits
    queue: NDArray[np.int64]
    team_free: NDArray[np.int64]
    bed_free: NDArray[np.int64]

    def clone(self) -> "Board":
        own = {
            name: getattr(self, name).copy()
            for name in self._fields
            if name not in ("terms", "allowed", "limits")
        }
        return self._replace(**own, limits=self.limits.clone())

    def set_orders(self, orders: Orders, holds: Holds) -> None:
        """Cases beyond what a list can hold are left waiting."""
        self.rows["length"] = 0
        self.cases["hold_list"] = NOWHERE
        for number, cases in orders.items():
            row, fitting = self.lists["row"][number], cases[: self.order.shape[1]]
            self.order[row, : len(fitting)] = fitting
            self.rows["length"][row] = len(fitting)
            for case in holds.keys() & fitting:
                self.cases["hold"][case], self.cases["hold_list"][case] = holds[case], number

    def orders(self) -> dict[int, list[int]]:
        rows, lengths = self.lists["row"].tolist(), self.rows["length"].tolist()
        return {n: self.order[row, : lengths[row]].tolist() for n, row in enumerate(rows) if lengths[row]}

    def holds(self) -> dict[int, int]:
        held = np.flatnonzero(
            (self.cases["hold_list"] != NOWHERE) & (self.cases["hold_list"] == self.cases["on"])
        )
        return dict(zip(held.tolist(), self.cases["hold"][held].tolist(), strict=True))

    def timetable(self, problem: Problem) -> Timetable:
        """Of the lists as they were last timed."""
        starts = self.cases["start"].tolist()
        return with_recovery(
            (
                (problem.cases[case], problem.lists[number], starts[case])
                for number, cases in self.orders().items()
                for case in cases
            ),
            problem.theatre.settings.recovery_beds,
        )
