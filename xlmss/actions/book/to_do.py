"""The whole of To do: this round's tasks, those who have left the list, and the calls not yet made."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from xlmss.actions.book.refreshing import Fresh
from xlmss.booking.result import Diary
from xlmss.booking.tasks import Action, Task, in_order, tasks_of
from xlmss.model.cases import Case
from xlmss.sheets.inputs import Inputs
from xlmss.sheets.parsing.kinds import means_yes
from xlmss.sheets.parsing.text import as_text
from xlmss.sheets.schema.cases import TASKS

_NEWS = (Action.OFFER, Action.MOVE, Action.WITHDRAW, Action.WAIT)  # of a patient's date
_KEPT = dt.timedelta(weeks=1)  # so that a clerk who ticks nothing has a clean sheet in the next weekly round
_LEFT = (
    "Your waiting list no longer has them, so their booking is gone. If they still wait, add them to it, "
    "with this date, and book again."
)


def to_do(diary: Diary, cases: Sequence[Case], fresh: Fresh, last_round: Inputs) -> list[Task]:
    new = tasks_of(diary, cases, fresh.not_entered or (), fresh.declined)
    new += (replace(_task(row, Action.LEFT, _LEFT), date_before=row["Date"]) for row in fresh.left)
    renewed = {task.case for task in new if task.action in (*_NEWS, Action.LEFT)}
    retimed = {task.case for task in new if task.action is Action.RETIME}
    earlier = [
        task
        for task in _still_open(diary, {case.name: case for case in cases}, fresh, last_round)
        if task.case not in renewed and not (task.action is Action.RETIME and task.case in retimed)
    ]
    to_ring = {task.case for task in earlier}  # who are then told of their time, and entered
    new = [e for e in new if e.case not in to_ring or e.action not in (Action.RETIME, Action.ENTER)]
    return in_order([*new, *earlier], diary.today)


def _still_open(diary: Diary, cases: Mapping[str, Case], fresh: Fresh, last_round: Inputs) -> Iterator[Task]:
    """With the room and the time that the patient has now."""
    actions, today = {action.value: action for action in (*_NEWS, Action.RETIME, Action.LEFT)}, diary.today
    layout = last_round.layout(TASKS)
    is_ours = layout and "Since" in layout.fields  # the user may have a To do of their own
    for row in last_round.table(TASKS).rows if is_ours else ():
        action, since, note = actions.get(row["Action"]), row["Since"], row["Done"] or ""
        if action is None or means_yes(note) or not (since and since <= today < since + _KEPT):
            continue
        task = _task(row, action, row["Reason"] or "")
        task = replace(task, date_before=row["Date before"], since=since, note=note)
        case, visit = cases.get(task.case), diary.visits.get(task.case)
        is_entered = action in _NEWS and fresh.not_entered is not None and task.case not in fresh.not_entered
        if action is Action.LEFT and not case:
            yield task
        elif case and not is_entered and action is not Action.LEFT and row["Date"] == (visit and visit.date):
            task = task.ranked(diary)
            yield task.at(visit) if visit else task


def _task(row: Mapping[str, Any], action: Action, reason: str) -> Task:
    case, surgeon, procedure, priority = (
        as_text(row.get(n)) for n in ("Case", "Surgeon", "Procedure", "Priority")
    )
    return Task(action, reason, case, surgeon, procedure, priority)
