"""What every method promises, whichever it is."""

from dataclasses import replace

import pytest

from benchmarks.bed_levelling_design import instance
from tests.master.papers.builders import run, solvable
from tests.master.small import MON, problem_of
from xlmss.master.papers.recipes import RECIPES
from xlmss.master.problem import Proposal
from xlmss.master.rules import breaches
from xlmss.model.errors import RulesError
from xlmss.model.schedule import Block
from xlmss.model.settings.master_methods import METHODS
from xlmss.solving.budget import Budget
from xlmss.solving.monitor import Monitor
from xlmss.solving.outcome import Outcome, Status


def test_every_name_has_a_method_and_the_list_fits_a_dropdown():
    assert set(METHODS) == {"default", *RECIPES}
    assert len(",".join(METHODS)) < 255


@pytest.mark.parametrize("method", RECIPES)
@pytest.mark.parametrize(("number", "weeks"), [(1, 1), (4, 2)])
def test_a_method_keeps_the_rules_explains_itself_and_repeats(method, number, weeks):
    problem, _ = solvable(number, weeks)
    found = run(problem, method, improvement_swaps=1, repeat_margin=0.2)
    assert found.outcome.found
    assert breaches(problem, found.blocks) == []
    assert found.notes[0].startswith(method)
    if weeks == 1:
        assert run(problem, method, improvement_swaps=1, repeat_margin=0.2) == found


@pytest.mark.parametrize("method", ["mip1", "qp", "repmip1", "sa2", "hier-goal-1", "hier-goal-2"])
@pytest.mark.parametrize("what_if", [{"keep": "days"}, {"keep": "rooms"}, {"max_moves": 2}])
def test_what_if_runs_keep_what_they_are_told_to(method, what_if):
    blocks = [Block(f"B{n}", f"S{n % 3}", 4, n // 3, f"OR {1 + n % 2}") for n in range(6)]
    problem = problem_of(blocks, rooms={"OR 1": (8, 8, 8, 8), "OR 2": (8, 8, 8, 8)}, **what_if)
    found = run(problem, method).blocks
    new_days = sum(old.day != new.day for old, new in zip(blocks, found, strict=True))
    new_rooms = sum(old.room != new.room for old, new in zip(blocks, found, strict=True))
    assert new_days + new_rooms > 0
    if "keep" in what_if:
        assert (new_days if what_if["keep"] == "days" else new_rooms) == 0
    else:
        assert max(new_days, new_rooms) <= 2


@pytest.mark.parametrize("method", RECIPES)
def test_a_stopped_method_hands_back_its_start(method):
    monitor, problem = Monitor(), instance(0)
    monitor.stop()
    found = run(problem, method, Budget(None, monitor))
    assert (found.blocks, found.outcome.status) == (problem.current, Status.FEASIBLE)


@pytest.mark.parametrize("method", RECIPES)
def test_wards_without_weight_leave_nothing_to_level(method):
    problem = problem_of([Block("A", "A", 8, MON, "OR 1")])
    wards = {"Ward": replace(problem.hospital.wards["Ward"], weight=0)}
    problem = replace(problem, hospital=replace(problem.hospital, wards=wards))
    assert len(run(problem, method).blocks) == 1


@pytest.mark.parametrize("method", ["mip1", "sa2"])
def test_impossible_rules_are_named(method):
    with pytest.raises(RulesError, match="Smith"):
        run(problem_of([Block(f"B{n}", "Smith", 4) for n in range(3)]), method)


def test_an_answer_that_breaks_a_rule_never_gets_out(monkeypatch):
    monkeypatch.setitem(RECIPES, "qp", lambda task: Proposal(task.start[1:], Outcome(Status.FEASIBLE)))
    with pytest.raises(RuntimeError, match="B1 is missing"):
        run(instance(0), "qp")


def test_a_method_that_ignores_nurses_says_so():
    problem = problem_of([Block("A", "A", 8, MON, "OR 1")], nurse_weight=1)
    assert "does not level nurses" in run(problem, "mip1").notes[-1]
