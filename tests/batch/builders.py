"""Workbooks that run in a moment, and work that goes wrong in a worker."""

import os
import time

from tests.books import write_book
from tests.casemix.builders import case_mix_book
from xlmss.batch.outcome import FileResult, FileStatus


def quick_book(path, cases=6):
    book = case_mix_book()
    book["Case mix"][0]["Cases per week"] = cases
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_book(path, book)


def obey_the_name(task, monitor):
    if task.file.name == "die":
        os._exit(9)
    if task.file.name == "wait":
        task.output.touch()
        while not monitor.stopped:
            time.sleep(0.02)
    return FileResult(file=task.file, status=FileStatus.DONE, summary=os.environ["XLMSS_THREADS"])
