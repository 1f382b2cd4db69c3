"""The least that the floors add up to, by Lagrangian duality.

Put a price on each limit, and on each ward-day's mean. Then every part takes its cheapest choice and every
floor its lowest point, and the sum is a bound, whatever the prices. Good ones come from a primal-dual
iteration, in which parts are spread over their choices. The simplex method took several times as long on
large hospitals, for little more.
"""

import math
from typing import NamedTuple

import numpy as np

from xlmss.master.bound.choices import Limit, Part
from xlmss.master.bound.floors import Floor
from xlmss.master.bound.loads import Loads
from xlmss.solving.arrays import Floats
from xlmss.solving.budget import Budget

_ROUNDS, _STEPS = 8, 50
_PACE = 0.5  # of the shares, for a difference in cost of one average price
_BOLDNESS = 4.0  # of the prices' steps, beyond what is sure to settle. It halves after a round that loses
_LEAST_SHARE = 1e-12  # so that a choice can come back


class Term(NamedTuple):
    """One ward-day."""

    weight: float
    floor: Floor
    loads: Loads
    day: int


class Market:
    """A row for each term and then for each limit, and a column for each choice."""

    def __init__(self, parts: list[Part], limits: list[Limit], terms: list[Term]) -> None:
        self._terms, self._sizes = terms, np.array([len(part.choices) for part in parts])
        self._firsts, self._tolls = np.array([part.first for part in parts]), np.zeros(self._sizes.sum())
        rows = []
        for weight, floor, loads, day in terms:
            self._tolls[loads.choices] += weight * floor.tolls[loads.shapes[day]]
            means = loads.means[loads.shapes[day]]
            rows.append((loads.choices[means > 0], means[means > 0]))
        units = [max(limit.uses.values()) for limit in limits]
        for limit, unit in zip(limits, units, strict=True):
            rows.append((np.array(list(limit.uses)), np.array(list(limit.uses.values())) / unit))
        self._most = np.array([limit.most for limit in limits]) / units
        self._rows = np.repeat(np.arange(len(rows)), [len(columns) for columns, _ in rows])
        self._columns, self._entries = (np.concatenate(each) for each in zip(*rows, strict=True))
        self._height = len(rows)

    def bound(self, prices: Floats) -> float:
        """Those of the limits must not be negative."""
        cheapest = np.minimum.reduceat(self._costs(prices), self._firsts)
        lowest = (
            (term.weight * term.floor.heights - price * term.floor.means).min()
            for term, price in zip(self._terms, prices.tolist(), strict=False)
        )
        return math.fsum([*cheapest.tolist(), *lowest, -prices[len(self._terms) :] @ self._most])

    def best_bound(self, budget: Budget) -> float:
        terms, (corners, slopes) = len(self._terms), self._hulls()
        widths, prices = np.diff(corners), np.zeros(self._height)
        prices[:terms] = [term.weight * term.floor.slope for term in self._terms]
        pace = _PACE / max(prices[:terms].mean(), 1e-6)
        shares = self._spread(np.ones(len(self._tolls)))
        crowding = self._totals(shares * self._by_column(np.ones(self._height)))
        steps = _BOLDNESS / pace / np.maximum(crowding, 0.1)
        best, last, totals = self.bound(prices), -math.inf, self._totals(shares)
        for _ in range(_ROUNDS):
            average = np.zeros(self._height)
            for _ in range(_STEPS):
                costs = self._costs(prices)
                costs -= np.minimum.reduceat(costs, self._firsts).repeat(self._sizes)
                shares = self._spread(shares * np.exp(-pace * costs) + _LEAST_SHARE)
                before, totals = totals, self._totals(shares)
                # Each price moves by the excess of its row over the floor's mean at the new price.
                wanted = prices / steps + 2 * totals - before
                beyond = wanted[:terms, None] - slopes / steps[:terms, None] - corners[:, :-1]
                wanted[:terms] -= corners[:, 0] + np.minimum(np.maximum(beyond, 0), widths).sum(axis=1)
                wanted[terms:] = np.maximum(wanted[terms:] - self._most, 0)
                prices = steps * wanted
                average += prices / _STEPS
            if (found := self.bound(average)) < last:
                steps /= 2
            best, last = max(best, found), found
            if budget.spent:
                break
        return best

    def _hulls(self) -> tuple[Floats, Floats]:
        """By term, the corners of its floor and the slopes between them. The last corner pads them."""
        hulls = [term.floor.corners() for term in self._terms]
        corners = np.empty((len(hulls), max(len(means) for means, _ in hulls)))
        slopes = np.zeros_like(corners[:, 1:])
        for row, (means, heights) in enumerate(hulls):
            corners[row, : len(means)], corners[row, len(means) :] = means, means[-1]
            slopes[row, : len(means) - 1] = self._terms[row].weight * np.diff(heights) / np.diff(means)
        return corners, slopes

    def _spread(self, amounts: Floats) -> Floats:
        return amounts / np.add.reduceat(amounts, self._firsts).repeat(self._sizes)

    def _totals(self, shares: Floats) -> Floats:
        return np.bincount(self._rows, self._entries * shares[self._columns], self._height).astype(float)

    def _by_column(self, prices: Floats) -> Floats:
        return np.bincount(self._columns, self._entries * prices[self._rows], len(self._tolls)).astype(float)

    def _costs(self, prices: Floats) -> Floats:
        return self._tolls + self._by_column(prices)
