"""Random case durations, for replaying lists."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def draw_durations(
    random: np.random.Generator, minutes: ArrayLike, sds: ArrayLike, shape: str, replications: int
) -> NDArray[np.float64]:
    """A row for each replication and a column for each case, with these means and SDs.

    `shape` is lognormal or normal. A normal duration is cut off at zero.
    """
    mean, sd = np.asarray(minutes, dtype=float), np.asarray(sds, dtype=float)
    noise = random.standard_normal((replications, len(mean)))
    if shape == "normal":
        return np.asarray(np.maximum(mean + sd * noise, 0))
    log_variance = np.log1p((sd / mean) ** 2)
    return np.asarray(mean * np.exp(np.sqrt(log_variance) * noise - log_variance / 2))
