"""Several methods on one problem, all scored by the same exact evaluation."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlmss.master.cost import Score, score
from xlmss.master.methods import cannot_take, propose
from xlmss.master.problem import MasterProblem, Proposal
from xlmss.model.settings.master_methods import MethodSettings
from xlmss.solving.budget import Budget
from xlmss.solving.outcome import Outcome, Status

_TIE = 1e-9


@dataclass(frozen=True)
class Run:
    method: str
    proposal: Proposal
    score: Score | None  # None if the method found nothing
    seconds: float
    refused: bool = False  # it cannot take the cycle, and its notes say so


@dataclass(frozen=True)
class Comparison:
    problem: MasterProblem
    current: Score | None  # None unless every block has a place
    runs: tuple[Run, ...]
    not_run: tuple[str, ...]  # because the user stopped the comparison, or a large one ran out of time

    @property
    def scores(self) -> dict[str, Score]:
        return {run.method: run.score for run in self.runs if run.score}

    @property
    def best(self) -> list[str]:
        """The methods that share the lowest cost."""
        lowest = min((found.cost for found in self.scores.values()), default=0)
        return [method for method, found in self.scores.items() if found.cost <= lowest + _TIE]

    def weekly_shortage(self, schedule: Score) -> float:
        return schedule.shortage / self.problem.cycle.weeks


def compare(
    problem: MasterProblem, methods: Sequence[str], settings: MethodSettings, budget: Budget, seed: int
) -> Comparison:
    """Each method gets an equal share of the time that is left."""
    runs: list[Run] = []
    for method in methods:
        if runs and (budget.monitor.stopped or budget.lacks(problem.finishing_seconds)):
            break
        able = [
            each for each in methods[len(runs) :] if not cannot_take(problem, replace(settings, method=each))
        ]
        share = budget.share(1 / max(1, len(able)))
        runs.append(run_method(problem, replace(settings, method=method), share, seed))
    current = score(problem, problem.current) if all(block.placed for block in problem.current) else None
    return Comparison(problem, current, tuple(runs), tuple(methods[len(runs) :]))


def run_method(problem: MasterProblem, settings: MethodSettings, budget: Budget, seed: int) -> Run:
    """Its seconds leave out a first run's compiling."""
    began = time.monotonic() - budget.monitor.compile_seconds
    if reason := cannot_take(problem, settings):
        return Run(settings.method, Proposal((), Outcome(Status.UNKNOWN), (reason,)), None, 0, refused=True)
    proposal = propose(problem, settings, budget, seed)
    seconds = time.monotonic() - budget.monitor.compile_seconds - began
    return Run(
        settings.method, proposal, score(problem, proposal.blocks) if proposal.blocks else None, seconds
    )
