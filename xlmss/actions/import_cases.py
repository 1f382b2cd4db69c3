"""Put the hospital's waiting list on the Cases sheet. `perform` has already read it in that sheet's place."""

from xlmss.actions.job import Job
from xlmss.model.words import count
from xlmss.report import style
from xlmss.report.content import Fact, Report
from xlmss.sheets.inputs import Inputs
from xlmss.sheets.schema.cases import CASES


def run(job: Job) -> Report:
    inputs = job.inputs
    inputs.require(CASES)
    cases = inputs.cases()
    hours = sum(case.minutes for case in cases) / 60
    booked = sum(case.date is not None for case in cases)
    overdue = sum(case.deadline is not None and case.deadline < job.today for case in cases)
    without_sd = sum(case.sd is None for case in cases)
    before = Inputs(inputs.source).layout(CASES)
    replaced = len(before.rows) if before else 0
    advice = [f"It replaces the {count(replaced, 'case')} that Cases held."] if replaced else []
    if without_sd:
        advice.append(
            f"The SD is missing for {count(without_sd, 'case')}. "
            "Fill it in on Cases or Procedures, since a list's slack is worked out from it."
        )
    return Report(
        title="Waiting list",
        headline=f"The waiting list has {count(len(cases), 'case')}, with {hours:,.1f} hours of surgery.",
        facts=(
            Fact("Cases", (len(cases),)),
            Fact("Hours of surgery", (hours,), style.ONE_DECIMAL),
            Fact("Already booked", (booked,)),
            Fact(f"Past their deadline on {job.today}", (overdue,)),
        ),
        advice=tuple(advice),
        figures={"waiting_list": {"cases": len(cases), "hours": hours, "booked": booked, "overdue": overdue}},
        updates={CASES.name: inputs.contents()[CASES.name]},
    )
