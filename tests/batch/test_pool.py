from pathlib import Path

from tests.batch.builders import obey_the_name
from xlmss.batch.outcome import FileStatus
from xlmss.batch.pool import run_in_processes
from xlmss.batch.task import Task
from xlmss.solving.monitor import Monitor


def run(names, jobs, monitor, output=Path()):
    tasks = [Task(Path(name), output, {}) for name in names]
    return {task.file.name: result for task, result in run_in_processes(tasks, jobs, monitor, obey_the_name)}


def test_a_worker_that_dies_costs_only_its_own_workbook(monkeypatch):
    monkeypatch.setattr("xlmss.batch.pool.cores", lambda: 6)
    results = run(["a", "die", "b", "c"], 2, Monitor())
    assert "ended suddenly" in results.pop("die").problems[0]
    assert {(name, each.status, each.summary) for name, each in results.items()} == {
        (name, FileStatus.DONE, "3") for name in "abc"
    }


def test_a_stop_reaches_the_worker_and_starts_nothing_more(tmp_path):
    started = tmp_path / "started"
    results = run(["wait", "next"], 1, Monitor(asked_to_stop=started.exists), started)
    assert [each.status for each in results.values()] == [FileStatus.DONE, FileStatus.FAILED]
    assert "stopped before" in results["next"].problems[0]
