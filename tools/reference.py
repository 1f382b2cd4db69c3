"""The generated parts of the manual's reference pages. What many rows or commands share is said once."""

import argparse
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby
from typing import NamedTuple

from xlmss.actions.catalogue import ACTIONS, by_stage
from xlmss.cli.dispatch import build_parser
from xlmss.model.fields import Field, Kind
from xlmss.model.settings.declare import Setting, settings_of
from xlmss.model.settings.groups import GROUPS, SETTINGS
from xlmss.model.settings.reading import ReadingSettings
from xlmss.model.version import WORKBOOK_FORMAT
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


class _Row(NamedTuple):
    column: str
    holds: str
    blank: str
    meaning: str


def sheets() -> Iterator[str]:
    yield f"## Input sheets, format {WORKBOOK_FORMAT}"
    first_on: dict[_Row, str] = {}
    for sheet in INPUT_SHEETS:
        if sheet is SETTINGS_SHEET:
            continue
        rows, references = [], []
        repeated: dict[str, list[str]] = {}
        for field in _merged(sheet.columns):
            name = f"**{field.name}**" if field.required else field.name
            row = _Row(name, _holds(field), blank_in_words(field), field.help)
            if field.help == f"A name on {field.refers_to}." and not row.blank:
                references.append(f"{name} is a name on {field.refers_to}.")
            elif first_on.setdefault(row, sheet.name) == sheet.name:
                rows.append(row)
            else:
                repeated.setdefault(first_on[row], []).append(name)
        references += [
            f"{_listed(names)} {'are' if names[1:] else 'is'} as on {other}."
            for other, names in repeated.items()
        ]
        yield f"### {sheet.name}\n\n{' '.join([sheet.help, *references])}"
        if rows:
            yield _table(("Column", "Holds", "If blank", "Meaning"), rows)


def _merged(fields: Sequence[Field]) -> Iterator[Field]:
    """One field for a run of weekdays, and one for a run of nights."""
    for _, run in groupby(fields, lambda f: re.sub(r"(Mon|Tue|Wed|Thu|Fri|Sat|Sun|\d+)$", "*", f.name)):
        first, *others = run
        if not others:
            yield first
        elif first.name.endswith("Mon"):
            yield replace(first, name=f"{first.name} … Sun", help=first.help.replace("Monday", "that weekday"))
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
        rows = [(s.field.name, _flags(s), _holds(s.field), blank_in_words(s.field), s.field.help) for s in section]
        yield f"## {title}"
        yield _table(("Setting", "Flag", "Holds", "Default", "Meaning"), rows)


def _flags(setting: Setting) -> str:
    usual = setting.opposite == f"no-{setting.flag}"
    return f"`--{setting.flag}`" + ("" if usual else f", `--{setting.opposite}`")


def commands() -> Iterator[str]:
    arguments = {command: _arguments(command) for command in _commands(build_parser())}
    uses = Counter(chain(*arguments.values()))
    for command, own in arguments.items():
        sentences = [str(command.description)]
        if (action := _ACTION_OF.get(command.prog)) and action.suffix:
            sentences.append(f"It writes `FILE - {action.suffix}.xlsx`.")
        if shared := [f"`{usage.split()[0]}`" for usage, text in own if uses[usage, text] > 1]:
            sentences.append(f"It takes the [shared](#shared-arguments) {_listed(shared)}.")
        if taken := _settings_taken(command):
            sentences.append(f"Its settings are {_listed(taken)}.")
        yield f"## {command.prog}\n\n{' '.join(sentences)}"
        if alone := [argument for argument in own if uses[argument] == 1]:
            yield _table(("Argument", "Meaning"), [(f"`{usage}`", text) for usage, text in alone])
    yield "## Shared arguments"
    yield _table(("Argument", "Meaning"), [(f"`{usage}`", text) for (usage, text), n in uses.items() if n > 1])


_ACTION_OF = {f"xlmss {name}": action for name, action in ACTIONS.items()}


def _commands(parser: argparse.ArgumentParser, nested: bool = False) -> Iterator[argparse.ArgumentParser]:
    # argparse has no public way to walk a parser.
    branches = [each.choices for each in parser._actions if isinstance(each, argparse._SubParsersAction)]
    if not branches:
        yield parser
    for choices in branches:
        for name in choices if nested else chain(*by_stage(choices).values()):
            yield from _commands(choices[name], nested=True)


def _arguments(command: argparse.ArgumentParser) -> list[tuple[str, str]]:
    """The usage and help of each, but for settings and those that the page's introduction explains."""
    explained = {"help", "json", *(each.dest for each in command._actions if _setting_name(each) in SETTINGS)}
    if (action := _ACTION_OF.get(command.prog)) and action.name != "run":
        explained |= {"output"} if action.reads_log else {"output", "file"}
    return [
        (_usage(each), str(each.help).replace("%%", "%")) for each in command._actions if each.dest not in explained
    ]


def _setting_name(argument: argparse.Action) -> str:
    return str(argument.help).partition(":")[0]


def _settings_taken(command: argparse.ArgumentParser) -> list[str]:
    """A section of settings.md where the command takes all of it, and otherwise the flags."""
    names, taken = set(map(_setting_name, command._actions)), []
    for title, section in _sections().items():
        flags = [f"`--{each.flag}`" for each in section if each.field.name in names]
        if len(flags) < len(section):
            taken += flags
        elif title != GROUPS[ReadingSettings]:
            taken.append(f"[{title}](settings.md#{title.lower().replace(' ', '-')})")
    return taken


def _usage(argument: argparse.Action) -> str:
    value = f"{argument.metavar or argument.dest.upper()}{'…' * (argument.nargs in ('+', '*'))}"
    return " ".join(filter(None, (", ".join(argument.option_strings), value if argument.nargs != 0 else "")))


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Without the columns that are empty."""
    columns = [(header, "---", *cells) for header, *cells in zip(headers, *rows, strict=True) if any(cells)]
    lines = zip(*columns, strict=True)
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)
