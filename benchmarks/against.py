"""Whole commands here and at another commit, turn and turn about: first runs, defaults, and a time limit.

python -m benchmarks.against 799b7b2 [--hospital FILE --best-known COST] [--only cold optimize plan limit]
"""

import argparse
import compileall
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import xlsxwriter

from benchmarks.case_study_hospital import hospital_and_schedule
from benchmarks.master_search import side_by_side
from benchmarks.measuring import print_table
from xlmss.master.problem import MasterProblem
from xlmss.sheets.schema.limits import most_rows

_ROOT = Path(__file__).parent.parent
_PARTS = ("cold", "optimize", "plan", "limit")
_COMPILED = ("optimize", "plan", "load", "review")
_LIMIT = 5  # seconds

Row = tuple[str, ...]


class Run(NamedTuple):
    seconds: float
    cost: float | None  # of a proposed master schedule


@dataclass(frozen=True)
class Side:
    """One version of the product."""

    code: Path
    scratch: Path
    cpu: bool
    own_cache: bool = True

    @property
    def example(self) -> Path:
        return self.code / "workbooks" / "example.xlsx"

    def run(self, command: str, book: Path, *flags: object, cold: bool = False) -> Run:
        """A cold run compiles into an empty cache, which then serves the runs that follow."""
        cache = self.scratch / command
        if cold:
            shutil.rmtree(cache, ignore_errors=True)
        words = [sys.executable, "-m", "xlmss", command, book, "-o", self.scratch / "result.xlsx", "--json"]
        env = os.environ | {"PYTHONPATH": str(self.code)}
        env |= {"NUMBA_CACHE_DIR": str(cache)} if self.own_cache else {}
        began = self._clock()
        printed = subprocess.check_output(
            list(map(str, [*words, *flags])), cwd=self.code, env=env, stderr=subprocess.DEVNULL
        )
        seconds = self._clock() - began
        return Run(seconds, json.loads(printed).get("master_schedule", {}).get("proposed", {}).get("cost"))

    def warm(self, command: str) -> None:
        if self.own_cache and not (self.scratch / command).exists():
            self.run(command, self.example)

    def _clock(self) -> float:
        return sum(os.times()[2:4]) if self.cpu else time.monotonic()


def checked_out(commit: str, folder: Path) -> Path:
    if Path(commit).is_dir():
        return Path(commit).resolve()
    subprocess.run(["git", "archive", "-o", str(folder / "code.zip"), commit], cwd=_ROOT, check=True)
    shutil.unpack_archive(folder / "code.zip", folder / "code")
    return folder / "code"


def write_hospital(path: Path, blocks: int) -> int:
    """As many copies of the synthetic hospital as fit within so many blocks. Returns the blocks written."""
    one = MasterProblem(*hospital_and_schedule())
    problem = side_by_side(one, max(1, blocks // len(one.current)))
    own, days = problem.hospital, ("Mon", "Tue", "Wed", "Thu", "Fri")
    tables: dict[str, Iterable[Sequence[object]]] = {
        "Surgeons": [("Surgeon", "Group"), *((each.name, each.group) for each in own.surgeons.values())],
        "Rooms": [("Room", *days), *((room.name, *room.hours[:5]) for room in own.rooms.values())],
        "Wards": [("Ward", "Beds"), *((ward.name, ward.beds[0]) for ward in own.wards.values())],
        "Blocks": [
            ("Block", "Surgeon", "Hours", "Day", "Room"),
            *((b.name, b.surgeon, b.hours, days[b.day or 0], b.room) for b in problem.current),
        ],
        "Patients per block": [
            ("Surgeon", "Ward", "Hours", "Patients", "Probability"),
            *((*key, *each) for key, chances in own.patients.items() for each in enumerate(chances)),
        ],
        "LOS": [
            ("Surgeon", "Ward", "Days", "Probability"),
            *((*key[:2], each.days, each.probability) for key, stays in own.stays.items() for each in stays),
        ],
    }
    with xlsxwriter.Workbook(path) as book:
        for name, table in tables.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(table):
                sheet.write_row(number, 0, row)
    return len(problem.current)


def compared(label: str, turns: Sequence[Sequence[Run]], best: float | None = None) -> Row:
    """Each turn has a run of each side. Seconds are the median, and a cost is the worst."""
    by_side = list(zip(*turns, strict=True))
    seconds = [statistics.median(run.seconds for run in runs) for runs in by_side]
    costs = [max(run.cost or 0 for run in runs) for runs in by_side]
    shown = (f"{cost / best - 1:+.2%}" if best else f"{cost:,.2f}" if cost else "" for cost in costs)
    return label, *(f"{each:.1f}" for each in seconds), f"{seconds[-1] / seconds[0]:.2f}", *shown


def rows(sides: list[Side], options: argparse.Namespace, folder: Path) -> Iterator[Row]:
    hospital = (options.hospital or sides[0].example).resolve()
    for command in options.commands if "cold" in options.only else ():
        yield compared(f"First `{command}`", [[side.run(command, side.example, cold=True) for side in sides]])
    for side in sides if {"optimize", "limit"} & set(options.only) else ():
        side.warm("optimize")
    if "optimize" in options.only:
        seeds = range(1, options.seeds + 1)
        turns = [[side.run("optimize", hospital, "--seed", seed) for side in sides] for seed in seeds]
        yield compared(f"`optimize`, {options.seeds} seeds", turns, options.best_known)
    if "plan" in options.only:
        for side in sides:
            side.warm("plan")
        turns = [[side.run("plan", side.example) for side in sides] for _ in range(3)]
        yield compared("`plan`, each on its own example", turns)
        turns = [[side.run("plan", sides[0].example) for side in sides] for _ in range(3)]
        yield compared("`plan`, both on the older example", turns)
    if "limit" in options.only:
        blocks = write_hospital(folder / "large.xlsx", options.blocks)
        runs = [side.run("optimize", folder / "large.xlsx", "--time-limit", options.limit) for side in sides]
        yield compared(f"`optimize --time-limit {options.limit:g}`, {blocks:,} blocks", [runs])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="Or a folder that holds one.")
    parser.add_argument("--hospital", type=Path, help="What to optimise. Default: the commit's example.")
    parser.add_argument("--best-known", type=float, help="Its cost, to show the gap instead.")
    parser.add_argument("--only", nargs="+", choices=_PARTS, default=_PARTS)
    parser.add_argument("--commands", nargs="+", default=_COMPILED, help="Whose first runs to time.")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--blocks", type=int, default=most_rows("Blocks"))
    parser.add_argument("--limit", type=float, default=_LIMIT)
    parser.add_argument("--cpu", action="store_true", help="Processor seconds, for a busy machine.")
    parser.add_argument("--quick", action="store_true", help="A smoke run, without the other commit.")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if options.quick:
            vars(options).update(only=["limit"], blocks=1, limit=0.2)
        codes = {} if options.quick else {options.commit: checked_out(options.commit, folder)}
        codes["Here"] = _ROOT
        for code in () if options.quick else codes.values():
            compileall.compile_dir(code / "xlmss", quiet=1)  # as installing does
        sides = [
            Side(code, Path(tempfile.mkdtemp(dir=folder)), options.cpu, not options.quick)
            for code in codes.values()
        ]
        headers = ("Run", *(f"{n}, s" for n in codes), "Ratio", *(f"{n}, cost" for n in codes))
        print_table("", headers, rows(sides, options, folder))


if __name__ == "__main__":
    main()
