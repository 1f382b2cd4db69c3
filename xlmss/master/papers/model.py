"""The rules, the daily figures and the penalties as one model, to which each method adds its objective."""

from collections.abc import Iterable

import numpy as np

from xlmss.master.cost import extra_rooms, odd_even_weight, room_weights
from xlmss.master.papers.profiles import Profile
from xlmss.master.papers.task import Task
from xlmss.master.placement import Placement
from xlmss.model.calendar import Weeks
from xlmss.model.schedule import Schedule
from xlmss.occupancy.block import Floats
from xlmss.solving.budget import Budget
from xlmss.solving.mip import Expression, Variable, total
from xlmss.solving.outcome import Outcome, Status

GAP = 1e-4  # the default of CPLEX, on which the papers ran
_WORK = 200_000  # nodes times variables, for one solve without a time limit
_MOST_NODES = 2000
_PROVED = 1e-6  # a relative gap that is only rounding
_NEGLIGIBLE = 1e-9  # the solver drops smaller coefficients with a warning


class Model:
    """`figures[p][day]` is the variable for profile p. Rooms cost nothing unless `price_rooms`."""

    def __init__(
        self, task: Task, profiles: Iterable[Profile], placement: Placement, *, price_rooms: bool
    ) -> None:
        self.task, self.placement, self.mip = task, placement, placement.mip
        self.profiles = list(profiles)
        self.figures = [self._variables(profile) for profile in self.profiles]
        self.size = sum(map(len, placement.counts.values()))
        self._price_rooms = price_rooms
        self._penalties = placement.odd_even_cost() + (placement.room_cost() if price_rooms else 0)

    @classmethod
    def whole(cls, task: Task, profiles: Iterable[Profile]) -> "Model":
        """With all three of the case study's objectives. Rooms that cost nothing are pooled."""
        priced = any(room_weights(task.problem).values())
        return cls(task, profiles, Placement(task.problem, by_room=priced), price_rooms=priced)

    def minimise(self, levelling: Expression) -> None:
        self.mip.minimise(levelling + self._penalties)

    def solve(self, budget: Budget, start: Schedule, effort: float = 1) -> tuple[Schedule, Outcome]:
        """The schedule is empty if none was found. `effort` scales the work done without a time limit."""
        if budget.spent:
            return (), Outcome(Status.UNKNOWN)
        nodes = max(1, round(effort * min(_MOST_NODES, _WORK / max(1, self.size))))
        values = self.placement.start(start) if start else None
        outcome = self.mip.solve(budget, start=values, gap=GAP, nodes=nodes, seed=self.task.seed)
        return self.placement.schedule() if outcome.found else (), outcome

    def figures_of(self, blocks: Schedule) -> list[Floats]:
        return [profile.of(self.task.problem, blocks) for profile in self.profiles]

    def penalties_of(self, blocks: Schedule) -> float:
        problem = self.task.problem
        weights = room_weights(problem)
        rooms = sum(weights[group] * extra for group, extra in extra_rooms(problem, blocks).items())
        odd_even = (odd_even_weight(problem, row.surgeon) for row in blocks if row.weeks is not Weeks.EVERY)
        return sum(odd_even) + (rooms if self._price_rooms else 0)

    def _variables(self, profile: Profile) -> list[Variable]:
        terms: list[list[Expression]] = [[float(base)] for base in profile.base]
        for kind, held in self.placement.held.items():
            if (adds := profile.adds.get((kind.surgeon, kind.hours))) is not None:
                for after in np.flatnonzero(adds > _NEGLIGIBLE).tolist():
                    for day, blocks in held.items():
                        terms[(day + after) % len(terms)].append(float(adds[after]) * blocks)
        figures = [self.mip.number() for _ in terms]
        for figure, parts in zip(figures, terms, strict=True):
            self.mip.require(figure == total(parts))
        return figures


def judged(value: float, bound: float | None) -> Outcome:
    """The outcome of a schedule whose value was worked out afresh, since a solver's may hold slack."""
    if bound is not None and value - bound <= _PROVED * max(1, abs(value)):
        return Outcome(Status.OPTIMAL, value, value)
    return Outcome(Status.FEASIBLE, value, bound)
