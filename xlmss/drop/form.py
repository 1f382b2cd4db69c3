"""What a double-click on the icon shows: every action of the ribbon, with the files that it can take."""

import tkinter as tk
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tkinter import filedialog, ttk

from xlmss.actions.catalogue import ACTIONS, LABELS, OtherFile, by_stage
from xlmss.drop.work import EMAIL, EMAIL_LISTS, EXAMPLE, NEW, Request

WIDTH, PAD = 560, 12  # pixels

_FILE = "FILE"
_HELP = {
    **{name: action.help for name, action in ACTIONS.items()},
    EMAIL_LISTS: "Draft an email with just the theatre lists of a week plan. Nothing is sent.",
    EMAIL: "Draft an email with a result, without patient-level sheets. Nothing is sent.",
}
_TASKS = {
    "Whatever the file has data for": (
        "",
        "A case log becomes a planning workbook, and a planning workbook gets Run all. "
        "Dropping a file on the xlmss icon does the same.",
    ),
    **{
        f"{stage}: {LABELS[name]}": (name, _HELP[name])
        for stage, names in by_stage(_HELP).items()
        for name in names
    },
}


class Form(ttk.Frame):
    def __init__(self, root: tk.Tk, start: Callable[[Request], None]) -> None:
        super().__init__(root, padding=PAD)
        self._start = start
        self._chosen: dict[str, Path] = {}
        self.task = ttk.Combobox(self, values=list(_TASKS), state="readonly", height=len(_TASKS))
        self.task.current(0)
        self.task.bind("<<ComboboxSelected>>", lambda _: self._ask_for_files())
        self._help = ttk.Label(self, wraplength=WIDTH)
        self._files = ttk.Frame(self)
        self._files.columnconfigure(0, weight=1)
        ttk.Label(self, text="What should xlmss do? The result is a new workbook beside yours.").pack(
            anchor="w"
        )
        self.task.pack(fill="x", pady=(PAD // 2, PAD // 2))
        self._help.pack(anchor="w")
        self._files.pack(fill="x", pady=PAD)
        self._go = ttk.Button(self, text="Start", command=self._submit)
        self._go.pack(side="right")
        for label, task, name in (("New workbook", NEW, "Planning"), ("Example", EXAMPLE, "Example")):
            button = ttk.Button(self, text=label, command=partial(self._new, task, name))
            button.pack(side="left", padx=(0, PAD // 2))
        self._ask_for_files()

    def _wanted(self) -> list[OtherFile]:
        action = ACTIONS.get(_TASKS[self.task.get()][0])
        takes_log = action.reads_log if action else not self.task.current()
        main = "A planning workbook, or a case log." if takes_log else "The workbook."
        return [OtherFile(_FILE, main, required=True), *(action.other_files if action else ())]

    def _ask_for_files(self) -> None:
        self._help["text"] = _TASKS[self.task.get()][1]
        for widget in self._files.winfo_children():
            widget.destroy()
        for row, file in enumerate(self._wanted()):
            about = f"{'' if file.required else 'Optional: '}{file.help.replace(_FILE, 'the first file')}"
            ttk.Label(self._files, text=about, wraplength=WIDTH - 220).grid(
                row=row, column=0, sticky="w", pady=4
            )
            name = self._chosen[file.key].name[:28] if file.key in self._chosen else "Choose…"
            button = ttk.Button(self._files, text=name, width=28, command=partial(self._choose, file))
            button.grid(row=row, column=1, padx=(PAD, 0), pady=4)
        ready = all(file.key in self._chosen for file in self._wanted() if file.required)
        self._go["state"] = "normal" if ready else "disabled"

    def _choose(self, file: OtherFile) -> None:
        """Cancelling the dialog takes an earlier choice back."""
        self._chosen.pop(file.key, None)
        if name := filedialog.askopenfilename(parent=self):
            self._chosen[file.key] = Path(name)
        self._ask_for_files()

    def _submit(self) -> None:
        files = {file.key: self._chosen[file.key] for file in self._wanted() if file.key in self._chosen}
        self._start(Request(files.pop(_FILE), _TASKS[self.task.get()][0], files))

    def _new(self, task: str, name: str) -> None:
        kinds = [("Excel workbook", "*.xlsx")]
        if chosen := filedialog.asksaveasfilename(
            parent=self, initialfile=name, defaultextension=".xlsx", filetypes=kinds
        ):
            self._start(Request(Path(chosen), task))
