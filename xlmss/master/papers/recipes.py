"""Each named method: the parts that it is made of, and what it tells the user about itself."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from xlmss.master.papers.annealing import anneal
from xlmss.master.papers.board import Aim
from xlmss.master.papers.hierarchy import beds_then_rooms, rooms_then_beds
from xlmss.master.papers.model import Goal, Model
from xlmss.master.papers.peaks import PEAKS
from xlmss.master.papers.profiles import Measure, profiles
from xlmss.master.papers.quadratic import SQUARES
from xlmss.master.papers.repeated import lower_peak_after_peak, raise_quietest_day
from xlmss.master.papers.rooms import LARGEST_SIZE, size_by_room
from xlmss.master.papers.stages import TOO_LARGE, solve_once, solve_repeatedly
from xlmss.master.papers.task import Task
from xlmss.master.problem import Proposal
from xlmss.model.schedule import Schedule
from xlmss.model.words import count
from xlmss.solving.outcome import Outcome, Status

_SINGLE_MODELS: dict[str, tuple[Goal, Measure]] = {
    "mip1": (PEAKS, Measure.MEAN),
    "mip2": (PEAKS, Measure.BLEND),
    "percentile": (PEAKS, Measure.PERCENTILE),
    "mip-variance": (PEAKS, Measure.BOTH),
    "qp": (SQUARES, Measure.MEAN),
    "qp-percentile": (SQUARES, Measure.PERCENTILE),
    "qp-variance": (SQUARES, Measure.BOTH),
}

_STEPS, _STEPS_AFTER_QP = 1000, 250
# The report stops SA1 on the clock, after 22.1 s on average. SA2's 1,000 steps took 56.8 s.
_SA1_STEPS = 390

_PENALTIES = "plus the costs of extra rooms and of odd and even blocks"
_OWN_MEASURE = (
    "'Proved best', or a distance from the best possible, is about the method's own measure. "
    "Another schedule may have a lower expected shortage."
)


def _single(task: Task, goal: Goal, measure: Measure) -> Proposal:
    found = solve_once(task, profiles(task.problem, measure, task.settings), goal)
    note = f"{task.settings.method} minimises {_in_words(task, goal, measure)}, {_PENALTIES}."
    return replace(found, notes=(" ".join((note, *found.notes)), _OWN_MEASURE))


def _repeated(task: Task, repeat: Callable[[Model], list[Schedule]], measure: Measure) -> Proposal:
    found = solve_repeatedly(task, profiles(task.problem, measure, task.settings), repeat)
    then = "raises the quietest day" if repeat is raise_quietest_day else "lowers the next highest day"
    note = (
        f"{task.settings.method} minimises {_in_words(task, PEAKS, measure)}. "
        f"Each further round {then}, with a Repeat margin of {task.settings.repeat_margin:g}."
    )
    return replace(found, notes=(" ".join((note, *found.notes)),))


def _annealed(task: Task, aim: Aim, steps: int, until_time_limit: bool = False) -> Proposal:
    usual = None if until_time_limit and task.budget.seconds is not None else steps
    blocks, taken = anneal(task, aim, task.settings.annealing_steps or usual)
    what = "the expected shortage" if aim == "shortage" else "the wards' unevenness and risk of shortage"
    note = (
        f"{task.settings.method} took {count(taken, 'step')} of simulated annealing from a temperature of "
        f"{task.settings.start_temperature:g}. It minimises {what} (normal approximation), {_PENALTIES}."
    )
    return Proposal(blocks, Outcome(Status.FEASIBLE), (note,))


def _levelled_then_annealed(task: Task) -> Proposal:
    levelled = _single(replace(task, budget=task.budget.share(0.8)), SQUARES, Measure.MEAN)
    annealed = _annealed(replace(task, start=levelled.blocks), "shortage", _STEPS_AFTER_QP)
    return replace(annealed, notes=(*annealed.notes, "It started from the schedule of qp."))


def _hierarchical(task: Task, beds_first: bool) -> Proposal:
    if size_by_room(task.problem) > LARGEST_SIZE:
        return Proposal((), Outcome(Status.UNKNOWN), (TOO_LARGE,))
    goal, measure = _SINGLE_MODELS[task.settings.goal_model]
    in_order = beds_then_rooms if beds_first else rooms_then_beds
    blocks, outcome = in_order(task, profiles(task.problem, measure, task.settings), goal)
    beds, rooms = _in_words(task, goal, measure), "the cost of extra rooms"
    first, kept, second = (beds, "days", rooms) if beds_first else (rooms, "rooms", beds)
    notes = (
        f"{task.settings.method} first minimises {first}. It keeps those {kept}, and minimises {second}.",
        "Of two goals in turn, the status is that of the goal that is further from being proved.",
        _OWN_MEASURE,
    )
    return Proposal(blocks, outcome, notes)


def _in_words(task: Task, goal: Goal, measure: Measure) -> str:
    settings = task.settings
    figure = {
        Measure.MEAN: "mean occupancy",
        Measure.BLEND: f"{1 - settings.variance_share:g} × mean + {settings.variance_share:g} × variance",
        Measure.PERCENTILE: f"occupancy, counting {settings.percentile_sds:g} SDs extra for each block",
        Measure.BOTH: "mean occupancy and of its variance",
    }[measure]
    return f"the weighted {goal.words} of each ward's {figure}"


RECIPES: dict[str, Callable[[Task], Proposal]] = {
    **{name: partial(_single, goal=goal, measure=on) for name, (goal, on) in _SINGLE_MODELS.items()},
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
