"""A click on the ribbon: find Excel, run the button, and turn whatever happens into a message."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

import filelock
import xlwings as xw

from xlmss.actions.catalogue import ACTIONS
from xlmss.actions.running.crash import report_crash
from xlmss.excel import desktop
from xlmss.excel.buttons import dialogs, emails, excel_only
from xlmss.excel.buttons.action import run_action
from xlmss.excel.failure import NOT_PERMITTED, forget_failure, keep_failure
from xlmss.excel.machine import this_machine
from xlmss.excel.open_workbook.source import OpenWorkbook
from xlmss.excel.open_workbook.transfer import exchange_folder
from xlmss.model.errors import InputError, XlmssError

PROBE = "probe"  # no button: the selftest has the add-in start this, and then looks for a file of that name

OPENING_A_WORKBOOK = {
    "new": excel_only.open_new,
    "example": excel_only.open_example,
    "help": excel_only.open_help,
}
ON_THE_WORKBOOK: dict[str, Callable[[OpenWorkbook], None]] = {
    **{name: partial(run_action, action) for name, action in ACTIONS.items()},
    "settings": excel_only.show_settings,
    "put-back": excel_only.put_back,
    "email-lists": emails.draft_lists,
    "email": emails.draft_result,
}

_NO_ANSWER = "-1712"  # the Apple event error after a minute's wait


def main(button: str) -> int:
    """Returns 1 only if Excel could not be told what happened. The add-in then shows a message of its own."""
    try:
        app = desktop.calling_excel()
        if button == PROBE:
            (exchange_folder() / PROBE).write_text(str(app.version), encoding="utf-8")
            return 0
        try:
            with running_alone():
                _press(app, button)
        except filelock.Timeout:
            if button == "stop":
                dialogs.ask_to_stop()
            else:
                dialogs.tell(app, [f"xlmss is still busy. Wait for it, or: {desktop.how_to_stop()}."])
        except XlmssError as error:
            dialogs.tell(app, [str(error)], failure=True)
    except Exception as error:
        keep_failure(error)
        return 1
    forget_failure()
    return 0


@contextmanager
def running_alone() -> Iterator[None]:
    """Raises filelock.Timeout while another button runs."""
    with filelock.FileLock(exchange_folder() / "running.lock", timeout=0):
        for left_by_a_kill in this_machine().exchange.glob("tmp*"):  # it may hold patients
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
        yield


def _press(app: xw.App, button: str) -> None:
    source = None
    try:
        if button == "stop":
            dialogs.tell(app, ["Nothing is running."])
        elif button in OPENING_A_WORKBOOK:
            OPENING_A_WORKBOOK[button](app)
        else:
            if app.calculation == "manual":
                app.calculate()  # or formulas on the input sheets might show old values
            source = OpenWorkbook(app.books.active)
            _on_the_workbook(source, button)
    except XlmssError as error:
        dialogs.tell(app, filter(None, str(error).splitlines()), failure=True)
    except Exception as error:
        if NOT_PERMITTED in str(error):
            raise
        dialogs.tell(app, _about_fault(error, done=bool(source and source.delivered)), failure=True)
    finally:
        with suppress(Exception):
            app.status_bar = False


def _on_the_workbook(source: OpenWorkbook, button: str) -> None:
    try:
        ON_THE_WORKBOOK[button](source)
    except InputError as error:
        with suppress(Exception):  # the message matters more
            dialogs.point_at(source.book, error.problems)
        dialogs.tell(source.book.app, [*source.passed_over, *map(str, error.problems)], failure=True)


def _about_fault(error: Exception, done: bool) -> list[str]:
    busy = "Excel did not answer for a minute. Close any dialog in it, and finish typing in any cell."
    changed = "The work was done, and your workbook has been changed. The fault came after that."
    return [*[busy] * (_NO_ANSWER in str(error)), *[changed] * done, report_crash(error, unchanged=not done)]
