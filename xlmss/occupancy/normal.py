"""The normal approximation of the papers, with half a bed for continuity. It tends to be a little low."""

from statistics import NormalDist

_STANDARD = NormalDist()


def approximate_risk(mean: float, sd: float, beds: float) -> float:
    if not sd:
        return float(mean > beds)
    return _STANDARD.cdf((mean - beds - 0.5) / sd)


def approximate_shortage(mean: float, sd: float, beds: float) -> float:
    """The integral of (occupied - beds) from beds + 0.5 upwards."""
    if not sd:
        return max(0.0, mean - beds)
    z = (mean - beds - 0.5) / sd
    return max(0.0, (mean - beds) * _STANDARD.cdf(z) + sd * _STANDARD.pdf(z))
