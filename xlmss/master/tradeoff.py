"""The price of change: the best schedule for each of several limits on the blocks that move."""

from collections.abc import Iterable

from xlmss.master.cost import moves
from xlmss.master.feasibility.repair import valid_start
from xlmss.master.problem import MasterProblem, Proposal
from xlmss.master.search.default import Searcher
from xlmss.model.errors import RulesError
from xlmss.model.schedule import Schedule
from xlmss.solving.budget import Budget

_FEW_MOVES_EFFORT = 0.06  # twice as much gains a tenth of a percent
_CURVE_EFFORT = 1.0  # for all the limits together, beside 1 for no limit


def price_of_change(
    problem: MasterProblem, limits: Iterable[int | None], budget: Budget, seed: int
) -> dict[int | None, Proposal]:
    """By limit, from the fewest moves to None. No proposal costs more than the one before it.

    A limit that the rules cannot meet is left out, and so is one for which a large schedule has no time.
    If the rules can meet none, it raises RulesError.
    """
    ordered = sorted(set(limits), key=lambda limit: (limit is None, limit))
    efforts = [1.0 if limit is None else min(1.0, _CURVE_EFFORT / len(ordered)) for limit in ordered]
    curve: dict[int | None, Proposal] = {}
    searcher, start = None, None
    for number, (limit, effort) in enumerate(zip(ordered, efforts, strict=True)):
        last = number == len(ordered) - 1
        if not last and budget.lacks(2 * problem.finishing_seconds):
            continue
        if start is None:
            start = (
                valid_start(problem.with_max_moves(limit), budget, seed)
                if last
                else _start(problem, limit, budget, seed)
            )
        if start is None:
            continue

        def tell(progress: float, before: float = sum(efforts[:number]), effort: float = effort) -> None:
            budget.monitor.report("Comparing limits on moves", (before + effort * progress) / sum(efforts))

        searcher = searcher or Searcher(problem, budget, seed, start)
        curve[limit] = searcher.propose(
            limit, start, budget.share(effort / sum(efforts[number:])), effort, tell
        )
        start = curve[limit].blocks
    return curve


def few_moves(problem: MasterProblem, limit: int, budget: Budget, seed: int) -> Proposal | None:
    """A quick search within a small limit. None if no time is left, or if so few moves are of no use."""
    placed = any(block.placed for block in problem.current)
    late = budget.spent or budget.lacks(problem.finishing_seconds)
    if not placed or late or (start := _start(problem, limit, budget, seed)) is None:
        return None

    def tell(progress: float) -> None:
        budget.monitor.report("Searching for a schedule with few moves", progress)

    proposal = Searcher(problem, budget, seed, start).propose(limit, start, budget, _FEW_MOVES_EFFORT, tell)
    return proposal if moves(problem, proposal.blocks) else None


def _start(problem: MasterProblem, limit: int | None, budget: Budget, seed: int) -> Schedule | None:
    try:
        return valid_start(problem.with_max_moves(limit), budget, seed, explain=False)
    except RulesError:
        return None
