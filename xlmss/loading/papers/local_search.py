"""The paper's local searches: random exchange (section 4.1) and simulated annealing (4.2)."""

import math

import numpy as np

from xlmss.model.settings.loading import LoadingMethodSettings
from xlmss.solving.arrays import Wholes
from xlmss.solving.budget import Budget
from xlmss.solving.compiled import lean_kernel
from xlmss.solving.dice import Dice, below, uniform
from xlmss.theatre.filling.exchange import Run, change, exchange, nothing, with_rules
from xlmss.theatre.filling.loads import Lists, Score, copy_places, is_better, lists_of, plus, score
from xlmss.theatre.filling.parts import ROUNDING, Packing
from xlmss.theatre.records import NOWHERE

# From sections 5.3.2 and 5.3.3.
_REM_ONE_EXCHANGES = 0.1
_SA_ONE_EXCHANGES = 0.2

_PATIENCE = 20  # attempts for each neighbour, in place of the paper's two seconds without a gain
_MOST_NEIGHBOURS = 100_000  # a week of the paper's theatre has about 20,000
_SLICE = 2_000_000  # attempts between two looks at the budget


def random_exchange(packing: Packing, start: Wholes, dice: Dice, budget: Budget) -> Wholes:
    lists, loaded = lists_of(packing, start), np.flatnonzero(start != NOWHERE).astype(np.int64)
    patience, in_vain = _PATIENCE * _neighbours(len(loaded), _REM_ONE_EXCHANGES), 0
    while in_vain < patience and not budget.spent:
        in_vain = _descend(packing, lists, loaded, in_vain, patience, dice)
    return lists.place


def simulated_annealing(
    packing: Packing, start: Wholes, settings: LoadingMethodSettings, dice: Dice, budget: Budget
) -> Wholes:
    """Under a time limit it cools faster if it has to."""
    lists, loaded = lists_of(packing, start), np.flatnonzero(start != NOWHERE).astype(np.int64)
    best, best_score = start.copy(), score(packing, lists)
    chain = _neighbours(len(loaded), _SA_ONE_EXCHANGES)
    first, cooling = settings.first_temperature, settings.cooling
    levels = math.ceil(math.log(settings.last_temperature / first, cooling))
    level = 0
    while chain and level < levels and not budget.spent:
        some = min(levels - level, max(1, _SLICE // chain))
        temperature = first * cooling**level
        best_score = _cool(packing, lists, loaded, temperature, cooling, some, chain, best, best_score, dice)
        level = max(level + some, int(levels * budget.progress(0)))
    return best


def _neighbours(cases: int, one_exchanges: float) -> int:
    return min(
        _MOST_NEIGHBOURS, math.ceil(one_exchanges * cases + (1 - one_exchanges) * cases * (cases - 1) / 2)
    )


@lean_kernel
def _propose(
    packing: Packing, lists: Lists, loaded: Wholes, one_exchanges: float, dice: Dice
) -> tuple[Run, Run, Score]:
    """A random move and its effect. The overtime is infinite if it is no move, or breaks a rule."""
    case = loaded[below(dice, len(loaded))]
    one = Run(lists.place[case], case, 1)
    if uniform(dice) < one_exchanges:
        other = nothing(below(dice, len(lists.size)))
    else:
        partner = loaded[below(dice, len(loaded))]
        other = Run(lists.place[partner], partner, 1)
    if one.or_day == other.or_day:
        return one, other, Score(0.0, math.inf, 0, 0, 0.0)
    more = change(packing, lists, one, other)
    return (
        one,
        other,
        with_rules(packing, lists, one, other, more) if packing.limited or packing.guarded else more,
    )


@lean_kernel
def _descend(packing: Packing, lists: Lists, loaded: Wholes, in_vain: int, patience: int, dice: Dice) -> int:
    """Returns the attempts since the last gain."""
    for _ in range(_SLICE):
        one, other, more = _propose(packing, lists, loaded, _REM_ONE_EXCHANGES, dice)
        in_vain += 1
        if more.overtime < math.inf and is_better(more, Score(0.0, 0.0, 0, 0, 0.0)):
            exchange(packing, lists, one, other)
            in_vain = 0
        if in_vain >= patience:
            break
    return in_vain


@lean_kernel
def _accepts(more: Score, temperature: float, dice: Dice) -> bool:
    if more.overtime == math.inf or more.breach > ROUNDING:
        return False
    if is_better(more, Score(0.0, 0.0, 0, 0, 0.0)):
        return True
    loss = more.overtime if more.overtime > ROUNDING else more.slack
    return more.used <= 0 and loss < 40 * temperature and uniform(dice) < math.exp(-loss / temperature)


@lean_kernel
def _cool(
    packing: Packing,
    lists: Lists,
    loaded: Wholes,
    temperature: float,
    cooling: float,
    levels: int,
    chain: int,
    best: Wholes,
    best_score: Score,
    dice: Dice,
) -> Score:
    now = score(packing, lists)
    for _ in range(levels):
        for _ in range(chain):
            one, other, more = _propose(packing, lists, loaded, _SA_ONE_EXCHANGES, dice)
            if _accepts(more, temperature, dice):
                exchange(packing, lists, one, other)
                now = plus(now, more)
                if is_better(now, best_score):
                    best_score = now
                    copy_places(lists.place, best)
        temperature *= cooling
    return best_score
