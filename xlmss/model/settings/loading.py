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


@dataclass(frozen=True)
class LoadingMethodSettings:
    """The defaults are from section 5.3 of Hans and others, Robust surgery loading."""

    candidates: int | None = setting(
        None,
        "Sampling candidates",
        Kind.WHOLE,
        "The loading paper's Z: among how many of the longest cases left the next is drawn.",
        minimum=1,
        maximum=1000,
        blank="4 in rs, 6 in brs, 9 in rbrs",
        suggestions=(4, 6, 9, 20),
    )
    rank_bias: float = setting(
        0.5,
        "Rank bias",
        Kind.NUMBER,
        "In brs, gamma: each candidate's chance against that of the next better one.",
        positive=True,
        maximum=1,
        suggestions=(0.1, 0.5, 0.9),
    )
    regret_bias: float = setting(
        10.0,
        "Regret bias",
        Kind.NUMBER,
        "In rbrs, alpha: how strongly the candidates that save most slack are favoured.",
        maximum=1000,
        suggestions=(0, 1, 10, 100),
    )
    samples: int = setting(
        500,
        "Loading samples",
        Kind.WHOLE,
        "How many loadings rs, brs and rbrs draw, to keep the best.",
        minimum=1,
        maximum=1_000_000,
        suggestions=(50, 500, 1500),
    )
    first_temperature: float = setting(
        256.0,
        "Loading first temperature",
        Kind.NUMBER,
        "Where the loading method sa starts to cool.",
        positive=True,
        maximum=1_000_000,
        suggestions=(16, 64, 256),
    )
    last_temperature: float = setting(
        0.001,
        "Loading last temperature",
        Kind.NUMBER,
        "Where the loading method sa stops cooling.",
        minimum=0.0001,
        maximum=1_000_000,
        suggestions=(0.001, 0.1, 1),
    )
    cooling: float = setting(
        0.995,
        "Loading cooling",
        Kind.NUMBER,
        "What the loading method sa multiplies its temperature by at each step.",
        positive=True,
        maximum=0.9999,
        suggestions=(0.9, 0.99, 0.995),
    )
