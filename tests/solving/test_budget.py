import threading

import numpy as np
import pytest

from xlmss.solving import budget as budget_module
from xlmss.solving.budget import Budget
from xlmss.solving.dice import below, new_dice
from xlmss.solving.monitor import Monitor
from xlmss.solving.parallel import cores, in_parallel
from xlmss.solving.sampling import draw_durations


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(budget_module.time, "monotonic", lambda: now[0])
    return now


def test_without_a_limit_progress_is_the_work_done(clock):
    budget = Budget()
    clock[0] = 1e6
    assert (budget.spent, budget.progress(0.25), budget.share(0.5).remaining) == (False, 0.25, None)


def test_a_stage_gets_its_share_of_what_is_left(clock):
    budget = Budget(10)
    clock[0] = 4
    assert (budget.progress(0), budget.share(0.5).remaining) == (0.4, 3)
    clock[0] = 10
    assert budget.spent


def test_compiling_leaves_half_of_the_limit(clock):
    budget = Budget(10)
    clock[0] = budget.monitor.compile_seconds = 30
    assert budget.remaining == 5


def test_progress_is_shown_on_the_owners_thread_alone():
    threads = set()
    monitor = Monitor(lambda *_: threads.add(threading.get_ident()))

    def square(number):
        monitor.report(f"Item {number}")
        return number**2

    assert in_parallel(square, range(5), monitor, "Squaring") == [0, 1, 4, 9, 16]
    assert threads == {threading.get_ident()}


def test_a_failing_item_stops_the_others():
    monitor = Monitor()
    with pytest.raises(ZeroDivisionError):
        in_parallel(lambda number: 1 / number, range(3), monitor)
    assert monitor.stopped


def test_threads_can_be_limited(monkeypatch):
    monkeypatch.setenv("XLMSS_THREADS", "1")
    assert cores() == 1


def test_dice_repeat_by_seed_and_are_even():
    def rolls(*seed):
        dice = new_dice(*seed)
        return [below(dice, 6) for _ in range(6000)]

    assert rolls(1, 0) == rolls(1, 0) != rolls(1, 1)
    assert np.bincount(rolls(1, 0)) == pytest.approx([1000] * 6, rel=0.1)


@pytest.mark.parametrize("shape", ["normal", "lognormal"])
def test_drawn_durations_have_the_mean_and_sd_asked_for(shape):
    drawn = draw_durations(np.random.default_rng(0), [60, 200], [15, 0], shape, 50_000)
    assert drawn.mean(axis=0) == pytest.approx([60, 200], rel=0.01)
    assert drawn.std(axis=0) == pytest.approx([15, 0], rel=0.02, abs=1e-6)
