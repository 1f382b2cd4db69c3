"""The few things in which one planning of the theatre differs from another."""

from dataclasses import dataclass
from enum import Enum, auto

from xlmss.model.cases import Case


class Keep(Enum):
    """What becomes of a booking that is not locked."""

    NOTHING = auto()  # the case is planned afresh
    ROOM = auto()  # it stays on its list, or else on its date
    DATE = auto()  # it stays on its date, in any room
    WEEK = auto()  # it stays in its week
    LOADING = auto()  # it stays where a loading put it, even if a due case is left out
    DAYS = auto()  # it keeps its day, and then its room, if it can
    ALL = auto()  # as few cases move as possible


@dataclass(frozen=True)
class Policy:
    within: str = "surgeon"  # whose lists a case may use
    keep: Keep = Keep.NOTHING
    whole_days: bool = False  # teams are to have few days, each in one piece
    strict_queue: bool = True  # if not, the waiting cases are chosen by cost, as in Fei, Meskens and Chu
    optional_overtime: bool = False
    overtime_cost: float = 1.5
    waiting_cost: float = 1.0
    room_cost: float = 10.9
    uprooted: frozenset[str] = frozenset()  # cases that may move within their week, whatever `keep` says
    too_late: frozenset[str] = frozenset()  # due cases that may take a list after their deadline

    def is_kept(self, case: Case) -> bool:
        """Whether a booking that is not locked should stay if it can."""
        return self.keep is not Keep.NOTHING and case.date is not None and not case.locked

    def is_booked(self, case: Case) -> bool:
        return case.locked or self.is_kept(case)
