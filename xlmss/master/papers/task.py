"""What each of the papers' methods works from."""

from dataclasses import dataclass

from xlmss.master.problem import MasterProblem
from xlmss.model.schedule import Schedule
from xlmss.model.settings.master_methods import MethodSettings
from xlmss.solving.budget import Budget


@dataclass(frozen=True)
class Task:
    problem: MasterProblem
    settings: MethodSettings
    start: Schedule  # keeps every rule
    budget: Budget
    seed: int
