"""What `casemix` has to say."""

from collections.abc import Iterator
from typing import Any

from xlmss.casemix.result import ScoredPlan
from xlmss.model.calendar import WEEKDAYS
from xlmss.model.words import count, listing
from xlmss.report import style
from xlmss.report.casemix_sheets import (
    CURRENT,
    PROPOSED,
    SECOND,
    Plans,
    beds_plot,
    charts_page,
    grid_page,
    plan_page,
)
from xlmss.report.content import Fact, Report
from xlmss.report.digest import Digest
from xlmss.sheets.schema.casemix import CASE_MIX_PLAN

_METHODS = {
    "default": "a mixed-integer model that counts each group's sessions, with the rooms named afterwards",
    "room-by-room": "the mixed-integer model of the Karmoze hospital study, room by room",
}
_BREACHES_SHOWN = 3


def case_mix_report(
    proposed: ScoredPlan, current: ScoredPlan | None, second: ScoredPlan | None, method: str
) -> Report:
    named = {CURRENT: current, PROPOSED: proposed, SECOND: second}
    plans = {name: plan for name, plan in named.items() if plan}
    pages = [
        charts_page(plans),
        grid_page(plans),
        plan_page(CASE_MIX_PLAN.name, CASE_MIX_PLAN.help, proposed),
    ]
    if second:
        pages.append(plan_page("Second case mix plan", "The same, for the second case mix.", second))
    keys = {CURRENT: "current", PROPOSED: "proposed", SECOND: "second"}
    return Report(
        title="Case mix",
        headline=_headline(proposed, current),
        fact_headers=tuple(plans),
        facts=_facts(plans),
        advice=tuple(_advice(proposed, second)),
        warnings=tuple(_warnings(current)),
        plot=beds_plot(plans),
        pages=tuple(pages),
        digest=Digest("Beds and nurses"),
        notes=tuple(_notes(plans)),
        for_analysts=tuple(_for_analysts(plans, method)),
        figures={
            "casemix": {"method": method, **{keys[name]: _figures(plan) for name, plan in plans.items()}}
        },
    )


def _peaks(plan: ScoredPlan) -> str:
    beds = count(plan.score.peak_beds, "bed")
    return f"{beds} and {count(plan.score.peak_nurses, 'nurse')}" if plan.score.peak_nurses else beds


def _headline(proposed: ScoredPlan, current: ScoredPlan | None) -> str:
    needs = (
        f"The levelled plan for {count(proposed.cases, 'case')} a week needs {_peaks(proposed)} at its peak"
    )
    return f"{needs}, against {_peaks(current)} now." if current else f"{needs}."


def _advice(proposed: ScoredPlan, second: ScoredPlan | None) -> Iterator[str]:
    yield f"This plan is {proposed.outcome}, with a Bed weight of {proposed.problem.bed_weight:.0%}."
    if second:
        cases = count(second.cases, "case")
        yield f"The second case mix, of {cases} a week, needs {_peaks(second)} ({second.outcome})."
    yield "Every patient is taken to stay exactly LOS days. Real stays vary, so keep some beds in reserve."


def _warnings(current: ScoredPlan | None) -> Iterator[str]:
    if current and (broken := current.score.broken_rules):
        more = " Notes lists the rest." * (len(broken) > _BREACHES_SHOWN)
        yield (
            "The current plan does not keep to the limits that the levelled one has to, so the two are not "
            f"like for like. {' '.join(broken[:_BREACHES_SHOWN])}{more}"
        )


def _facts(plans: Plans) -> tuple[Fact, ...]:
    shown = plans.values()
    nurses = style.WHOLE if all(each.score.peak_nurses % 1 == 0 for each in shown) else style.ONE_DECIMAL
    return (
        Fact("Beds on the fullest day", tuple(each.score.peak_beds for each in shown)),
        Fact("Beds on the emptiest day", tuple(min(each.score.beds) for each in shown)),
        Fact("Nurses at the busiest time", tuple(each.score.peak_nurses for each in shown), nurses),
        Fact("Cases a week", tuple(each.cases for each in shown)),
        Fact("Open sessions", tuple(len(each.plan) for each in shown)),
        Fact("Use of the open sessions' time", tuple(each.utilisation for each in shown), style.PERCENT),
    )


def _for_analysts(plans: Plans, method: str) -> Iterator[str]:
    costs = listing(f"{each.score.cost:,.1f} ({name})" for name, each in plans.items())
    problem = plans[PROPOSED].problem
    yield f"Method '{method}': {_METHODS[method]}."
    yield (
        f"Weighted peaks, which the plan minimises: {problem.bed_weight:g} × the beds on the fullest day, "
        f"plus {1 - problem.bed_weight:g} × the nurses at the busiest time. They are {costs}."
    )


def _notes(plans: Plans) -> Iterator[str]:
    yield "A patient fills a bed from the day of surgery, for LOS days. The week repeats, and stays run on."
    yield (
        "Nurses count for each open session, however many cases it has. All rooms open at the same time, and "
        "sessions that overlap count together for nurses, Teams and Parallel sessions."
    )
    if SECOND in plans:
        yield "The second case mix has this workbook's settings, and its rooms unless it has its own."
    if CURRENT in plans:
        yield from (f"Current plan: {rule}" for rule in plans[CURRENT].score.broken_rules)


def _figures(plan: ScoredPlan) -> dict[str, Any]:
    outcome = plan.outcome
    return {
        "cost": plan.score.cost,
        "peak_beds": plan.score.peak_beds,
        "peak_nurses": plan.score.peak_nurses,
        "cases": plan.cases,
        "sessions": len(plan.plan),
        "beds": dict(zip(WEEKDAYS, plan.score.beds, strict=True)),
        "nurses": dict(zip(WEEKDAYS, plan.score.nurses, strict=True)),
        **({"status": outcome.status.value, "bound": outcome.bound} if outcome else {}),
    }
