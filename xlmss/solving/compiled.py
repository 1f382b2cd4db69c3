"""Compiled search kernels: where they are cached, and telling the user when they are being compiled."""

import functools
import hashlib
import inspect
import os
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event
from numba.extending import register_jitable

from xlmss.model.imports import as_if_not_installed
from xlmss.solving.monitor import Monitor

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILING = "Compiling the search. This happens on the first run only"

_PACKAGE = Path(__file__).parent.parent
_HAS_KERNELS = re.compile(rb"solving.compiled import|numba")
# Code that makes no arrays need not count references to them, which would take most of a search's time.
_LEAN = {"_nrt": False, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile with numba on first use, cache the result, and release the interpreter's lock."""
    return _cached(function, error_model="numpy")


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays. Only these can take a bundle."""
    return _cached(function, **_LEAN)


def helper(function: Function) -> Function:
    """A piece of a lean kernel, compiled with it. Called from Python, it runs as it stands."""
    return cast(Function, register_jitable(**_LEAN)(function))


def inline_helper(function: Function) -> Function:
    """A small helper, pasted into its callers."""
    return cast(Function, register_jitable(forceinline=True, **_LEAN)(function))


def _cached(function: Function, **options: object) -> Function:
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)))
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, **options)(function))
    finally:
        numba.config.CACHE_DIR = usual


@functools.cache
def _cache_folder(file: Path) -> str:
    """The user's cache, since the install folder may be read-only.

    numba notices a change to a kernel's own file but not to the kernels that it calls, so the folder is named
    after all the files with kernels that it can reach.
    """
    sources = (source for _, source in sorted(_kernel_sources(file, {}).items()))
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("xlmss", appauthor=False)
    return str(Path(root, "kernels", hashlib.sha256(b"".join(sources)).hexdigest()[:16]))


def _kernel_sources(file: Path, found: dict[Path, bytes]) -> dict[Path, bytes]:
    """This file and, if it has kernels, those that it imports. Their constants are compiled in."""
    if file not in found and file.is_file():
        source = found[file] = file.read_bytes()
        imports = re.findall(r"from xlmss\.([\w.]+) import", source.decode())
        for module in imports if _HAS_KERNELS.search(source) else ():
            _kernel_sources(_PACKAGE.joinpath(*module.split(".")).with_suffix(".py"), found)
    return found


@kernel
def _nothing() -> None:
    pass


def _start_numba() -> None:
    """With its first kernel numba imports scipy's linear algebra, which is slow, and which no kernel uses."""
    with as_if_not_installed("scipy.linalg"):
        _nothing()


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def on_start(self, _: object) -> None:
        self._monitor.report(COMPILING)

    def on_end(self, _: object) -> None:
        pass


class _Stopwatch(event.Listener):  # type: ignore[misc]
    """Runs while any thread holds or awaits numba's lock, which covers loading from the cache too."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self._lock = threading.Lock()
        self._holders = 0
        self._began = 0.0

    def on_start(self, _: object) -> None:
        with self._lock:
            if not self._holders:
                self._began = time.monotonic()
            self._holders += 1

    def on_end(self, _: object) -> None:
        with self._lock:
            self._holders -= 1
            if not self._holders:
                self._monitor.compile_seconds += time.monotonic() - self._began


@contextmanager
def watching_compiler(monitor: Monitor) -> Iterator[None]:
    """Announce any compiling in this block, and tell the budgets how long it took."""
    with (
        event.install_listener("numba:compile", _Announcer(monitor)),
        event.install_listener("numba:compiler_lock", _Stopwatch(monitor)),
    ):
        _start_numba()
        yield
