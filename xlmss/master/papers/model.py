"""The rules, the daily figures and the penalties as one model, to which each method adds its objective."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from xlmss.master.cost import extra_rooms, odd_even_weight, room_weights
from xlmss.master.feasibility.placement import Placement
from xlmss.master.papers.profiles import BySource, Profile
from xlmss.master.papers.task import Task
from xlmss.master.problem import MasterProblem
from xlmss.model.schedule import Schedule
from xlmss.model.weeks import Weeks
from xlmss.solving.arrays import Floats
from xlmss.solving.budget import Budget
from xlmss.solving.mip import Expression, Variable, total
from xlmss.solving.outcome import Outcome, Status

GAP = 1e-4  # the default of CPLEX, on which the papers ran

_WORK = 60_000  # nodes times variables, for one solve without a time limit
_MOST_NODES = 1000
# Cuts, strong branching and restarts hardly raise the bound here, and hold up the first good schedule.
_OPTIONS = {
    "mip_pool_soft_limit": 1,
    "mip_lp_age_limit": 0,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
}
_PROVED = 1e-6  # a relative gap that is only rounding
_NEGLIGIBLE = 1e-9  # the solver drops smaller coefficients with a warning


class Model:
    """`figures[p][day]` is the variable for profile p. Rooms cost nothing unless `price_rooms`."""

    def __init__(
        self, task: Task, profiles: Iterable[Profile], placement: Placement, *, price_rooms: bool = False
    ) -> None:
        self.task, self.placement, self.mip = task, placement, placement.mip
        self.profiles = list(profiles)
        self._held = defaultdict(list)  # by source, its kinds' places in the model and their days
        for number, (kind, held) in enumerate(placement.held.items()):
            self._held[kind.surgeon, kind.hours].append((number, kind, held))
        self.figures = [self._variables(profile) for profile in self.profiles]
        self.size = sum(map(len, placement.counts.values()))
        self._price_rooms = price_rooms
        self._penalties = placement.odd_even_cost() + (placement.room_cost() if price_rooms else 0)

    def minimise(self, goal: Expression) -> None:
        self.mip.minimise(goal + self._penalties)

    def solve(self, budget: Budget, start: Schedule, effort: float = 1) -> tuple[Schedule, Outcome]:
        """The schedule is empty if none was found. `effort` scales the work done without a time limit."""
        if budget.spent:
            return (), Outcome(Status.UNKNOWN)
        nodes = max(1, round(effort * min(_MOST_NODES, _WORK / max(1, self.size))))
        values = self.placement.start(start) if start else None
        outcome = self.mip.solve(
            budget, start=values, gap=GAP, nodes=nodes, seed=self.task.seed, options=_OPTIONS
        )
        return self.placement.schedule() if outcome.found else (), outcome

    def figures_of(self, blocks: Schedule) -> list[Floats]:
        held = BySource(blocks)
        return [profile.of(self.task.problem, held.of(profile.adds)) for profile in self.profiles]

    def value(self, goal: "Goal", blocks: Schedule) -> float:
        """Worked out afresh, since a solver's own value may hold slack."""
        problem, figures = self.task.problem, zip(self.profiles, self.figures_of(blocks), strict=True)
        levelling = sum(profile.weight * goal.of(profile, days) for profile, days in figures)
        return levelling + odd_even_cost(problem, blocks) + self._price_rooms * room_cost(problem, blocks)

    def _variables(self, profile: Profile) -> list[Variable]:
        terms: list[list[Expression]] = [[float(base)] for base in profile.base]
        for _, kind, held in sorted(each for source in profile.adds for each in self._held[source]):
            adds = profile.adds[kind.surgeon, kind.hours]
            for after in np.flatnonzero(adds > _NEGLIGIBLE).tolist():
                for day, blocks in held.items():
                    terms[(day + after) % len(terms)].append(float(adds[after]) * blocks)
        figures = [self.mip.number() for _ in terms]
        for figure, parts in zip(figures, terms, strict=True):
            self.mip.require(figure == total(parts))
        return figures


class Goal(NamedTuple):
    """A way to level the days."""

    words: str
    of: Callable[[Profile, Floats], float]  # one profile's value
    solve: Callable[[Model, Budget, Schedule], tuple[Schedule, Outcome]]  # never worse than the start


def room_cost(problem: MasterProblem, blocks: Schedule) -> float:
    weights = room_weights(problem)
    return sum(weights[group] * extra for group, extra in extra_rooms(problem, blocks).items())


def odd_even_cost(problem: MasterProblem, blocks: Schedule) -> float:
    return sum(odd_even_weight(problem, row.surgeon) for row in blocks if row.weeks != Weeks.EVERY)


def judged(value: float, *bounds: float | None) -> Outcome:
    """No objective here is ever below 0."""
    bound = max([0, *(bound for bound in bounds if bound is not None)])
    if value - bound <= _PROVED * max(1, value):
        return Outcome(Status.OPTIMAL, value, value)
    return Outcome(Status.FEASIBLE, value, bound)
