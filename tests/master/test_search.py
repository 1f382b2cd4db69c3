import pytest

from tests.master.small import least_cost, random_problem
from xlmss.master.cost import score
from xlmss.master.rules import breaches
from xlmss.master.search import default, search
from xlmss.model.errors import RulesError
from xlmss.solving.budget import Budget


@pytest.mark.parametrize("seed", range(60))
def test_annealing_finds_what_brute_force_finds(seed, monkeypatch):
    monkeypatch.setattr(default, "_MOST_LISTED", 1)
    problem = random_problem(seed, 3, days=2, weeks=2) if seed % 2 else random_problem(seed, 4, strict=0.15)
    least = least_cost(problem)
    if least is None:
        with pytest.raises(RulesError, match="cannot all be met"):
            search(problem, Budget(), seed)
        return
    blocks = search(problem, Budget(), seed).blocks
    assert not breaches(problem, blocks)
    assert least - 1e-9 <= score(problem, blocks).cost <= 1.001 * least + 1e-6
