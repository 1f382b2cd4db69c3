"""Replay, with random stays and durations, whatever the workbook holds."""

from xlmss.actions import simulate_beds, simulate_loading, simulate_week
from xlmss.actions.job import Job
from xlmss.model.errors import InputError, Problem
from xlmss.report.content import Report


def run(job: Job) -> list[Report]:
    # A timetable says all that its lists do and more, so the lists are replayed only without one.
    theatre = next((part for part in (simulate_week, simulate_loading) if part.applies(job.inputs)), None)
    parts = [theatre] if theatre else []
    if simulate_beds.applies(job.inputs):
        parts.append(simulate_beds)
    if not parts:
        message = f"'{job.inputs.source.name}' has nothing to simulate."
        remedy = "It needs a master schedule with Wards and LOS, booked cases, a Loading or a Week plan."
        raise InputError(Problem(message, remedy))
    return [part.run(job) for part in parts]
