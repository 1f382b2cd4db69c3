"""The arrays that the kernels work on: a problem, a plan for it, and that plan's score.

Days count from the first of the horizon, and times are minutes after midnight. A plan is the order of the
operations on each list, and a hold for each: a time before which it does not start. All times follow from
those.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlmss.solving.arrays import Wholes
from xlmss.solving.bundles import bundle

Records = NDArray[Any]

NONE = -1  # the list of a case that waits, and any other number that is not given
FIRST, ANY, LAST = range(3)  # a case's place on its list
SERIOUS = 60  # the breach of a rule that has no minutes of its own

# What kept a case from a list. The kernels note it as they go, with the number of the resource or ward.
FULL, IN_USE, HOURS, DAYS, RECOVERY, WARD, LOCKED_TIME = range(7)


def _record(whole: str, real: str = "") -> np.dtype[Any]:
    return np.dtype([*((name, "i8") for name in whole.split()), *((name, "f8") for name in real.split())])


# A pair `first_x` and `end_x` is a range of another array.
CASE = _record(
    "on day first_operation end_operation first_wish end_wish first_list end_list "
    "stay start leaves week_before"
)
# One way to do a case. A pooled case has one for each surgeon of its group. `rule` is its row of `allowed`.
OPERATION = _record(
    "case surgeon rule minutes recovery order turn optional bars_overtime locked_time takes_any_bed "
    "first_booked last_booked "  # the lists on which its booking stands
    "home_day home_room home_list home_start keeps_list new_surgeon handed_over day_weight first_use end_use",
    "variance",
)
WISH = _record("case level measure first last step price")
# `room` is the number of the first list in the same room on that day. Its operations are in its `row`.
LIST = _record(
    "day room opens closes max_overtime most_waived owner gap_from break_from has_next row remembered"
)
# The totals of a row, as if nobody had to wait. `break_at` is the position that follows the break.
# `recovering` is the most of its patients who can be in recovery at once.
ROW = _record(
    "length work barred unbooked teams recovering timed overruns finish latest break_at", "variance"
)
# The last three are reasons to run the clock: sums over its rows, and lists beyond a resource's `easy`.
DAY = _record("first_list end_list recovering timed contested")
RESOURCE = _record("first_unit changeover held_for_list max_days seen led")
# A resource on one day. Up to `easy` lists can use it without a look at the clock.
USAGE = _record("units free_from free_until most_minutes easy minutes lists led owned")
NIGHT = _record("ward offset chance")  # of a stay
# A ward on one day. `spare` is for the hard limit, and the rest for the expected shortage.
WARD_DAY = _record("planned likely spare variance shortage", "free_beds other_variance weight")
CHANGE = _record("list row")
RUN = _record("list row done ready finish operating blocked")  # a room, while a day is timed
NOTES = _record("epoch stamp remembered overuse cause culprit longest_wait")


@bundle
class Terms(NamedTuple):
    turnover: int
    emergency: int
    break_minutes: int
    recovery_beds: int  # NONE is no limit
    day_starts: int
    never: int  # the day of a case that waits
    first_night: int  # the column of `wards` for day 0
    overtime_cost: int  # of a minute, with the minute itself
    slack_factor: float
    room_cost: float
    holds_lists: bool  # whether any resource in use is held for the list
    limits_beds: bool
    lone_cases: bool
    has_clock: bool = True  # without it, nobody ever waits


@bundle
class Score(NamedTuple):
    """The levels, and two ledgers of how they have changed since each was last marked."""

    levels: Wholes
    totals: Wholes  # by measure, as are the next three
    level_of: Wholes
    weight: Wholes
    counted: NDArray[np.bool_]  # some measures take time to count, and are left at 0 if no aim needs them
    marks: Wholes  # by ledger and level: what it was. NONE if it has not changed
    changed: Wholes  # by ledger, those levels
    lengths: Wholes  # and how many they are


@bundle
class State(NamedTuple):
    terms: Terms
    score: Score
    cases: Records
    operations: Records
    wishes: Records
    uses: Wholes  # resources. The first of an operation's is its surgeon, if that needs watching
    allowed: NDArray[np.uint8]  # by rule, a bit for each list
    lists: Records
    days: Records
    day_measures: Wholes  # what waiting adds to a day's rows. The last two are for trials
    rows: Records
    row_measures: Wholes
    order: NDArray[np.int32]  # by row and position, as are the holds
    holds: NDArray[np.int32]
    resources: Records
    usage: Records  # by resource and day
    days_worked: Wholes  # by resource and week
    stays: Wholes  # by a case's stay and the day of surgery, a range of `nights`
    nights: Records
    wards: Records  # by ward and day
    drafts: Records  # changes that are being tried
    remembered: Records  # the changes that lead back to the plan that was last kept
    notes: Records  # one record
    runs: Records  # the rest is scratch space for the clock
    events: Wholes
    unit_free: Wholes
    bed_free: Wholes


def records(kind: np.dtype[Any], size: int | tuple[int, int], **columns: Any) -> Records:
    """Columns that are not given are 0."""
    made = np.zeros(size, kind)
    for name, values in columns.items():
        made[name] = values
    return made
