"""Settings for loading cases into blocks."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting

SCOPES = ("surgeon", "group", "unit", "any")
METHODS = ("default", "first-fit", "lpt", "rs", "brs", "rbrs", "rem", "sa", "rbrs+rem")


@dataclass(frozen=True)
class LoadingSettings:
    within: str = setting(
        "surgeon",
        "Load within",
        Kind.CHOICE,
        "Whose blocks a case may go in: its surgeon's, its group's, its unit's, or any.",
        choices=SCOPES,
        per_run=True,
    )
    same_day: bool = setting(
        True,
        "Keep booked days",
        Kind.YES_NO,
        "Yes: a booked case stays on its date. No: it may move within its week.",
        opposite="any-day",
        per_run=True,
    )
    scenarios: bool = setting(
        False,
        "Show scenarios",
        Kind.YES_NO,
        "Add a sheet with the OR-days freed within group, unit or any block, on the same day or any day.",
        per_run=True,
    )
    method: str = setting(
        "default",
        "Loading method",
        Kind.CHOICE,
        "The default is the best. The others are from the robust loading paper, for comparison.",
        choices=METHODS,
        per_run=True,
    )
