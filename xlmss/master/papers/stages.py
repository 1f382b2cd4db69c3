"""Solving the case study's whole model, of beds, rooms and odd and even weeks, on a real hospital.

Telling identical rooms apart makes it so hard that the paper often found no schedule at all (its Tables 4
and 6). So the days are levelled with the rooms pooled, which also bounds the whole model, and the rooms are
then gathered. The whole model starts from there, if it is small or there is a time limit to end it.
"""

from collections.abc import Callable
from dataclasses import replace

from xlmss.master.cost import room_weights, score
from xlmss.master.feasibility.placement import Placement
from xlmss.master.papers.model import Goal, Model, judged, room_cost
from xlmss.master.papers.profiles import Profile
from xlmss.master.papers.rooms import LARGEST_SIZE, QUICK_SIZE, gathered, size_by_room
from xlmss.master.papers.task import Task
from xlmss.master.problem import Proposal
from xlmss.model.schedule import Schedule
from xlmss.model.words import count
from xlmss.solving.outcome import Outcome, Status

TOO_LARGE = (
    "The hospital is too large for the papers' model of the rooms. The default method has no such limit."
)
_IN_TURN = (
    "Beds and rooms together are too large a model, so the days were settled first, and then the rooms."
)
_SECONDS_A_VARIABLE = 0.005  # less time than this does not get the whole model started


def solve_once(task: Task, profiles: list[Profile], goal: Goal) -> Proposal:
    problem, budget = task.problem, task.budget
    pooled = Model(task, profiles, Placement(problem, by_room=False, budget=budget))
    size = size_by_room(problem)
    if not any(room_weights(problem).values()):
        return Proposal(*goal.solve(pooled, budget, task.start))

    def value(blocks: Schedule) -> float:
        return pooled.value(goal, blocks) + room_cost(problem, blocks)

    whole_in_time = budget.seconds is not None and budget.seconds / 2 >= _SECONDS_A_VARIABLE * size
    whole = size <= QUICK_SIZE or (whole_in_time and size <= LARGEST_SIZE)
    early = replace(task, budget=budget.share(0.5 if whole else 1))
    blocks, first = goal.solve(pooled, early.budget.share(0.6 if size <= LARGEST_SIZE else 1), task.start)
    blocks = min(task.start, _in_few_rooms(early, blocks, size), key=value)
    if not whole or budget.spent:
        return Proposal(blocks, judged(value(blocks), first.bound), (_why_in_turn(size),) * (not whole))
    blocks, last = goal.solve(Model(task, profiles, Placement(problem), price_rooms=True), budget, blocks)
    return Proposal(blocks, judged(value(blocks), first.bound, last.bound))


def solve_repeatedly(
    task: Task, profiles: list[Profile], repeat: Callable[[Model], list[Schedule]]
) -> Proposal:
    """The best round is chosen by the exact cost, where the report has the normal approximation."""
    problem, priced = task.problem, any(room_weights(task.problem).values())
    rounds_task = replace(task, budget=task.budget.share(0.8 if priced else 1))
    rounds = repeat(Model(rounds_task, profiles, Placement(problem, by_room=False, budget=task.budget)))
    best = min(dict.fromkeys(rounds), key=lambda each: score(problem, each).cost - room_cost(problem, each))
    notes = [f"It kept the schedule with the lowest exact shortage from {count(len(rounds), 'round')}."]
    if priced:
        size = size_by_room(problem)
        best = _in_few_rooms(task, best, size)
        notes.append(TOO_LARGE if size > LARGEST_SIZE else "On those days it then gathered the rooms.")
    return Proposal(best, Outcome(Status.FEASIBLE), tuple(notes))


def _in_few_rooms(task: Task, levelled: Schedule, size: int) -> Schedule:
    return levelled if size > LARGEST_SIZE or task.budget.spent else gathered(task, levelled)[0]


def _why_in_turn(size: int) -> str:
    return TOO_LARGE if size > LARGEST_SIZE else _IN_TURN
