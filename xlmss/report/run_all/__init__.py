"""What Run all adds to its steps' own reports: how much there is to decide, and which steps failed."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from xlmss.model.errors import InputError, RulesError, XlmssError
from xlmss.model.words import count, listing
from xlmss.report.canvas import Column
from xlmss.report.content import Page, Report, table_page
from xlmss.report.digest import Decision, Digest, Urgency
from xlmss.report.run_all.front import decisions_of

_TITLE = "Run all"
PROBLEMS = "Problems"
_LINES_SHOWN = 10


def with_overview(
    reports: Sequence[Report],
    outcomes: Mapping[str, XlmssError | None],
    labels: Mapping[str, str],
    passed_over: Sequence[str],
) -> list[Report]:
    """`outcomes` and `labels` are by the name of the step. None means done."""
    failures = {labels[name]: error for name, error in outcomes.items() if error}
    done = {name for name, error in outcomes.items() if not error}
    overview = _about_failures(failures) if failures else Report(_TITLE, "")
    decisions = decisions_of([overview, *reports])
    figures = {
        "steps": {
            name: {"exit_status": error.exit_status if error else 0} for name, error in outcomes.items()
        },
        "passed_over": list(passed_over),
        "decisions": [
            {"finding": each.finding, "remedy": each.remedy, "see": each.see} for each in decisions
        ],
    }
    overview = replace(
        overview,
        headline=overview.headline or _headline(len(decisions), any(r.digest.weekly for r in reports)),
        advice=tuple(passed_over),
        figures={"run": figures},
        digest=replace(overview.digest, line=_basis(done)),
        leads=True,
    )
    return [overview, *reports]


def _headline(decisions: int, weekly: bool) -> str:
    if decisions:
        return f"{count(decisions, 'thing needs', 'things need')} a decision this week."
    return "Nothing needs a decision this week." if weekly else "These results are for the longer term."


def _basis(done: Collection[str]) -> str:
    """Adopt would take a proposal along with the week, though the week was not made for it."""
    booked = "week plan" if "plan" in done else "loading" if "load" in done else ""
    if not ((booked or "forecast" in done) and ("optimize" in done or "capacity" in done)):
        return ""
    return (
        "This week stands on the master schedule in use, on Blocks, and not on anything proposed below."
        + f" To book it and leave Blocks alone, set What to adopt to {booked} before Adopt." * bool(booked)
    )


def _about_failures(failures: Mapping[str, XlmssError]) -> Report:
    steps_of: dict[str, list[str]] = {}  # one bad cell can stop several
    for label, error in failures.items():
        for line in lines_of(error):
            steps_of.setdefault(line, []).append(label)
    rows = [(listing(stopped), line) for line, stopped in steps_of.items()]
    undone = f"{listing(failures)} could not be done."
    return Report(
        title=_TITLE,
        headline=f"{undone} The other results follow.",
        warnings=(f"See {PROBLEMS} for what kept {listing(failures)} from being done.",),
        pages=(problems_page("Step", rows),),
        private_lines=tuple(f"{label}: {line}" for label, line in rows[:_LINES_SHOWN]),
        rules_met=not any(isinstance(error, RulesError) for error in failures.values()),
        digest=Digest(decisions=(Decision(Urgency.NOT_DONE, undone, "Mend that, and run again.", PROBLEMS),)),
    )


def problems_page(about: str, rows: Sequence[tuple[str, str]]) -> Page:
    """It is private, because a message may name a case."""
    columns = [Column(about), Column("Problem", width=100)]
    return table_page(PROBLEMS, "What went wrong, and what to do about it.", columns, rows, private=True)


def lines_of(error: XlmssError) -> Iterator[str]:
    if isinstance(error, InputError):
        yield from map(str, error.problems)
    else:
        yield from (line.removeprefix("- ") for line in str(error).splitlines())
