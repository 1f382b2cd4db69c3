"""What a caller gets back from an action. This class is part of the public API."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from xlmss.report.frames import Tables


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of one command on one file."""

    summary: str  # the answer, in a sentence for each thing that was done
    details: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()  # to be read before acting on the figures
    notes: tuple[str, ...] = ()  # how the input was understood
    figures: Mapping[str, Any] = field(default_factory=dict)  # as in --json
    rules_met: bool = True  # False if the best plan still breaks a rule, such as a due case left out
    path: Path | None = None  # the workbook that was written
    tables: Tables = field(default_factory=Tables, compare=False, repr=False)  # as DataFrames, by name
