"""The published figures, and the projection and the search against something independent."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from tests.capacity.builders import DAYS, day, lopsided, problem_of, waiting
from xlmss.capacity.cost import Cost
from xlmss.capacity.hours import block_lengths, inefficiency, relief_capacity, target_queue
from xlmss.capacity.methods import propose
from xlmss.capacity.problem import WEEKS_SHOWN, CapacityProblem
from xlmss.capacity.projection import FUTURES, futures_within, spread
from xlmss.capacity.queues import queues_of
from xlmss.capacity.result import standings
from xlmss.capacity.rules import broken_rules, handed_over
from xlmss.model.cases import Case
from xlmss.model.demand import Demand
from xlmss.solving.budget import Budget

WORKLOADS = Counter([6, 7, 7.5, 8, 8.5, 9, 9.5, 10, 11, 12])


def test_dexters_allocation(tmp_path):
    assert [inefficiency(hours, WORKLOADS, 1.5) for hours in (8, 10, 12)] == [21.5, 19, 31.5]
    (length,) = block_lengths(problem_of(lopsided(), tmp_path), {("Busy", 0): WORKLOADS}, 1.5)
    assert (length.hours, length.best) == (8, 9)  # 9.5 is as good, but further from today's
    assert length.saving == pytest.approx((21.5 - 17.75) / 10)


def test_the_nhs_r_waiting_list(tmp_path):
    assert target_queue(30, 52) == 390
    assert relief_capacity(30, 1200, 52, 26) == pytest.approx(61.15, abs=0.005)
    sheets = lopsided(busy=30)
    sheets["Blocks"][0]["Hours"] = 4.5  # 27 cases of ten minutes, so a case a week is a sixth of an hour
    sheets["Cases"] = waiting("Busy", 1200, target=364, Minutes=10)
    problem = problem_of(sheets, tmp_path)
    cost = Cost(problem)
    busy = standings(problem, cost, propose(problem, cost, lambda _: set(), Budget()))["Busy"]
    assert busy.load == pytest.approx(1.11, abs=0.005)
    assert 6 * busy.needs.sustainable == pytest.approx(61.15, abs=0.005)
    assert busy.current.waiting_at_end == pytest.approx(1200 + 3 * 26, rel=0.01)


def clerks_year(draw, rate):
    """Patient by patient: two lists a week, by deadline, with turnover and slack, and leave in some weeks."""
    queue, done, held, then = [], [], [], None
    for week in range(-30, WEEKS_SHOWN):
        if week == 0:
            then = list(queue), list(done), np.mean(held)
        held.append(draw.random() < 0.9)
        queue.sort(key=lambda case: case.deadline)
        for _ in range(2 * held[-1]):
            used, variance = -15, 0
            for case in list(queue):
                if used + 15 + case.minutes + 0.5 * (variance + case.sd**2) ** 0.5 <= 480:
                    used, variance = used + 15 + case.minutes, variance + case.sd**2
                    queue.remove(case)
                    done.append(case)
        for _ in range(draw.poisson(rate * (4 if week == -30 else 1))):
            minutes, listed = float(draw.choice([45, 70, 100, 130, 190])), 7 * week + int(draw.integers(7))
            listed -= 7 * 4 * (week == -30 and draw.random() < 0.75)
            deadline = day(listed + int(draw.choice([28, 56, 56, 91])))
            queue.append(
                Case(
                    str(draw.random()), "Busy", minutes, minutes / 5, listed_on=day(listed), deadline=deadline
                )
            )
    return *then, len(queue), sum(case.deadline < day(7 * WEEKS_SHOWN) for case in queue)


def coverage(folder, trials, seed=1):
    """How often the range held the queue and the late patients, and the mean error of each."""
    sheets = lopsided()
    sheets["Settings"].append({"Setting": "Turnover minutes", "Value": 15})
    sheets["Blocks"][2]["Surgeon"] = "Busy"
    theatre, draw, found = problem_of(sheets, folder).theatre, np.random.default_rng(seed), []
    for _ in range(trials):
        cases, done, held, *outcomes = clerks_year(draw, draw.uniform(7, 9.5))
        minutes, since = [case.minutes for case in done], sum(case.listed_on >= day(-210) for case in done)
        demand = Demand(day(-210), day(-1), len(done), since, np.mean(minutes), np.std(minutes), held)
        problem = CapacityProblem(
            theatre, queues_of(["Busy", "Quiet"], cases, {"Busy": demand}, day(0), 18), day(181)
        )
        supply = problem.supplies(problem.current)["Busy"]
        projected = Cost(problem).futures["Busy"].under(supply, WEEKS_SHOWN)
        for futures, outcome in zip((projected.waiting[-1], projected.late[-1]), outcomes, strict=True):
            low, high = spread(futures)
            found.append((round(low) <= outcome <= round(high), futures.mean() - outcome, outcome))
    return np.array(found).reshape(trials, 2, 3).mean(axis=0)


def test_the_range_holds_what_a_clerk_then_sees(tmp_path):
    for held, error, mean in coverage(tmp_path, 120):
        assert 0.83 <= held <= 0.97
        assert abs(error) < 0.15 * mean


@pytest.mark.parametrize("seed", range(3))
def test_the_search_is_near_the_best_of_all_owners(seed, tmp_path):
    draw, names = np.random.default_rng(seed), ["Busy", "Quiet", "Third"]
    sheets = lopsided()
    sheets["Surgeons"] = [{"Surgeon": name} for name in names]
    sheets["Blocks"] = [
        {"Block": on, "Surgeon": name, "Hours": 8, "Day": on, "Room": "A"}
        for on, name in zip(DAYS, [*names, "Quiet", "Quiet"], strict=True)
    ]
    sheets["Cases"] = [row for name in names for row in waiting(name, int(draw.integers(5, 40)))]
    sheets["Demand"] = [{"Surgeon": name, "New cases a week": draw.uniform(3, 9)} for name in names]
    problem = problem_of(sheets, tmp_path)
    cost = Cost(problem)

    def days_late(owners):
        blocks = handed_over(problem.current, owners)
        return sum(
            cost.days(name, sum(own[1:], own[0]))[0].mean()
            for name in names
            if (own := [problem.block_supply(name, block.name) for block in blocks if block.surgeon == name])
        )

    shares = (dict(zip(DAYS, owners, strict=True)) for owners in itertools.product(names, repeat=5))
    best = min(days_late(owners) for owners in shares if len(set(owners.values())) == 3)
    proposal = propose(problem, cost, lambda _: set(), Budget())
    assert list(broken_rules(problem, lambda _: set(), proposal.owners)) == []
    assert days_late(proposal.owners) - best <= 0.02 * days_late({})
    assert sum(each.days_saved for each in proposal.handovers) == pytest.approx(
        days_late({}) - days_late(proposal.owners)
    )


def test_a_handover_changes_the_supplies_as_a_new_rota_would(tmp_path):
    sheets = lopsided()
    sheets["Surgeons"] += [{"Surgeon": "Sharing"}, {"Surgeon": "Apart"}]
    sheets["Blocks"] += [
        {"Block": f"{who} {on}", "Surgeon": who, "Hours": 4, "Day": on, "Room": room}
        for who, on, room in (("Quiet", "Thu", "B"), ("Sharing", "Thu", "B"), ("Sharing", "Fri", "A"))
    ]
    sheets["Rooms"].append({"Room": "C", "Mon": 8})
    sheets["Sessions"] = [{"Date": day(7), "Room": "C", "Surgeon": "Apart", "Hours": 8}]
    problem = problem_of(sheets, tmp_path)
    for block, taker in itertools.product(problem.current, problem.queues):
        blocks = handed_over(problem.current, {block.name: taker})
        theatre = replace(problem.theatre, rota=replace(problem.theatre.rota, blocks=blocks))
        afresh = CapacityProblem(theatre, problem.queues, problem.target_date).supplies(blocks)
        for name, supply in problem.supplies(blocks).items():
            assert supply.minutes.tolist() == afresh[name].minutes.tolist()


def test_only_a_large_hospital_with_a_time_limit_gets_fewer_futures():
    assert futures_within(None, 5000) == futures_within(0.1, 30) == futures_within(600, 5000) == FUTURES
    assert 0 < futures_within(5, 5000) < futures_within(5, 500) < FUTURES
