"""Parse the command, run it, and turn whatever happens into a message and an exit status."""

import argparse
import io
import os
import sys
import textwrap
from collections.abc import Sequence

from xlmss.actions.catalogue import by_stage
from xlmss.cli import addin, batch, commands, mail
from xlmss.cli.console import interruptible, print_failure
from xlmss.model.errors import XlmssError
from xlmss.model.version import VERSION


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xlmss",
        usage="%(prog)s [-h] [--version] COMMAND ...",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        description="Operating-room planning in Excel workbooks. No command changes its input.",
        epilog="To begin: xlmss new hospital.xlsx --example, then xlmss run hospital.xlsx.\n"
        "Exit status: 0 done, 2 bad input, 3 the rules cannot all be met, 1 anything else.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"xlmss {VERSION}")
    subcommands = parser.add_subparsers(
        prog="xlmss", metavar="COMMAND", dest="command", help=argparse.SUPPRESS
    )
    for door in (commands, batch, mail, addin):
        door.add_commands(subcommands)
    # argparse would list the commands in one run, without headings.
    for stage, names in by_stage(subcommands.choices).items():
        lines = (f"{name:15}{subcommands.choices[name].description}" for name in names)
        listed = "\n".join(textwrap.fill(line, 77, subsequent_indent=" " * 15) for line in lines)
        parser.add_argument_group(stage.lower(), listed)
    return parser


def dispatch(arguments: Sequence[str] | None) -> int:
    # Threads in the linear algebra only slow down the start, and fight with the searches' own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page cannot show every name
    parser = build_parser()
    args = parser.parse_args(arguments)
    if args.command is None:
        parser.print_help()
        return 2
    as_json = getattr(args, "json", False)
    try:
        with interruptible():
            return int(args.handler(args))
    except XlmssError as error:
        print_failure(error, as_json)
        return error.exit_status
    except BrokenPipeError:
        return 1
    except Exception as error:
        from xlmss.actions.running.crash import report_crash

        print_failure(XlmssError(report_crash(error)), as_json)
        return 1
