"""Table 6 of Beliën and Demeulemeester's report: predicted against simulated beds, on schedules from QP."""

import argparse
from collections.abc import Iterator

import numpy as np
from scipy.stats import ttest_rel

from benchmarks.bed_levelling import from_scratch
from benchmarks.bed_levelling_design import FACTORS, LEVELS, SIZES, sample
from benchmarks.measuring import print_table
from xlmss.master.methods import propose
from xlmss.model.settings.master_methods import MethodSettings
from xlmss.occupancy.agreement import compare
from xlmss.occupancy.normal import approximate_shortage
from xlmss.occupancy.simulation import CYCLES, BedSimulation
from xlmss.occupancy.ward import occupancy
from xlmss.solving.arrays import Floats
from xlmss.solving.budget import Budget

_STAY = list(FACTORS).index("Mean stay")
# The report's predicted and simulated figures and their p-value, on all its instances and with short stays.
_REPORTED = {
    "Mean": ((967.85, 967.82, 0.41), (651.53, 651.47, 0.20)),
    "Variance": ((170.02, 151.24, 1.56e-26), (130.02, 129.95, 0.76)),
    "Shortage": ((7.29, 7.14, 7.14e-20), (11.34, 11.33, 0.80)),
    "Shortage, normal curve": ((7.29, 7.14, 7.14e-20), (11.34, 11.33, 0.80)),
}


def measure(number: int, cycles: int) -> list[tuple[float, float]]:
    """Predicted and simulated, for each row of the table. The figures are sums over the week."""
    problem = from_scratch(number)
    blocks = propose(problem, MethodSettings(method="qp"), Budget(), seed=1).blocks
    exact = occupancy(problem.hospital, blocks, problem.cycle)
    simulation = BedSimulation(problem.hospital, blocks, problem.cycle, seed=number)
    simulation.replicate(max(2, cycles // CYCLES))
    seen = compare(exact, simulation).overall
    normal = sum(approximate_shortage(day.mean, day.sd, day.beds) for days in exact.values() for day in days)
    return [
        *((7 * daily.predicted, 7 * daily.simulated) for daily in (seen.mean, seen.variance)),
        (seen.shortage.predicted, seen.shortage.simulated),
        (normal, seen.shortage.simulated),
    ]


def cell(predicted: float, simulated: float, p: float) -> str:
    return f"{predicted:.2f}, {simulated:.2f} ({'<0.01' if p < 0.01 else f'{p:.2f}'})"


def rows(*groups: Floats) -> Iterator[list[str]]:
    """Each group is by instance, row, and predicted or simulated."""
    for row, (name, reported) in enumerate(_REPORTED.items()):
        cells = [name]
        for group, theirs in zip(groups, reported, strict=True):
            predicted, simulated = group[:, row].T
            p = ttest_rel(predicted, simulated).pvalue
            cells += [cell(predicted.mean(), simulated.mean(), p), cell(*theirs)]
        yield cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, choices=SIZES, default=128)
    parser.add_argument("--cycles", type=int, default=1000, help="Simulated. The report has 1,000.")
    parser.add_argument("--quick", action="store_true", help="A smoke run.")
    args = parser.parse_args()
    numbers = sample(8)[:4] if args.quick else sample(args.instances)
    found = np.array([measure(number, args.cycles) for number in numbers])
    short = found[[not LEVELS[number][_STAY] for number in numbers]]
    title = f"Predicted, simulated (p) on {len(found)} instances, {len(short)} of them with short stays"
    print_table(
        title, ["Over the week", "All", "Report, all", "Short stays", "Report, short"], rows(found, short)
    )


if __name__ == "__main__":
    main()
