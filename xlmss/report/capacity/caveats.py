"""What a committee has to know before it acts on the proposal."""

from collections.abc import Iterator

from xlmss.capacity.queues import Basis
from xlmss.capacity.result import Outlook
from xlmss.model.hospital import Hospital
from xlmss.model.words import count, listing

MOST_TOLD = 5  # handovers, or names in a sentence
_OUTDONE = 1.15  # times what the blocks deliver
_ASSUMED = {
    Basis.OPERATIONS: "Without dates of listing in both the log and the waiting list, as many patients are "
    "assumed to join as were operated on, for {}. A list that is growing will look better than it is.",
    Basis.WAITING_LIST: "New patients are counted from the waiting list's latest weeks alone, for {}. That "
    "misses those who have had their operation, so demand may be higher. Import a case log with Listed on.",
    Basis.BLOCKS: "With no case log and no dates of listing, as many patients are assumed to join as the "
    "blocks deliver, or the whole list each week if that is less, for {}. Enter New cases a week on Demand.",
}


def assumptions(found: Outlook) -> Iterator[str]:
    queues = [queue for queue in found.whole.queues if queue.has_patients]
    for basis, sentence in _ASSUMED.items():
        if names := [queue.surgeon for queue in queues if queue.basis is basis]:
            yield sentence.format("everyone" if len(names) == len(queues) else listing(names, most=MOST_TOLD))
    if outdone := [
        name
        for name, each in found.surgeons.items()
        if (each.queues[0].operated or 0) > _OUTDONE * each.current.delivered > 0
    ]:
        yield (
            "The log shows clearly more surgery than today's blocks hold for "
            f"{listing(outdone, most=MOST_TOLD)}. If overruns or lists outside the blocks go on, those "
            "queues will be shorter than shown."
        )


def cautions(found: Outlook, wards: Hospital | None) -> Iterator[str]:
    problem, handovers = found.problem, found.proposal.handovers
    if not found.proposal.finished:
        yield "The search ended early, so further handovers may help."
    if found.spare is None:
        yield "Spare lists were not sought, since Time limit or Stop ended the search first."
    if listless := [
        name for name, each in found.surgeons.items() if each.waiting and not each.proposed.delivered
    ]:
        yield (
            f"The patients of {listing(listless, most=MOST_TOLD)} have no list that they fit on, and no "
            "handover mends that. Add a block, or move them to a colleague."
        )
    names, cycle = found.proposal.owners, problem.theatre.rota.cycle
    booked = {
        case.name: case.date
        for block in problem.current
        if block.name in names
        for case in problem.queues[block.surgeon].cases
        if case.date and block.held_on(case.date, cycle) and case.room in (None, block.room)
    }
    if booked:
        yield (
            f"The blocks that change hands hold {count(len(booked), 'booking')}, the last on "
            f"{max(booked.values())}. Hand over after that, or book those patients again."
        )
    if handovers and not wards:
        yield "More surgery fills more beds. To see how many, fill in Wards, Patients per block and LOS."
    if wards and handovers:
        if unknown := {each.to: None for each in handovers if not wards.flows(each.to, each.block.hours)}:
            yield (
                f"Patients per block has nothing for the new block of {listing(unknown)}, so it fills no "
                "beds here."
            )
        if any(ward.stand_in for ward in wards.wards.values()):
            yield "The shortage of beds is provisional, since Wards has stand-ins for Beds."
