"""Settings for loading cases into blocks."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting


@dataclass(frozen=True)
class LoadingSettings:
    same_day: bool = setting(
        True,
        "Keep booked days",
        Kind.YES_NO,
        "Yes: a booked case stays on its date. No: it may move within its week.",
        opposite="any-day",
        per_run=True,
    )
