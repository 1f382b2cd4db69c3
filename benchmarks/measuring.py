"""What the benchmarks share: their tables, and the memory of a process."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path


def print_table(title: str, headers: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """As Markdown, with all but the first column to the right. Each row is printed as soon as it is ready."""
    if title:
        print(f"### {title}\n")
    print(f"| {' | '.join(headers)} |\n|---|{'--:|' * (len(headers) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def peak_megabytes() -> str:
    """Of this process. getrusage would count what its parent held when it was started."""
    if sys.platform != "linux":
        return "not measured"
    status = Path("/proc/self/status").read_text()
    return f"{int(status.partition('VmHWM:')[2].split()[0]) // 1024:,}"
