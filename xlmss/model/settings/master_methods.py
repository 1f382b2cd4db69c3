"""The choice of a master-schedule method, and the parameters of the papers' methods."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting

# Each name, with what it is in a few words.
METHODS = {
    "default": "Search on the exact shortage",
    "mip1": "Lowest peak of the mean",
    "mip2": "Lowest peak of mean and variance together",
    "percentile": "Lowest peak of a percentile",
    "mip-variance": "Lowest peaks of mean and of variance",
    "repmip1": "Lower one peak after another",
    "repmip1-percentile": "Lower one peak after another, on a percentile",
    "repmip2": "Raise the quietest day",
    "repmip2-percentile": "Raise the quietest day, on a percentile",
    "qp": "Most level means",
    "qp-percentile": "Most level percentiles",
    "qp-variance": "Most level means and variances",
    "sa1": "Swap blocks until the time is up",
    "sa2": "Swap blocks for 1,000 steps",
    "sa3": "Swap blocks on levelling and risk",
    "qp-sa": "Most level means, then swap blocks",
    "hier-goal-1": "Beds first, then rooms",
    "hier-goal-2": "Rooms first, then beds",
}


@dataclass(frozen=True)
class MethodSettings:
    method: str = setting(
        "default",
        "Schedule method",
        Kind.CHOICE,
        "How to search for a master schedule. The default suits nearly everyone; the others are the papers'.",
        choices=tuple(METHODS),
        per_run=True,
    )
    variance_share: float = setting(
        0.2,
        "Variance share",
        Kind.SHARE,
        "In mip2, the weight of the variance. The mean gets the rest.",
        suggestions=(0, 0.2, 0.5, 1),
    )
    percentile_sds: float = setting(
        0.2,
        "Percentile SDs",
        Kind.NUMBER,
        "In the percentile methods, the standard deviations added to the beds that each block fills.",
        maximum=6,
        unit="SDs",
        suggestions=(0.2, 0.5, 1),
    )
    repeat_margin: float = setting(
        0.01,
        "Repeat margin",
        Kind.NUMBER,
        "In repmip1, the share by which a settled peak may rise again. "
        "In repmip2, the beds by which the quietest day must rise each round.",
        positive=True,
        suggestions=(0.01, 0.05, 0.1),
    )
    annealing_steps: int | None = setting(
        None,
        "Annealing steps",
        Kind.WHOLE,
        "How many swaps sa1, sa2, sa3 and qp-sa try to make.",
        minimum=1,
        maximum=10_000_000,
        blank="as in the paper",
        suggestions=(250, 1000, 10000),
    )
    start_temperature: float = setting(
        500.0,
        "Start temperature",
        Kind.NUMBER,
        "How readily sa1, sa2, sa3 and qp-sa accept a worse schedule at first. It falls 5% every 10 steps.",
        positive=True,
        suggestions=(1, 10, 500),
    )
    goal_model: str = setting(
        "mip1",
        "Goal model",
        Kind.CHOICE,
        "The method that levels the beds within hier-goal-1 and hier-goal-2.",
        choices=("mip1", "mip-variance", "qp", "qp-variance"),
    )
    improvement_swaps: int = setting(
        0,
        "Improvement swaps",
        Kind.WHOLE,
        "The most swaps to make after the method, best first. In a two-week cycle each changes one week.",
        maximum=1000,
        per_run=True,
        suggestions=(0, 3, 10),
    )
    improvement_objective: str = setting(
        "shortage",
        "Improvement objective",
        Kind.CHOICE,
        "What the improvement swaps lower: the expected shortage, its risk, or the unevenness of the days.",
        choices=("shortage", "risk", "levelling"),
    )


@dataclass(frozen=True)
class CompareSettings:
    methods: tuple[str, ...] = setting(
        ("default", "mip1", "qp", "sa2", "hier-goal-2"),
        "Methods to compare",
        Kind.NAMES,
        "The master-schedule methods that Compare runs. They share the time limit.",
        choices=tuple(METHODS),
        per_run=True,
    )
