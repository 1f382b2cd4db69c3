"""Naming the few rules that cannot all be met.

Blocks, and then rules, are left out for as long as what remains is still proved impossible. So every rule
that is named takes part, unless the problem is so large that the allowance of work runs out first.
"""

from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from xlmss.master.feasibility.crowding import crowded_blocks
from xlmss.master.feasibility.packing import Packing
from xlmss.master.feasibility.relaxing import Rule, describe, keeping, rules_of
from xlmss.master.problem import MasterProblem
from xlmss.master.rules import breaches
from xlmss.model.errors import RulesError
from xlmss.model.schedule import Schedule
from xlmss.solving.budget import Budget, OutOfTimeError
from xlmss.solving.monitor import Monitor
from xlmss.solving.outcome import Status

Item = TypeVar("Item")

_FEW_BLOCKS = 12  # more than these that overfill their rooms are best described by their total hours
_MOST_BLOCKS_SOLVED = 150  # beyond these, a solver is asked only if counting cannot do the proof
_ALLOWANCE = 12_000  # blocks, summed over the trials of one stage
_LEAST_TRIALS = 12
_NODES = 200


def conflict(problem: MasterProblem, monitor: Monitor) -> RulesError:
    """The error for a problem that has been proved impossible."""
    monitor.report("Finding the rules that conflict")
    counted = bool(crowded_blocks(problem))

    def proved(trial: MasterProblem) -> bool:
        if counted and len(problem.current) > _MOST_BLOCKS_SOLVED:
            return bool(crowded_blocks(trial))
        return impossible(trial, monitor)

    def fewest(items: Sequence[Item], trial: Callable[[list[Item]], MasterProblem]) -> list[Item]:
        trials = max(_LEAST_TRIALS, _ALLOWANCE // max(1, len(problem.current)))
        return _fewest(items, lambda kept: not monitor.stopped and proved(trial(kept)), trials)

    if not counted or len(problem.current) <= _FEW_BLOCKS:
        names = list(dict.fromkeys(block.name for block in problem.current))
        problem = only(problem, fewest(names, lambda kept: only(problem, set(kept))))
    rules = rules_of(problem)

    def of_families(families: Collection[str]) -> list[Rule]:
        return [rule for rule in rules if rule.family in families]

    families = list(dict.fromkeys(rule.family for rule in rules))
    rules = of_families(fewest(families, lambda kept: keeping(problem, of_families(kept))))
    rules = fewest(rules, lambda kept: keeping(problem, kept))
    if counted and (crowded := crowded_blocks(keeping(problem, rules))):
        problem = only(problem, crowded)
        relevant = set(rules_of(problem))
        rules = [rule for rule in rules if rule in relevant]
    return RulesError("These rules cannot all be met. Change one of them:", describe(problem, rules))


def only(problem: MasterProblem, names: Collection[str]) -> MasterProblem:
    """The problem with just these blocks. If it is impossible, so is the whole."""
    return problem.starting_from(tuple(block for block in problem.current if block.name in names))


def impossible(problem: MasterProblem, monitor: Monitor) -> bool:
    """Whether it is proved that no schedule keeps the rules. The cheap ways of knowing come first."""
    if crowded_blocks(problem):
        return True
    packing = Packing(problem)
    if packing.fill(3, 0, monitor) and not breaches(problem, packing.schedule()):
        return False
    return solve_rules(problem, Budget(None, monitor), _NODES)[0] is Status.INFEASIBLE


def solve_rules(problem: MasterProblem, budget: Budget, nodes: int) -> tuple[Status, Schedule]:
    """Any schedule that the exact model allows, though its times may fail. Empty if none was found."""
    from xlmss.master.feasibility.placement import (
        Placement,  # PuLP and HiGHS are slow to import, and seldom needed
    )

    try:
        placement = Placement(problem, by_room=False, budget=budget)
    except OutOfTimeError:
        return Status.UNKNOWN, ()
    outcome = placement.mip.solve(budget, nodes=nodes)
    return outcome.status, placement.schedule() if outcome.found else ()


def _fewest(items: Sequence[Item], still_holds: Callable[[list[Item]], bool], trials: int) -> list[Item]:
    """Leave out halves, then quarters and so on down to single items, while the rest is enough."""
    kept, size = list(items), len(items)
    while True:
        size, place = (size + 1) // 2, 0
        while place < len(kept) and (trials := trials - 1) >= 0:
            rest = kept[:place] + kept[place + size :]
            if still_holds(rest):
                kept = rest
            else:
                place += size
        if size <= 1:
            return kept
