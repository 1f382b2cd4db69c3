"""The default master search on synthetic hospitals: quality against a long run, and the time to an answer.

python -m benchmarks.master_search [--seeds 2] [--only week rules moves fortnight large conflicts] [--quick]
"""

import argparse
import functools
import itertools
import random
import statistics
import time
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.case_study_hospital import hospital_and_schedule
from xlmss.master.cost import score
from xlmss.master.feasibility.repair import valid_start
from xlmss.master.problem import MasterProblem
from xlmss.master.search import search
from xlmss.master.search.default import Searcher
from xlmss.model.calendar import Cycle, Days
from xlmss.model.errors import RulesError
from xlmss.model.settings.master import MasterSettings
from xlmss.solving.budget import Budget

_LONG_RUN = 4  # times the usual work
_PARTS = ("week", "rules", "moves", "fortnight", "large", "conflicts")


def side_by_side(problem: MasterProblem, copies: int) -> MasterProblem:
    """So many copies of a hospital as one. Any room is open to any surgeon."""
    old, tags = problem.hospital, [f"/{copy}" for copy in range(copies)]
    hospital = replace(
        old,
        surgeons={
            name + tag: replace(surgeon, name=name + tag, group=surgeon.group + tag)
            for tag in tags
            for name, surgeon in old.surgeons.items()
        },
        rooms={
            name + tag: replace(room, name=name + tag) for tag in tags for name, room in old.rooms.items()
        },
        wards={
            name + tag: replace(ward, name=name + tag) for tag in tags for name, ward in old.wards.items()
        },
        patients={(s + tag, w + tag, h): each for tag in tags for (s, w, h), each in old.patients.items()},
        stays={(s + tag, w + tag, h): each for tag in tags for (s, w, h), each in old.stays.items()},
    )
    blocks = (
        replace(block, name=block.name + tag, surgeon=block.surgeon + tag, room=f"{block.room}{tag}")
        for tag in tags
        for block in problem.current
    )
    return replace(problem, hospital=hospital, current=tuple(blocks))


def with_days_off(problem: MasterProblem) -> MasterProblem:
    """Each surgeon is off on a day on which they do not operate now, and every fifteenth block is locked."""
    dice, free = random.Random(1), {name: set(range(5)) for name in problem.hospital.surgeons}
    for block in problem.current:
        free[block.surgeon].discard(block.day)
    surgeons = {
        name: replace(surgeon, days_off=Days(frozenset(dice.sample(sorted(free[name]), bool(free[name])))))
        for name, surgeon in problem.hospital.surgeons.items()
    }
    blocks = tuple(replace(block, locked=number % 15 == 0) for number, block in enumerate(problem.current))
    return replace(problem, hospital=replace(problem.hospital, surgeons=surgeons), current=blocks)


def long_run(problem: MasterProblem) -> float:
    searcher = Searcher(problem, Budget(), 0, problem.current)
    return searcher.propose(problem.settings.max_moves, problem.current, Budget(), _LONG_RUN).outcome.value


def quality(base: MasterProblem, parts: list[str], seeds: int, copies: int) -> Iterator[str]:
    yield "| Problem | Blocks | Current | Best known | Mean gap | Worst gap | CPU seconds a run |"
    yield "|---|--:|--:|--:|--:|--:|--:|"
    problems = {
        "week": ("One week", base),
        "rules": ("Days off and locks", with_days_off(base)),
        "moves": ("At most 6 moves", replace(base, settings=MasterSettings(max_moves=6))),
        "fortnight": ("Two weeks", replace(base, cycle=Cycle(2))),
        "large": (f"{copies} copies as one hospital", side_by_side(base, copies)),
    }
    reference = functools.cache(lambda part: long_run(problems[part][1]))
    for part in (part for part in problems if part in parts):
        (name, problem), began = problems[part], time.process_time()
        costs = [search(problem, Budget(), seed).outcome.value for seed in range(1, seeds + 1)]
        seconds = (time.process_time() - began) / seeds
        best = min(copies * reference("week") if part == "large" else reference(part), *costs)
        gaps = f"{statistics.mean(costs) / best - 1:.2%} | {max(costs) / best - 1:.2%}"
        figures = f"{score(problem, problem.current).cost:.2f} | {best:.2f} | {gaps} | {seconds:.1f}"
        yield f"| {name} | {len(problem.current)} | {figures} |"


def conflicts(base: MasterProblem, copies: int) -> Iterator[str]:
    problem = with_days_off(side_by_side(base, copies))
    hospital, blocks = problem.hospital, problem.current

    def changed(names: list[str], **limits: object) -> MasterProblem:
        surgeons = {name: replace(hospital.surgeons[name], **limits) for name in names}
        return replace(problem, hospital=replace(hospital, surgeons={**hospital.surgeons, **surgeons}))

    busiest = statistics.mode(block.surgeon for block in blocks)
    unplaced = tuple(replace(block, day=None, room=None) for block in blocks)
    one_room = changed(list(hospital.surgeons)[:12], rooms=frozenset({blocks[0].room}))
    trials = {
        "No block has a place, and every room must be full": replace(problem, current=unplaced),
        "One surgeon has too few days": changed([busiest], max_days=1),
        "Twelve surgeons share one room": replace(one_room, current=unplaced),
        "One block more than the rooms hold": replace(
            problem, current=(*blocks, replace(unplaced[0], name="+"))
        ),
    }
    yield f"| {len(blocks):,} blocks | Answer | CPU seconds |"
    yield "|---|---|--:|"
    for name, trial in trials.items():
        began = time.process_time()
        try:
            valid_start(trial, Budget(), 1)
            answer = "a valid schedule"
        except RulesError as error:
            answer = f"a conflict in {len(error.conflicts)} lines"
        yield f"| {name} | {answer} | {time.process_time() - began:.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--only", nargs="+", choices=_PARTS, default=_PARTS)
    parser.add_argument("--quick", action="store_true", help="a smoke run on a tiny hospital")
    options = parser.parse_args()
    base = MasterProblem(*(hospital_and_schedule(1) if options.quick else hospital_and_schedule()))
    search(MasterProblem(*hospital_and_schedule(1)), Budget(), 1)  # so that compiling is not timed
    tables = []
    if set(options.only) - {"conflicts"}:
        tables.append(quality(base, options.only, *((1, 2) if options.quick else (options.seeds, 10))))
    if "conflicts" in options.only:
        tables.append(conflicts(base, 2 if options.quick else 28))
    for line in (line for table in tables for line in itertools.chain(table, [""])):
        print(line, flush=True)


if __name__ == "__main__":
    main()
