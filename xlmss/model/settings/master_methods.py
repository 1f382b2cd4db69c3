"""The choice of a master-schedule method, and the parameters of the papers' methods."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting


@dataclass(frozen=True)
class MethodSettings:
    method: str = setting(
        "default",
        "Schedule method",
        Kind.CHOICE,
        "How to search for a master schedule.",
        choices=("default",),
        per_run=True,
    )
