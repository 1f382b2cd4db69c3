"""The work that follows a search seldom takes long, so it goes on a little past a time limit."""

from xlmss.solving.budget import Budget

_GRACE = 0.5  # seconds


def is_overdue(budget: Budget) -> bool:
    """Whether even that work has to be cut short."""
    return budget.monitor.stopped or (budget.seconds is not None and budget.elapsed > budget.seconds + _GRACE)
