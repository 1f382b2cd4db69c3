"""The time and memory of whole commands with default settings, from Python starting to the saved result."""

import argparse
import statistics
import tempfile
from pathlib import Path

from benchmarks.measuring import ROOT, measured, print_table

COMMANDS = (
    "check",
    "book",
    "derive",
    "evaluate",
    "optimize",
    "tradeoff",
    "capacity",
    "casemix",
    "load",
    "plan",
    "forecast",
    "simulate",
    "review",
)


def measure(arguments: list[str], code: Path, repeats: int) -> tuple[str, str]:
    """The median, so that a first run's compiling does not count."""
    seconds, peaks = zip(*(measured(arguments, code) for _ in range(repeats)), strict=True)
    return f"{statistics.median(seconds):.2f}", f"{statistics.median(peaks):,.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workbook", type=Path, nargs="?", help="Default: the example.")
    parser.add_argument("--commands", nargs="+", choices=COMMANDS, default=COMMANDS)
    parser.add_argument("--code", type=Path, default=ROOT, help="Another checkout to run.")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="A smoke run.")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        book = args.workbook or Path(folder, "example.xlsx")
        if not args.workbook:  # not in this process, whose memory would count towards each command's peak
            measured(["new", book, *["--example"] * (not args.quick)], args.code)
        runs = {"--help": ["--help"]}
        for name in () if args.quick else args.commands:
            runs[name] = [name, str(book.resolve()), *["-o", f"{folder}/result.xlsx"] * (name != "check")]
            runs[name] += ["--today", "2027-01-10"] * (name == "book")  # the eve of the example's week
        rows = (
            (f"`{name}`", *measure(arguments, args.code, args.repeats)) for name, arguments in runs.items()
        )
        print_table("", ("Command", "Seconds", "Peak MB"), rows)


if __name__ == "__main__":
    main()
