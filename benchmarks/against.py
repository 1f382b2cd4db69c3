"""Whole commands here and at another commit, turn and turn about: first runs, defaults, and a time limit.

python -m benchmarks.against [799b7b2] [--hospital FILE --best-known COST] [--only cold optimize plan limit]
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
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from benchmarks.large_workbooks import write_examples, write_hospital
from benchmarks.measuring import print_table
from xlmss.model.errors import RulesError
from xlmss.sheets.schema.limits import most_rows

_ROOT = Path(__file__).parent.parent
_PARTS = ("cold", "optimize", "plan", "limit")
_COMPILED = ("optimize", "plan", "load", "review")
_LIMITED = ("optimize", "load", "plan", "casemix", "capacity")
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
        done = subprocess.run(
            list(map(str, [*words, *flags])), cwd=self.code, env=env, capture_output=True, check=False
        )
        seconds = self._clock() - began
        if done.returncode != RulesError.exit_status:  # which still has a result, with a due case left out
            done.check_returncode()
        return Run(
            seconds, json.loads(done.stdout).get("master_schedule", {}).get("proposed", {}).get("cost")
        )

    def has(self, command: str) -> bool:
        return any((self.code / "xlmss" / "actions").glob(f"{command}*"))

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


def compared(label: str, turns: Sequence[Sequence[Run]], best: float | None = None) -> Row:
    """Each turn has a run of each side. Seconds are the median, and a cost is the worst."""
    by_side = list(zip(*turns, strict=True))
    seconds = [statistics.median(run.seconds for run in runs) for runs in by_side]
    costs = [max(run.cost or 0 for run in runs) for runs in by_side]
    shown = (f"{cost / best - 1:+.2%}" if best else f"{cost:,.2f}" if cost else "" for cost in costs)
    return label, *(f"{each:.1f}" for each in seconds), f"{seconds[-1] / seconds[0]:.2f}", *shown


def rows(sides: list[Side], options: argparse.Namespace, folder: Path) -> Iterator[Row]:
    hospital = (options.hospital or sides[0].example).resolve()
    for command in (options.commands or _COMPILED) if "cold" in options.only else ():
        turns = [
            [side.run(command, side.example, cold=True) for side in sides] for _ in range(options.repeats)
        ]
        yield compared(f"First `{command}`", turns)
    if "optimize" in options.only:
        for side in sides:
            side.warm("optimize")
        seeds = list(range(1, options.seeds + 1))
        turns = [
            [side.run("optimize", hospital, "--seed", seed) for side in sides]
            for seed in options.repeats * seeds
        ]
        yield compared(f"`optimize`, {options.seeds} seeds", turns, options.best_known)
    if "plan" in options.only:
        for side in sides:
            side.warm("plan")
        turns = [[side.run("plan", side.example) for side in sides] for _ in range(options.repeats)]
        yield compared("`plan`, each on its own example", turns)
        turns = [[side.run("plan", sides[0].example) for side in sides] for _ in range(options.repeats)]
        yield compared("`plan`, both on the older example", turns)
    for command in _chosen(options, _LIMITED) if "limit" in options.only else ():
        yield limited(command, sides, options, folder / "large.xlsx")


def limited(command: str, sides: list[Side], options: argparse.Namespace, book: Path) -> Row:
    """A side that lacks the command has a blank."""
    runs: list[Run | None] = []
    for side in sides:
        if not side.has(command):
            runs.append(None)
            continue
        side.warm(command)
        if command == "optimize":
            blocks = write_hospital(book, options.blocks)
        else:
            blocks = write_examples(book, side.example, options.blocks)
        runs.append(side.run(command, book, "--time-limit", options.limit))
    label = f"`{command} --time-limit {options.limit:g}`, {blocks:,} blocks"
    if all(runs):
        return compared(label, [list(filter(None, runs))])
    return label, *(f"{run.seconds:.1f}" if run else "" for run in runs), *[""] * (1 + len(runs))


def _chosen(options: argparse.Namespace, commands: Sequence[str]) -> list[str]:
    return [each for each in commands if each in (options.commands or commands)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", help="Or a folder that holds one. Default: none.")
    parser.add_argument("--hospital", type=Path, help="What to optimise. Default: the commit's example.")
    parser.add_argument("--best-known", type=float, help="Its cost, to show the gap instead.")
    parser.add_argument("--only", nargs="+", choices=_PARTS, default=_PARTS)
    parser.add_argument("--commands", nargs="+", help="Whose first runs and time limits to measure.")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--blocks", type=int, default=most_rows("Blocks"))
    parser.add_argument("--limit", type=float, default=_LIMIT)
    parser.add_argument("--cpu", action="store_true", help="Processor seconds, for a busy machine.")
    parser.add_argument("--quick", action="store_true", help="A smoke run, without the other commit.")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if options.quick:
            commands = options.commands or ["optimize"]
            vars(options).update(commit=None, only=["limit"], commands=commands, blocks=1, limit=0.2)
        codes = {options.commit: checked_out(options.commit, folder)} if options.commit else {}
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
