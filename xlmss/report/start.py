"""The sheet that the template and the example open on."""

from collections.abc import Mapping

from xlmss.report import style
from xlmss.report.canvas import Canvas, Column
from xlmss.report.content import Page
from xlmss.report.summary import draw_contents
from xlmss.sheets.schema.workbook import INPUT_SHEETS

# By command: the question that it answers, and the sheets that it needs.
QUESTIONS = {
    "derive": ("Who is in, and what is usual here?", "None: it fills most of them"),
    "import-cases": ("Who is waiting?", "None: it fills Cases"),
    "forecast": ("Will there be a bed on Thursday?", "Wards, Inpatients, Cases"),
    "load": ("Which patients go in which block?", "Surgeons, Rooms, Blocks, Cases"),
    "plan": ("What are next week's theatre lists?", "Surgeons, Rooms, Cases"),
    "email": ("How do I pass the lists or a result on?", "None"),
    "review": ("Can I trust the forecast?", "Case log"),
    "evaluate": (
        "Which wards overflow, on which days?",
        "Surgeons, Rooms, Wards, Blocks, Patients per block, LOS",
    ),
    "optimize": ("Which schedule would ease that?", "The same"),
    "capacity": ("Who needs more theatre time?", "Surgeons, Rooms, Blocks, Cases, Demand"),
    "casemix": ("How do I level beds and nurses?", "Rooms, Case mix"),
    "run": ("What needs a decision this week?", "Whichever you have"),
    "adopt": ("How do I make a proposal the plan?", "None: it changes Blocks or Cases"),
}

_HINTS = (
    "You need not type it all. Import case log (the command derive) fills the sheets from Surgeons to "
    "Procedures from an export of past operations under your hospital's own headers.",
    "On the yellow tabs, a bold header is required and the others may stay blank. Select a header to see "
    "what it means. You may add columns of your own.",
    "Check lists every problem at once, with its cell and what to do about it.",
)


def start_page(example: bool, stages: Mapping[str, Mapping[str, str]]) -> Page:
    """`stages` has the commands of QUESTIONS in the ribbon's groups, each with its button."""

    def draw(canvas: Canvas) -> None:
        lead = (
            "This hospital is synthetic, and ready for every button."
            if example
            else "Fill in only the sheets that your question needs."
        )
        canvas.paragraph(lead, style.HEADLINE)
        canvas.skip()
        for stage, buttons in stages.items():
            widths = {stage: 38, "Sheets to fill in": 40, "Button": 20, "Command": 15}
            rows = [(*QUESTIONS[command], button, command) for command, button in buttons.items()]
            canvas.table([Column(header, width=width) for header, width in widths.items()], rows)
        canvas.heading("Filling it in")
        for hint in _HINTS:
            canvas.paragraph(hint)
        canvas.skip()
        draw_contents(canvas, [(sheet.name, sheet.help) for sheet in INPUT_SHEETS], "The sheets")

    return Page("Start", "Operating-room planning: from next week's lists to next year's schedule.", draw)
