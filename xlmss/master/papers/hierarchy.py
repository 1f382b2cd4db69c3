"""The case study's hierarchical goal programming (section 4): beds and rooms, one after the other."""

from dataclasses import replace

from xlmss.master.papers.model import Goal, Model
from xlmss.master.papers.profiles import Profile
from xlmss.master.papers.rooms import fewest_rooms, gathered, weekly_placement
from xlmss.master.papers.task import Task
from xlmss.model.schedule import Schedule
from xlmss.solving.outcome import Outcome, Status


def beds_then_rooms(task: Task, profiles: list[Profile], goal: Goal) -> tuple[Schedule, Outcome]:
    """HIER-GOAL-1."""
    model = Model(task, profiles, weekly_placement(task, by_room=False))
    levelled, first = goal.solve(model, task.budget.share(0.5), task.start)
    blocks, second = gathered(task, levelled)
    return blocks, _weaker(first, second)


def rooms_then_beds(task: Task, profiles: list[Profile], goal: Goal) -> tuple[Schedule, Outcome]:
    """HIER-GOAL-2."""
    half = replace(task, budget=task.budget.share(0.5))
    roomed, first = fewest_rooms(half, weekly_placement(task, by_room=True))
    placement = weekly_placement(task, by_room=True)
    placement.keep_rooms(roomed)
    blocks, second = goal.solve(Model(task, profiles, placement), task.budget, roomed)
    return blocks, _weaker(first, second)


def _weaker(first: Outcome, second: Outcome) -> Outcome:
    """The goal that is further from being proved speaks for both."""
    return second if first.status is Status.OPTIMAL else max(first, second, key=lambda each: each.gap or 0)
