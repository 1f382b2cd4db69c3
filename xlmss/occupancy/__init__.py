"""How many beds a schedule fills: exact distributions, their means and variances, and a simulation."""
