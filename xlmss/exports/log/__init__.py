"""From an export of past operations to a Log."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlmss.exports.choices import ON_COLUMNS, Choices, Entry
from xlmss.exports.export import Export, require_pairs, understand
from xlmss.exports.kinds import ADMISSIONS, DONE
from xlmss.exports.log.cases import DAY_COLUMNS, days_of, log_from, with_start_from_date
from xlmss.exports.log.clocks import times_of
from xlmss.exports.log.columns import Columns, marked
from xlmss.exports.log.finding import filled, find_log, usable_columns
from xlmss.exports.log.outcomes import outcomes_of, urgent_rows
from xlmss.exports.log.refusals import refuse_totals, require_enough
from xlmss.exports.log.stays import NO_MATCH, Stays, join_stays
from xlmss.exports.reading import ROWS_PER_TAB, ColumnRead, Joined, Reading
from xlmss.exports.sites import share_names, with_sites
from xlmss.exports.tabs import find_table, require_tabs
from xlmss.history.cleaning import CleanLog, clean
from xlmss.history.log import Bools, Log, Names, any_known
from xlmss.model.collector import in_bulk
from xlmss.model.errors import InputError, Problem
from xlmss.model.words import count, listing
from xlmss.sheets.grid import Source
from xlmss.solving.arrays import Floats, Wholes

ONE_TEAM = "All surgeons"


@dataclass(frozen=True)
class CaseLog:
    clean: CleanLog
    reading: Reading
    entries: tuple[Entry, ...]  # for the Columns sheet
    notes: tuple[str, ...]


@in_bulk()
def read_log(
    source: Source,
    choices: Choices,
    *,
    stays: Source | None = None,
    besides: Collection[str] = (),
    first: dt.date | None = None,
    last: dt.date | None = None,
) -> CaseLog:
    """`stays` is an export of admissions. Only the rows from `first` to `last` are wanted."""
    require_tabs(choices, source, *filter(None, [stays]))
    export = find_log(source, choices, besides)
    admissions = _admissions(stays, choices) if stays else None
    require_pairs(export, *([] if admissions is None else [admissions]))
    values, warnings = usable_columns(export.parse())
    day = days_of(Columns(values, len(export)), export.headers)
    joined = None if admissions is None else join_stays(export, day, admissions)
    if joined is None and export.found.unread and not values.keys() & {"Discharged", "LOS days"}:
        admissions, joined = _from_other_tab(source, export, day)
    from_stays = joined.values.keys() - values.keys() if joined else set()
    values, about_sites = _by_site({**(joined.values if joined else {}), **values}, choices)

    columns = Columns(values, len(export))
    times = times_of(columns, export.headers, insisted="Minutes" in export.match.own)
    log = log_from(columns, _row_numbers(export), day, times, choices.names)
    refuse_totals(export, columns, log)
    log, about_owners = _with_owners(log, columns, choices)
    require_enough(export, columns, log)
    outcomes = outcomes_of(export, columns, log)
    held = outcomes.having(DONE)
    if not held.any():
        remedy = f"If some did, say which values mean that {ON_COLUMNS}."
        raise export.unclear(Problem("None of these operations took place.", remedy, export.place))
    warnings += [*times.warnings, *about_sites, *about_owners, *outcomes.warnings]
    notes = list(times.notes)
    if "Urgent" in columns:
        owner = admissions if admissions is not None and "Urgent" in from_stays else export
        urgent, doubts, told = urgent_rows(owner, columns.names("Urgent"), log)
        log, warnings, notes = log.but(urgent=urgent), warnings + doubts, notes + told
    log = with_start_from_date(log, columns)

    staying = joined if from_stays & {"Discharged", "LOS days"} else None
    log = log.but(stay=staying.admission - NO_MATCH) if staying else log
    cleaned = clean(log, _unreadable(export, log, staying), first, last, outcomes.set_aside)
    within = ~((log.day < (first or dt.date.min).toordinal()) | (log.day > (last or dt.date.max).toordinal()))
    exports = [export, *([] if admissions is None else [admissions])]
    account = joined.account(held & within) if joined else None
    for each in exports:
        warnings += each.warnings(quiet={*columns.values, *_not_missed(columns, log)})
    reading = Reading(
        tabs=tuple(part.sheet for part in export.found.parts),
        columns=tuple(column for each in exports for column in _columns_read(each)),
        ignored=tuple(header for each in exports for header in each.ignored),
        skipped={
            tab * ROWS_PER_TAB + number + 1: what
            for tab, part in enumerate(export.found.parts)
            for number, what in part.skipped.items()
        },
        warnings=(*warnings, *_about_join(account, "Ward" in from_stays)),
        unread_tabs=tuple(export.found.unread),
        joined=account,
        cancellations=outcomes.cancellations(within, int(cleaned.wanted.sum())),
        fingerprint=log[held].fingerprint(),
    )
    entries = tuple(entry for each in exports for entry in each.entries)
    return CaseLog(cleaned, reading, entries, (*(note for each in exports for note in each.notes), *notes))


def _admissions(source: Source, choices: Choices, besides: Collection[str] = ()) -> Export:
    return understand(find_table(source, ADMISSIONS, choices, besides), ADMISSIONS, choices).parse()


def _from_other_tab(source: Source, export: Export, day: Floats) -> tuple[Export | None, Stays | None]:
    """A log without stays may have its admissions beside it."""
    others = {tab for tab, reason in export.found.unread.items() if reason}
    with suppress(InputError):
        admissions = _admissions(source, export.choices, set(source.sheet_names) - others)
        joined = join_stays(export, day, admissions)
        used = {part.sheet for part in admissions.found.parts}
        unread = {tab: reason for tab, reason in export.found.unread.items() if tab not in used}
        entries = tuple(entry for entry in export.found.entries if entry.tab not in used)
        export.found = replace(export.found, unread=unread, entries=entries)
        admissions.found = replace(admissions.found, unread={})
        return admissions, joined
    return None, None


def _by_site(
    values: dict[str, Sequence[Any]], choices: Choices
) -> tuple[dict[str, Sequence[Any]], list[str]]:
    shared = []
    for name in ("Room", "Ward") if "Site" in values else ():
        if name in values and share_names(values["Site"], values[name]):
            values[name] = with_sites(values["Site"], values[name])
            shared.append(f"{name.lower()}s")
        elif name in values:  # as last time, though only one of the sites is in this file
            values[name] = with_sites(values["Site"], values[name], choices.names.get(name, ()))
    warning = f"The sites share the names of {listing(shared)}, so each name now begins with its site."
    return values, [warning] if shared else []


def _with_owners(log: Log, columns: Columns, choices: Choices) -> tuple[Log, list[str]]:
    """A stand-in owns the blocks of a log without surgeons, unless it would oust the workbook's real ones."""
    if "Surgeon" in columns:
        return log, []
    stays = any(name in columns for name in ("Discharged", "LOS days"))
    stand_ins = {ONE_TEAM, *log.room.labels}
    may_stand_in = stand_ins.issuperset(choices.names.get("Surgeon", ()))
    if not any_known(log.day):
        return log, []
    if log.surgeon.given:
        then = "each group owns its blocks"
    elif may_stand_in and log.room.given and (stays or log.procedure.given):
        log, then = log.but(surgeon=log.room), "each room stands for a team"
    elif may_stand_in and stays:
        one = Names(np.ones(len(log), np.int64), ("", ONE_TEAM))
        log, then = log.but(surgeon=one), f"one stand-in team, '{ONE_TEAM}', owns all blocks"
    else:
        then = "it gives no blocks"
    return log, [f"The log names no surgeons, so {then}. If a column has them, choose it {ON_COLUMNS}."]


def _row_numbers(export: Export) -> Wholes:
    """As Excel shows them."""
    parts = export.found.parts
    tabs = np.repeat(np.arange(len(parts)), [len(part.rows) for part in parts])
    return np.array(export.layout.rows, np.int64) + 1 + ROWS_PER_TAB * tabs


def _unreadable(export: Export, log: Log, stays: Stays | None) -> dict[str, Bools]:
    def faulty(name: str) -> Bools:
        return marked(len(log), export.unreadable.get(name, {}))

    return {
        "day": faulty("Date") | (np.isnan(log.day) & np.any([faulty(name) for name in DAY_COLUMNS], axis=0)),
        "discharged": stays.unreadable if stays else faulty("Discharged") | faulty("LOS days"),
        "minutes": faulty("Minutes"),
        "admission": (log.stay == 0) & bool(stays),
    }


def _not_missed(columns: Columns, log: Log) -> Iterator[str]:
    """The fields whose lack changes nothing, since others stand in for them."""
    yield from ("Case", "End date", "Number of cases", "Key", "Anaesthesia start", "Anaesthesia end")
    if any_known(log.day):
        yield "Date"
    if any_known(log.minutes) or any_known(log.end - log.start):
        yield from ("Minutes", "Knife minutes", "Start", "End")
    if "Discharged" in columns or "LOS days" in columns:
        yield from ("Discharged", "LOS days")
    yield "Status" if "Cancel reason" in columns else "Cancel reason"


def _about_join(joined: Joined | None, gives_wards: bool) -> Iterator[str]:
    if joined and joined.operations_unmatched:
        taken = (
            "With no ward, they count as day cases that took no bed."
            if gives_wards
            else "They count with the usual stay. If they were day cases, add them there with a stay of 0."
        )
        operations = count(joined.operations, "operation")
        unmatched = f"{joined.operations_unmatched:,} of the {operations}"
        yield f"{joined.place} has no admission for {unmatched}. {taken}"


def _columns_read(export: Export) -> Iterator[ColumnRead]:
    for name, column in export.values.items():
        yield ColumnRead(name, export.headers[name], filled(column), len(export.unreadable[name]))
