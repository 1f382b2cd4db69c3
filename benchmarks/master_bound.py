"""How tight the master schedule's lower bound is, against brute force and against the default search.

python -m benchmarks.master_bound [WORKBOOK ...] [--small 100] [--quick]
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import xlmss
from benchmarks.case_study_hospital import hospital_and_schedule
from benchmarks.measuring import print_table
from tests.master.small import random_problem, valid_schedules
from xlmss.actions.inputs.master import master_problem
from xlmss.master.bound import lower_bound
from xlmss.master.cost import score
from xlmss.master.problem import MasterProblem
from xlmss.master.search import search
from xlmss.model.calendar import Cycle
from xlmss.model.settings.master import MasterSettings
from xlmss.sheets.files import open_source
from xlmss.sheets.inputs import Inputs
from xlmss.solving.budget import Budget


def against_brute_force(seeds: int) -> Iterator[tuple[object, ...]]:
    """Of the problems that have a schedule, and none that costs nothing."""
    shares = []
    for problem in map(random_problem, range(seeds)):
        scores = (score(problem, blocks) for blocks in valid_schedules(problem))
        if (best := min(scores, key=lambda each: each.cost, default=None)) and best.cost > 1e-6:
            shares.append(lower_bound(problem, best.blocks, Budget()).cost / best.cost)
    figures = (min(shares), statistics.median(shares), statistics.mean(shares))
    yield len(shares), sum(share > 1 + 1e-12 for share in shares), *(f"{each:.0%}" for each in figures)


def against_the_search(name: str, problem: MasterProblem) -> tuple[object, ...]:
    found = score(problem, search(problem, Budget(), 1).blocks)
    began = time.process_time()
    bound = lower_bound(problem, found.blocks, Budget())
    seconds = time.process_time() - began
    figures = (f"{bound.cost:.2f}", f"{1 - bound.cost / found.cost:.0%}") if bound else ("none", "")
    return name, len(problem.current), f"{found.cost:.2f}", *figures, f"{seconds:.2f}"


def problems(workbooks: list[Path], quick: bool) -> Iterator[tuple[str, MasterProblem]]:
    base = MasterProblem(*hospital_and_schedule(1 if quick else 9))
    yield "One week", base
    if not quick:
        yield "At most 6 moves", replace(base, settings=MasterSettings(max_moves=6))
        yield "Two weeks", replace(base, cycle=Cycle(2))
        with tempfile.TemporaryDirectory() as folder:
            example = xlmss.new(Path(folder, "example.xlsx"), example=True).path
            yield "The example", master_problem(Inputs(open_source(example)))
    for path in workbooks:
        yield f"`{path.stem}`", master_problem(Inputs(open_source(path)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workbooks", type=Path, nargs="*")
    parser.add_argument("--small", type=int, default=100, help="how many problems of 4 blocks to draw")
    parser.add_argument("--quick", action="store_true", help="a smoke run")
    options = parser.parse_args()
    headers = ("Problems", "Bound above the optimum", "Least share of it", "Median", "Mean")
    print_table("", headers, against_brute_force(3 if options.quick else options.small))
    rows = (against_the_search(*each) for each in problems(options.workbooks, options.quick))
    print_table("", ("Problem", "Blocks", "Cost found", "Bound", "Gap", "CPU seconds"), rows)


if __name__ == "__main__":
    main()
