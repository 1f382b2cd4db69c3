"""All that differs between Excel for Windows and for Mac, where xlwings has no call that serves both.

docs/xlwings-calls.md lists every call that this package makes, and what each platform does with it.
"""

import atexit
import platform
import subprocess
from pathlib import Path

import xlwings as xw

_MAC_NAMES = {"Date1904": "date_1904", "FilterMode": "filter_mode", "ProtectContents": "protect_contents"}
_TABLE_FILES = "Tables,*.csv;*.txt;*.tsv;*.xlsx;*.xlsm;*.xls,All files,*.*"
_CHOOSE_FILE = (
    "on run {question}",
    "activate",
    "POSIX path of (choose file with prompt question)",
    "end run",
)
_ESCAPE_KEY, _KEY_IS_DOWN = 0x1B, 0x8000


def on_mac() -> bool:
    return platform.system() == "Darwin"


def calling_excel() -> xw.App:
    """On Windows the caller is the add-in itself, which keeps the workbook's name out of the command line."""
    if not on_mac():
        return xw.Book.caller().app
    if engine := getattr(xw, "_xlmac", None):
        atexit.unregister(engine.cleanup)  # it would run any macro called CleanUp
    return xw.apps.active


def is_set(owner: xw.Book | xw.Sheet, name: str) -> bool:
    """A Yes/No property, by its name on Windows."""
    return (getattr(owner.api, _MAC_NAMES[name]).get() if on_mac() else getattr(owner.api, name)) is True


def holds_anything(cells: xw.Range) -> bool:
    """Counted by Excel, because Range.end would skip the rows that a filter hides."""
    excel = cells.sheet.book.app.api
    if on_mac():
        return bool(excel.evaluate(name=f"COUNTA({cells.get_address(external=True)})"))
    return bool(excel.WorksheetFunction.CountA(cells.api))


def shown_on_mac(cell: xw.Range) -> str:
    """A Mac sends no value for an error. xlwings' err_to_str, which should fetch it, fails on a block."""
    return str(cell.api.string_value.get())


def blank() -> str | None:
    """What empties a cell. On Windows, the '' that xlwings would send stays in a cell formatted as text."""
    return "" if on_mac() else None


def open_template(app: xw.App, path: Path) -> None:
    if on_mac():
        app.books.open(path)
    else:
        app.api.Workbooks.Add(str(path))


def choose_file(app: xw.App, question: str) -> Path | None:
    """None if the user cancels."""
    if on_mac():
        script = [part for line in _CHOOSE_FILE for part in ("-e", line)]
        answer = subprocess.run(["osascript", *script, question], capture_output=True, encoding="utf-8")
        chosen = answer.stdout.removesuffix("\n")
    else:
        chosen = app.api.GetOpenFilename(_TABLE_FILES, 1, question)
    return Path(chosen) if chosen else None


def how_to_stop() -> str:
    """Excel for Windows waits for Python, so its ribbon takes no clicks meanwhile."""
    return "Click Stop" if on_mac() else "Hold Esc"


def escape_is_held(app: xw.App) -> bool:
    if on_mac():
        return False
    import win32api
    import win32gui
    import win32process

    if not win32api.GetAsyncKeyState(_ESCAPE_KEY) & _KEY_IS_DOWN:
        return False
    window = win32gui.GetForegroundWindow()
    # Windows puts a Ghost window in the place of one that has stopped responding.
    return bool(window) and (
        win32process.GetWindowThreadProcessId(window)[1] == app.pid
        or win32gui.GetClassName(window) == "Ghost"
    )
