"""The stretches of days that logged patients spent on each ward."""

from dataclasses import dataclass, replace

import numpy as np

from xlmss.history.log import Bools, Floats, Ints, Log, Names, groups, numbered, or_else
from xlmss.history.survival import kaplan_meier, mean_from

ONE_WARD, UNKNOWN_WARD, ICU = "All wards", "Ward not logged", "ICU"
_ICU_NAMES = {"icu", "itu", "ic", "its", "uci", "intensive care", "critical care", "intensive care unit"}


@dataclass(frozen=True, eq=False)
class Spells:
    """Each fills a bed from `starts` days after surgery up to, but not on, `ends` days after it."""

    case: Ints  # its row of the log, from 0
    day: Ints  # of surgery
    ward: Names
    starts: Ints
    ends: Ints
    unfinished: Bools  # it lasted at least until `ends`

    def __len__(self) -> int:
        return len(self.case)

    def __getitem__(self, rows: Bools | Ints) -> "Spells":
        return Spells(*(column[rows] for column in vars(self).values()))

    def finished(self) -> "Spells":
        """With each unfinished spell ending when its ward's do on average."""
        ends = self.ends.copy()
        for _, rows in groups(self.ward.codes):
            chances = kaplan_meier(self.ends[rows], self.unfinished[rows])
            going_on = rows[self.unfinished[rows]]
            ends[going_on] = np.rint(mean_from(chances)[ends[going_on]])
        return replace(self, ends=ends, unfinished=np.zeros(len(self), bool))


def icu_among(wards: list[str]) -> str:
    return next((ward for ward in wards if ward.casefold() in _ICU_NAMES), ICU)


def spells_of(log: Log, last_news: int, count_discharge_day: bool, icu: str = ICU) -> Spells:
    """What was known on the evening of `last_news`. A stay through the ICU has up to three spells."""
    day = or_else(log.day, 0)
    starts = log.admitted - day
    unknown = np.isnan(log.discharged)
    unfinished = unknown | (log.discharged > last_news) & (last_news > 0)
    left = np.where(unfinished, last_news + 1, log.discharged)
    ends = np.maximum(left - day + count_discharge_day, starts + 1)
    ends = np.where(unknown, np.maximum(starts, 0) + 1, ends)

    labels = tuple(dict.fromkeys((*log.ward.labels, UNKNOWN_WARD if log.ward.given else ONE_WARD, icu)))
    ward = np.where(
        log.ward.codes > 0, log.ward.codes, labels.index(UNKNOWN_WARD if log.ward.given else ONE_WARD)
    )
    in_icu = np.where(ward == labels.index(icu), 0, _whole_days(log.icu_days))
    icu_ends = np.where(unknown, in_icu, np.minimum(in_icu, ends))
    through_icu = icu_ends > 0
    # Where other rows name a ward, a patient without one who spent no night had no bed.
    bedless = log.ward.given & (log.ward.codes == 0) & ~(log.discharged > log.admitted)
    in_bed = ~_later_in_stay(log)
    on_ward = in_bed & ~bedless & np.isfinite(log.discharged).any()
    nothing, never = np.zeros(len(log)), np.zeros(len(log), bool)
    after_icu = np.maximum(ends, icu_ends + unknown)
    parts = (
        (on_ward & ~through_icu, ward, starts, ends, unfinished),
        (on_ward & through_icu & (starts < 0), ward, starts, nothing, never),
        (
            in_bed & through_icu,
            nothing + labels.index(icu),
            nothing,
            icu_ends,
            unfinished & ~unknown & (in_icu >= ends),
        ),
        (on_ward & through_icu & (unfinished | (ends > icu_ends)), ward, icu_ends, after_icu, unfinished),
    )
    case = np.concatenate([np.flatnonzero(part[0]) for part in parts])
    wards, first, last, going_on = (
        np.concatenate([part[column][part[0]] for part in parts]).astype(np.int64) for column in range(1, 5)
    )
    return Spells(case, day[case].astype(np.int64), Names(wards, labels), first, last, going_on > 0)


def _whole_days(days: Floats) -> Floats:
    """Any time in the ICU takes a bed for a day."""
    return np.where(days > 0, np.maximum(1, np.rint(days)), 0)


def _later_in_stay(log: Log) -> Bools:
    """A second operation during one stay fills no second bed."""
    ended = np.isfinite(log.discharged)
    _, stay = numbered(log.case.codes, np.where(ended, log.discharged, 0).astype(np.int64))
    order = np.lexsort((log.start, log.day, stay))
    later = np.zeros(len(log), bool)
    later[order[1:]] = stay[order[1:]] == stay[order[:-1]]
    later &= ended & (log.case.codes > 0)
    return later
