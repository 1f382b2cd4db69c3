import datetime as dt
import json
import os
from pathlib import Path

import openpyxl
import pytest

from tests.batch.builders import quick_book
from tests.books import read_table, sheet_names, sheet_text, write_book
from tests.mail.builders import parse
from xlmss.batch import ledger
from xlmss.batch.finding import result_paths, workbooks_in
from xlmss.batch.outcome import FileResult, FileStatus
from xlmss.batch.runner import run_batch
from xlmss.batch.task import Task, run_task
from xlmss.cli import main
from xlmss.model.errors import InputError


@pytest.fixture
def in_this_process(monkeypatch):
    """Starting workers takes seconds, so only the tests that are about them do."""
    monkeypatch.setattr(
        "xlmss.batch.runner.run_in_processes",
        lambda tasks, _, monitor: ((task, run_task(task, monitor)) for task in tasks),
    )


def statuses(batch):
    return [each.status.value for each in batch.files]


def test_a_folder_of_good_and_bad_workbooks(tmp_path, capsys):
    quick_book(tmp_path / "north" / "plan.xlsx")
    quick_book(tmp_path / "south" / "plan.xlsx", cases=0)
    quick_book(tmp_path / "too much.xlsx", cases=99)
    quick_book(tmp_path / "typo.xlsx", cases="six")
    write_book(tmp_path / "budget.xlsx", {"Money": [{"Year": 2027}]})
    (tmp_path / "~$typo.xlsx").write_text("lock")

    assert main(["run", str(tmp_path), "-o", str(tmp_path / "out"), "--jobs", "2", "--json"]) == 2
    printed = json.loads(capsys.readouterr().out)
    index = read_table(printed["index"], "Summary", ["File", "Status", "Result"])
    assert [(Path(row["File"]).name, row["Status"]) for row in index] == [
        ("budget.xlsx", "Skipped"),
        ("too much.xlsx", "Rules not met"),
        ("typo.xlsx", "Bad input"),
        ("plan.xlsx", "Done"),
        ("plan.xlsx", "Done"),
    ]
    assert [Path(row["Result"]) for row in index[3:]] == [
        Path(d, "plan - results.xlsx") for d in ("north", "south")
    ]
    figures = read_table(printed["index"], "Figures", ["File"])
    assert [row["Case mix: Beds on the fullest day, Proposed"] for row in figures] == [3, 1]
    assert "Case mix!B2" in sheet_text(printed["index"], "Problems")
    assert printed["files"][3]["casemix"]["proposed"]["cases"] == 9


def test_one_workbook_needs_no_index(tmp_path):
    source = quick_book(tmp_path / "a.xlsx")
    assert main(["run", str(source), "-o", str(tmp_path / "b.xlsx")]) == 0
    assert "Case mix plan" in sheet_names(tmp_path / "b.xlsx")
    assert main(["run", str(source), "-o", str(source)]) == 2
    assert sorted(path.name for path in tmp_path.glob("*.xlsx")) == ["a.xlsx", "b.xlsx"]


@pytest.mark.usefixtures("in_this_process")
def test_own_results_are_not_run_again_and_are_replaced_unless_edited(tmp_path):
    source = quick_book(tmp_path / "a.xlsx")
    main(["casemix", str(source), "-o", str(tmp_path / "any name.xlsx")])
    first = run_batch(tmp_path, output=tmp_path / "overview.xlsx").files[0].path
    assert list(workbooks_in(tmp_path)) == [source]
    assert run_batch(tmp_path).files[0].path == first

    edited = openpyxl.load_workbook(first)
    edited["Summary"]["H1"] = "my remark"
    edited.save(first)
    assert [run_batch(tmp_path).files[0].path.name for _ in range(2)] == ["a - results (2).xlsx"] * 2
    assert "my remark" in sheet_text(first, "Summary")
    assert statuses(run_batch([source, first])) == ["Done", "Skipped"]


@pytest.mark.usefixtures("in_this_process")
def test_only_what_has_changed_is_run_again(tmp_path):
    for name, cases in (("a", 6), ("b", 6), ("c", 6), ("d", 99)):
        quick_book(tmp_path / f"{name}.xlsx", cases)
    first = run_batch(tmp_path)
    quick_book(tmp_path / "b.xlsx", cases=5)
    first.files[2].path.unlink()
    second = run_batch(tmp_path, skip_unchanged=True)
    assert statuses(second) == ["Unchanged", "Done", "Done", "Rules not met"]
    assert second.files[0].headline_figures == first.files[0].headline_figures
    assert second.exit_status == 3
    assert statuses(run_batch(tmp_path / "a.xlsx", skip_unchanged=True, seed=2)) == ["Done"]
    (tmp_path / ".xlmss-run.json").write_text("[1")
    assert statuses(run_batch(tmp_path / "b.xlsx", skip_unchanged=True)) == ["Done"]


def test_a_week_plan_goes_out_of_date_with_the_week(tmp_path):
    task = Task(quick_book(tmp_path / "a.xlsx"), quick_book(tmp_path / "b.xlsx"), {})
    figures = {"run": {"steps": {"plan": {}}}}
    done = FileResult(file=task.file, status=FileStatus.DONE, figures=figures, path=task.output)
    ledger.remember(task, "same", dt.date(2027, 1, 11), done)
    assert ledger.recall(task, "same", dt.date(2027, 1, 17))
    assert not ledger.recall(task, "same", dt.date(2027, 1, 18))


def test_results_never_share_a_name(tmp_path):
    files = [tmp_path / name for name in ("x/a.xlsx", "x/a.xlsm", "x/A.xlsx", "y/a.xlsx", "y/z/a.xlsx")]
    for folder in (None, tmp_path / "out"):
        assert len({str(path).casefold() for path in result_paths(files, folder)}) == len(files)


def test_a_failed_write_leaves_the_last_result_whole(tmp_path, monkeypatch):
    source = quick_book(tmp_path / "a.xlsx")
    result = run_batch(source).files[0].path
    before = result.read_bytes()

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    assert main(["run", str(source)]) == 1
    assert result.read_bytes() == before
    assert not list(tmp_path.glob("*.partial"))


@pytest.mark.usefixtures("in_this_process")
def test_a_missing_file_is_reported_and_an_empty_folder_refused(tmp_path):
    with pytest.raises(InputError, match="no workbook to run"):
        run_batch(tmp_path)
    assert statuses(run_batch([tmp_path / "gone.xlsx", quick_book(tmp_path / "a.xlsx")])) == [
        "Bad input",
        "Done",
    ]


def test_each_new_result_gets_a_draft_and_a_bad_address_costs_no_run(tmp_path):
    source = quick_book(tmp_path / "a.xlsx")
    assert main(["run", str(source), "--email", "nonsense"]) == main(["run", str(source), "--send"]) == 2
    assert list(tmp_path.iterdir()) == [source]
    for _ in range(2):
        assert main(["run", str(source), "--skip-unchanged", "--email", "a@example.org"]) == 0
    [draft] = tmp_path.glob("*.eml")
    assert "3 beds and 2 nurses" in parse(draft.read_bytes()).get_body(["plain"]).get_content()
