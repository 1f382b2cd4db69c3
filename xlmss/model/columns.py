"""Working on a table by its columns, which is several times quicker than by its cells."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import TypeVar

Cell = TypeVar("Cell")
Answer = TypeVar("Answer")


def columns_of(rows: Sequence[Mapping[str, Cell]], first: Iterable[str] = ()) -> dict[str, list[Cell | None]]:
    """By header: those of `first`, and then any other that a row has. A cell that a row lacks is None."""
    headers = dict.fromkeys(chain(first, chain.from_iterable(rows)))
    return {header: [row.get(header) for row in rows] for header in headers}


def distinct(cells: Sequence[Cell]) -> Iterable[Cell]:
    """Told apart by identity, since 1 == 1.0 == True. Equal cells that were read are one object."""
    return dict(zip(map(id, cells), cells, strict=True)).values()


def once_each(work: Callable[[Cell], Answer], cells: Sequence[Cell]) -> list[Answer]:
    """The answer for every cell, of which most repeat."""
    answers = {id(cell): work(cell) for cell in distinct(cells)}
    return list(map(answers.__getitem__, map(id, cells)))
