"""The cases to load, under the settings of `load`."""

from collections.abc import Iterable
from dataclasses import dataclass

from xlmss.model.cases import Case
from xlmss.theatre.horizon import Theatre
from xlmss.theatre.policy import Keep, Policy
from xlmss.theatre.problem import Problem, pose


@dataclass(frozen=True)
class Scenario:
    """One of the paper's six degrees of freedom (section 2)."""

    number: int
    within: str
    same_day: bool


SCENARIOS = tuple(
    Scenario(number, within, number <= 3) for number, within in enumerate(("group", "unit", "any") * 2, 1)
)


def loading_problem(theatre: Theatre, cases: Iterable[Case], within: str, same_day: bool) -> Problem:
    return pose(theatre, cases, Policy(within, Keep.DATE if same_day else Keep.WEEK))
