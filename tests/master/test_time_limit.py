"""What each stage does in a large hospital once its time is up. No test here depends on the speed."""

from dataclasses import replace

import pytest

from benchmarks.case_study_hospital import hospital_and_schedule
from benchmarks.master_search import side_by_side
from xlmss.master.comparison import compare
from xlmss.master.cost import score
from xlmss.master.feasibility import repair
from xlmss.master.methods import propose
from xlmss.master.problem import MasterProblem
from xlmss.master.rules import breaches
from xlmss.master.tradeoff import few_moves, price_of_change
from xlmss.model.errors import RulesError
from xlmss.model.settings.master_methods import MethodSettings
from xlmss.solving.budget import Budget


@pytest.fixture(scope="module")
def large():
    return side_by_side(MasterProblem(*hospital_and_schedule()), 7)


def test_the_default_makes_one_pass_and_leaves_out_the_alternatives(large):
    curve = price_of_change(large, [2, 6, None], Budget(0), 1)
    assert list(curve) == [None]
    assert not breaches(large, curve[None].blocks)
    assert score(large, curve[None].blocks).cost < score(large, large.current).cost
    assert few_moves(large, 6, Budget(large.finishing_seconds / 2), 1) is None


def test_a_model_is_given_up_half_written(large):
    proposal = propose(large, MethodSettings(method="qp"), Budget(0), 1)
    assert not proposal.blocks
    assert "before its model" in proposal.notes[0]


def test_a_comparison_starts_no_further_method(large):
    assert compare(large, ["mip2", "mip1", "qp"], MethodSettings(), Budget(0), 1).not_run == ("mip1", "qp")


def test_a_first_schedule_gets_some_time_beyond_the_limit_and_no_more(large, monkeypatch):
    unplaced = replace(large, current=tuple(replace(block, day=None, room=None) for block in large.current))
    monkeypatch.setattr(repair, "LEAST_SECONDS", 600)
    assert not breaches(unplaced, repair.valid_start(unplaced, Budget(0), 1))
    monkeypatch.setattr(repair, "LEAST_SECONDS", 0)
    with pytest.raises(RulesError, match="longer Time limit"):
        repair.valid_start(unplaced, Budget(0), 1)
