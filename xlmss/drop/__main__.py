"""What the shortcuts and the droplet start: python -m xlmss.drop [FILE ...]."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from xlmss.actions.running.crash import log_folder, report_crash
from xlmss.actions.running.opening import open_file
from xlmss.drop.work import Request, carry_out_all
from xlmss.model.collector import spare_the_collector


def main(*names: str) -> int:
    """There is no console. Without a window too, what has to be said is opened as a text file."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before numpy loads, as on the command line
    try:
        requests = [Request(Path(name)) for name in names]
        if _show_window(requests):
            return 0
        lines = (
            carry_out_all(requests) if requests else ["Drop a planning workbook or a case log on the icon."]
        )
    except Exception as error:
        lines = [report_crash(error)]
    if lines:
        note = log_folder() / "xlmss message.txt"
        with suppress(OSError):
            note.parent.mkdir(parents=True, exist_ok=True)
            note.write_text("\n\n".join(lines), encoding="utf-8-sig", errors="replace")
            open_file(note)
    return 0


def _show_window(requests: list[Request]) -> bool:
    """Some Pythons come without Tk."""
    try:
        import tkinter
    except ImportError:
        return False
    from xlmss.drop.window import Window

    try:
        root = tkinter.Tk()
    except tkinter.TclError:
        return False
    Window(root, requests)
    root.mainloop()
    return True


if __name__ == "__main__":
    spare_the_collector()
    sys.exit(main(*sys.argv[1:]))
