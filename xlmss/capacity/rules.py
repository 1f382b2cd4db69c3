"""Which blocks may change hands. Every proposal passes this one checker."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from xlmss.capacity.problem import CapacityProblem
from xlmss.model.schedule import Schedule
from xlmss.model.words import count

# The master schedule's own rules, which the caller lends: what these blocks break, in words.
BlockRules = Callable[[Schedule], set[str]]


def handed_over(blocks: Schedule, owners: Mapping[str, str]) -> Schedule:
    """`owners` are the new ones, by the name of the block."""
    return tuple(replace(row, surgeon=owners[row.name]) if row.name in owners else row for row in blocks)


def broken_rules(
    problem: CapacityProblem, block_rules: BlockRules, owners: Mapping[str, str]
) -> Iterator[str]:
    """A rule that the current schedule breaks already is not held against a proposal."""
    current, blocks = problem.current, handed_over(problem.current, owners)
    if problem.max_moves is not None and len(owners) > problem.max_moves:
        yield f"{count(len(owners), 'block')} would change hands, but Max moves is {problem.max_moves}."
    yield from (f"Block {row.name} is locked." for row in current if row.locked and row.name in owners)
    listless = {row.surgeon for row in current if row.placed} - {row.surgeon for row in blocks if row.placed}
    for name in sorted(listless):
        if problem.queues[name].has_patients:
            yield f"{name} would have patients and no list."
    takers = set(owners.values())
    places = {(row.day, row.room) for row in blocks if row.placed and row.surgeon in takers}
    before, after = (
        tuple(row for row in side if (row.day, row.room) in places) for side in (current, blocks)
    )
    yield from sorted(block_rules(after) - block_rules(before))
    rota = replace(problem.theatre.rota, blocks=blocks)
    for fault in rota.faults(problem.theatre.dates):
        if fault.fatal:
            yield f"An extra list on Sessions is in the way: {fault.message}"
