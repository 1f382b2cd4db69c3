"""What every master-schedule method is given, and what it gives back."""

from dataclasses import dataclass, field

from xlmss.model.calendar import Cycle
from xlmss.model.hospital import Hospital
from xlmss.model.schedule import Schedule
from xlmss.model.settings.master import MasterSettings
from xlmss.solving.outcome import Outcome


@dataclass(frozen=True)
class MasterProblem:
    hospital: Hospital
    current: Schedule  # it may break rules, and hold blocks that have no place yet
    cycle: Cycle = field(default_factory=Cycle)
    settings: MasterSettings = field(default_factory=MasterSettings)
    day_starts: int = (
        8 * 60
    )  # minutes after midnight; when a room's first block starts, unless it has a Start


@dataclass(frozen=True)
class Proposal:
    blocks: Schedule  # empty if the method found nothing
    outcome: Outcome
    notes: tuple[str, ...] = ()  # for the Notes sheet: what the method minimised, and with which parameters
