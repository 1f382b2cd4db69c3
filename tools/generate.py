"""Write the workbooks and the reference pages, which are made from the code. A test keeps them current."""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from xlmss.actions.catalogue import by_stage
from xlmss.actions.new import new_workbook
from xlmss.cli.dispatch import build_parser
from xlmss.model.fields import Field
from xlmss.model.settings.declare import Setting, settings_of
from xlmss.model.settings.groups import GROUPS, SETTINGS
from xlmss.model.version import WORKBOOK_FORMAT
from xlmss.sheets.schema.hospital import SETTINGS_SHEET
from xlmss.sheets.schema.workbook import INPUT_SHEETS
from xlmss.sheets.writing import allowed_in_words, blank_in_words

ROOT = Path(__file__).resolve().parent.parent
WORKBOOKS = {"workbooks/template.xlsx": False, "workbooks/example.xlsx": True}  # whether it is the example
_MARK = "<!-- The rest of this page is written by: python run.py generate -->\n"


def pages() -> dict[str, str]:
    """Each reference page with its own introduction and fresh tables."""
    made = {"docs/workbook.md": _sheets(), "docs/commands.md": _commands(), "docs/settings.md": _settings()}
    return {
        name: (ROOT / name).read_text(encoding="utf-8").split(_MARK)[0]
        + _MARK
        + "".join(f"\n{part}\n" for part in parts)
        for name, parts in made.items()
    }


def _sheets() -> Iterator[str]:
    yield f"## Input sheets, format {WORKBOOK_FORMAT}"
    for sheet in INPUT_SHEETS:
        if sheet is not SETTINGS_SHEET:
            yield f"### {sheet.name}\n\n{sheet.help}"
            yield _table(("Column", "Holds", "If blank", "Meaning"), _columns(sheet.columns))


def _columns(fields: Sequence[Field]) -> Iterator[tuple[str, ...]]:
    for field in fields:
        name, meaning = field.name, field.help
        if name.endswith("Mon"):
            name, meaning = f"{name} … Sun", meaning.replace("Monday", "that weekday")
        elif name.endswith(("Tue", "Wed", "Thu", "Fri", "Sat", "Sun")):
            continue
        yield (
            f"**{name}**" if field.required else name,
            allowed_in_words(field),
            blank_in_words(field),
            meaning,
        )


def _settings() -> Iterator[str]:
    titles: dict[str, list[Setting]] = {}
    for group, title in GROUPS.items():
        titles.setdefault(title, []).extend(settings_of(group))
    for title, settings in titles.items():
        rows = [
            (s.field.name, _flags(s), allowed_in_words(s.field), blank_in_words(s.field), s.field.help)
            for s in settings
        ]
        yield f"## {title}"
        yield _table(("Setting", "Flag", "Holds", "Default", "Meaning"), rows)


def _flags(setting: Setting) -> str:
    return f"`--{setting.flag}`" + (
        f", `--{setting.opposite}`" if isinstance(setting.field.default, bool) else ""
    )


def _commands(parser: argparse.ArgumentParser | None = None) -> Iterator[str]:
    # argparse has no public way to walk a parser.
    for subcommands in (
        a for a in (parser or build_parser())._actions if isinstance(a, argparse._SubParsersAction)
    ):
        names = subcommands.choices if parser else chain(*by_stage(subcommands.choices).values())
        for command in (subcommands.choices[name] for name in names):
            arguments = [a for a in command._actions if a.dest not in ("help", "json")]
            if any(isinstance(a, argparse._SubParsersAction) for a in arguments):
                yield from _commands(command)
                continue
            overrides = [a for a in arguments if str(a.help).partition(":")[0] in SETTINGS]
            own = [a for a in arguments if a.dest not in {each.dest for each in overrides}]
            yield f"## {command.prog}\n\n{command.description}"
            if own:
                yield _table(
                    ("Argument", "Meaning"), [(_usage(a), str(a.help).replace("%%", "%")) for a in own]
                )
            if overrides:
                yield f"[Settings](settings.md): {', '.join(f'`{a.option_strings[0]}`' for a in overrides)}."


def _usage(argument: argparse.Action) -> str:
    value = (
        ""
        if argument.nargs == 0
        else f"{argument.metavar or argument.dest.upper()}{'…' * (argument.nargs in ('+', '*'))}"
    )
    return f"`{' '.join(filter(None, (', '.join(argument.option_strings), value)))}`"


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


if __name__ == "__main__":
    for name, example in WORKBOOKS.items():
        (ROOT / name).write_bytes(new_workbook(example))
    for name, text in pages().items():
        (ROOT / name).write_text(text, encoding="utf-8", newline="\n")
