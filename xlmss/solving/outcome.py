"""How a search ended, told truthfully."""

from dataclasses import dataclass
from enum import StrEnum


class Status(StrEnum):
    OPTIMAL = "proved best"
    FEASIBLE = "not proved best"
    INFEASIBLE = "proved impossible"
    UNKNOWN = "found nothing"


@dataclass(frozen=True)
class Outcome:
    """`value` and `bound` are in the terms of what the method itself minimised."""

    status: Status
    value: float | None = None
    bound: float | None = None

    @property
    def found(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)

    @property
    def gap(self) -> float | None:
        """The share of `value` that a better answer could still save."""
        if self.value is None or self.bound is None:
            return None
        return max(0.0, self.value - self.bound) / abs(self.value) if self.value else 0.0

    def __str__(self) -> str:
        if self.status is Status.FEASIBLE and self.gap is not None and self.gap < 1:
            return f"at most {max(self.gap, 0.001):.1%} from the best possible"
        return self.status.value
