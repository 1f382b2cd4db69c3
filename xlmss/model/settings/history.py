"""Settings for reading a case log."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting


@dataclass(frozen=True)
class LogSettings:
    count_discharge_day: bool = setting(
        False,
        "Count discharge day",
        Kind.YES_NO,
        "No: a logged stay lasts its nights, and at least 1 day. Yes: one day more than its nights.",
    )
