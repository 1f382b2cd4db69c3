"""Small pieces of English that every message shares."""

import difflib
from collections.abc import Iterable


def count(number: float, noun: str, plural: str = "") -> str:
    """Such as 1 block, or 1,200 blocks."""
    return f"{number:,.10g} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Iterable[str], last: str = "and", most: int = 8) -> str:
    """Such as A, B and C. It is cut short after `most`."""
    names = list(items)
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)


def did_you_mean(typed: str, known: Iterable[str]) -> str:
    """A question that offers the nearest known name, or nothing if none is near."""
    folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(typed.casefold(), folded, n=1, cutoff=0.7)
    return f"Did you mean '{folded[nearest[0]]}'?" if nearest else ""
