"""A schedule that keeps every rule, for a method to start from, or else the reason why there is none."""

from collections.abc import Iterator

from xlmss.master.demands import assemble, demands, spots_in
from xlmss.master.feasibility.conflicts import conflict, impossible, only, solve_rules
from xlmss.master.feasibility.crowding import crowded_blocks
from xlmss.master.feasibility.packing import Packing
from xlmss.master.problem import MasterProblem
from xlmss.master.rules import breaches
from xlmss.master.starts import with_starts
from xlmss.model.errors import RulesError
from xlmss.model.schedule import Schedule
from xlmss.model.words import listing
from xlmss.solving.budget import Budget
from xlmss.solving.monitor import Monitor
from xlmss.solving.outcome import Status

_PATIENCE = 60
_NODES = 5000
LEAST_SECONDS = 5.0  # without a valid schedule there is no answer at all, so a short limit gives way


def valid_start(problem: MasterProblem, budget: Budget, seed: int, *, explain: bool = True) -> Schedule:
    """The current schedule if it keeps the rules, and else one near it that does.

    Raises RulesError if there is none. Naming the rules that conflict takes longer, and needs `explain`.
    """
    broken = breaches(problem, problem.current)
    if not broken:
        return problem.current
    if not breaches(problem, retimed := with_starts(problem, problem.current)):
        return retimed
    budget = budget.at_least(LEAST_SECONDS)
    budget.monitor.report("Finding a schedule that keeps the rules")

    def refusal(names: set[str]) -> RulesError:
        return (
            conflict(only(problem, names), budget.monitor) if explain else RulesError("The rules conflict.")
        )

    if crowded := crowded_blocks(problem):
        raise refusal(crowded)
    packing = Packing(problem)
    if packing.fill(_PATIENCE, seed, budget.monitor) and not breaches(problem, blocks := packing.schedule()):
        return blocks
    in_breach = {name for breach in broken for name in breach.blocks}
    for names in _suspects(packing, in_breach):
        if not budget.spent and impossible(only(problem, names), budget.monitor):
            raise refusal(names)
    status, blocks = solve_rules(problem, budget, _NODES)
    if blocks and (blocks := mended(problem, blocks, seed, budget.monitor)):
        return blocks
    if status is Status.INFEASIBLE:
        raise refusal({block.name for block in problem.current})
    hardest = [packing.demands[index].rows[0].name for index, _ in packing.trouble.most_common()]
    raise RulesError(
        "The search ended without a schedule that keeps every rule, though there may be one. "
        "Give it a longer Time limit, or relax a rule.",
        [f"The hardest blocks to place were {listing(hardest or sorted(in_breach))}."],
    )


def mended(problem: MasterProblem, blocks: Schedule, seed: int, monitor: Monitor) -> Schedule:
    """These blocks if they keep the rules, or else with a few of them moved. Empty if that does not help."""
    if not breaches(problem, blocks):
        return blocks
    packing = Packing(problem.starting_from(blocks))
    if not packing.fill(_PATIENCE, seed, monitor):
        return ()
    wanted = demands(problem)
    blocks = assemble(problem, wanted, spots_in(packing.schedule(), wanted))
    return () if breaches(problem, blocks) else blocks


def _suspects(packing: Packing, in_breach: set[str]) -> Iterator[set[str]]:
    """Small sets of blocks that are likely to hold a conflict, which is quicker to prove there."""
    current = packing.problem.current
    troubled = [packing.demands[index].rows[0] for index, _ in packing.trouble.most_common()]
    for surgeon in dict.fromkeys(block.surgeon for block in troubled[:3]):
        yield {block.name for block in current if block.surgeon == surgeon}
    owners = {block.surgeon for block in troubled}
    around = {block.name for block in current if block.surgeon in owners or block.locked}
    yield from (names for names in (around, in_breach) if 0 < len(names) < len(current) / 2)
