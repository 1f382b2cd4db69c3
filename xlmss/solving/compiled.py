"""Compiled search kernels: where they are cached, and telling the user when they are being compiled."""

import functools
import hashlib
import inspect
import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

from xlmss.solving.monitor import Monitor

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILING = "Compiling the search. This happens on the first run only"


def kernel(function: Function) -> Function:
    """Compile with numba on first use, cache the result, and release the interpreter's lock."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """A small kernel that is pasted into its callers, which spares counting references to its arrays."""
    return _compile(function, inline="always")


def lean(function: Function) -> Function:
    """A kernel that makes no arrays. It counts no references, so tuples of arrays cost nothing to pass."""
    return _compile(function, _nrt=False)


def _compile(function: Function, **options: object) -> Function:
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)).parent)
    try:
        compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
        compiled.enable_caching()
    except RuntimeError:
        pass  # no folder is writable, so every run compiles
    finally:
        numba.config.CACHE_DIR = usual
    return cast(Function, compiled)


@functools.cache
def _cache_folder(package: Path) -> str:
    """The user's cache, since the install folder may be read-only.

    numba notices a change to a kernel's own file but not to the kernels that it calls, so the folder is named
    after all the files with kernels that it can reach.
    """
    files = sorted([*package.glob("*.py"), *Path(__file__).parent.glob("*.py")])
    sources = (
        source
        for file in files
        if re.search(rb"solving.(compiled|lanes) import", source := file.read_bytes())
    )
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("xlmss", appauthor=False)
    return str(Path(root, "kernels", hashlib.sha256(b"".join(sources)).hexdigest()[:16]))


class _CompileWatcher(event.Listener):  # type: ignore[misc]
    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self._depth = 0  # compiling a kernel compiles those that it calls
        self._began = 0.0

    def on_start(self, _: object) -> None:
        if not self._depth:
            self._began = time.monotonic()
            self._monitor.report(COMPILING)
        self._depth += 1

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if not self._depth:
            self._monitor.compile_seconds += time.monotonic() - self._began


@contextmanager
def watching_compiler(monitor: Monitor) -> Iterator[None]:
    """Announce any compiling in this block, and keep its time out of the budgets."""
    with event.install_listener("numba:compile", _CompileWatcher(monitor)):
        yield
