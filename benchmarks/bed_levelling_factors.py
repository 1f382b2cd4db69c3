"""Table 5 of Beliën and Demeulemeester's report: which factors of its design decide a method's time."""

from collections.abc import Mapping

import numpy as np
from scipy.special import fdtrc

from benchmarks.bed_levelling_design import FACTORS, LEVELS

SIGNIFICANT = 0.05
# The factors that the report found significant, numbered from 1 in the order of FACTORS.
REPORTED = {
    "mip1": (1, 2), "percentile": (2,), "mip2": (1, 2), "repmip1": (), "repmip1-percentile": (),
    "repmip2": (1, 2, 4), "repmip2-percentile": (1, 2, 4), "qp": (1, 2, 4, 6), "qp-percentile": (1, 2, 4, 6),
    "sa1": (), "sa2": (1, 2, 3, 4, 6), "sa3": (1, 2, 3, 4), "qp-sa": (1, 2, 3, 4, 6),
}  # fmt: skip


def p_values(seconds: Mapping[int, float]) -> list[float]:
    """An analysis of variance of the main effects, by instance of a balanced sample.

    The report does not name its test. A sample of 8 leaves nothing to test against, and gives no values.
    """
    freedom = len(seconds) - 1 - len(FACTORS)
    if freedom < 1:
        return []
    signs = 2 * np.array([LEVELS[number] for number in seconds]) - 1
    centred = np.array(list(seconds.values())) - np.mean(list(seconds.values()))
    squares = (centred @ signs) ** 2 / len(seconds)
    error = (centred @ centred - squares.sum()) / freedom
    return fdtrc(1, freedom, squares / error).tolist()
