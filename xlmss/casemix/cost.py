"""What a case-mix plan costs, in plain loops. Every method's answer is scored here."""

from dataclasses import dataclass

from xlmss.casemix.problem import CaseMixProblem, Plan
from xlmss.casemix.rules import broken_rules, running_at_starts


@dataclass(frozen=True)
class Score:
    beds: tuple[int, ...]  # by weekday
    nurses: tuple[float, ...]  # by weekday, at its busiest time
    cost: float
    broken_rules: tuple[str, ...]

    @property
    def peak_beds(self) -> int:
        return max(self.beds)

    @property
    def peak_nurses(self) -> float:
        return max(self.nurses)


def score(problem: CaseMixProblem, plan: Plan) -> Score:
    beds, nurses = [0] * 7, [0.0] * 7
    for each in plan:
        day = each.session.period.day
        for night in range(each.group.los_days):
            beds[(day + night) % 7] += each.cases
    for period, running in running_at_starts(plan).items():
        nurses[period.day] = max(nurses[period.day], sum(each.group.nurses for each in running))
    cost = problem.bed_weight * max(beds) + (1 - problem.bed_weight) * max(nurses)
    return Score(tuple(beds), tuple(nurses), cost, broken_rules(problem, plan))
