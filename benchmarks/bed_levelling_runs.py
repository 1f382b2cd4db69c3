"""Runs of master-schedule methods that a benchmark can stop and take up again."""

import argparse
import json
import time
from dataclasses import dataclass
from pathlib import Path

from xlmss.master.cost import score
from xlmss.master.methods import propose
from xlmss.master.problem import MasterProblem
from xlmss.model.settings.master_methods import MethodSettings
from xlmss.solving.budget import Budget


@dataclass(frozen=True)
class Figures:
    shortage: float
    extra_rooms: int
    odd_even_blocks: int
    cost: float
    gap: float | None
    cpu_seconds: float


class Runs:
    """Each run is made once. With a file, it is kept there, a line each."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._file: Path | None = args.results
        self._pause_at = time.monotonic() + args.pause_after
        self._known: dict[str, Figures] = {}
        self._warm: set[str] = set()
        if self._file and self._file.exists():
            lines = map(json.loads, self._file.read_text(encoding="utf-8").splitlines())
            self._known = {key: Figures(**figures) for key, figures in lines}

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--quick", action="store_true", help="A smoke run.")
        parser.add_argument("--results", type=Path, help="A file that keeps the runs, to go on from.")
        parser.add_argument(
            "--pause-after", type=float, default=float("inf"), help="Seconds, with --results."
        )

    def figures(
        self,
        key: str,
        problem: MasterProblem,
        settings: MethodSettings,
        seconds: float | None = None,
        judge: MasterProblem | None = None,
    ) -> Figures:
        """`judge` scores the schedule, where the method is given other weights."""
        if key not in self._known:
            if time.monotonic() > self._pause_at:
                raise SystemExit(f"Paused after {len(self._known)} runs. Run the same command to go on.")
            self._warm_up(problem, settings)
            began = time.process_time()
            proposal = propose(problem, settings, Budget(seconds), seed=1)
            took = time.process_time() - began
            found = score(judge or problem, proposal.blocks)
            self._known[key] = Figures(
                found.shortage,
                found.extra_rooms,
                found.odd_even_blocks,
                found.cost,
                proposal.outcome.gap,
                took,
            )
            if self._file:
                with self._file.open("a", encoding="utf-8") as file:
                    print(json.dumps([key, vars(self._known[key])]), file=file)
        return self._known[key]

    def _warm_up(self, problem: MasterProblem, settings: MethodSettings) -> None:
        """So that no run is charged for imports or kernels. Under a limit, some would stay uncompiled."""
        swaps = "sa" in settings.method or settings.improvement_swaps
        method = "default" if settings.method == "default" else "sa1" if swaps else "mip1"
        if method not in self._warm:
            self._warm.add(method)
            propose(problem, MethodSettings(method=method), Budget(0.1 if method == "mip1" else None), seed=1)
