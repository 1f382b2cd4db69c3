"""Cooling a population of chains, in which the better ones replace the worse ones as it goes."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlmss.master.search.chain import Chain, Found
from xlmss.master.search.tables import Encoding, Slots
from xlmss.solving.budget import Budget
from xlmss.solving.dice import new_dice
from xlmss.solving.parallel import in_parallel

_HOT, _COLD = 0.025, 0.0004  # liveliness
_PILOT_STEP = 0.6
_PILOT_TRIES = 60  # for each part and temperature
_ROUNDS = 60
_LONGEST_RUN = 100_000  # tries between two looks at the clock
_CULLED = 0.15
_SPLIT_FROM, _SPLIT_SHARE = 0.6, 0.3


@dataclass(frozen=True)
class Temperatures:
    hot: float
    cold: float

    def at(self, progress: float) -> float:
        """Most of the time goes to the range in which the schedule sets. The ends are a safeguard."""
        corners = np.log([3 * self.hot, self.hot, self.cold, self.cold / 30])
        return math.exp(np.interp(progress, [0, 0.04, 0.92, 1], corners))


def find_temperatures(encoding: Encoding, start: Slots, budget: Budget, seed: int) -> Temperatures:
    """By a quick pilot run, since costs come in any scale."""
    chain, parts = Chain(encoding, start, new_dice(seed, 0)), len(start)
    tries = min(max(_PILOT_TRIES * parts, 2000), _LONGEST_RUN // 4)
    chain.run(math.inf, tries // 10)
    heat = max(chain.energy, 1e-3) * min(1, 20 / parts)
    curve = []
    while heat > 1e-4 * max(chain.best.cost, 1e-3) / parts or not curve:
        chain.run(heat, tries)
        curve.append((heat, chain.liveliness))
        heat *= _PILOT_STEP
        if budget.spent:
            break
    peak = max(range(len(curve)), key=lambda step: curve[step][1])
    hot = next(
        (heat for heat, lively in curve[peak:] if lively < min(_HOT, curve[peak][1] / 3)), curve[peak][0]
    )
    cold = min((heat for heat, lively in curve if lively > _COLD), default=hot)
    return Temperatures(hot / _PILOT_STEP**0.5, min(cold, hot / 8))


def cool(
    chains: list[Chain], temperatures: Temperatures, tries: int, budget: Budget, tell: Callable[[float], None]
) -> Found:
    """The best that any chain meets. They share `tries`, or under a time limit go on until it ends."""
    run = max(1, min(tries // (len(chains) * _ROUNDS), _LONGEST_RUN))
    done, rounds, energies = 0, 0, np.zeros(len(chains))
    while (progress := budget.progress(done / tries)) < 1:
        tell(progress)
        heat = temperatures.at(progress)

        def advance(chain: Chain, heat: float = heat, progress: float = progress) -> float:
            chain.dials["split_share"] = _SPLIT_SHARE * (progress > _SPLIT_FROM)
            if not budget.spent:
                chain.run(heat, run)
            return chain.energy

        energies += in_parallel(advance, chains, budget.monitor)
        done += run * len(chains)
        if progress * _ROUNDS >= rounds:
            ranking, culled = np.argsort(energies, kind="stable"), int(_CULLED * len(chains))
            for better, worse in zip(ranking[:culled], ranking[::-1], strict=False):
                chains[worse].go_to(chains[better].board.slot)
            rounds, energies = int(progress * _ROUNDS) + 1, np.zeros(len(chains))
    return min((chain.best for chain in chains), key=lambda found: found.cost)
