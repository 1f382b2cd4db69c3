"""Putting a finished file on disk: whole or not at all, and never over something of the user's."""

import itertools
import os
import re
import tempfile
import uuid
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from xlmss.model.errors import FileError, InputError, Problem

AUTHOR = "xlmss"


def free_name(path: Path) -> Path:
    """`path`, or else the first of 'name (2)', 'name (3)', … that does not exist."""
    numbered = (path.with_name(f"{path.stem} ({number}){path.suffix}") for number in itertools.count(2))
    return next(name for name in itertools.chain([path], numbered) if not os.path.lexists(name))


def is_untouched_result(path: Path) -> bool:
    """Whether we wrote this workbook and no program has saved it since."""
    try:
        with zipfile.ZipFile(path) as package:
            core, app = (package.read(f"docProps/{part}.xml").decode() for part in ("core", "app"))
    except (OSError, KeyError, ValueError, zipfile.BadZipFile):
        return False
    created_and_modified = set(re.findall(r'W3CDTF">([^<]+)<', core))
    by_us = f"<cp:lastModifiedBy>{AUTHOR}<" in core and "<AppVersion>12.0000<" in app
    return by_us and len(created_and_modified) == 1


def check_target(path: Path, *inputs: Path) -> None:
    """Refuse a name that would cost the user a file. This runs before the work, so that none is wasted."""
    if path.is_dir():
        fault = "is a folder."
    elif path.suffix.lower() != ".xlsx":
        fault = "does not end in .xlsx, which Excel needs to open it."
    elif path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        fault = "is the input, which is never changed."
    elif not _replaceable(path):
        fault = "exists and may hold your own work, so it is not overwritten."
    else:
        return
    raise InputError(Problem(f"'{path}' {fault}", "Choose another name for the result."))


def save_workbook(content: bytes, path: Path) -> Path:
    """Return where it went: beside `path` if that is open in Excel, or else in the temporary folder."""
    in_use = any(path.with_name(f"~${path.name[cut:]}").exists() for cut in (0, 1, 2))  # Excel's lock file
    failure = None
    for target in _places(path, in_use):
        try:
            write_whole(content, target)
        except OSError as error:
            failure = failure or error
        else:
            return target
    raise FileError(
        f"'{path}' could not be written: {failure}. Check the folder's permissions and free space."
    )


def diversion(wanted: Path, saved: Path) -> list[str]:
    """The warning for a result that had to go elsewhere, if it did."""
    warning = f"'{wanted}' is open in Excel or cannot be written, so the result is in '{saved}'."
    return [warning] if saved != wanted else []


def _places(path: Path, in_use: bool) -> Iterator[Path]:
    if _replaceable(path) and not in_use:
        yield path
    yield free_name(path if path.exists() else path.with_stem(f"{path.stem} (2)"))
    with suppress(OSError):
        yield Path(tempfile.mkdtemp(prefix="xlmss-"), path.name)  # only its owner can read this folder


def write_whole(content: bytes, path: Path) -> None:
    """A reader, or a crash, never meets half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".xlmss-{uuid.uuid4().hex}.partial")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _replaceable(path: Path) -> bool:
    return not path.exists() or not path.stat().st_size or is_untouched_result(path)
