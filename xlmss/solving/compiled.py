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
from numba.core import event, registry

from xlmss.solving.kernel_cache import KernelCache
from xlmss.solving.monitor import Monitor

try:
    from xlmss.solving.pipeline import LeanCompiler
except (ImportError, AttributeError):  # a later numba has moved what it builds on
    from numba.core.compiler import Compiler as LeanCompiler  # type: ignore[no-redef]

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILING = "Compiling the search. This happens on the first run only"

_PACKAGE = Path(__file__).parent.parent
_HAS_KERNELS = re.compile(rb"solving.compiled import|numba")
_ALWAYS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_LEAN = {"_nrt": False, "pipeline_class": LeanCompiler}


def kernel(function: Function) -> Function:
    """Compile with numba on first use, cache the result, and release the interpreter's lock.

    It may make arrays, and is several times slower to compile than a lean one.
    """
    return _cached(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so counts no references."""
    return _cached(function, _helper(function), **_LEAN)


def inline_kernel(function: Function) -> Function:
    """A small lean kernel, pasted into the kernels that call it."""
    return _cached(function, _helper(function, forceinline=True), **_LEAN)


def inline_helper(function: Function) -> Function:
    """A small piece of a lean kernel, pasted into its callers. Python cannot call it."""
    return cast(Function, _helper(function, forceinline=True))


def plain_helper(function: Function) -> Function:
    """Like `inline_helper`, but so slight that Python runs it as it stands."""
    helper = inline_helper(function)
    vars(function).update(helper=helper, _numba_type_=numba.typeof(helper))  # a type holds its helper weakly
    return function


def shared_helper(function: Function) -> Function:
    """A large piece of a lean kernel, compiled once. Python cannot call it.

    numba would compile it anew for each mix of integer types, so its integer arguments all become int64.
    """
    return cast(Function, _helper(function, _widened))


def _widened(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)


def _helper(
    function: Function, general: Callable[[Any], Any] = numba.types.unliteral, **options: bool
) -> Any:
    """`general` gives the type to compile for, or numba would do so for each constant that is passed."""
    compiled = numba.njit(no_cpython_wrapper=True, **_ALWAYS, **_LEAN, **options)(function)
    template = compiled.get_call_template
    compiled.get_call_template = lambda given, named: template(tuple(map(general, given)), named)
    return compiled


class _WithHelper(registry.CPUDispatcher):  # type: ignore[misc]
    """Other kernels call its helper, which needs no machine code of its own."""

    helper: Any

    @property
    def _numba_type_(self) -> Any:
        return numba.typeof(self.helper)


def _cached(function: Function, helper: Any = None, **options: object) -> Function:
    compiled = numba.njit(nogil=True, **_ALWAYS, **options)(function)
    if helper:
        compiled.__class__, compiled.helper = _WithHelper, helper
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)))
    try:
        compiled._cache = KernelCache(function)
    except (RuntimeError, OSError):
        pass  # no folder is writable, so every run compiles
    finally:
        numba.config.CACHE_DIR = usual
    return cast(Function, compiled)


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
    """This file if it has kernels, and likewise those that it imports."""
    if file not in found and file.is_file() and _HAS_KERNELS.search(source := file.read_bytes()):
        found[file] = source
        for module in re.findall(r"from xlmss\.([\w.]+) import", source.decode()):
            _kernel_sources(_PACKAGE.joinpath(*module.split(".")).with_suffix(".py"), found)
    return found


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
        yield
