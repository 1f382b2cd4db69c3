"""What a share of the hours costs: the days that patients wait past their deadlines."""

import numpy as np

from xlmss.capacity.problem import WEEKS_JUDGED, CapacityProblem
from xlmss.capacity.projection import Futures
from xlmss.capacity.supply import Supply
from xlmss.solving.arrays import Floats

# Against a day late. Without it, a team with long targets would seem as free to give as an idle one.
DAY_WAITED = 0.05


class Cost:
    def __init__(self, problem: CapacityProblem) -> None:
        self.futures = {
            name: Futures(
                queue,
                problem.first_day,
                problem.weeks,
                problem.attendance[name],
                problem.seed,
                problem.futures,
            )
            for name, queue in problem.queues.items()
        }
        self._known: dict[tuple[str, bytes], Floats] = {}

    def days(self, surgeon: str, supply: Supply) -> Floats:
        """The days past a deadline, and the days waited in all, with a column for each future."""
        key = surgeon, supply.minutes.round(1).tobytes()
        if key not in self._known:
            projection = self.futures[surgeon].under(supply, WEEKS_JUDGED)
            self._known[key] = np.array([projection.days_late, projection.days_waited])
        return self._known[key]
