"""How a group of settings is declared: a frozen dataclass whose fields are made by `setting`."""

import dataclasses
from dataclasses import dataclass
from typing import Any, TypeVar

from xlmss.model.fields import Field, Kind

T = TypeVar("T")


@dataclass(frozen=True)
class Setting:
    key: str  # the attribute, and the keyword of the Python API
    field: Field
    flag: str  # without the dashes
    opposite: str  # the flag that switches a Yes/No setting off
    per_run: bool  # given as a flag, it is not stored in the result's copy of Settings
    clears: str  # the setting that would otherwise win over this one's flag


def setting(
    default: T,
    name: str,
    kind: Kind,
    help: str,  # noqa: A002
    *,
    flag: str = "",
    opposite: str = "",
    per_run: bool = False,
    clears: str = "",
    **details: Any,
) -> T:
    """Declare one setting. `details` are further attributes of `Field`."""
    declared = (Field(name, kind, help, default=default, **details), flag, opposite, per_run, clears)
    return dataclasses.field(default=default, metadata={"setting": declared})


def settings_of(group: type) -> tuple[Setting, ...]:
    found = []
    for attribute in dataclasses.fields(group):
        field, flag, opposite, per_run, clears = attribute.metadata["setting"]
        flag = flag or attribute.name.replace("_", "-")
        found.append(Setting(attribute.name, field, flag, opposite or f"no-{flag}", per_run, clears))
    return tuple(found)
