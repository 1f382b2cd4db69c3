"""The theatre over the weeks that are planned: its lists, and what each has to keep free."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from xlmss.model.cases import Booking, Case
from xlmss.model.hospital import Hospital
from xlmss.model.settings.common import TheatreSettings
from xlmss.theatre.lists import TheatreList, lists_on, unused_blocks
from xlmss.theatre.risk import NORMAL, RiskCurve, planned_slack
from xlmss.theatre.rota import NEVER, Rota, Slot

_WEEKS_AHEAD = 13  # beyond the horizon, for a case's next chance. Any rota has come round by then
_WITHOUT_A_BREAK = 6 * 60  # the longest list


@dataclass(frozen=True, eq=False)
class Theatre:
    rota: Rota
    dates: tuple[dt.date, ...]  # every date of the horizon, open or not
    settings: TheatreSettings
    scheduling: str = "block"
    curve: RiskCurve = NORMAL
    claims: Sequence[Case] = ()  # the cases, with the bookings that bind. They may need or release a list
    deleted: Sequence[Booking] = ()  # were on its lists, and are gone from Cases
    left_empty: tuple[Slot, ...] = ()  # blocks that their owners seemed to need, and a first plan did not use

    @property
    def hospital(self) -> Hospital:
        return self.rota.hospital

    @property
    def turnover(self) -> int:
        return math.ceil(self.settings.turnover_minutes)

    @property
    def rest(self) -> int:
        return math.ceil(self.settings.surgeon_rest)

    @property
    def emergency(self) -> int:
        return math.ceil(self.settings.emergency_minutes)

    @property
    def break_minutes(self) -> int:
        return math.ceil(self.settings.break_minutes)

    @cached_property
    def slack_factor(self) -> float:
        risk = self.settings.overtime_risk
        return self.settings.slack_factor if risk is None else max(0.0, self.curve.slack_sds(risk))

    @cached_property
    def released(self) -> tuple[Slot, ...]:
        """The blocks that modified scheduling opens to all."""
        if self.scheduling != "modified":
            return ()
        unused = unused_blocks(self.rota, self.dates, self.claims, self.turnover)
        return tuple(dict.fromkeys([*unused, *self.left_empty]))

    @cached_property
    def lists(self) -> tuple[TheatreList, ...]:
        """By date, room and time."""
        return self._lists(self.dates, 0)

    @cached_property
    def later_lists(self) -> tuple[TheatreList, ...]:
        """Those of the weeks after the horizon, numbered on."""
        dates = [self.dates[-1] + dt.timedelta(days=1 + day) for day in range(7 * _WEEKS_AHEAD)]
        return self._lists(dates, len(self.lists))

    @cached_property
    def open_dates(self) -> tuple[dt.date, ...]:
        return tuple(dict.fromkeys(held.date for held in self.lists))

    @property
    def last_date_ahead(self) -> dt.date:
        return self.dates[-1] + dt.timedelta(weeks=_WEEKS_AHEAD)

    def covers(self, date: dt.date) -> bool:
        return self.dates[0] <= date <= self.dates[-1]

    def week_of(self, date: dt.date) -> int:
        return (date - self.dates[0]).days // 7

    def capacity(self, held: TheatreList) -> int:
        """Minutes for planned work and its slack."""
        return max(0, held.minutes - self.emergency)

    def work(self, cases: Sequence[Case]) -> float:
        """The expected minutes of a list, with the turnovers between its cases."""
        return sum(case.minutes for case in cases) + self.turnover * max(0, len(cases) - 1)

    def slack(self, cases: Iterable[Case]) -> float:
        return planned_slack((case.sd or 0 for case in cases), self.slack_factor)

    def reserve(self, cases: Iterable[Case]) -> int:
        """Slack and emergency time to keep after a list of these cases, in whole minutes."""
        return math.ceil(self.slack(cases) - 1e-9) + self.emergency

    def break_from(self, held: TheatreList) -> int:
        """The minutes of work beyond which a list has a break. One that is over by its middle needs none."""
        return held.minutes // 2 if self.break_minutes and held.minutes > _WITHOUT_A_BREAK else NEVER

    def break_on(self, held: TheatreList, cases: Sequence[Case]) -> int:
        """Its minutes, on top of a turnover."""
        return self.break_minutes * (len(cases) > 1 and self.work(cases) > self.break_from(held))

    def needed(self, held: TheatreList, cases: Sequence[Case]) -> float:
        """The minutes of a list that these cases take if none has to wait."""
        return self.work(cases) + self.break_on(held, cases) + self.reserve(cases) if cases else 0

    def in_room(self, date: dt.date | None, room: str | None) -> Sequence[TheatreList]:
        return self._by_place.get((date, room), ())

    def on_date(self, date: dt.date | None) -> list[TheatreList]:
        return [held for room in self.hospital.rooms for held in self.in_room(date, room)]

    def booked_lists(self, case: Case) -> list[TheatreList]:
        """The lists that its booking could mean: by its block, else its time, else its surgeon or group."""
        found = self.in_room(case.date, case.room)
        if not found or self.is_cancelled(case):
            return []
        if len(found) == 1:
            return list(found)
        surgeons = self.hospital.surgeons

        def mismatch(held: TheatreList) -> tuple[bool, ...]:
            during = case.start is not None and held.opens <= case.start < held.ends
            in_group = (
                held.owner is None or surgeons[held.owner].group_key == surgeons[case.surgeon].group_key
            )
            named = bool(case.block) and case.block in (held.name, *held.blocks)
            return not named, not during, held.owner != case.operator, held.for_booked, not in_group

        least = min(map(mismatch, found))
        return [held for held in found if mismatch(held) == least]

    def is_cancelled(self, case: Case) -> bool:
        """Whether it is booked on a cancelled list, and not on one that has taken that list's place."""
        date, room, start = case.date, case.room, case.start
        if date is None or not self.rota.is_cancelled(date, room, case.operator, start):
            return False
        slots = [slot for slot in self.rota.slots(date) if slot.room == room]
        if any(slot.name == case.block and not slot.cancelled for slot in slots):
            return False
        in_open_hours = start is not None and not any(slot.start <= start < slot.end for slot in slots)
        return self.scheduling == "block" or not in_open_hours

    @cached_property
    def _by_place(self) -> dict[tuple[dt.date | None, str | None], list[TheatreList]]:
        found: dict[tuple[dt.date | None, str | None], list[TheatreList]] = {}
        for held in self.lists:
            found.setdefault((held.date, held.room), []).append(held)
        return found

    def _lists(self, dates: Iterable[dt.date], first: int) -> tuple[TheatreList, ...]:
        booked: dict[dt.date | None, list[Case]] = {}
        for case in self.claims:
            # A booking that is called off opens no list.
            if case.date and not self.is_cancelled(case) and self.rota.free_on(case.operator, case.date)[1]:
                booked.setdefault(case.date, []).append(case)
        released = set(self.released)
        found = (
            held
            for date in dates
            for held in lists_on(
                self.rota, date, self.scheduling, self.turnover, released, booked.get(date, ())
            )
        )
        lists = tuple(found)
        for number, held in enumerate(lists, first):
            object.__setattr__(held, "number", number)  # nobody has seen it yet, and a copy takes far longer
        return lists
