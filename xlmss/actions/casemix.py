"""Level beds and nurses for a case mix, beside the current plan or a second case mix."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from xlmss.actions.running.job import Job
from xlmss.casemix.cost import score
from xlmss.casemix.methods import level
from xlmss.casemix.problem import CaseMixProblem, OpenSession, divide_days, periods_off
from xlmss.casemix.result import ScoredPlan
from xlmss.model.calendar import WEEKDAY_NAMES
from xlmss.model.errors import InputError, RulesError
from xlmss.model.settings.casemix import CaseMixSettings
from xlmss.model.settings.common import TheatreSettings
from xlmss.model.words import count, did_you_mean
from xlmss.report.casemix import case_mix_report
from xlmss.report.content import Report
from xlmss.sheets.files import open_source
from xlmss.sheets.grid import Source
from xlmss.sheets.inputs import Inputs
from xlmss.sheets.schema.casemix import CASE_MIX, CURRENT_CASE_MIX_PLAN
from xlmss.sheets.schema.hospital import ROOMS, SURGEONS


def run(job: Job) -> Report:
    inputs = job.inputs
    inputs.require(CASE_MIX, ROOMS)
    settings = inputs.settings(CaseMixSettings)
    division = _division(inputs, settings)
    sessions = divide_days(inputs.hospital(ROOMS).rooms.values(), division)
    problem = CaseMixProblem(
        tuple(inputs.case_mix()), sessions, settings.bed_weight, settings.parallel_sessions
    )
    problem = _with_days_off(problem, inputs)
    current = _current_plan(inputs, problem) if inputs.has(CURRENT_CASE_MIX_PLAN) else None
    beside = job.files.get("beside")
    other = _second_problem(beside, problem, division, inputs) if beside else None

    budget = job.budget()
    proposed = level(problem, budget.share(0.5) if other else budget, settings.method, job.seed)
    second = None
    if beside and other:
        with _blaming(beside):
            second = level(other, budget, settings.method, job.seed)
    return case_mix_report(proposed, current, second, settings.method)


def _with_days_off(problem: CaseMixProblem, inputs: Inputs) -> CaseMixProblem:
    surgeons = inputs.hospital(SURGEONS).surgeons.values()
    return replace(problem, off=periods_off(problem, surgeons, inputs.settings(TheatreSettings).day_starts))


def _division(inputs: Inputs, settings: CaseMixSettings) -> tuple[float, ...]:
    division = settings.sessions_per_day
    if len(division) == 1 and not float(division[0]).is_integer():
        raise InputError(
            inputs.setting_problem(
                "Sessions per day",
                f"A day cannot have {division[0]:g} sessions.",
                "Enter a whole number, or the hours of two or more sessions, such as 4.5, 3.5.",
            )
        )
    return division


def _current_plan(inputs: Inputs, problem: CaseMixProblem) -> ScoredPlan:
    """It may break rules, as real plans do, but its groups and sessions have to exist."""
    table = inputs.table(CURRENT_CASE_MIX_PLAN)
    groups = {group.name: group for group in problem.groups}
    sessions = {(each.room, each.period.day, each.number): each for each in problem.sessions}
    plan, problems = [], []
    for index, row in enumerate(table.rows):
        group, room, day, number = row["Group"], row["Room"], row["Day"], row["Session"]
        if group not in groups:
            remedy = did_you_mean(group, groups) or "Add it there."
            problems.append(table.problem(index, "Group", f"'{group}' is not on Case mix.", remedy))
        elif (room, day, 1) not in sessions:
            message = f"'{room}' has no hours on {WEEKDAY_NAMES[day]}."
            problems.append(table.problem(index, "Room", message, "Enter them on Rooms, or change this row."))
        elif (room, day, number) not in sessions:
            held = count(sum(key[:2] == (room, day) for key in sessions), "session")
            message = f"'{room}' has only {held} on {WEEKDAY_NAMES[day]}."
            problems.append(table.problem(index, "Session", message, "Change Sessions per day on Settings."))
        elif row["Cases"]:
            plan.append(OpenSession(sessions[room, day, number], groups[group], row["Cases"]))
    if problems:
        raise InputError(*problems)
    return ScoredPlan(problem, tuple(plan), score(problem, tuple(plan)))


def _second_problem(
    path: Path | Source, first: CaseMixProblem, division: tuple[float, ...], first_inputs: Inputs
) -> CaseMixProblem:
    """Under the first one's settings, so that the two can be compared. It may bring rooms and surgeons."""
    with _blaming(path):
        inputs = Inputs(open_source(path))
        inputs.require(CASE_MIX)
        second = replace(first, groups=tuple(inputs.case_mix()))
        if inputs.has(ROOMS):
            second = replace(second, sessions=divide_days(inputs.hospital(ROOMS).rooms.values(), division))
        return _with_days_off(second, inputs if inputs.has(SURGEONS) else first_inputs)


@contextmanager
def _blaming(path: Path | Source) -> Iterator[None]:
    """Both workbooks have the same sheets, so a message has to say which one it is about."""
    try:
        yield
    except InputError as error:
        named = (replace(p, sheet=f"[{path.name}]{p.sheet}") if p.sheet else p for p in error.problems)
        raise InputError(*named) from None
    except RulesError as error:
        raise RulesError(f"{path.name}: {error.args[0]}", error.conflicts) from None
