"""The stages that `load` and `plan` share, each done for all parts before the next."""

import itertools
from collections.abc import Callable, Sequence
from typing import TypeVar

from xlmss.solving.budget import Budget
from xlmss.solving.parallel import cores, in_parallel
from xlmss.theatre.filling.admission import admit
from xlmss.theatre.filling.draft import Draft
from xlmss.theatre.filling.parts import Part

Item = TypeVar("Item")
Done = TypeVar("Done")

_SECONDS_PER_CASE = 0.006  # of one core, for the usual effort
_MOST_EFFORT = 8


def fill(parts: Sequence[Part], budget: Budget, seed: int, most_effort: float = _MOST_EFFORT) -> list[Draft]:
    """Booked cases with the least overtime, then due cases, and then the queue."""
    cases = [len(part.cases) for part in parts]
    affordable = (budget.seconds or 0) / _SECONDS_PER_CASE / max(1, sum(cases))
    effort = min(most_effort, max(1.0, affordable))
    hurried = budget.lacks(_MOST_EFFORT * _SECONDS_PER_CASE * sum(cases))
    drafts = [Draft(part, seed, n, effort, hurried) for n, part in enumerate(parts)]
    share_out(Draft.seat_booked, drafts, cases, budget.share(0.5), "Removing overtime")
    share_out(admit, drafts, cases, budget.share(0.7), "Adding cases from the waiting list")
    return drafts


def share_out(
    work: Callable[[Item, Budget], Done],
    items: Sequence[Item],
    sizes: Sequence[int],
    budget: Budget,
    label: str,
) -> list[Done]:
    """Work on all cores. No item may take much more than its share of the time left, so none goes without."""
    from_here = list(itertools.accumulate(reversed(sizes)))[::-1]

    def with_share(number: int) -> Done:
        return work(items[number], budget.share(min(1.0, 3 * cores() * sizes[number] / from_here[number])))

    return in_parallel(with_share, range(len(items)), budget.monitor, label)
