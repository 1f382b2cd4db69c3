"""Settings of the weekly plan."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting


@dataclass(frozen=True)
class WeekSettings:
    recovery_beds: int | None = setting(
        None, "Recovery beds", Kind.WHOLE, "Places in the recovery room.", blank="no limit"
    )
