"""What the add-in starts: python -m xlmss.excel BUTTON, or serve CLSID for the worksheet functions."""

import os
import sys

from xlmss.excel.exit_hooks import disarm_xlwings
from xlmss.excel.failure import keep_failure
from xlmss.excel.without_pandas import without_pandas
from xlmss.model.collector import spare_the_collector


def main(task: str, *arguments: str) -> int:
    """Nobody sees this process, so even a library that will not load has to leave a log."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before numpy loads, as on the command line
    try:
        with without_pandas():
            import xlwings  # noqa: F401
        if task == "serve":
            from xlmss.excel.functions import serve

            return serve(arguments[0])
        from xlmss.excel.buttons import click

        return click.main(task)
    except Exception as error:
        keep_failure(error)
        return 1
    finally:
        disarm_xlwings()


if __name__ == "__main__":
    if "serve" not in sys.argv:  # which runs for as long as Excel does
        spare_the_collector()
    sys.exit(main(*sys.argv[1:]))
