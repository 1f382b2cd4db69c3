"""The case study's hierarchical goal programming (section 4): beds and rooms, one after the other."""

from collections.abc import Callable
from dataclasses import replace

from xlmss.master.cost import extra_rooms, room_weights
from xlmss.master.papers.model import Model, judged
from xlmss.master.papers.profiles import Profile
from xlmss.master.papers.task import Task
from xlmss.master.placement import Placement
from xlmss.model.schedule import Schedule
from xlmss.solving.budget import Budget
from xlmss.solving.mip import total
from xlmss.solving.outcome import Outcome, Status

Level = Callable[[Model, Budget, Schedule], tuple[Schedule, Outcome]]


def beds_then_rooms(task: Task, profiles: list[Profile], level: Level) -> tuple[Schedule, Outcome]:
    """HIER-GOAL-1."""
    model = Model(task, profiles, _weekly(task, by_room=False), price_rooms=False)
    levelled, first = level(model, task.budget.share(0.5), task.start)
    placement = _weekly(task, by_room=True)
    placement.keep_days(levelled)
    blocks, second = _fewest_rooms(replace(task, start=levelled), placement)
    return blocks, _weaker(first, second)


def rooms_then_beds(task: Task, profiles: list[Profile], level: Level) -> tuple[Schedule, Outcome]:
    """HIER-GOAL-2."""
    roomed, first = _fewest_rooms(replace(task, budget=task.budget.share(0.5)), _weekly(task, by_room=True))
    placement = _weekly(task, by_room=True)
    placement.keep_rooms(roomed)
    blocks, second = level(Model(task, profiles, placement, price_rooms=False), task.budget, roomed)
    return blocks, _weaker(first, second)


def _weekly(task: Task, by_room: bool) -> Placement:
    """Both weeks are planned alike, unless it took a split block to meet the rules."""
    return Placement(task.problem, by_room=by_room, split=len(task.start) > len(task.problem.current))


def _fewest_rooms(task: Task, placement: Placement) -> tuple[Schedule, Outcome]:
    weights = room_weights(task.problem)
    if not any(weights.values()):  # whoever chooses these methods wants the goal, even at no price
        weights = dict.fromkeys(weights, 1)

    def value(blocks: Schedule) -> float:
        return sum(weights[group] * extra for group, extra in extra_rooms(task.problem, blocks).items())

    task.budget.monitor.report("Gathering each group in few rooms")
    model = Model(task, (), placement, price_rooms=False)
    model.mip.minimise(total(weights[group] * extra for group, extra in placement.extra_rooms.items()))
    found, outcome = model.solve(task.budget, task.start)
    best = min(task.start, found or task.start, key=value)
    return best, judged(value(best), max(0, outcome.bound or 0))


def _weaker(first: Outcome, second: Outcome) -> Outcome:
    """The goal that is further from being proved speaks for both."""
    if first.status is Status.OPTIMAL:
        return second
    return max(first, second, key=lambda outcome: 1 if outcome.gap is None else outcome.gap)
