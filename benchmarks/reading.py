"""How long reading takes and how much memory it needs, on synthetic files up to and past the limits.

python -m benchmarks.reading [--quick] [--library]
"""

import argparse
import datetime as dt
import multiprocessing
import random
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

from benchmarks.measuring import peak_megabytes
from xlmss.exports.export import read_export
from xlmss.exports.kinds import LOG
from xlmss.model.collector import in_bulk
from xlmss.model.errors import InputError
from xlmss.sheets.files import open_source
from xlmss.sheets.inputs import Inputs
from xlmss.sheets.schema.hospital import WARDS
from xlmss.sheets.schema.limits import LARGEST_UNPACKED, MEGABYTE, MOST_ROWS

Row = Sequence[object]
_WARDS = (("Ward", "Beds"), ("North", 20), ("South", 12))


def log_rows(count: int) -> Iterator[Row]:
    """Ten years of operations. Nearly every admission and discharge has a minute of its own."""
    dice = random.Random(1)
    yield (
        "Case",
        "Surgeon",
        "Group",
        "Room",
        "Ward",
        "Admitted",
        "Discharged",
        "Procedure",
        "Minutes",
        "Urgent",
    )
    for case in range(count):
        admitted = dt.datetime(2015, 1, 1) + dt.timedelta(minutes=dice.randrange(3650 * 1440))
        discharged = admitted + dt.timedelta(minutes=dice.randrange(14 * 1440))
        surgeon = dice.randrange(200)
        who = (f"Surgeon {surgeon}", f"Group {surgeon % 15}", f"OR {surgeon % 30}", f"Ward {surgeon % 20}")
        what = (f"Procedure {dice.randrange(800)}", dice.randrange(20, 400), dice.choice("NNNY"))
        yield (case, *who, admitted, discharged, *what)


def case_rows(count: int) -> Iterator[Row]:
    yield ("Case", "Surgeon", "Procedure", "Minutes", "SD", "Deadline")
    for case in range(count):
        deadline = dt.datetime(2027, 1, 4) + dt.timedelta(days=case % 365)
        yield (f"C{case}", f"Surgeon {case % 200}", f"Procedure {case % 800}", 30 + case % 300, 15, deadline)


def block_rows(count: int) -> Iterator[Row]:
    yield ("Block", "Surgeon", "Hours", "Day", "Room")
    yield from ((f"B{n}", f"Surgeon {n % 900}", 8, "Mon", f"OR {n % 400}") for n in range(count))


def write_csv(path: Path, rows: Iterable[Row]) -> None:
    with path.open("w", encoding="utf-8") as file:
        for row in rows:
            cells = (f"{cell:%d/%m/%Y %H:%M}" if isinstance(cell, dt.datetime) else str(cell) for cell in row)
            file.write(";".join(cells) + "\n")


def write_xlsx(path: Path, sheet_name: str, rows: Iterable[Row]) -> None:
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet(sheet_name)
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def write_wards(path: Path, more_rows: Iterable[bytes]) -> None:
    """Two wards, and below them these rows of raw XML."""
    plain = path.with_suffix(".plain")
    write_xlsx(plain, WARDS.name, _WARDS)
    with (
        zipfile.ZipFile(plain) as old,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            head, end, tail = old.read(name).partition(b"</sheetData>")
            with new.open(name, "w") as part:
                part.write(head)
                part.writelines(more_rows if end else ())
                part.write(end + tail)


def formatted_rows(last: int) -> Iterator[bytes]:
    row = '<row r="{0}"><c r="A{0}" s="0"/><c r="B{0}" s="0"/></row>'
    for first in range(len(_WARDS) + 1, last + 1, 10_000):
        yield "".join(map(row.format, range(first, min(first + 10_000, last + 1)))).encode()


def read_log(path: Path) -> int:
    return len(read_export(open_source(path), LOG))


def read_cases(path: Path) -> int:
    return len(Inputs(open_source(path)).cases())


def read_blocks(path: Path) -> int:
    return len(Inputs(open_source(path)).blocks())


def read_wards(path: Path) -> int:
    return len(Inputs(open_source(path)).hospital(WARDS).wards)


def measure(read: Callable[[Path], int], path: Path) -> str:
    """In a process of its own, so that the peak of memory is this file's."""
    start = time.process_time()
    try:
        outcome = f"{read(path):,} rows"
    except InputError:
        outcome = "refused"
    return f"{outcome} | {time.process_time() - start:.2f} | {peak_megabytes()}"


def trials(scale: float) -> Iterator[tuple[str, Callable[[Path], None], Callable[[Path], int]]]:
    for rows in (int(scale * size) for size in (50_000, 500_000)):
        yield f"Case log, CSV, {rows:,} rows", partial(write_csv, rows=log_rows(rows)), read_log
    logged, cases, blocks, last = (int(scale * size) for size in (50_000, 50_000, 2_000, MOST_ROWS))
    yield f"Case log, .xlsx, {logged:,} rows", lambda p: write_xlsx(p, "Log", log_rows(logged)), read_log
    yield f"Cases, {cases:,} rows", lambda p: write_xlsx(p, "Cases", case_rows(cases)), read_cases
    yield f"Blocks, {blocks:,} rows", lambda p: write_xlsx(p, "Blocks", block_rows(blocks)), read_blocks
    yield f"Wards, formatted to row {last:,}", lambda p: write_wards(p, formatted_rows(last)), read_wards
    stray = f'<row r="{last}"><c r="XFD{last}"><v>1</v></c></row>'.encode()
    yield f"Wards, a stray cell in XFD{last}", lambda p: write_wards(p, [stray]), read_wards
    if scale == 1:
        padding = (b" " * MEGABYTE for _ in range(LARGEST_UNPACKED // MEGABYTE + 1))
        yield "A workbook that unpacks past the limit", lambda p: write_wards(p, padding), read_wards
        yield "A CSV file with too many lines", lambda p: write_csv(p, [(1, 2)] * (MOST_ROWS + 1)), read_log


def wide_rows(count: int) -> Iterator[Row]:
    """The log, and as many columns again."""
    for number, row in enumerate(log_rows(count)):
        yield (*row, *(f"{cell} again" if number == 0 else cell for cell in row))


def beside_the_library(path: Path, runs: int) -> str:
    """From the file to its cells. The least of several runs, taken in turn."""

    def library() -> object:
        return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()

    times: dict[Callable[[], object], list[float]] = {library: [], lambda: open_source(path).grid("Log"): []}
    for _ in range(runs):
        for read, taken in times.items():
            start = time.process_time()
            with in_bulk():
                read()
            taken.append(time.process_time() - start)
    theirs, ours = map(min, times.values())
    return f"{theirs:.2f} | {ours:.2f} | {ours / max(theirs, 1e-9):.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="A smoke run on tiny files.")
    parser.add_argument("--library", action="store_true", help="Compare with python-calamine alone instead.")
    arguments = parser.parse_args()
    quick = arguments.quick
    if arguments.library:
        rows = 200 if quick else 100_000
        print("| Workbook | python-calamine, CPU seconds | xlmss | Ratio |\n|---|--:|--:|--:|")
        with tempfile.TemporaryDirectory() as folder:
            write_xlsx(path := Path(folder, "log.xlsx"), "Log", wide_rows(rows))
            print(f"| {rows:,} rows of 20 columns | {beside_the_library(path, 3)} |")
        return
    print("| File | Outcome | CPU seconds | Peak MB |\n|---|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for number, (title, write, read) in enumerate(trials(0.002 if quick else 1)):
            path = Path(folder, f"file{number}")
            write(path)
            if quick:
                figures = measure(read, path)
            else:
                with multiprocessing.get_context("spawn").Pool(1) as pool:
                    figures = pool.apply(measure, (read, path))
            print(f"| {title} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
