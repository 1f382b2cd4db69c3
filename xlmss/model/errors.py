"""The failures that a user can do something about. Anything else is a bug."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input, where it is, and what to do about it."""

    message: str
    remedy: str = ""
    sheet: str = ""  # or the name of a CSV file
    cell: str = ""  # such as "B7"

    def __str__(self) -> str:
        place = "!".join(part for part in (self.sheet, self.cell) if part)
        text = f"{self.message} {self.remedy}".strip()
        return f"{place}: {text}" if place else text


class XlmssError(Exception):
    """A failure with a message fit for the user."""

    exit_status = 1


class InputError(XlmssError):
    """The input or an option is wrong. Holds every problem that was found."""

    exit_status = 2

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class RulesError(XlmssError):
    """The input is well formed, but its rules cannot all be met. `conflicts` are in the manager's words."""

    exit_status = 3

    def __init__(self, message: str, conflicts: Iterable[str] = ()) -> None:
        self.conflicts = tuple(conflicts)
        super().__init__(message, self.conflicts)

    def __str__(self) -> str:
        return "\n".join([self.args[0], *(f"- {conflict}" for conflict in self.conflicts)])


class FileError(XlmssError):
    """A result could not be written or sent."""
