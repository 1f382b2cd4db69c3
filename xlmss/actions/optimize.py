"""Propose a master schedule and, beside it, one that needs only a few moves."""

from dataclasses import replace

from xlmss.actions.inputs.master import master_problem
from xlmss.actions.running.job import Job
from xlmss.master.cost import moves
from xlmss.master.methods import propose
from xlmss.master.result import Assessment
from xlmss.master.tradeoff import few_moves
from xlmss.model.errors import XlmssError
from xlmss.model.settings.common import BedSettings
from xlmss.model.settings.master_methods import MethodSettings
from xlmss.report.content import Report
from xlmss.report.master.summary import schedule_report

FEW_MOVES = 6
_SHARE_OF_FEW_MOVES = 0.1  # of a time limit


def run(job: Job) -> Report:
    problem = master_problem(job.inputs)
    method, beds = job.inputs.settings(MethodSettings), job.inputs.settings(BedSettings)
    offer_few = method.method == "default" and problem.settings.max_moves is None
    with job.compiled_search() as budget:
        proposal = propose(problem, method, budget.share(1 - _SHARE_OF_FEW_MOVES * offer_few), job.seed)
        if not proposal.blocks:
            remedy = "Raise Time limit." if method.method == "default" else "Use the default method."
            nothing = f"The method '{method.method}' found no schedule, though there may be one."
            raise XlmssError(" ".join([nothing, *proposal.notes, remedy]))
        offer_few &= not job.monitor.stopped and len(moves(problem, proposal.blocks)) > FEW_MOVES
        few = few_moves(problem, FEW_MOVES, budget.share(1), job.seed) if offer_few else None
    alternatives = {FEW_MOVES: few} if few and moves(problem, few.blocks) else {}
    report = schedule_report(Assessment(problem, proposal, alternatives), beds)
    return replace(report, for_analysts=(f"Method: {method.method}.", *report.for_analysts))
