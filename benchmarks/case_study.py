"""Tables 3 to 7 of Beliën, Demeulemeester and Cardoen's case study, on a synthetic hospital."""

import argparse
from dataclasses import replace
from typing import NamedTuple

from benchmarks.bed_levelling_runs import Figures, Runs
from benchmarks.case_study_hospital import hospital_and_schedule
from benchmarks.measuring import print_table
from xlmss.master.cost import score
from xlmss.master.problem import MasterProblem
from xlmss.master.result import Assessment
from xlmss.model.calendar import Cycle
from xlmss.model.settings.master import MasterSettings
from xlmss.model.settings.master_methods import MethodSettings


class Table(NamedTuple):
    number: int
    weeks: int
    room_weight: float


class Procedure(NamedTuple):
    method: str
    two_wards: bool = False  # only the two wards with the most shortage have a weight

    def __str__(self) -> str:
        return f"`{self.method}`{', two wards' * self.two_wards}"


TABLES = (Table(3, 1, 0), Table(4, 1, 1), Table(5, 2, 0), Table(6, 2, 1))
PROCEDURES = (
    Procedure("mip1"),
    Procedure("mip1", two_wards=True),
    Procedure("mip-variance", two_wards=True),
    Procedure("qp"),
    Procedure("qp", two_wards=True),
    Procedure("qp-variance", two_wards=True),
    Procedure("sa1"),
    Procedure("hier-goal-1"),
    Procedure("hier-goal-2"),
    Procedure("default"),
)
_IMPROVEMENT_SWAPS = 3
_EARLY = 0.25  # of the time limit, for Table 7


def problem_of(base: MasterProblem, table: Table) -> MasterProblem:
    settings = MasterSettings(room_weight=table.room_weight, odd_even_weight=1)
    return replace(base, cycle=Cycle(table.weeks), settings=settings)


def run(
    runs: Runs, base: MasterProblem, table: Table, procedure: Procedure, seconds: float
) -> Figures | None:
    """None where the paper has no such run."""
    hierarchical = procedure.method.startswith("hier")
    if hierarchical and not table.room_weight:
        return None
    problem = judge = problem_of(base, table)
    if procedure.two_wards:
        worst = Assessment(base).wards_by_shortage[:2]
        wards = {name: replace(ward, weight=name in worst) for name, ward in base.hospital.wards.items()}
        problem = replace(problem, hospital=replace(base.hospital, wards=wards))
    swaps = _IMPROVEMENT_SWAPS if hierarchical and table.weeks == 2 else 0
    settings = MethodSettings(method=procedure.method, improvement_swaps=swaps)
    return runs.figures(
        f"{len(base.hospital.rooms)} {table.number} {procedure} {seconds}", problem, settings, seconds, judge
    )


def result_cell(table: Table, shortage: float, extra_rooms: int, odd_even_blocks: int) -> str:
    return f"{shortage:.2f} / {extra_rooms}{f' / {odd_even_blocks}' * (table.weeks == 2)}"


def gap_cell(early: Figures, late: Figures) -> str:
    """Without a bound, the paper measures against the run's own final result."""
    if early.gap is None or late.gap is None:
        return f"{1 - late.cost / early.cost:.1%} → –"
    return f"{early.gap:.1%} → {late.gap:.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Runs.add_options(parser)
    parser.add_argument("--time-limit", type=float, default=30, help="Seconds a run. The paper has 120.")
    parser.add_argument("--rooms", type=int, choices=range(2, 19), default=9, help="The paper has 9.")
    names = list(dict.fromkeys(each.method for each in PROCEDURES))
    parser.add_argument("--methods", nargs="+", choices=names, default=names)
    args = parser.parse_args()
    chosen = [each for each in PROCEDURES if each.method in args.methods]
    runs, seconds = Runs(args), 0.05 if args.quick else float(args.time_limit)
    base = MasterProblem(*hospital_and_schedule(2 if args.quick else args.rooms))
    now = [score(problem_of(base, table), base.current) for table in TABLES]
    cells = (result_cell(t, s.shortage, s.extra_rooms, 0) for t, s in zip(TABLES, now, strict=True))
    results, gaps = [["Current", *cells]], []
    for procedure in PROCEDURES[1:2] if args.quick else chosen:
        results.append([str(procedure)])
        gaps.append([str(procedure)])
        for table in TABLES:
            early, late = (run(runs, base, table, procedure, share * seconds) for share in (_EARLY, 1))
            shown = late and result_cell(table, late.shortage, late.extra_rooms, late.odd_even_blocks)
            results[-1].append(shown or "–")
            gaps[-1].append(gap_cell(early, late) if early and late else "–")
    names = [
        f"{t.number}: {t.weeks} week{'s' * (t.weeks - 1)}{', rooms' * bool(t.room_weight)}" for t in TABLES
    ]
    title = f"Tables 3 to 6: shortage over the cycle / extra rooms / odd-even blocks, after {seconds:g} s"
    print_table(title, ["Method", *names], results)
    print_table(f"Table 7: gap after {_EARLY * seconds:g} s → after {seconds:g} s", ["Gap of", *names], gaps)


if __name__ == "__main__":
    main()
