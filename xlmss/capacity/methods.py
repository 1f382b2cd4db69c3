"""The search: one block after another goes where it saves the most days past a deadline."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain, islice, takewhile

from xlmss.capacity.cost import DAY_WAITED, Cost
from xlmss.capacity.problem import CapacityProblem
from xlmss.capacity.rules import BlockRules, broken_rules, handed_over
from xlmss.capacity.supply import Supply
from xlmss.model.schedule import Block, Schedule
from xlmss.solving.arrays import Floats
from xlmss.solving.budget import Budget

FEWEST_DAYS, LEAST_SHARE = 100, 0.01  # that a handover has to save, the share being of all days late now
SURE = 0.75  # the share of the futures in which it has to help, of those where it matters
_AS_GOOD = 0.99  # of the best saving
_MOST_TIES = 5
_ROUNDING = 1e-6  # days


@dataclass(frozen=True)
class Handover:
    block: Block  # as it is now
    to: str
    days_saved: float  # beyond the handovers before it
    worth: float  # the same, with a little for all other waiting
    helps: float  # the share of the futures, of those where it matters
    obstacle: str = ""  # the rule that bars it


@dataclass(frozen=True)
class Proposal:
    handovers: tuple[Handover, ...]
    doubtful: Handover | None = None  # the best further one, if it is within chance
    barred: Handover | None = None  # the best further one, if a rule forbids it
    finished: bool = True

    @property
    def owners(self) -> dict[str, str]:
        return {each.block.name: each.to for each in self.handovers}


def propose(
    problem: CapacityProblem,
    cost: Cost,
    block_rules: BlockRules,
    budget: Budget,
    bed_shortage: Callable[[Schedule], float] = lambda _: 0,
) -> Proposal:
    """Of handovers that are about as good, one within a group wins, and then the one that suits the wards."""
    made, supplies, days_late = Proposal(()), problem.supplies(problem.current), 0.0
    for name, supply in supplies.items():
        if budget.spent:
            return replace(made, finished=False)
        days_late += cost.days(name, supply)[0].mean()
    least, surgeons = max(FEWEST_DAYS, LEAST_SHARE * days_late), problem.hospital.surgeons

    def in_time(options: Iterable[Handover]) -> Iterator[Handover]:
        return takewhile(lambda _: not budget.spent, options)

    def obstacle(option: Handover) -> str:
        return next(broken_rules(problem, block_rules, {**made.owners, option.block.name: option.to}), "")

    def upheaval(option: Handover) -> tuple[bool, float]:
        blocks = handed_over(problem.current, {**made.owners, option.block.name: option.to})
        return surgeons[option.to].group_key != surgeons[option.block.surgeon].group_key, bed_shortage(blocks)

    while True:
        options = sorted(_options(problem, cost, supplies, made, least, budget), key=lambda o: -o.worth)
        if budget.spent:
            return replace(made, finished=False)
        clear = [option for option in options if option.helps >= SURE]
        allowed = (option for option in in_time(clear) if not obstacle(option))
        if not (best := next(allowed, None)):
            unsure = in_time(each for each in options if each.helps < SURE)
            doubtful = next((each for each in unsure if not obstacle(each)), None)
            # Where only Max moves is in the way, that is the thing to tell.
            free = replace(problem, max_moves=None)
            one_too_many = (
                each
                for each in in_time(clear)
                if not any(broken_rules(free, block_rules, {**made.owners, each.block.name: each.to}))
            )
            barred = next(chain(one_too_many, clear), None)
            if budget.spent:
                return replace(made, finished=False)
            return replace(
                made, doubtful=doubtful, barred=barred and replace(barred, obstacle=obstacle(barred))
            )
        ties = [best, *islice(_as_good(best, allowed), _MOST_TIES)]
        chosen = min(in_time(ties), key=upheaval, default=best) if len(ties) > 1 else best
        made = Proposal((*made.handovers, chosen))
        supplies = problem.supplies(handed_over(problem.current, made.owners))


def _as_good(best: Handover, others: Iterator[Handover]) -> Iterator[Handover]:
    return takewhile(lambda each: each.worth >= _AS_GOOD * best.worth, others)


def _options(
    problem: CapacityProblem,
    cost: Cost,
    supplies: Mapping[str, Supply],
    made: Proposal,
    least: float,
    budget: Budget,
) -> Iterator[Handover]:
    """Those that save enough, whatever the rules. For patients without any list, any saving is enough."""
    now = {name: cost.days(name, supply) for name, supply in supplies.items()}
    needs = {
        name: least if supplies[name].minutes.any() else 1
        for name, queue in problem.queues.items()
        if queue.has_patients
    }
    late = {name: float(now[name][0].mean()) for name in needs}
    hopeful = [name for name, enough in needs.items() if late[name] >= enough]
    gains: dict[tuple[str, int], tuple[Floats, float]] = {}  # with the mean of the days late
    given = made.owners
    blocks = {row.name: row for row in problem.current if row.placed and row.name not in given}
    for block in blocks.values() if hopeful else ():
        if budget.spent:
            return
        owner = block.surgeon
        harm = cost.days(owner, supplies[owner] - problem.block_supply(owner, block.name)) - now[owner]
        loss = float(harm[0].mean())
        for name in takewhile(lambda _: not budget.spent, hopeful):
            enough = needs[name]
            if name == owner or late[name] - loss < enough:
                continue
            if (key := (name, problem.times[block.name])) not in gains:
                more = supplies[name] + problem.block_supply(name, block.name)
                gain = now[name] - cost.days(name, more)
                gains[key] = gain, float(gain[0].mean())
            if gains[key][1] - loss >= enough - _ROUNDING:
                saved, sooner = gains[key][0] - harm
                worth = float((saved + DAY_WAITED * sooner).mean())
                if min(saved.mean(), worth) >= enough:
                    helps = float((saved[abs(saved) >= 1] > 0).mean())
                    yield Handover(block, name, float(saved.mean()), worth, helps)
