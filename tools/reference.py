"""The generated parts of the manual's reference pages. What many rows or commands share is said once."""

import argparse
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby

from xlmss.actions.catalogue import ACTIONS, Action, by_stage
from xlmss.cli.dispatch import build_parser
from xlmss.model.fields import Field, Kind
from xlmss.model.settings.declare import Setting, settings_of
from xlmss.model.settings.groups import GROUPS, SETTINGS
from xlmss.model.settings.reading import ReadingSettings
from xlmss.model.version import WORKBOOK_FORMAT
from xlmss.model.words import listing
from xlmss.sheets.schema.hospital import SETTINGS_SHEET
from xlmss.sheets.schema.workbook import INPUT_SHEETS
from xlmss.sheets.writing import allowed_in_words, blank_in_words

# workbook.md says once how these are written.
_SHORT = {
    Kind.NAMES: "names",
    Kind.NUMBERS: "numbers",
    Kind.SHARE: "share",
    Kind.CLOCK: "time",
    Kind.MOMENT: "date",
    Kind.DAYS: "weekdays or dates",
    Kind.WEEKS: "weeks",
}
_FEWEST_REPEATED = 3  # fewer columns are quicker to read again than to look up


def sheets() -> Iterator[str]:
    yield f"## Input sheets, format {WORKBOOK_FORMAT}"
    earlier: dict[str, list[tuple[str, ...]]] = {}
    for sheet in INPUT_SHEETS:
        if sheet is SETTINGS_SHEET:
            continue
        rows, text = [_row(field) for field in _merged(sheet.columns)], sheet.help
        for other, its_rows in earlier.items():
            if len(same := [row for row in rows if row in its_rows]) >= _FEWEST_REPEATED:
                text += f" Its columns {_all([row[0] for row in same])} are as on {other}."
                rows = [row for row in rows if row not in same]
        earlier[sheet.name] = rows
        yield f"### {sheet.name}\n\n{text}"
        yield _table(("Column", "Holds", "If blank", "Meaning"), rows)


def _row(field: Field) -> tuple[str, ...]:
    return (
        f"**{field.name}**" if field.required else field.name,
        _holds(field),
        blank_in_words(field),
        field.help,
    )


def _merged(fields: Sequence[Field]) -> Iterator[Field]:
    """One field for a run of weekdays, and one for a run of nights."""
    for _, run in groupby(fields, lambda f: re.sub(r"(Mon|Tue|Wed|Thu|Fri|Sat|Sun|\d+)$", "*", f.name)):
        first, *others = run
        if not others:
            yield first
        elif first.name.endswith("Mon"):
            yield replace(
                first, name=f"{first.name} … Sun", help=first.help.replace("Monday", "that weekday")
            )
        else:
            yield first
            numbers = ", ".join(other.name.split()[-1] for other in others)
            yield replace(others[0], name=f"{first.name.split()[0]} {numbers}", help="Likewise.")


def _holds(field: Field) -> str:
    if field.choices:
        return ", ".join(field.choices) if field.kind is not Kind.NAMES else allowed_in_words(field)
    if field.minimum is None:
        return "any number"
    words = _SHORT.get(field.kind) or allowed_in_words(field)
    return words.removeprefix("a ").removesuffix(", 0 or more").replace(" from 0 to ", " up to ")


def _sections() -> dict[str, list[Setting]]:
    sections: dict[str, list[Setting]] = {}
    for group, title in GROUPS.items():
        sections.setdefault(title, []).extend(settings_of(group))
    return sections


def settings() -> Iterator[str]:
    for title, section in _sections().items():
        yield f"## {title}"
        yield "\n".join(map(_entry, section))


def _entry(setting: Setting) -> str:
    field, flags = setting.field, f"`--{setting.flag}`"
    if setting.opposite != f"no-{setting.flag}":
        flags += f" or `--{setting.opposite}`"
    return f"- **{field.name}** ({flags}: {_holds(field)}). {field.help} Default: {blank_in_words(field)}."


def commands() -> Iterator[str]:
    rows, takers = [], defaultdict[tuple[str, str], list[str]](list)
    for command in _commands(build_parser()):
        name = command.prog.removeprefix("xlmss ")
        suffix = ACTIONS[name].suffix if name in ACTIONS else ""
        rows.append((f"`{name}`", str(command.description), suffix, ", ".join(_settings_taken(command))))
        for argument in _own_arguments(command, ACTIONS.get(name)):
            takers[_usage(argument), str(argument.help).replace("%%", "%")].append(f"`{name}`")
    yield "## What each command does"
    yield _table(("Command", "Job", "Suffix", "Settings"), rows)
    yield "## Further arguments"
    by_command = sorted(takers.items(), key=lambda each: each[1])
    yield _table(
        ("Command", "Argument", "Meaning"),
        [(", ".join(names), f"`{usage}`", text) for (usage, text), names in by_command],
    )


def _commands(parser: argparse.ArgumentParser, nested: bool = False) -> Iterator[argparse.ArgumentParser]:
    # argparse has no public way to walk a parser.
    branches = [each.choices for each in parser._actions if isinstance(each, argparse._SubParsersAction)]
    if not branches:
        yield parser
    for choices in branches:
        for name in choices if nested else chain(*by_stage(choices).values()):
            yield from _commands(choices[name], nested=True)


def _own_arguments(command: argparse.ArgumentParser, action: Action | None) -> list[argparse.Action]:
    """Without the settings, and without those that the page's introduction explains."""
    explained = {"help", "json", *(each.dest for each in command._actions if _setting_name(each) in SETTINGS)}
    if action and action.name != "run":
        explained |= {"output"} if action.reads_log else {"output", "file"}
    return [each for each in command._actions if each.dest not in explained]


def _setting_name(argument: argparse.Action) -> str:
    return str(argument.help).partition(":")[0]


def _settings_taken(command: argparse.ArgumentParser) -> Iterator[str]:
    """By the sections of settings.md, naming whichever is shorter: the flags taken, or those left out."""
    names = set(map(_setting_name, command._actions))
    for title, section in _sections().items():
        taken = [f"`--{each.flag}`" for each in section if each.field.name in names]
        others = [f"`--{each.flag}`" for each in section if each.field.name not in names]
        if len(taken) <= len(others):
            yield from taken
        elif title != GROUPS[ReadingSettings]:
            link = f"[{title}](settings.md#{title.lower().replace(' ', '-')})"
            yield f"{link} without {_all(others)}" if others else link


def _all(names: Sequence[str]) -> str:
    return listing(names, most=len(names))


def _usage(argument: argparse.Action) -> str:
    value = f"{argument.metavar or argument.dest.upper()}{'…' * (argument.nargs in ('+', '*'))}"
    return " ".join(filter(None, (", ".join(argument.option_strings), value if argument.nargs != 0 else "")))


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Without the columns that are empty."""
    columns = [(header, "---", *cells) for header, *cells in zip(headers, *rows, strict=True) if any(cells)]
    lines = zip(*columns, strict=True)
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)
