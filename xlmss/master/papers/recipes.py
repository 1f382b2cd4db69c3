"""Each named method: the parts that it is made of, and what it tells the user about itself."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from xlmss.master.cost import score
from xlmss.master.papers.annealing import anneal
from xlmss.master.papers.board import Aim
from xlmss.master.papers.hierarchy import Level, beds_then_rooms, rooms_then_beds
from xlmss.master.papers.model import Model
from xlmss.master.papers.peaks import lowest_peaks
from xlmss.master.papers.profiles import Measure, profiles
from xlmss.master.papers.quadratic import most_level
from xlmss.master.papers.repeated import lower_peak_after_peak, raise_quietest_day
from xlmss.master.papers.task import Task
from xlmss.master.problem import Proposal
from xlmss.model.schedule import Schedule
from xlmss.model.words import count
from xlmss.solving.outcome import Outcome, Status

_SINGLE_MODELS: dict[str, tuple[Level, Measure]] = {
    "mip1": (lowest_peaks, Measure.MEAN),
    "mip2": (lowest_peaks, Measure.BLEND),
    "percentile": (lowest_peaks, Measure.PERCENTILE),
    "mip-variance": (lowest_peaks, Measure.BOTH),
    "qp": (most_level, Measure.MEAN),
    "qp-percentile": (most_level, Measure.PERCENTILE),
    "qp-variance": (most_level, Measure.BOTH),
}

_STEPS, _STEPS_AFTER_QP = 1000, 250
# The report stops SA1 on the clock, after 22.1 s on average. SA2's 1,000 steps took 56.8 s.
_SA1_STEPS = 390

_PENALTIES = "plus the costs of extra rooms and of odd and even blocks"
_OWN_MEASURE = (
    "'Proved best', or a distance from the best possible, is about the method's own measure. "
    "Another schedule may have a lower expected shortage."
)


def _single(task: Task, level: Level, measure: Measure) -> Proposal:
    model = Model.whole(task, profiles(task.problem, measure, task.settings))
    blocks, outcome = level(model, task.budget, task.start)
    note = f"{task.settings.method} minimises {_goal(task, level, measure)}, {_PENALTIES}."
    return Proposal(blocks, outcome, (note, _OWN_MEASURE))


def _repeated(task: Task, repeat: Callable[[Model], list[Schedule]], measure: Measure) -> Proposal:
    rounds = repeat(Model.whole(task, profiles(task.problem, measure, task.settings)))
    costs = {blocks: score(task.problem, blocks).cost for blocks in dict.fromkeys(rounds)}
    best = min(costs, key=costs.__getitem__)
    then = "raises the quietest day" if repeat is raise_quietest_day else "lowers the next highest day"
    note = (
        f"{task.settings.method} minimises {_goal(task, lowest_peaks, measure)}, {_PENALTIES}. Each further "
        f"round {then}, with a Repeat margin of {task.settings.repeat_margin:g}. "
        f"It kept the schedule with the lowest exact cost from {count(len(rounds), 'round')}."
    )
    return Proposal(best, Outcome(Status.FEASIBLE, costs[best]), (note,))


def _annealed(task: Task, aim: Aim, steps: int, until_time_limit: bool = False) -> Proposal:
    usual = None if until_time_limit and task.budget.seconds is not None else steps
    blocks, taken = anneal(task, aim, task.settings.annealing_steps or usual)
    goal = "the expected shortage" if aim == "shortage" else "the wards' unevenness and risk of shortage"
    note = (
        f"{task.settings.method} took {count(taken, 'step')} of simulated annealing from a temperature of "
        f"{task.settings.start_temperature:g}. It minimises {goal} (normal approximation), {_PENALTIES}."
    )
    return Proposal(blocks, Outcome(Status.FEASIBLE), (note,))


def _levelled_then_annealed(task: Task) -> Proposal:
    levelled = _single(replace(task, budget=task.budget.share(0.8)), most_level, Measure.MEAN)
    annealed = _annealed(replace(task, start=levelled.blocks), "shortage", _STEPS_AFTER_QP)
    return replace(annealed, notes=(*annealed.notes, "It started from the schedule of qp."))


def _hierarchical(task: Task, beds_first: bool) -> Proposal:
    level, measure = _SINGLE_MODELS[task.settings.goal_model]
    in_order = beds_then_rooms if beds_first else rooms_then_beds
    blocks, outcome = in_order(task, profiles(task.problem, measure, task.settings), level)
    beds, rooms = _goal(task, level, measure), "the cost of extra rooms"
    first, kept, second = (beds, "days", rooms) if beds_first else (rooms, "rooms", beds)
    notes = (
        f"{task.settings.method} first minimises {first}. It keeps those {kept}, and minimises {second}.",
        f"{_OWN_MEASURE} It is given for the goal that is further from being proved.",
    )
    return Proposal(blocks, outcome, notes)


def _goal(task: Task, level: Level, measure: Measure) -> str:
    settings = task.settings
    figure = {
        Measure.MEAN: "mean occupancy",
        Measure.BLEND: f"{1 - settings.variance_share:g} × mean + {settings.variance_share:g} × variance",
        Measure.PERCENTILE: f"occupancy, counting {settings.percentile_sds:g} SDs extra for each block",
        Measure.BOTH: "mean occupancy and of its variance",
    }[measure]
    return f"the weighted {'peaks' if level is lowest_peaks else 'daily squares'} of each ward's {figure}"


RECIPES: dict[str, Callable[[Task], Proposal]] = {
    **{name: partial(_single, level=level, measure=on) for name, (level, on) in _SINGLE_MODELS.items()},
    "repmip1": partial(_repeated, repeat=lower_peak_after_peak, measure=Measure.MEAN),
    "repmip1-percentile": partial(_repeated, repeat=lower_peak_after_peak, measure=Measure.PERCENTILE),
    "repmip2": partial(_repeated, repeat=raise_quietest_day, measure=Measure.MEAN),
    "repmip2-percentile": partial(_repeated, repeat=raise_quietest_day, measure=Measure.PERCENTILE),
    "sa1": partial(_annealed, aim="shortage", steps=_SA1_STEPS, until_time_limit=True),
    "sa2": partial(_annealed, aim="shortage", steps=_STEPS),
    "sa3": partial(_annealed, aim="levelling and risk", steps=_STEPS),
    "qp-sa": _levelled_then_annealed,
    "hier-goal-1": partial(_hierarchical, beds_first=True),
    "hier-goal-2": partial(_hierarchical, beds_first=False),
}
