from types import SimpleNamespace

import pytest

from tests.clinic import clinic
from tests.sheets.builders import inputs_of
from xlmss.actions.running.job import Job


@pytest.fixture
def after(monkeypatch):
    def job(starting, reading, limit):
        clock = SimpleNamespace(monotonic=lambda: starting + reading)
        monkeypatch.setattr("xlmss.actions.running.job.time", clock)
        return Job(inputs_of(clinic()).with_settings({"Time limit": limit}), began=0, starting=starting)

    return job


def test_a_limit_leaves_time_for_writing_by_how_long_reading_took(after):
    job = after(starting=1, reading=10, limit=60)
    assert job.budget(reporting=4).seconds == 60 - 1 - 10 - 15 - 4
    assert not job.overrun()


def test_a_slow_start_does_not_cost_the_search(after):
    job = after(starting=20, reading=0, limit=5)
    assert job.budget().seconds == pytest.approx(4)
    assert not job.overrun()


def test_a_limit_that_the_files_use_up_is_reported_with_one_that_would_do(after):
    job = after(starting=0, reading=4, limit=5)
    assert job.budget(reporting=2).seconds == pytest.approx(1)
    (warning,) = job.overrun()
    assert "about 12 seconds" in warning
    better = after(starting=0, reading=4, limit=int(warning.split()[-1].rstrip(".")))
    assert better.budget(reporting=2).seconds >= 12
    assert not better.overrun()
