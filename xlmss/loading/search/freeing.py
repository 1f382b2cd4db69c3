"""The aims of `load` that follow the queue: as few OR-days as a bound allows, and then little slack."""

import numpy as np

from xlmss.loading.search.kinds import Kinds
from xlmss.loading.search.patterns import Patterns
from xlmss.solving.arrays import Wholes
from xlmss.solving.budget import Budget
from xlmss.theatre.engine.effort import weekly_parts
from xlmss.theatre.engine.improving import Closing, break_ties, cut_slack
from xlmss.theatre.engine.orders import ordered
from xlmss.theatre.engine.planner import Entry, Planner
from xlmss.theatre.engine.search import effort_for, in_parts
from xlmss.theatre.packing import overrun_alone, whole

_ROUNDS = 3  # without a time limit
_MOST_ROUNDS = 12
# Column generation takes a tenth of a second for 70 kinds of case, and several seconds for 200.
_KINDS_AT_FIRST = 80
_KINDS_AT_MOST = 320


def arrange_loading(planner: Planner, budget: Budget) -> int:
    """Returns the fewest OR-days that any plan needs whose patients are as well off."""
    effort, parts, freeing = effort_for(planner, budget), weekly_parts(planner), budget.share(0.8)
    freeings = {int(part[0]): Freeing(planner, part) for part in parts}
    for _ in range(_MOST_ROUNDS if budget.seconds else _ROUNDS):
        unproved = [each.part for each in freeings.values() if not each.proved]
        in_parts(
            unproved, lambda part, share: freeings[part[0]].advance(effort, share), freeing, "Freeing OR-days"
        )
    several = [part for part in parts if len(part) > 1]
    in_parts(
        several,
        lambda part, share: cut_slack(planner, part, share, effort),
        budget.share(0.7),
        "Saving slack",
    )
    care = 1 if budget.seconds else min(1, effort)
    in_parts(
        several, lambda part, share: break_ties(planner, part, share, care), budget, "Finishing the lists"
    )
    return sum(each.bound for each in freeings.values())


def fewest_lists_of(planner: Planner) -> int:
    """By the quick bound alone."""
    return sum(Closing(planner, part).bound for part in weekly_parts(planner))


class Freeing(Closing):
    """Column generation gives a closer bound, and lists to start from."""

    _patterns: tuple[Kinds, Patterns] | None = None
    _rounds = 0

    def advance(self, effort: float, budget: Budget) -> None:
        """Each round tries harder than the one before."""
        rounds_done, self._rounds = self._rounds, self._rounds + 1
        effort *= min(3**rounds_done, 10 * rounds_done + 1)
        if rounds_done:
            self._tighten(rounds_done, budget)
            while not self.proved and not budget.spent and self._dive(effort, budget):
                pass
        self.empty_lists(effort, budget, at_random=rounds_done > 0)

    def _tighten(self, rounds_done: int, budget: Budget) -> None:
        """A case that overruns any OR-day needs one to itself. Other overtime leaves only the quick bound."""
        beyond = overrun_alone(self.packing, np.arange(len(self.cases)))
        if self.proved or budget.spent or self.overtime > np.ceil(beyond).sum():
            return
        fitting = np.flatnonzero(beyond == 0)
        alone = len(self.cases) - len(fitting)
        if self._patterns is None and len(fitting):
            kinds = Kinds.of(self.packing, fitting)
            size = len(kinds.cases) * max(1, len(kinds.or_days) / 8)
            if size <= min(_KINDS_AT_MOST, _KINDS_AT_FIRST * max(1, rounds_done - 2)):
                place = np.searchsorted(self.part, self.planner.on[self.cases])
                self._patterns = kinds, Patterns(kinds, kinds.lists_in(place))
        if self._patterns:
            self._patterns[1].tighten(self.used - alone, budget)
        self.bound = max(self.bound, alone + (whole(self._patterns[1].bound) if self._patterns else 0))

    def _dive(self, effort: float, budget: Budget) -> bool:
        if self._patterns is None:
            return False
        kinds, patterns = self._patterns
        alone = len(self.cases) - int(kinds.demand.sum())
        place = kinds.plan_of(
            patterns.dive(self.used - 1 - alone, self.planner.random, budget), len(self.cases)
        )
        return bool(self.with_one_less(lambda: self._enter(place), effort, budget))

    def _enter(self, place: Wholes) -> None:
        planner, cases = self.planner, self.planner.problem.cases
        planner.take(self.cases)
        for index, number in enumerate(self.part.tolist()):
            own = (self.cases[each] for each in np.flatnonzero(place == index))
            entries = [Entry(case, (cases[case].start or 0) * cases[case].locked) for case in own]
            if entries:
                planner.write(number, ordered(planner.problem, number, entries))
