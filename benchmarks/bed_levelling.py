"""Tables 3 to 5 of Beliën and Demeulemeester's report, on its design of 384 instances, with our default."""

import argparse
from dataclasses import replace
from statistics import mean

from benchmarks import bed_levelling_factors as factors
from benchmarks.bed_levelling_design import FACTORS, LEVELS, SIZES, instance, sample
from benchmarks.bed_levelling_runs import Figures, Runs
from benchmarks.measuring import print_table
from xlmss.master.problem import MasterProblem
from xlmss.model.settings.master_methods import MethodSettings

# The report's mean expected shortage, on its own instances.
REPORTED = {
    "sa1": 9.536, "sa2": 6.698, "sa3": 11.513, "qp-sa": 6.740, "qp": 7.312, "qp-percentile": 7.464,
    "mip1": 9.346, "mip2": 9.219, "percentile": 9.362, "repmip1": 7.853, "repmip1-percentile": 7.941,
    "repmip2": 7.278, "repmip2-percentile": 7.278,
}  # fmt: skip
_TIE = 1e-6  # bed-days

Results = dict[str, dict[int, Figures]]  # by method and instance


def from_scratch(number: int) -> MasterProblem:
    """As in the report there is no current schedule, so no method holds back for the sake of fewer moves."""
    problem = instance(number)
    return replace(problem, current=tuple(replace(block, day=None, room=None) for block in problem.current))


def measure(runs: Runs, sizes: dict[str, int]) -> Results:
    return {
        method: {
            number: runs.figures(f"{method} {number}", from_scratch(number), MethodSettings(method=method))
            for number in sample(size)
        }
        for method, size in sizes.items()
    }


def report(results: Results) -> None:
    baseline = next(iter(results))
    ours, common = results[baseline], min(results.values(), key=len)

    def excess(method: str, numbers: list[int]) -> float:
        return sum(results[method][n].shortage for n in numbers) / sum(ours[n].shortage for n in numbers) - 1

    def beaten_on(method: str) -> list[int]:
        return [n for n, found in results[method].items() if found.shortage < ours[n].shortage - _TIE]

    rows = []
    for method in sorted(results, key=lambda method: excess(method, list(results[method]))):
        own, reported = results[method], REPORTED.get(method)
        rows.append(
            (
                f"`{method}`",
                len(own),
                f"{mean(found.shortage for found in own.values()):.3f}",
                f"{excess(method, list(own)):.2%}",
                f"{excess(method, list(common)):.2%}",
                len(beaten_on(method)),
                f"{mean(found.cpu_seconds for found in own.values()):.2f}",
                f"{reported:.3f}" if reported else "–",
            )
        )
    headers = ["Method", "Instances", "Mean shortage", f"Above {baseline}", f"On the {len(common)} in common"]
    headers += [f"Beats {baseline} on", "CPU seconds", "Report's shortage"]
    print_table("Expected shortage by method", headers, rows)
    lost = sorted({number for method in results for number in beaten_on(method)})
    print(
        f"`{baseline}` is at least as good as every other method on {len(ours) - len(lost)} of {len(ours)} "
        f"instances ({1 - len(lost) / len(ours):.1%})."
    )
    for number in lost:
        best = min(each[number].shortage for each in results.values() if number in each)
        print(f"- Instance {number}: {ours[number].shortage:.6f} against {best:.6f}")


def report_factors(results: Results) -> None:
    rows = []
    for method, own in results.items():
        if found := factors.p_values({number: each.cpu_seconds for number, each in own.items()}):
            ours = [number for number, p in enumerate(found, start=1) if p < factors.SIGNIFICANT]
            theirs = factors.REPORTED.get(method)
            named = (
                ",".join(map(str, each)) or "none" if each is not None else "–" for each in (ours, theirs)
            )
            rows.append((f"`{method}`", *(f"{p:.4f}" for p in found), *named))
    numbered = (f"{number} {name}" for number, name in enumerate(FACTORS, start=1))
    headers = ["Method", *numbered, "Factors", "Report's factors"]
    print_table("What decides the time: p-values (Table 5)", headers, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Runs.add_options(parser)
    parser.add_argument(
        "--instances", type=int, choices=SIZES, default=384, help="For every method, at most."
    )
    parser.add_argument("--single", type=int, choices=SIZES, default=384, help="Instances for single models.")
    parser.add_argument("--repeated", type=int, choices=SIZES, default=32, help="Instances for repmip.")
    args = parser.parse_args()
    plan = {"default": args.instances}
    for method in REPORTED:
        annealed, repeated = method.startswith("sa"), method.startswith("repmip")
        plan[method] = min(
            args.instances, len(LEVELS) if annealed else args.repeated if repeated else args.single
        )
    # The smoke run leaves out the compiled methods, which a new machine takes longer to compile than to run.
    results = measure(Runs(args), {"qp": 1, "mip1": 1} if args.quick else plan)
    report_factors(results)
    report(results)


if __name__ == "__main__":
    main()
