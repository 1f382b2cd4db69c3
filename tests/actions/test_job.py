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


def test_a_limit_leaves_as_long_for_writing_as_reading_took(after):
    job = after(starting=1, reading=10, limit=60)
    assert 30 < job.budget().seconds <= 60 - 1 - 10 - 10
    assert not job.warnings


def test_a_slow_start_does_not_cost_the_search(after):
    job = after(starting=20, reading=0, limit=5)
    assert job.budget().seconds == pytest.approx(4)
    assert not job.warnings


def test_a_limit_that_the_files_use_up_is_reported_once_with_one_that_would_do(after):
    job = after(starting=0, reading=4, limit=5)
    assert job.budget().seconds == job.budget().seconds > 0
    (warning,) = job.warnings
    better = after(starting=0, reading=4, limit=int(warning.split("Allow ")[1].split()[0]))
    assert better.budget().seconds > 8
    assert not better.warnings
