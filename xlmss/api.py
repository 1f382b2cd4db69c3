"""The public Python API. Everything that is not exported by `xlmss` itself is internal and may change."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import Protocol

from xlmss.actions.catalogue import ACTIONS
from xlmss.actions.running.result import Result
from xlmss.batch.outcome import BatchResult
from xlmss.solving.monitor import Monitor

File = str | PathLike[str]
Progress = Callable[[str, float | None], None]


class Command(Protocol):
    def __call__(
        self, file: File, output: File | None = None, *, progress: Progress | None = None, **options: object
    ) -> Result: ...


def _command(name: str) -> Command:
    action = ACTIONS[name]

    def command(
        file: File, output: File | None = None, *, progress: Progress | None = None, **options: object
    ) -> Result:
        from xlmss.actions.running.files import run_on_file  # keeps `import xlmss` quick

        return run_on_file(action, Path(file), Path(output) if output else None, options, Monitor(progress))

    keys = [*(other.key for other in action.other_files), *(setting.key for setting in action.settings)]
    command.__name__ = command.__qualname__ = name.replace("-", "_")
    command.__doc__ = f"{action.help}\n\nOptions, as for `xlmss {name}`: {', '.join(keys)}."
    return command


def new(file: File, *, example: bool = False) -> Result:
    """Write an empty planning workbook, or the synthetic example."""
    from xlmss.actions.new import write_new

    return write_new(Path(file), example)


def run(
    files: File | Iterable[File],
    output: File | None = None,
    *,
    jobs: int | None = None,
    skip_unchanged: bool = False,
    seed: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> BatchResult:
    """Do everything that each workbook has data for. A bad workbook is reported in the result, not raised.

    Workers are spawned, so a script has to call this under `if __name__ == "__main__":`.
    """
    from xlmss.batch.runner import run_batch

    return run_batch(
        files,
        output=output,
        jobs=jobs,
        skip_unchanged=skip_unchanged,
        seed=seed,
        time_limit=time_limit,
        monitor=Monitor(progress),
    )


def email(
    file: File,
    output: File | None = None,
    *,
    to: str | Iterable[str] = (),
    subject: str | None = None,
    sender: str | None = None,
    include_patients: bool = False,
    lists: bool = False,
    send: bool = False,
) -> Result:
    """Write a draft with the result attached, or `send` it by the server in the XLMSS_SMTP_ variables."""
    from xlmss.mail.email import email_result

    return email_result(
        file,
        to,
        subject=subject,
        sender=sender,
        output=output,
        include_patients=include_patients,
        lists=lists,
        send=send,
    )


derive = _command("derive")
import_roster = _command("import-roster")
import_cases = _command("import-cases")
check = _command("check")
evaluate = _command("evaluate")
optimize = _command("optimize")
tradeoff = _command("tradeoff")
compare = _command("compare")
share_hours = _command("capacity")  # xlmss.capacity is the planner's package
level_case_mix = _command("casemix")  # xlmss.casemix is the planner's package
load = _command("load")
plan = _command("plan")
forecast_beds = _command("forecast")  # xlmss.forecast is the model's package
adopt = _command("adopt")
simulate = _command("simulate")
review = _command("review")
