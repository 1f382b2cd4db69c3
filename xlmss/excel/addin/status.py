"""What stands between the user and a working ribbon, as far as files and settings show it."""

import locale
from collections.abc import Iterator
from pathlib import Path

from xlmss.excel.addin.build import Origin, origin_of
from xlmss.excel.addin.policy import obstacles
from xlmss.excel.addin.sources import packaged, xlwings_version
from xlmss.excel.machine import LAST_FAILURE, Machine
from xlmss.model.errors import Problem
from xlmss.model.version import VERSION

_REINSTALL = "Close Excel and run the installer again, or: xlmss addin install"


def diagnose(machine: Machine) -> list[Problem]:
    origin = origin_of(machine.addin)
    if origin is None:
        return [Problem(f"The add-in is not installed at '{machine.addin}'.", _REINSTALL)]
    on_platform = _on_mac(machine) if machine.mac else _on_windows(machine, origin)
    found = (*_mismatches(machine, origin), *on_platform, *_last_failure(machine))
    return [Problem(message, remedy) for message, remedy in found]


def _mismatches(machine: Machine, origin: Origin) -> Iterator[tuple[str, str]]:
    if not Path(origin.python).is_file():
        yield f"The add-in starts '{origin.python}', which does not exist.", _REINSTALL
    elif Path(origin.python).parent != machine.python.parent:
        yield f"The add-in starts '{origin.python}', which is another installation than this.", _REINSTALL
    for package, built, now in (
        ("xlmss", origin.xlmss, VERSION),
        ("xlwings", origin.xlwings, xlwings_version()),
    ):
        if built != now:
            yield f"The add-in was built with {package} {built}, and {now} is installed.", _REINSTALL


def _on_windows(machine: Machine, origin: Origin) -> Iterator[tuple[str, str]]:
    python, dll = Path(origin.python), f"xlwings64-{origin.xlwings}.dll"
    if not any((folder / dll).is_file() for folder in python.parents[:2]):
        yield (
            f"Worksheet functions need {dll} beside Python or one folder up, and it is not there.",
            _REINSTALL,
        )
    elsewhere = "Set XLMSS_HOME to a folder with a plain name, and run the installer again."
    if "%" in origin.python:
        yield f"Windows may take the % in '{python}' for a variable.", elsewhere
    code_page = locale.getencoding()
    if origin.python.encode(code_page, "replace").decode(code_page) != origin.python:
        yield (
            f"Worksheet functions cannot start '{python}': the system's language lacks its letters.",
            elsewhere,
        )
    yield from obstacles(machine.addin)


def _on_mac(machine: Machine) -> Iterator[tuple[str, str]]:
    script = machine.script
    if script and not (script.is_file() and script.read_bytes() == packaged(script.name).encode()):
        yield f"The script that starts Python, '{script}', is missing or out of date.", _REINSTALL
    if not machine.exchange.parent.is_dir():
        yield "Excel has no folder yet from which it may open results.", "Start Excel once."


def _last_failure(machine: Machine) -> Iterator[tuple[str, str]]:
    try:
        text = (machine.exchange / LAST_FAILURE).read_text(encoding="utf-8")
    except OSError:
        return
    if "-1743" in text:
        yield (
            "macOS did not let the last button control Excel (error -1743).",
            "Allow it in System Settings, Privacy & Security, Automation.",
        )
    else:
        yield (
            f"The last button could not reach Excel. {text}",
            "Close any dialog in Excel and click it again.",
        )
