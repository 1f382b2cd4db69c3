"""Synthetic case logs whose schedule is known."""

import datetime as dt
import math
import random
from collections.abc import Iterator
from pathlib import Path

FIRST_DAY = dt.datetime(2015, 1, 5)
HEADERS = "Case;Surgeon;Specialty;Room;Ward;Wheels in;Wheels out;Discharge;Procedure;Urgent"
_WARDS = 20
_URGENT_A_ROOM = 3  # cases a week


def true_blocks(rooms: int) -> set[tuple[str, int, str]]:
    """Surgeon, weekday and room. Each surgeon has two days."""
    return {(f"S{slot // 2}", slot % 5, f"OR {slot // 5}") for slot in range(5 * rooms)}


def write_log(path: Path, rooms: int, weeks: int, seed: int = 1, later_stays: float = 1) -> int:
    """Returns the rows. In the last quarter, every second surgeon has `later_stays` times the stay."""
    dice = random.Random(seed)
    exported = FIRST_DAY + dt.timedelta(weeks=weeks)
    rows = 0
    with path.open("w", encoding="utf-8") as file:
        file.write(HEADERS + "\n")
        for rows, (surgeon, room, start, minutes, urgent) in enumerate(_cases(dice, rooms, weeks), 1):
            drifted = surgeon % 2 == 0 and start >= FIRST_DAY + dt.timedelta(weeks=0.75 * weeks)
            nights = dice.lognormvariate(math.log(2 + surgeon % 5), 0.6) * (later_stays if drifted else 1)
            left = start + dt.timedelta(days=nights)
            ward = (surgeon + dice.choices(range(3), (8, 1, 1))[0]) % min(_WARDS, rooms)
            times = (start, start + dt.timedelta(minutes=minutes), left if left < exported else None)
            stamps = ";".join(f"{time:%d/%m/%Y %H:%M}" if time else "" for time in times)
            procedure = f"Procedure {surgeon // 4}.{dice.randrange(12)}"
            file.write(f"{rows};S{surgeon};G{surgeon // 4};{room};W{ward};{stamps};{procedure};{urgent}\n")
    return rows


def _cases(dice: random.Random, rooms: int, weeks: int) -> Iterator[tuple[int, str, dt.datetime, int, str]]:
    blocks = sorted(true_blocks(rooms))
    for week in range(weeks):
        monday = FIRST_DAY + dt.timedelta(weeks=week)
        for surgeon, day, room in blocks:
            clock = 480 + dice.randrange(20)
            held = week % 52 != 30 and dice.random() < 0.9  # one week a year the theatre is shut
            while held and clock < 870:
                minutes = round(dice.lognormvariate(math.log(80), 0.35))
                yield int(surgeon[1:]), room, monday + dt.timedelta(days=day, minutes=clock), minutes, "N"
                clock += minutes + dice.randrange(10, 30)
        for _ in range(_URGENT_A_ROOM * rooms):
            start = monday + dt.timedelta(minutes=dice.randrange(7 * 1440))
            yield int(dice.choice(blocks)[0][1:]), "Emergency OR", start, dice.randrange(40, 200), "Y"
