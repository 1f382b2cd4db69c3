"""The best plan so far for one part, and the repair that each stage of the default method relies on."""

import math

import numpy as np

from xlmss.solving.arrays import Wholes
from xlmss.solving.budget import Budget
from xlmss.solving.dice import new_dice
from xlmss.theatre.filling.annealing import Heat, anneal
from xlmss.theatre.filling.bounds import least_overtime
from xlmss.theatre.filling.loads import Score, is_better, is_within, lists_of, place_all, score_of
from xlmss.theatre.filling.parts import ROUNDING, Part
from xlmss.theatre.records import NOWHERE

# About a week of a large theatre. In more at once, annealing breaks lists faster than it mends them.
NEIGHBOURHOOD = 100  # OR-days

_REPAIR = Heat(8.0, 0.6, 4.0, 4.0, 80.0)
_LOOSEN = Heat(150.0, 3.0, 4.0, 4.0, 10.0)  # a few cases have to be shaken hard to find another way to fit
_STRICT = Heat(100.0, 0.3, 20.0, 20_000.0)
_POLISH = Heat(1.5, 0.03, 30.0, 30.0)
_GATHER = Heat(35.0, 12.0, 3.0, 3.0, 100.0)
_GATHERED_AT_ONCE = 90  # lists that follow each other, so that nobody is put off for long
_FEW = 24  # cases


class Draft:
    """`effort` multiplies every number of steps. It is `hurried` if a time limit may cut them short."""

    def __init__(self, part: Part, seed: int, number: int, effort: float, hurried: bool = False) -> None:
        self.part, self.hurried = part, hurried
        self.packing = part.packing._replace(allowed=part.packing.allowed.copy())
        self.dice = new_dice(seed, number)
        self.random = np.random.default_rng([seed, number])
        self.effort = effort
        booked = np.arange(part.booked, dtype=np.int64)
        self.unavoidable = 0.0
        self.place = self._completed(part.booking, booked[part.booking[booked] == NOWHERE])
        self.score = score_of(self.packing, self.place)
        if part.booked:
            self.repack()

    @property
    def loaded(self) -> Wholes:
        return np.flatnonzero(self.place != NOWHERE).astype(np.int64)

    def adopt(self, place: Wholes) -> None:
        self.place, self.score = place, score_of(self.packing, place)

    def offer(self, place: Wholes) -> None:
        """Keep a plan with the same cases if it is better."""
        if is_better(found := score_of(self.packing, place), self.score):
            self.place, self.score = place, found

    def repack(self) -> None:
        """Try loading the same cases afresh, longest first."""
        self.offer(self._completed(np.full_like(self.place, NOWHERE), self.loaded))

    def steps(self, scale: float) -> int:
        """In proportion to the pairs of cases in a small part, and to the cases in a large one."""
        cases = min(len(self.loaded) + 1, 4 * NEIGHBOURHOOD)
        return int(scale * self.effort * cases * min(cases, 40)) + 1

    def repair(
        self, place: Wholes, most_lists: int, steps: int, budget: Budget, near: Wholes, enough: float
    ) -> Score:
        """Try to bring `place` down to `enough` overtime, and adopt it if that works.

        In a large part, only OR-days that the cases `near` hold or may use are changed.
        """
        few = len(self.loaded) <= _FEW
        among = self._neighbourhood(place, near)
        heat = _LOOSEN if few else _REPAIR
        place, found = anneal(
            self.packing,
            place,
            heat,
            steps,
            self.dice,
            budget,
            most_lists=most_lists,
            enough=enough,
            among=among,
        )
        if is_within(found, enough):
            self.place, self.score = place, found
        return found

    def guard(self, always: bool = False) -> None:
        """Hold each list to its limit on overtime. That slows the search, so it waits until there is any."""
        cases = self.packing.cases
        needed = (
            always or self.score.overtime > ROUNDING or not cases["bars_overtime"][self.part.pressing :].all()
        )
        self.packing = self.packing._replace(guarded=self.part.packing.guarded or bool(needed))
        self.adopt(self.place)

    def seat_booked(self, budget: Budget) -> None:
        """A breach that they still force afterwards is forgiven here, and left to the diary."""
        self.cut_overtime(budget)
        self.guard()
        if self.score.breach and not self.part.packing.guarded:
            self.cut_overtime(budget)
        self.packing = self.packing._replace(forgiven=self.score.breach)
        self.adopt(self.place)

    def cut_overtime(self, budget: Budget) -> None:
        self.unavoidable = least_overtime(self.packing, self.loaded)
        for heat, scale in ((_REPAIR, 60), (_LOOSEN, 100), (_STRICT, 300)):
            if not is_within(self.score, self.unavoidable):
                self._improve(heat, scale * self.pace, budget, len(self.packing.capacity), self.unavoidable)

    def gather(self, budget: Budget, effort: float = 1.0) -> None:
        """Give teams fewer days, and then use fewer lists."""
        if self.score.days <= 1:
            return
        everywhere = len(self.packing.capacity)
        for first in range(0, self.place.max(initial=0) + 1, _GATHERED_AT_ONCE):
            among = np.arange(first, min(everywhere, first + _GATHERED_AT_ONCE))
            cases = int(np.isin(self.place, among).sum())
            steps = int(60 * effort * self.effort * cases * min(cases, 40))
            if steps and not budget.spent:
                given = (self.packing, self.place, _GATHER, steps, self.dice, budget)
                self.offer(anneal(*given, most_lists=everywhere, among=among)[0])

    @property
    def pace(self) -> float:
        """Steps take longer where rules have to be checked."""
        return 0.3 if len(self.loaded) > _FEW and (self.packing.limited or self.packing.guarded) else 1.0

    def cut_slack(self, budget: Budget) -> None:
        cases = len(self.loaded)
        if self.score.used == 1 or cases == self.score.used == len(self.packing.capacity):
            return
        if cases <= _FEW:
            self._improve(_LOOSEN, 60, budget, self.score.used + 1)
        self._improve(_POLISH, 80 * max(1, cases / (4 * NEIGHBOURHOOD)), budget, self.score.used)

    def _improve(self, heat: Heat, scale: float, budget: Budget, most_lists: int, enough: float = -1) -> None:
        steps = self.steps(scale)
        place, _ = anneal(
            self.packing, self.place, heat, steps, self.dice, budget, most_lists=most_lists, enough=enough
        )
        self.offer(place)

    def _completed(self, place: Wholes, cases: Wholes) -> Wholes:
        """Those with the least choice go first, and then the longest."""
        packing = self.packing
        lists = lists_of(packing, place)
        choice = packing.allowed.sum(axis=1)[packing.rule[cases]]
        place_all(
            packing,
            lists,
            cases[np.lexsort((-packing.minutes[cases], choice))],
            len(packing.capacity),
            math.inf,
        )
        return lists.place

    def _neighbourhood(self, place: Wholes, near: Wholes) -> Wholes | None:
        packing = self.packing
        if len(packing.capacity) <= NEIGHBOURHOOD:
            return None
        lists = lists_of(packing, place)
        free = np.maximum(packing.capacity - lists.work - lists.slack, 0)
        # An empty OR-day is of use to a search that may open one, but it must not crowd out the others.
        appeal = np.where(lists.size > 0, free + 5, 5) * self.random.random(len(free))
        held = np.concatenate([place[near], self.place[near]])
        neighbours = np.flatnonzero(np.isin(place, held[held != NOWHERE]))
        appeal *= np.where(packing.allowed[np.unique(packing.rule[near])].any(axis=0), 1, 0.2)
        appeal *= packing.allowed[np.unique(packing.rule[neighbours])].any(axis=0)
        appeal[held[held != NOWHERE]] = np.inf
        return np.sort(np.argsort(-appeal)[:NEIGHBOURHOOD]).astype(np.int64)
