"""Settings that settle what a file leaves open."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting


@dataclass(frozen=True)
class ReadingSettings:
    date_order: str | None = setting(
        None,
        "Date order",
        Kind.CHOICE,
        "How to read a date such as 03/04/2025.",
        choices=("day first", "month first"),
        blank="decided from the column",
    )
