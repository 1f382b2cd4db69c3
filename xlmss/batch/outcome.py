"""How one workbook, and a whole batch, went. These classes are part of the public API."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from xlmss.report.frames import Tables


class FileStatus(StrEnum):
    DONE = "Done"
    UNCHANGED = "Unchanged"  # its last result still holds
    SKIPPED = "Skipped"
    BAD_INPUT = "Bad input"
    RULES_NOT_MET = "Rules not met"
    FAILED = "Failed"

    @property
    def exit_status(self) -> int:
        return _EXIT_STATUS.get(self, 0)

    @classmethod
    def of(cls, exit_status: int) -> "FileStatus":
        return next(status for status in cls if status.exit_status == exit_status)


_EXIT_STATUS = {FileStatus.FAILED: 1, FileStatus.BAD_INPUT: 2, FileStatus.RULES_NOT_MET: 3}


@dataclass(frozen=True, kw_only=True)
class FileResult:
    """A workbook may have a result even if its status is bad, when only some of its steps failed."""

    file: Path
    status: FileStatus
    summary: str = ""  # a sentence for each step
    warnings: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()  # these may name cases
    headline_figures: tuple[tuple[str, float, str], ...] = ()  # label, value and number format
    figures: Mapping[str, Any] = field(default_factory=dict)  # as in --json; empty if unchanged
    path: Path | None = None  # the result
    seconds: float | None = None
    tables: Tables = field(default_factory=Tables, compare=False, repr=False)  # empty if unchanged


@dataclass(frozen=True, kw_only=True)
class BatchResult:
    files: tuple[FileResult, ...]
    index: Path | None = None

    @property
    def exit_status(self) -> int:
        """0 if all went well, or else the lowest of the files' own: 1 failed, 2 bad input, 3 rules."""
        return min((each.status.exit_status for each in self.files if each.status.exit_status), default=0)
