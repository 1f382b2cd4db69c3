"""A clinic small enough to work out by hand, and a way to run commands on it."""

import datetime as dt
import json

from tests.books import write_book
from xlmss.cli import main

MONDAY = dt.date(2027, 1, 11)


def clinic():
    """Two surgeons whose patients all want the same four beds on Monday and Tuesday."""
    week = dict.fromkeys(("Mon", "Tue", "Wed", "Thu", "Fri"), 8)
    return {
        "Settings": [{"Setting": "First day", "Value": MONDAY}],
        "Surgeons": [{"Surgeon": "Hips", "Group": "Bones"}, {"Surgeon": "Knees", "Group": "Bones"}],
        "Rooms": [{"Room": "A", **week}, {"Room": "B", **week}],
        "Wards": [{"Ward": "East", "Beds": 4}],
        "Blocks": [
            {"Block": "H", "Surgeon": "Hips", "Hours": 8, "Day": "Mon", "Room": "A", "Remark": "since 2019"},
            {"Block": "K", "Surgeon": "Knees", "Hours": 8, "Day": "Mon", "Room": "B"},
        ],
        "Patients per block": [
            {"Surgeon": "Hips", "Ward": "East", "Patients": 4, "Probability": 1},
            {"Surgeon": "Knees", "Ward": "East", "Patients": 1, "Probability": 0.5},
            {"Surgeon": "Knees", "Ward": "East", "Patients": 3, "Probability": 0.5},
        ],
        "LOS": [
            {"Surgeon": "Hips", "Ward": "East", "Days": 2, "Probability": 1},
            {"Surgeon": "Knees", "Ward": "East", "Days": 2, "Probability": 1},
        ],
        "Cases": [
            {"Case": f"P{number}", "Surgeon": surgeon, "Minutes": 120, "SD": 20, "Recovery minutes": 45}
            for number, surgeon in enumerate(["Hips", "Knees"] * 3, start=1)
        ],
    }


class Runner:
    """Runs commands in a folder, as the fixture `command` does."""

    def __init__(self, folder, capsys):
        self.folder, self._capsys, self._files = folder, capsys, 0

    def book(self, sheets):
        return write_book(self._new_name(), sheets)

    def __call__(self, command, source, *flags, status=0):
        """`source` is a path or sheets. Returns the JSON, with `output` as a path."""
        source = self.book(source) if isinstance(source, dict) else source
        output = self._new_name()
        found = main([command, str(source), "--json", "-o", str(output), *map(str, flags)])
        printed = self._capsys.readouterr()
        assert found == status, printed.err
        return {**json.loads(printed.out), "output": output}

    def _new_name(self):
        self._files += 1
        return self.folder / f"book {self._files}.xlsx"
